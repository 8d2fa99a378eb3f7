// The timer of the programs that race Eigen.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>

template <class Work>
double best_seconds(Work work) {
  using Clock = std::chrono::steady_clock;
  double best = HUGE_VAL, total = 0;
  for (int run = 0; run < 3 || total < 0.1; ++run) {
    const auto start = Clock::now();
    work();
    const double seconds = std::chrono::duration<double>(Clock::now() - start).count();
    best = std::min(best, seconds), total += seconds;
  }
  return best;
}
