// Water hammer by the method of characteristics, as the bindings see it. surge/_job.py writes the
// Record, and docs/surge-solver.md describes the method.
//
// Every pressure here is piezometric: it includes the weight of the fluid down to the inlet's
// level, so gravity enters only through the pressure at which a cavity opens.
#pragma once

#include <atomic>
#include <cstdint>

#include "runtime/record.hpp"
#include "runtime/threads.hpp"

namespace rheoduct {

// Each has a row for every case. The rows of cases that are not in the job's "order" are left
// alone.
struct SurgeResults {
  double *steady, *highest, *lowest;  // At each of `points`.
  double *pressure, *flow;            // At the event, at each of `times`.
  double* cavities;  // The volumes of the largest at any time and at the end, in m³.
  std::ptrdiff_t cases, points, times;
  std::atomic<std::int64_t> millionths_done{0};  // Of a case.
  std::atomic<std::int64_t> unconverged{0};
};

#define RHEODUCT_RUN_SURGE \
  void run_surge(const Record& job, SurgeResults& results, const Poll& poll)

}  // namespace rheoduct
