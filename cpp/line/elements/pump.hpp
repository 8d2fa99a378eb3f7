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
  static constexpr bool kMixes = true;

  Pump(const Record& from, const Setting& around)
      : fluid_(around.fluid),
        heads_(from, "heads", 3),
        speed_ratio_(from, "speed_ratio"),
        count_(from, "count"),
        head_ratio_(from, "head_ratio"),
        thickest_(from.number("thickest")),
        impeller_ln_rate_(scalar::log(from.number("impeller_rate"))),
        is_regulated_(from.has("is_regulated")),
        has_best_(from.has("has_best")) {
    if (from.has("derating")) derating_.emplace(from.part("derating"));
    // Three points always lie on a parabola, whose peak could be far from the best of them.
    if (from.has("efficiencies")) efficiencies_.emplace(from, "efficiencies", 4);
    if (from.has("suction_heads")) suction_heads_.emplace(from, "suction_heads", 3);
  }

  void update(CaseReader<Cases>& reader, bool) {
    if (RHEODUCT_ISA::update(reader, speed_ratio_, count_, head_ratio_)) follow_speed();
    const bool has_new_heads = heads_.update(reader);
    const bool has_new_best = efficiencies_ && efficiencies_->update(reader);
    if (has_new_heads) follow_heads();
    if (has_new_best) {
      // Below its first point the efficiency falls to zero with the flow.
      const PumpCurve::Point& first = efficiencies_->points().front();
      efficiencies_->slope_before = first.value * quotient(1.0, max(first.flow, 1e-100));
      best_flow_ = efficiencies_->highest();
    }
    if (derating_ && (has_new_heads || has_new_best)) {
      derating_->set_best(best_flow_, heads_.at(best_flow_).value);
    }
    if (derating_) derating_->update(reader);
    if (suction_heads_ && suction_heads_->update(reader)) {
      const PumpCurve::Point& last = suction_heads_->points().back();
      suction_heads_->slope_beyond = max(max(last.slope, last.secant), 0.0);
    }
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

  template <class T>
  void add(Sum<T>& sum, const Stream<T>& stream) const {
    const T flow = flow_on_water(stream);
    const Cases x = value_of(flow);
    sum.gain = sum.gain + on_curve(flow) * of_gain_;
    if constexpr (kHasSlope<T>) {
      const Cases to_end = min(abs(x - heads_.first()), abs(x - heads_.last()));
      sum.margin = min(sum.margin, to_end / max(abs(x), kTiny));
    }
    const Flags moving = !(x == 0.0);
    stream.remarks.add(kBeyondPump, heads_.is_beyond(x) & moving);
    stream.remarks.add(derating_ ? kBeyondDerating : kViscousPump,
                       (derating_ ? derating_->outside : viscous_) & moving);
    if (stream.dosing && stream.dosing->is_consumed) stream.carried.dose = 0.0;
  }

  Duty duty(const Stream<Cases>& stream) const {
    const Cases x = flow_on_water(stream);
    Duty duty;
    if (!efficiencies_) return duty;
    // At no flow the power is its limit, as the efficiency may be zero there.
    const Cases moving = select(x == 0.0, 1e-9 * heads_.last(), x);
    const Cases given = on_curve(moving) * of_gain_ * moving / per_flow_;
    const Cases efficiency = efficiency_at(moving);
    const Flags idle = ((x == 0.0) & (efficiency > 1e-6)) | (given <= 0.0);
    duty.power = select(idle, 0.0, given / max(efficiency, kTiny));
    if (has_best_) duty.best_share = x / best_flow_;
    if (suction_heads_) {
      const Cases at_speed = x * per_sweep_ / per_flow_;
      duty.npsh_required = suction_heads_->at(at_speed).value * square<Cases>(speed_ratio_);
    }
    if (derating_) duty.derating = derating_->of_flow;
    return duty;
  }

  void warm(const Heating& at) const { at.dissipate(duty(at.stream).power); }

  void inspect(Inspection& at) const {
    if (at.are_known) at.remarks.add(kSuctionBoils, (at.upstream <= at.vapour) & (at.rate > 0.0));
  }

  // As if the curve fell from its peak as a parabola.
  void sketch(Sketch& sketch, const Flags&) const {
    sketch.per_flow_squared = fma(bend(), of_gain_ * square(per_flow_), sketch.per_flow_squared);
  }

  void add_unsketched(Sloped& loss, const Sloped& rate) const {
    const Sloped flow = rate * per_flow_;
    const Sloped lost = peak_ - on_curve(flow);
    loss = loss + (lost - square(flow) * bend()) * of_gain_;
  }

  void add_peak(Cases& gain, Cases& flow) const {
    gain = fma(of_gain_, peak_, gain);
    if (any(falls_from_ > 0.0)) flow = max(flow, falls_from_ / per_flow_);
  }

 private:
  void follow_speed() {
    per_sweep_ = 1.0 / (speed_ratio_ * count_);
    of_gain_ = square<Cases>(speed_ratio_) * head_ratio_ * kGravity;
  }

  // Beyond its ends the head does not rise.
  void follow_heads() {
    const auto& points = heads_.points();
    heads_.slope_before = min(points.front().slope, 0.0);
    heads_.slope_beyond = min(min(points.back().slope, points.back().secant), 0.0);
    peak_ = points.front().value - heads_.slope_before * heads_.first(), falls_from_ = 0.0;
    heads_.each_top([&](const Cases& flow, const Cases& head, const Flags& rises) {
      peak_ = max(peak_, head), falls_from_ = select(rises, flow, falls_from_);
    });
    // A mean of (peak - H)/Q², weighted by the flow.
    Cases falls = 0.0, flows = 0.0;
    for (std::size_t k = 1; k < points.size(); ++k) {
      falls = fma(peak_ - points[k].value, rough_reciprocal(points[k].flow), falls);
      flows = flows + points[k].flow;
    }
    bend_ = falls * rough_reciprocal(flows);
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
    const T head = read(heads_, flow);
    return is_derated() ? head * derating_->of_head(flow, heads_.last()) : head;
  }

  Cases efficiency_at(const Cases& flow) const {
    const Cases on_water = efficiencies_->at(flow).value;
    return is_derated() ? on_water * derating_->of_efficiency() : on_water;
  }

  Cases bend() const {
    if (!is_derated()) return bend_;
    const Cases lost = (1.0 - derating_->of_flow) * 0.6 * peak_;
    return fma(lost, square(derating_->per_best_flow()), bend_);
  }

  const LineFluid& fluid_;
  PumpCurve heads_;
  Parameter<Cases> speed_ratio_, count_, head_ratio_;
  // The curve's highest head, the flow from which it never rises again, and its rough parabola.
  Cases peak_ = 1.0, falls_from_ = 0.0, bend_ = 1.0;
  std::optional<Derating> derating_;
  // A duty point has no use for these, but for the efficiencies of a pump that is derated.
  std::optional<PumpCurve> efficiencies_, suction_heads_;
  Cases best_flow_ = 1.0;
  // From the line's flow to that of the curves, without and with derating; and back for the gain.
  Cases per_sweep_ = 1.0, per_flow_ = 1.0, of_gain_ = 1.0;
  double thickest_, impeller_ln_rate_;
  bool is_regulated_, has_best_;
  Flags viscous_{};
};

}  // namespace rheoduct::RHEODUCT_ISA::elements
