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

// Wilson's nomograph, and the most that it may be at V/u* = 1. Both are logarithms of m/s.
template <class Math>
RHEODUCT_INLINE std::pair<Cases, Cases> nomograph(const Solids& solids, const Cases& diameter) {
  constexpr double kOfWeight = constant_log(Solids::kSliding / (0.66 * kGravity));
  constexpr double kLnFactor = constant_log(8.8);
  constexpr double kLnCap = 0.13 * constant_log(0.018 / 8) + 0.5 * kLn2;
  const Cases ln_bore = Math::ln(diameter), ln_buoyancy = Math::ln(solids.buoyancy);
  const Cases size = solids.median * 1e3;
  const Cases spread = fma(Math::exponential(0.7 * ln_bore), 0.11, square(size));
  const Cases ln_speed = kLnFactor + 0.55 * (ln_buoyancy + kOfWeight) + 0.7 * ln_bore +
                         1.75 * Math::ln(size) - Math::ln(spread);
  return {ln_speed, kLnCap + 0.5 * (ln_bore + ln_buoyancy)};
}

}  // namespace

void Solids::follow(const FlowCurve<Cases>& curve, const Cases& mixture_density, bool newtonian) {
  const Cases per_both = 1.0 / (mixture_density * liquid_density_);
  const Cases per_mixture = per_both * liquid_density_;
  buoyancy = max(kGravity * (density_ - liquid_density_) * (per_both * mixture_density), 1e-12);
  liquid_share = liquid_density_ * per_mixture;
  // A falling particle shears its liquid at about √(R g/d).
  const Cases ln_rate = newtonian ? Cases(0.0) : 0.5 * ln(buoyancy / median);
  viscosity = curve.at(ln_rate).viscosity * per_mixture;

  // Zanke's settling velocity, in a form that does not cancel for fine particles.
  const Cases viscous = 10.0 * viscosity;
  const auto fall = [&](const Cases& size) RHEODUCT_INLINE_LAMBDA {
    const Cases drive = buoyancy * square(size);
    return drive / (viscous + sqrt(fma(drive, size, square(viscous))));
  };
  const Cases least = 2.7 * expo(ln(buoyancy * viscosity) * (1.0 / 3));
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
  const T shear = lifting(solids_.lifts_median, solids_.median), per_shear = 1.0 / shear;
  rough_term_ = bore_.relative_roughness * (1 / 3.7);
  viscous_term_ = kViscous * solids_.viscosity * per_diameter;
  // V₅₀ is the speed whose shear velocity this is, so Colebrook's law gives it at once.
  const T sum = growing<T>(rough_term_, -1.0) + growing<T>(viscous_term_, -1.0) * per_shear;
  const T over_shear = max(-kLogLaw * ln(sum), T(kLeastOverShear));
  ln_half_speed_ = ln(shear * over_shear), over_shear_ = value_of(over_shear);
  power_ = kMostPower;
  if (solids_.coarse) {
    const T spread = ln(lifting(solids_.lifts_coarse, *solids_.coarse) * per_shear) * kPerLn10;
    const T power = 1.0 / sqrt(13.0 * square(spread) + 0.25);
    power_ = min(max(power, T(kLeastPower)), T(kMostPower));
  }

  const auto [ln_speed, ln_most] = nomograph<Rough>(solids_, bore_.diameter);
  constexpr double kLnSmoothest = 0.26 * constant_log(50);
  safe_speed_ = 1.001 * rough_exp(min(ln_speed, ln_most + kLnSmoothest));
  limit_.reset();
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

// The cap has the liquid's friction at the cap itself. The unknown is V/u*.
const Cases& Bed::deposit_limit() const {
  if (limit_) return *limit_;
  const auto [ln_speed, ln_most] = nomograph<Exact>(solids_, bore_.diameter);
  Cases ratio = over_shear_;
  for (int step = 0; step < 3; ++step) {
    const Cases viscous = viscous_term_ * expo(fma(ln(ratio), 0.74, -ln_most));
    const Cases sum = rough_term_ + viscous, scaled = ratio * sum;
    const Cases change =
        fma(ln(sum), kLogLaw, ratio) * scaled / fma(viscous, 0.74 * kLogLaw, scaled);
    ratio = clamp(ratio - change, kLeastOverShear, 50.0);
  }
  return limit_.emplace(expo(min(ln_speed, fma(ln(ratio), 0.26, ln_most))));
}

// No bed lies in a steep pipe, but the flow has to outrun the fall of the coarse particles.
Cases Bed::least_speed(const Flags& can_bed) const {
  const Cases& limit = deposit_limit();
  return select(solids_.settle, select(can_bed, limit, min(limit, 2.0 * solids_.fastest_fall)),
                0.0);
}

// Laminar flow has no eddies to lift the solids.
Cases Bed::least_flow(const Flags& can_bed, Remarks& remarks) const {
  const Cases stirred = select(can_bed & solids_.settle, bore_.critical_speed(remarks), 0.0);
  return max(least_speed(can_bed), stirred) / bore_.per_area;
}

template <class T>
T Bed::friction(const Stream<T>& stream, const Cases& level, const Flags& can_bed) const {
  const Flow<T>& flow = stream.flow;
  const Trial& trial = stream.trial;
  const Cases speed = value_of(flow.speed);
  Remarks& remarks = stream.remarks;
  const auto in_trial = [&](const Sloped& x) RHEODUCT_INLINE_LAMBDA {
    T own = x.value;
    if constexpr (kHasSlope<T>) own.slope = x.slope * trial.of_diameter;
    return own;
  };
  const Flags moves = speed > kLeastSpeed, carries = moves & solids_.settle;
  const Flags laminar = (value_of(flow.progress) <= 0.0) & can_bed;
  remarks.add(kLaminarBed, carries & laminar), remarks.add(kBeyondSolids, moves & outside_);
  if (any(carries & (speed < safe_speed_))) {
    remarks.add(kDeposits, carries & !laminar & (speed < least_speed(can_bed) * (1 - 1e-9)));
  }

  T carrying = flow.speed, fading = 1.0;
  if (solids_.fades_below_limit) {
    carrying = max(flow.speed, T(deposit_limit()));
    fading = flow.speed / carrying;
  }
  const T stratified = expo(in_trial(power_) * (in_trial(ln_half_speed_) - ln(carrying)));
  const T spent = min(stratified * solids_.at_half, T(solids_.as_plug)) * fading;
  const T per_head =
      growing<T>(2.0 * level * bore_.diameter, trial.of_diameter) / square(flow.speed);
  return select(carries, flow.f * solids_.liquid_share + spent * per_head,
                flow.f * solids_.liquid_share);
}

template Cases Bed::friction(const Stream<Cases>&, const Cases&, const Flags&) const;
template Sloped Bed::friction(const Stream<Sloped>&, const Cases&, const Flags&) const;

}  // namespace rheoduct::RHEODUCT_ISA
