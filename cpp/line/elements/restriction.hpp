// Nozzles and rated valves. In turbulent flow they lose (Q / area)² / 2, none of it recovered; a
// nozzle's area is C A, and a valve's follows from its Kv. In creeping flow they lose a multiple of
// the fluid's stress at a shear rate that goes with the flow. The loss is the greater of the two,
// with the corner rounded, so it rises wherever the flow curve does.
#pragma once

#include "line/element.hpp"

namespace rheoduct::RHEODUCT_ISA::elements {

// max(a, b) with a continuous slope. It is exact once the lesser is below `reach` of the greater.
template <class T>
T rounded_max(const T& a, const T& b, double reach) {
  const T greater = max(a, b), ratio = min(a, b) / max(greater, T(kTiny));
  const T closeness = max(ratio - reach, T(0.0));
  return greater * (1.0 + square(closeness) * (1 / ((1 - reach) * (3 + reach))));
}

class Restriction : public Element {
 public:
  void sketch(Sketch& sketch, const Flags&) const {
    sketch.per_flow_squared = sketch.per_flow_squared + per_flow_squared_;
  }

 protected:
  explicit Restriction(const Setting& around) : bore_(around.bore), fluid_(around.fluid) {}

  // The stress over the density, in J/kg. At the start of flow that of the yield stress.
  template <class T>
  T shearing(const Stream<T>& stream) const {
    const T rate = max(stream.rate, T(kLeastSpeed / bore_.per_area)) * shear_per_flow_;
    const T ln_rate = ln(rate);
    const ViscousPart<Cases> viscous = fluid_.curve.viscous_part(value_of(ln_rate));
    T stress = select(value_of(stream.rate) > 0.0, min(viscous.stress, kHuge), 0.0);
    if constexpr (kHasSlope<T>) stress.slope = stress.value * viscous.slope * ln_rate.slope;
    const T fading = min(stream.speed * (1 / kLeastSpeed), T(1.0));
    return (stress + fluid_.yield_stress) * fading * (1.0 / fluid_.density);
  }

  // A fitted flow curve is read beyond its range only where viscosity adds to the loss.
  template <class T>
  void check_fit(const Stream<T>& stream, const T& loss, const T& inertial) const {
    if (!fluid_.fitted) return;
    const Cases rate = value_of(stream.rate) * shear_per_flow_;
    const Flags beyond = (rate < fluid_.least_rate) | (rate > fluid_.most_rate);
    stream.remarks.add(kBeyondFit,
                       beyond & (rate > 0.0) & (value_of(loss) > 1.1 * value_of(inertial)));
  }

  const Bore& bore_;
  const LineFluid& fluid_;
  Cases per_flow_squared_ = 0.0, shear_per_flow_ = 1.0;
};

// Sampson's (1891) 24 μ Q/d³ for each jet is 3π/4 times the stress at 8V/d. Reading the curve at a
// rate kSlower times less, and multiplying the stress by as much, leaves that unchanged, and gives
// a power law what it loses on its way into and out of a Step.
class Nozzle : public Restriction {
 public:
  static constexpr const char* name = "nozzle";

  Nozzle(const Record& from, const Setting& around)
      : Restriction(around),
        area_(from, "area"),
        coefficient_(from, "discharge_coefficient"),
        jets_(from, "jet_count") {}

  void update(CaseReader<Cases>& reader, bool) {
    if (!RHEODUCT_ISA::update(reader, area_, coefficient_, jets_)) return;
    per_flow_squared_ = 0.5 / square(area_ * coefficient_);
    shear_per_flow_ = 8 / kSlower / (area_ * sqrt(4 / kPi * area_ / jets_));
  }

  template <class T>
  RHEODUCT_NOINLINE void add(Sum<T>& sum, const Stream<T>& stream) const {
    const T inertial = square(stream.rate) * per_flow_squared_;
    const T loss = rounded_max<T>(inertial, shearing(stream) * (0.75 * kPi * kSlower), 0.2);
    check_fit(stream, loss, inertial);
    sum.loss = sum.loss + loss;
  }

  Cases speed(const Stream<Cases>& stream) const { return stream.rate / area_; }

 private:
  static constexpr double kSlower = 4;

