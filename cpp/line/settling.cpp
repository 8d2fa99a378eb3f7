#include "line/settling.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

constexpr double kRoot8 = 2.8284271247461903, kPerLn10 = 1 / constant_log(10);
// Colebrook's law is V/u* = -kLogLaw ln(ε / 3.7 D + kViscous ν / (u* D)).
constexpr double kLogLaw = 2 * kRoot8 * kPerLn10, kViscous = 2.51 / kRoot8;
// That ratio at the end of laminar flow is 16. The law means nothing far below it.
constexpr double kLeastOverShear = 5;
constexpr double kLeastPower = 0.25, kMostPower = 1.7;

template <class T>
RHEODUCT_INLINE T hyperbolic_cosine(const T& x) {
  // The series is quicker, and covers the law's range.
  const Flags small = value_of(x) < 1.5;
  const T y = square(x);
  T sum = 1.0;
  for (int k = 8; k > 0; --k) sum = sum * (y * (1.0 / (2 * k * (2 * k - 1)))) + 1.0;
  if (all(small)) return sum;
  const T grown = expo(min(x, T(30.0)));
  return select(small, sum, 0.5 * (grown + 1.0 / grown));
}

}  // namespace

void Solids::follow(const FlowCurve<Cases>& curve, const Cases& mixture_density, bool newtonian) {
  const Cases per_both = quotient(1.0, mixture_density * liquid_density_);
  const Cases per_mixture = per_both * liquid_density_;
  const Cases buoyancy =
      max(kGravity * (density_ - liquid_density_) * (per_both * mixture_density), 1e-12);
  liquid_share = liquid_density_ * per_mixture;
  ln_buoyancy = ln(buoyancy), ln_median = ln(static_cast<const Cases&>(median));
  // A falling particle shears its liquid at about √(R g/d).
  const Cases ln_rate = newtonian ? Cases(0.0) : 0.5 * (ln_buoyancy - ln_median);
  viscosity = curve.at(ln_rate).viscosity * per_mixture;

  // Zanke's settling velocity, in a form that does not cancel for fine particles.
  const Cases viscous = 10.0 * viscosity;
  const auto fall = [&](const Cases& size) RHEODUCT_INLINE_LAMBDA {
    const Cases drive = buoyancy * square(size);
    return drive * quotient(1.0, viscous + sqrt(fma(drive, size, square(viscous))));
  };
  const Cases least = 2.7 * expo((ln_buoyancy + ln(viscosity)) * (1.0 / 3));
  fastest_fall = fall(median), lifts_median = fma(fastest_fall, 0.9, least);
  if (coarse) fastest_fall = fall(*coarse), lifts_coarse = fma(fastest_fall, 0.9, least);

  const Cases weight = kSliding * buoyancy * liquid_share;
  at_half = 0.5 * weight * fraction_, as_plug = 2 * kPacked * weight;
  settle = fraction_ > 0.0, outside = doubt_ > 0.0;
}

template <class T>
void Bed::follow() {
  const Cases& per_diameter = bore_.per_diameter;
  const T narrowness = growing<T>(per_diameter, -1.0);
  const auto lifting = [&](const Cases& in_wide_pipe, const Cases& size) RHEODUCT_INLINE_LAMBDA {
    return hyperbolic_cosine(narrowness * (60.0 * size)) * in_wide_pipe;
  };
  const T shear = lifting(solids_.lifts_median, solids_.median), per_shear = quotient(1.0, shear);
  // V₅₀ is the speed whose shear velocity this is, so Colebrook's law gives it at once.
  const T sum = growing<T>(bore_.relative_roughness * (1 / 3.7), -1.0) +
                narrowness * per_shear * (kViscous * solids_.viscosity);
  ln_half_speed_ = log_normal(shear * max(-kLogLaw * log_normal(sum), T(kLeastOverShear)));
  power_ = kMostPower;
  if (solids_.coarse) {
    const T spread = log_normal(lifting(solids_.lifts_coarse, *solids_.coarse) * per_shear);
    const T power = quotient(1.0, sqrt(square(spread) * (13 * kPerLn10 * kPerLn10) + 0.25));
    power_ = min(max(power, T(kLeastPower)), T(kMostPower));
  }

  // Wilson's chart has the size in mm.
  constexpr double kLnChart = constant_log(8.8) + 1.75 * constant_log(1e3) +
                              0.55 * constant_log(Solids::kSliding / (0.66 * kGravity));
  constexpr double kLnCap = 0.13 * constant_log(0.018) + 0.5 * kLn2;
  const Cases ln_bore = ln(static_cast<const Cases&>(bore_.diameter));
  const Cases spread = fma(expo(0.7 * ln_bore), 0.11, square(solids_.median * 1e3));
  ln_chart_ = fma(solids_.ln_buoyancy, 0.55, fma(ln_bore, 0.7, kLnChart)) +
              fma(solids_.ln_median, 1.75, -ln(spread));
  ln_cap_ = fma(ln_bore + solids_.ln_buoyancy, 0.5, kLnCap);
  outside_ =
      solids_.outside | (solids_.settle & (solids_.median * per_diameter > 0.015 * (1 + 1e-9)));
}

