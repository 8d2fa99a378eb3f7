// The line's kernel, as the bindings see it. _developed/kernel.py writes the Records.
#pragma once

#include <memory>

#include "runtime/record.hpp"
#include "runtime/remark.hpp"

namespace rheoduct {

// The numbers that a report has for each element. Energies are in J/kg.
struct Reported {
  enum Field {
    kLoss,
    kKinetic,
    kGain,
    kSpeed,
    kRe,
    kFriction,
    kIndex,
    kProgress,
    kShare,
    kDose,
    kWallRate,
    kWallRe,
    kWallIndex,
    kFields
  };
  static constexpr const char* kNames[kFields] = {
      "loss",     "kinetic", "gain", "speed",     "re",      "f",          "index",
      "progress", "share",   "dose", "wall_rate", "wall_re", "wall_index",
  };
};

constexpr double kLargestFlow = 1e50;

// A line without arrays, kept ready for one call after another.
class SingleCase {
 public:
  virtual ~SingleCase() = default;
  // Each is NaN where the case needs a remark, or has no answer.
  virtual double pressure_drop(double flow) = 0;
  virtual double flow_rate(double drop) = 0;
};

// `job` has the "line", an "operation", and the "flow" and "drop" that it needs. Tally::invalid
// counts the cases that have no answer. A report fills results[field][element][case].
#define RHEODUCT_RUN_LINE \
  Tally run_line(const Record& job, double* results, std::ptrdiff_t size, const Poll& poll)

#define RHEODUCT_SINGLE_CASE std::unique_ptr<SingleCase> single_case(const Record& line)

}  // namespace rheoduct
