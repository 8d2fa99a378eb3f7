// Centrifugal pumps in parallel, by the affinity laws: H = s² h(Q / (n s)) for n of them at the
// speed ratio s. Viscosity derates them, if their speed and their best efficiency are known.
#pragma once

#include "line/element.hpp"
#include "line/elements/pump_curve.hpp"
#include "line/elements/pump_derating.hpp"

namespace rheoduct::RHEODUCT_ISA::elements {

class Pump : public Element {
 public:
  static constexpr const char* name = "pump";

  Pump(const Record& from, const Setting& around)
      : fluid_(around.fluid),
        gains_(from),
        speed_ratio_(from, "speed_ratio"),
        count_(from, "count"),
        head_ratio_(from, "head_ratio"),
        peak_(from, "peak"),
        falls_from_(from, "falls_from", 0),
        bend_(from, "bend"),
        thickest_(from.number("thickest")),
        impeller_ln_rate_(scalar::log(from.number("impeller_rate"))),
        is_regulated_(from.has("is_regulated")) {
    if (from.has("derating")) derating_.emplace(from.part("derating"));
    if (from.has("efficiency")) efficiencies_.emplace(from.part("efficiency"));
    if (from.has("best_flow")) best_flow_.emplace(from, "best_flow");
    if (from.has("npsh_required")) suction_heads_.emplace(from.part("npsh_required"));
  }

  void update(CaseReader<Cases>& reader, bool) {
    if (RHEODUCT_ISA::update(reader, speed_ratio_, count_, head_ratio_)) follow_speed();
    RHEODUCT_ISA::update(reader, peak_, falls_from_, bend_);
    gains_.update(reader);
    if (derating_) derating_->update(reader);
    if (efficiencies_) efficiencies_->update(reader);
    if (best_flow_) RHEODUCT_ISA::update(reader, *best_flow_);
    if (suction_heads_) suction_heads_->update(reader);
    follow_fluid();
  }

  void follow_fluid() {
    const Cases viscosity = fluid_.curve.at(impeller_ln_rate_).viscosity;
    per_flow_ = per_sweep_;
    if (!derating_) {
      viscous_ = viscosity > thickest_ * fluid_.density;
      return;
    }
    derating_->follow(viscosity / fluid_.density, per_sweep_ * count_);
    if (derating_->applies) per_flow_ = per_flow_ / derating_->of_flow;
  }

  void run_at(const Cases& speed_ratio) {
    static_cast<Cases&>(speed_ratio_) = speed_ratio;
    follow_speed(), follow_fluid();
  }
  void regulate(const Cases& speed_ratio) {
    if (is_regulated_) run_at(speed_ratio);
  }

  // In J/kg, with its slope in the flow.
  Sloped gain_at(const Cases& rate) const {
    return on_curve(Sloped{rate * per_flow_, per_flow_}) * of_gain_;
  }

  template <class T>
  void add(Sum<T>& sum, const Stream<T>& stream) const {
    const T flow = flow_on_water(stream);
    const Cases x = value_of(flow);
    sum.gain = sum.gain + on_curve(flow) * of_gain_;
    if constexpr (kHasSlope<T>) {
      const Cases to_end = min(abs(x - gains_.first()), abs(x - gains_.last()));
      sum.margin = min(sum.margin, to_end / max(abs(x), kTiny));
    }
    const Flags moving = !(x == 0.0);
    stream.remarks.add(kBeyondPump, gains_.is_beyond(x) & moving);
    stream.remarks.add(derating_ ? kBeyondDerating : kViscousPump,
                       (derating_ ? derating_->outside : viscous_) & moving);
    if (stream.dosing && stream.dosing->is_consumed) stream.carried.dose = 0.0;
  }

  // Hydraulic over shaft power. The record must have the "efficiency" that Pump._duty() gives.
  template <class T>
  T efficiency(const Stream<T>& stream) const {
    return max(efficiency_at(flow_on_water(stream)), T(kTiny));
  }

