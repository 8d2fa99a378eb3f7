#include "runtime/threads.hpp"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#include "runtime/settings.hpp"

namespace rheoduct {
namespace {

constexpr std::chrono::milliseconds kPollInterval{50};
constexpr double kLongestPiece = 5e6;  // In nanoseconds; Ctrl-C waits for it.
// A whole number of vectors of every width, so that only the last piece has a remainder.
constexpr std::ptrdiff_t kPieceMultiple = 96;

}  // namespace

int thread_count() {
  const int count = settings->threads, limit = settings->local_thread_limit();
  return limit > 0 ? std::min(count, limit) : count;
}

void set_thread_count(int count) { settings->threads = count; }

int set_local_thread_limit(int limit) {
  return std::exchange(settings->local_thread_limit(), limit);
}

Poll poll_now_and_then(std::function<bool()> interrupted) {
  using Clock = std::chrono::steady_clock;
  return [interrupted = std::move(interrupted), polled = Clock::now()]() mutable {
    if (Clock::now() - polled < kPollInterval) return;
    if (interrupted()) throw Interrupted();
    polled = Clock::now();
  };
}

void on_threads(std::ptrdiff_t threads, const std::function<void(const Poll&)>& work,
                const Poll& poll) {
  if (threads <= 1) return work(poll);
  std::mutex guard;
  std::condition_variable finished;
  std::size_t ended = 0;
  std::exception_ptr failure;
  std::atomic<bool> stop{false};
  const auto attempt = [&](const auto& action) {
    try {
      action();
    } catch (const std::exception&) {
      const std::lock_guard<std::mutex> lock(guard);
      if (!stop.exchange(true)) failure = std::current_exception();
    }
  };
  const Poll stopped = [&] {
    if (stop) throw Interrupted();
  };

  std::vector<std::thread> helpers;
  try {
    for (std::ptrdiff_t k = 1; k < threads; ++k) {
      helpers.emplace_back([&] {
        attempt([&] { work(stopped); });
        const std::lock_guard<std::mutex> lock(guard);
        ++ended;
        finished.notify_one();
      });
    }
  } catch (const std::exception&) {
    // The system has no more threads to give: those that started do the work.
  }

  const auto all_ended = [&] {
    std::unique_lock<std::mutex> lock(guard);
    return finished.wait_for(lock, kPollInterval, [&] { return ended == helpers.size(); });
  };
  attempt([&] {
    work([&] { stopped(), poll(); });
    while (!all_ended()) poll();
  });
  for (std::thread& helper : helpers) helper.join();
  if (failure) std::rethrow_exception(failure);
}

Tally parallel_for(std::ptrdiff_t size, double nanoseconds, const LoopBody& body,
                   const Poll& poll) {
  // Long pieces keep the threads on separate pages of a fresh array, which they would otherwise
  // fault in one after the other. Several for each thread even out their speeds.
  const int threads = thread_count();
  const double least = kWorkPerThread / nanoseconds;
  const double length = std::clamp(size / (8.0 * threads), least, kLongestPiece / nanoseconds);
  const std::ptrdiff_t piece =
      kPieceMultiple * (1 + static_cast<std::ptrdiff_t>(length / kPieceMultiple));
  std::atomic<std::ptrdiff_t> next{0};
  std::mutex guard;
  Tally total;
  const auto work = [&](const Poll& own_poll) {
    Tally tally;
    for (std::ptrdiff_t first; (first = next.fetch_add(piece)) < size; own_poll()) {
      body(first, std::min(piece, size - first), tally);
    }
    const std::lock_guard<std::mutex> lock(guard);
    total += tally;
  };
  on_threads(std::min<std::ptrdiff_t>(threads, size / piece), std::cref(work), poll);
  return total;
}

}  // namespace rheoduct