void Slurry::update(CaseReader<Cases>& reader, const LineFluid& fluid, bool fluid_changed) {
  if (solids.update(reader) || fluid_changed) {
    solids.follow(fluid.curve, fluid.density, fluid.newtonian);
  }
  for (Bed& bed : beds) bed.follow<Cases>();
}

void Slurry::resize() {
  for (Bed& bed : beds) bed.follow<Sloped>();
}

// No bed lies in a steep pipe, but the flow has to outrun the fall of the coarse particles.
template <class T>
RHEODUCT_INLINE T Bed::ln_limit(const T& f, const Flags& can_bed) const {
  const T limit = min(T(ln_chart_), ln_cap_ - 0.13 * ln(f));
  if (all(can_bed)) return limit;
  return select(can_bed, limit, min(limit, T(ln(2.0 * solids_.fastest_fall))));
}

Cases Bed::least_flow(const Flags& can_bed, Remarks& remarks) const {
  // Laminar flow has no eddies to lift the solids.
  const Cases stirred = select(can_bed, bore_.critical_speed(remarks), 0.0);
  const auto clearance = [&](const Cases& ln_speed) {
    Flow<Sloped> flow;
    bore_.flow(flow, expo(Sloped{ln_speed, 1.0}), {0, ln_speed}, remarks);
    const Sloped above = Sloped{ln_speed, 1.0} - ln_limit(flow.f, can_bed);
    return Residual<Cases>{above.value, above.slope, 1e-9};
  };
  bore_.forget();
  const Root<Cases> root =
      rising_root<Cases>(clearance, min(ln_chart_, ln_cap_ + 0.5), -200.0, 200.0);
  remarks.forget();
  return select(solids_.settle, max(expo(root.x()), stirred) / bore_.per_area, 0.0);
}

template <class T>
T Bed::gradient(const T& ln_speed, const Trial& trial) const {
  const auto in_trial = [&](const Sloped& x) RHEODUCT_INLINE_LAMBDA {
    T own = x.value;
    if constexpr (kHasSlope<T>) own.slope = x.slope * trial.of_diameter;
    return own;
  };
  const T stratified = expo(in_trial(power_) * (in_trial(ln_half_speed_) - ln_speed));
  return min(stratified * solids_.at_half, T(solids_.as_plug));
}

template Sloped Bed::gradient(const Sloped&, const Trial&) const;

template <class T>
T Bed::friction(const Stream<T>& stream, const Cases& level, const Flags& can_bed) const {
  const Flow<T>& flow = stream.flow;
  const T ln_speed = log_normal(flow.speed);
  const Flags moves = value_of(flow.speed) > kLeastSpeed, carries = moves & solids_.settle;
  const Flags laminar = (value_of(flow.progress) <= 0.0) & can_bed;
  stream.remarks.add(kLaminarBed, carries & laminar);
  stream.remarks.add(kBeyondSolids, moves & outside_);
  if (any(value_of(ln_speed) < ln_chart_)) {
    const Flags slow = value_of(ln_speed) < ln_limit(value_of(flow.f), can_bed) - 1e-9;
    stream.remarks.add(kDeposits, carries & slow & !laminar);
  }

  T spent;
  if (solids_.fades_below_limit) {
    const T ln_carrying = max(ln_speed, ln_limit(flow.f, can_bed));
    spent = gradient(ln_carrying, stream.trial) * expo(2.0 * (ln_speed - ln_carrying));
  } else {
    spent = gradient(ln_speed, stream.trial);
  }
  const T width = growing<T>(2.0 * level * bore_.diameter, stream.trial.of_diameter);
  const T liquid = flow.f * solids_.liquid_share;
  T solids = spent * width * square(quotient(1.0, flow.speed));
  if (solids_.only_rises) solids = min(solids, liquid * (1.7 / power_.value));
  return liquid + select(carries, solids, T(0.0));
}

template Cases Bed::friction(const Stream<Cases>&, const Cases&, const Flags&) const;
template Sloped Bed::friction(const Stream<Sloped>&, const Cases&, const Flags&) const;

}  // namespace rheoduct::RHEODUCT_ISA