  Duty duty(const Stream<Cases>& stream) const {
    const Cases x = flow_on_water(stream);
    Duty duty;
    if (!efficiencies_) return duty;
    // At no flow the power is its limit, as the efficiency may be zero there.
    const Cases moving = select(x == 0.0, 1e-9 * gains_.last(), x);
    const Cases given = on_curve(moving) * of_gain_ * moving / per_flow_;
    const Cases efficiency = efficiency_at(moving);
    const Flags idle = ((x == 0.0) & (efficiency > 1e-6)) | (given <= 0.0);
    duty.power = select(idle, 0.0, given / max(efficiency, kTiny));
    if (best_flow_) duty.best_share = x / *best_flow_;
    if (suction_heads_) {
      const Cases at_speed = x * per_sweep_ / per_flow_;
      duty.npsh_required = suction_heads_->at(at_speed).value * square<Cases>(speed_ratio_);
    }
    if (derating_) duty.derating = derating_->of_flow;
    return duty;
  }

  void inspect(Inspection& at) const {
    if (at.are_known) at.remarks.add(kSuctionBoils, (at.upstream <= at.vapour) & (at.rate > 0.0));
  }

  // As if the curve fell from its peak as a parabola.
  void sketch(Sketch& sketch, const Flags&) const {
    sketch.per_flow_squared = fma(bend(), of_gain_ * square(per_flow_), sketch.per_flow_squared);
  }

  void add_unsketched(Sloped& loss, const Sloped& rate) const {
    const Sloped flow = rate * per_flow_;
    const Sloped lost = static_cast<const Cases&>(peak_) - on_curve(flow);
    loss = loss + (lost - square(flow) * bend()) * of_gain_;
  }

  void add_peak(Cases& gain, Cases& flow) const {
    gain = fma(of_gain_, peak_, gain);
    if (any(falls_from_ > 0.0)) flow = max(flow, falls_from_ / per_flow_);
  }

 private:
  void follow_speed() {
    per_sweep_ = 1.0 / (speed_ratio_ * count_);
    of_gain_ = square<Cases>(speed_ratio_) * head_ratio_;
  }

  bool is_derated() const { return derating_ && derating_->applies; }

  // Of one pump, at the speed of its curves.
  template <class T>
  RHEODUCT_INLINE T flow_on_water(const Stream<T>& stream) const {
    return select(stream.backwards, -stream.rate, stream.rate) * per_flow_;
  }

  template <class T>
  static RHEODUCT_INLINE T read(const PumpCurve& curve, const T& flow) {
    const Sloped found = curve.at(value_of(flow));
    T result = found.value;
    if constexpr (kHasSlope<T>) result.slope = found.slope * flow.slope;
    return result;
  }

  template <class T>
  RHEODUCT_INLINE T on_curve(const T& flow) const {
    const T gain = read(gains_, flow);
    return is_derated() ? gain * derating_->of_head(flow, gains_.last()) : gain;
  }

  template <class T>
  T efficiency_at(const T& flow) const {
    const T on_water = read(efficiencies_.value(), flow);
    return is_derated() ? on_water * derating_->of_efficiency() : on_water;
  }

  Cases bend() const {
    if (!is_derated()) return bend_;
    const Cases lost = (1.0 - derating_->of_flow) * 0.6 * peak_;
    return fma(lost, square(derating_->per_best_flow()), bend_);
  }

  const LineFluid& fluid_;
  PumpCurve gains_;
  Parameter<Cases> speed_ratio_, count_, head_ratio_;
  // The curve's highest gain, the flow from which it never rises again, and its rough parabola.
  Parameter<Cases> peak_, falls_from_, bend_;
  std::optional<Derating> derating_;
  // Only where the power is wanted, as a duty point has no use for them.
  std::optional<PumpCurve> efficiencies_, suction_heads_;
  std::optional<Parameter<Cases>> best_flow_;
  // From the line's flow to that of the curves, without and with derating; and back for the gain.
  Cases per_sweep_ = 1.0, per_flow_ = 1.0, of_gain_ = 1.0;
  double thickest_, impeller_ln_rate_;
  bool is_regulated_;
  Flags viscous_{};
};

}  // namespace rheoduct::RHEODUCT_ISA::elements
