// Solves a network's cases: on threads, and several at once in the lanes of one System.
#include <atomic>

#include "network/case.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

// Beyond this many entries, a factor for each lane would take too much memory.
constexpr std::size_t kMostEntriesInLanes = 4'000'000;

// A lane takes the next case as soon as its own is over, so none waits for a slow neighbour.
template <class T>
void work_through(const network::Job& job, std::atomic<std::ptrdiff_t>& next, const Poll& poll) {
  constexpr int kLanes = System<T>::kLanes;
  System<T> system(job.graph);
  std::unique_ptr<NetworkCase> cases[kLanes];
  bool busy[kLanes];
  const auto refill = [&](int lane) {
    for (std::ptrdiff_t index; (index = next++) < job.cases; poll()) {
      if (!cases[lane]->begin(index)) continue;
      system.begin(lane, cases[lane]->heads.data(), cases[lane]->demands.data());
      return true;
    }
    return false;
  };
  for (int lane = 0; lane < kLanes; ++lane) {
    cases[lane] = std::make_unique<NetworkCase>(job);
    busy[lane] = refill(lane);
  }

  while (std::count(busy, busy + kLanes, true) > 0) {
    Tangents tangents[kLanes];
    for (int lane = 0; lane < kLanes; ++lane) tangents[lane] = cases[lane]->tangents(busy[lane]);
    poll();
    system.solve(tangents, poll);
    for (int lane = 0; lane < kLanes; ++lane) {
      if (!busy[lane]) continue;
      NetworkCase& one = *cases[lane];
      const Newton::Progress progress = one.advance(tangents[lane]);
      if (progress == Newton::kAfresh) system.begin(lane, one.heads.data(), one.demands.data());
      if (progress == Newton::kGoing || progress == Newton::kAfresh) continue;
      if (progress == Newton::kLost) {
        one.abandon(network::kFailed);
      } else {
        system.read_heads(lane, one.heads.data());
        one.finish();
      }
      busy[lane] = refill(lane);
    }
  }
}

}  // namespace

RHEODUCT_SOLVE_NETWORK {
  const double nanoseconds =
      2000 + (job.mixes() ? 1000.0 : 150.0) * job.graph.links + 5 * job.graph.multiplications;
  const double worthwhile = std::min<double>(job.cases, job.cases * nanoseconds / kWorkPerThread);
  const int threads = std::clamp<double>(worthwhile, 1, thread_count());
  const bool in_lanes =
      job.cases >= threads * System<Vec<1>>::kLanes && job.graph.rows.size() <= kMostEntriesInLanes;
  std::atomic<std::ptrdiff_t> next{0};
  const auto work = [&](const Poll& own_poll) {
    in_lanes ? work_through<Vec<1>>(job, next, own_poll)
             : work_through<double>(job, next, own_poll);
  };
  on_threads(threads, work, poll);
}

}  // namespace rheoduct::RHEODUCT_ISA
