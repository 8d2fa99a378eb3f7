// The line's kernel, as the bindings see it. _line/kernel.py writes the Records.
#pragma once

#include <atomic>
#include <memory>

#include "runtime/record.hpp"
#include "runtime/remark.hpp"

namespace rheoduct {

// The numbers that a report has for each element, and a profile for each point. Energies are in
// J/kg, and a fall is that of the static pressure below the upstream end's.
constexpr const char* kReportFields[] = {
    "loss",    "kinetic",    "gain",       "deepest",       "speed",         "re",
    "f",       "index",      "progress",   "share",         "dose",          "wall_rate",
    "wall_re", "wall_index", "density",    "rate",          "last_progress", "temperature",
    "warming", "power",      "best_share", "npsh_required", "derating"};
constexpr const char* kProfileFields[] = {"fall", "deepest_before", "dose", "temperature"};

constexpr double kLargestFlow = 1e50;

// The first case of which each remark is made, so that a warning can say where in the line it is.
class Examples {
 public:
  Examples() {
    for (auto& first : first_) first = PTRDIFF_MAX;
  }
  void note(int remark, std::ptrdiff_t index) {
    std::ptrdiff_t known = first_[remark].load(std::memory_order_relaxed);
    while (index < known && !first_[remark].compare_exchange_weak(known, index)) continue;
  }
  std::ptrdiff_t first(int remark) const { return first_[remark]; }

 private:
  std::atomic<std::ptrdiff_t> first_[kRemarks];
};

// A line without arrays, kept ready for one call after another.
class SingleCase {
 public:
  virtual ~SingleCase() = default;
  // Each is NaN where the case needs a remark, or has no answer.
  virtual double pressure_drop(double flow) = 0;
  virtual double flow_rate(double drop) = 0;
};

// `job` has the "line", an "operation", and the "flow" and "drop" that it needs. Tally::invalid
// counts the cases that have no answer. A report or a profile has "rows", and writes
// results[field][row][case] for the cases that have an answer.
#define RHEODUCT_RUN_LINE                                                                     \
  Tally run_line(const Record& job, double* results, std::ptrdiff_t size, Examples& examples, \
                 const Poll& poll)

#define RHEODUCT_SINGLE_CASE std::unique_ptr<SingleCase> single_case(const Record& line)

}  // namespace rheoduct
