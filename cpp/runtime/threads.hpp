// Spreads work over threads. They are started for the call and joined before it returns, so there
// is no pool for a fork to break or for concurrent callers to share.
#pragma once

#include <cstddef>
#include <exception>
#include <functional>

#include "runtime/kernel_info.hpp"

namespace rheoduct {

int thread_count();
void set_thread_count(int count);
// Caps the threads of calls made from this thread, 0 for no cap. Returns the previous cap.
int set_local_thread_limit(int limit);

struct Interrupted : std::exception {};
// Called often during long work; it throws Interrupted to end it.
using Poll = std::function<void()>;
// A Poll that asks `interrupted` some twenty times a second.
Poll poll_now_and_then(std::function<bool()> interrupted);

// Runs `work` on up to `threads` threads, this one among them, and rethrows the first exception.
// This thread's work gets `poll`; the others' get one that throws once any work has thrown.
void on_threads(std::ptrdiff_t threads, const std::function<void(const Poll&)>& work,
                const Poll& poll);

// A loop with less work than this, in nanoseconds, is not worth splitting.
constexpr double kWorkPerThread = 150e3;

// body(first, count, tally)
using LoopBody = std::function<void(std::ptrdiff_t, std::ptrdiff_t, Tally&)>;

// Calls `body` on pieces that cover [0, size), and adds up their tallies. `nanoseconds` is the
// rough cost of an element.
Tally parallel_for(std::ptrdiff_t size, double nanoseconds, const LoopBody& body, const Poll& poll);

}  // namespace rheoduct