  Parameter<Cases> area_, coefficient_, jets_;
};

// IEC 60534-2-1 divides the turbulent loss by F_R², where
//
//   F_R = min(1, (0.026 / F_L) √(n Re), 1 + 0.33 √F_L n^-¼ log₁₀(Re / 10⁴)).
//
// Re is that of a jet of area F_L · area and diameter F_d times that of such a circle, whose
// viscosity is taken here at 8V/d. The standard drops the last term below Re = 10, with a jump
// that lets the loss fall as the flow rises. Here that term levels off instead, under the second.
class Valve : public Restriction {
 public:
  static constexpr const char* name = "valve";

  Valve(const Record& from, const Setting& around)
      : Restriction(around),
        area_(from, "area"),
        count_(from, "count"),
        polymer_ratio_(from, "polymer_ratio"),
        recovery_(from, "pressure_recovery"),
        style_(from, "style_modifier"),
        feels_polymer_(around.fluid.has_polymer && from.integer("feels_polymer")) {
    if (from.has("own_area")) own_area_.emplace(from, "own_area");
    around.bore.wants_share |= feels_polymer_;
  }

  void update(CaseReader<Cases>& reader, bool) {
    if (RHEODUCT_ISA::update(reader, area_, count_, polymer_ratio_, recovery_, style_)) {
      const Cases jet = area_ * recovery_;
      per_flow_squared_ = 0.5 * count_ / square<Cases>(area_);
      shear_per_flow_ = 8.0 / (jet * style_ * sqrt(4 / kPi * jet));
    }
    if (own_area_) RHEODUCT_ISA::update(reader, *own_area_);
  }

  template <class T>
  RHEODUCT_NOINLINE void add(Sum<T>& sum, const Stream<T>& stream) const {
    const T head = 0.5 * square(stream.rate * (1.0 / area_));
    T inertial = head;
    if (feels_polymer_) inertial = head * (1.0 + stream.share() * (polymer_ratio_ - 1.0));

    const double of_diameter = own_area_ ? 0 : stream.trial.of_diameter;
    const T opening =
        growing<T>(own_area_ ? area_ / *own_area_ : area_ * bore_.per_area, -2 * of_diameter);
    const T head_per_re = shearing(stream) * (square<Cases>(recovery_) * (1.0 / 16)) /
                          sqrt(sqrt(1.0 + square(opening * recovery_)));
    T loss = inertial;
    if (const Flags viscous = value_of(head_per_re) * kTurbulentRe > value_of(head); any(viscous)) {
      const T n = trim_constant(opening);
      const T creeping = head_per_re * square(recovery_ * (1 / 0.026)) / n;
      const T factor = transitional_factor(ln(head_per_re * kTurbulentRe) - ln(head), n);
      loss = select(viscous, rounded_max<T>(inertial / square(factor), creeping, 0.87), loss);
      if (of_diameter != 0) sum.margin = select(viscous, 0.0, sum.margin);  // n has kinks.
      check_fit(stream, loss * count_, inertial * count_);
    }
    sum.loss = sum.loss + loss * count_;
  }

  void inspect(Inspection& at) const {
    at.check_throttle(select(count_ > 0.0, 0.5 * square(at.rate / area_), 0.0), recovery_);
  }

  Cases speed(const Stream<Cases>& stream) const {
    return own_area_ ? stream.rate / *own_area_ : stream.speed;
  }

 private:
  static constexpr double kTurbulentRe = 1e4;

  // The standard's n, from `opening`: the area over the body's, which is its Kv/d² over 0.04. Its
  // full-size and reduced trims meet where their curves cross, 3 % short of where it switches.
  template <class T>
  static T trim_constant(const T& opening) {
    const T reduced = 1.0 + 140.0 * expo(ln(0.04 * opening) * (2.0 / 3));
    return min(1.0 / square(clamp(opening, T(0.1), T(1.0))), reduced);
  }

  // The last term of F_R, given ln(10⁴ / Re). It leaves 1 with no slope.
  template <class T>
  T transitional_factor(const T& shortfall, const T& n) const {
    constexpr double kPerLn10 = 0.4342944819032518, kLeast = 0.35;
    const T eased = shortfall * square(shortfall) / (square(shortfall) + 0.04);
    const T factor = 1.0 - eased * (0.33 * kPerLn10) * sqrt(recovery_ / sqrt(n));
    return rounded_max<T>(max(factor, T(0.0)), kLeast, 0.8);
  }

  Parameter<Cases> area_, count_, polymer_ratio_, recovery_, style_;
  std::optional<Parameter<Cases>> own_area_;
  bool feels_polymer_;
};

}  // namespace rheoduct::RHEODUCT_ISA::elements
