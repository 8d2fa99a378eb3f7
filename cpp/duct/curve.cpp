#include "duct/curve.hpp"

#include <algorithm>
#include <cmath>

#include "duct/control.hpp"
#include "runtime/dispatch.hpp"

namespace rheoduct {
RHEODUCT_DECLARE_PER_ISA(RHEODUCT_NEW_FORMULA)
}

namespace rheoduct::duct {
namespace {

constexpr double kTypicalRate = 6;
constexpr double kFlat = 0.12;
// A flow whose curve is Newtonian at all of these rates is Newtonian: it has none above the last,
// and those below the first carry no energy. They lie close where a bend would count for most.
constexpr double kProbes[] = {kTypicalRate, 1e-8, 1e-5, 1e-3, 0.01, 0.05, 0.2, 0.5, 1, 2, 4,
                              10,           20,   100,  1e3,  1e6};
constexpr int kProbeCount = std::size(kProbes);

}  // namespace

Formula::~Formula() = default;

Curve::Curve(const Record& fluid, std::ptrdiff_t index, double nominal_rate)
    : formula_(RHEODUCT_IN_USE(new_formula)(fluid, index)), nominal_rate_(nominal_rate), scale_(1) {
  double values[kProbeCount], slopes[kProbeCount];
  for (int k = 0; k < kProbeCount; ++k) values[k] = kProbes[k] * kProbes[k];
  viscosities(values, slopes, kProbeCount);
  scale_ = 1 / values[0];
  unit_stress = values[0] * nominal_rate;
  if (!std::isnormal(scale_) || !std::isnormal(unit_stress)) {
    throw ConvergenceError("the fluid's stress at that flow is beyond double precision");
  }
  yield_stress = formula_->yield_stress() / unit_stress;
  const auto flattest = std::min_element(slopes, slopes + kProbeCount) - slopes;
  least_slope = 1 + slopes[flattest];
  plateau = yield_stress;
  if (plateau == 0 && least_slope < kFlat) plateau = values[flattest] * scale_ * kProbes[flattest];
  newtonian = std::all_of(values, values + kProbeCount,
                          [&](double value) { return std::abs(value * scale_ - 1) < 1e-13; });
}

void Curve::viscosities(double* values, double* slopes, int count) const {
  formula_->viscosities(nominal_rate_, scale_, values, slopes, count);
}

Curve::Wall Curve::wall() const {
  // Between plates the rate is 4 (2 n' + 1) / n', and the curve's slope there stands for n'.
  Wall wall{12, 1};
  for (int k = 0; k < 4; ++k) {
    double viscosity = wall.rate * wall.rate;
    viscosities(&viscosity, &wall.slope, 1);
    wall.slope = std::max(wall.slope + 1, 1e-16);
    wall.rate = std::sqrt(wall.rate * (8 + 4 / wall.slope));
  }
  return wall;
}

double Curve::viscous_index() const {
  const double rate = wall().rate;
  double viscosity = rate * rate, slope;
  viscosities(&viscosity, &slope, 1);
  return (slope + 1) / std::max(1 - yield_stress / (viscosity * rate), 1e-12);
}

void Curve::shear_rates(double* values, int count) const {
  formula_->invert(kTypicalRate * nominal_rate_, values, count);
  for (int k = 0; k < count; ++k) values[k] /= nominal_rate_;
}

}  // namespace rheoduct::duct
