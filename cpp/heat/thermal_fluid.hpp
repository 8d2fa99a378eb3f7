// The parameters of a fluid at any temperature, from those at a few. They are the local columns of
// runtime/cases.hpp, so whatever reads a fluid follows them. _line/heat.py writes the Record.
#pragma once

#include <vector>

#include "numerics/dual.hpp"
#include "runtime/cases.hpp"

namespace rheoduct::RHEODUCT_ISA {

class ThermalFluid {
 public:
  Parameter<Cases> temperature;  // At which it enters.
  // Without a heat capacity nothing warms it, and the first is zero.
  Cases per_heat_capacity = 0.0;
  Parameter<Cases> conductivity;
  const Table measured;  // The temperatures, rising.

  explicit ThermalFluid(const Record& from);

  void update(CaseReader<Cases>& reader);
  void move_to(const Cases& kelvin);
  const Cases* locals() const { return values_.data(); }

  Flags is_extrapolated(const Cases& kelvin) const {
    constexpr double kSlack = 0.01;  // What the march may miss by.
    return (kelvin < measured.data[0] - kSlack) | (kelvin > warmest() + kSlack);
  }
  double warmest() const { return measured.data[measured.size - 1]; }

 private:
  enum Law {
    kLinear,
    kArrhenius,  // Its logarithm is linear in 1/T, unless it is zero at one end.
    kWalther,    // ASTM D341, for a dynamic viscosity. The first local is the density.
    kLogarithm,  // Of something that is linear.
    kParabolic   // It has a sample halfway between the temperatures too.
  };
  struct Local {
    Law law;
    double least, most;
    std::vector<Parameter<Cases>> samples;
    std::vector<Cases> levels;  // What is linear.
    bool has_zeros = false;
  };

  void find_levels(Local& local) const;

  Parameter<Cases> heat_capacity_;
  std::vector<Local> locals_;
  std::vector<Cases> values_;
  std::vector<Flags> beyond_;  // Each temperature but the first and the last.
};

}  // namespace rheoduct::RHEODUCT_ISA
