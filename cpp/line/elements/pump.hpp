// A centrifugal pump, by the affinity laws: H = s² h(Q/s) at the speed ratio s. Python fits the
// cubic spline h (_line/elements/pump_curve.py), whose points may differ between cases.
#pragma once

#include <vector>

#include "line/element.hpp"

namespace rheoduct::RHEODUCT_ISA::elements {

class Pump : public Element {
 public:
  static constexpr const char* name = "pump";

  Pump(const Record& from, const Setting& around)
      : fluid_(around.fluid),
        speed_ratio_(from, "speed_ratio"),
        slope_before_(from, "slope_before", 0),
        slope_beyond_(from, "slope_beyond", 0),
        peak_(from, "peak"),
        peak_flow_(from, "peak_flow", 0),
        bend_(from, "bend"),
        thickest_(from.number("thickest")),
        impeller_ln_rate_(scalar::log(from.number("impeller_rate"))) {
    for (int k = 0; k < from.count("points"); ++k) points_.emplace_back(from.part("points", k), k);
  }

  void update(CaseReader<Cases>& reader, bool) {
    if (RHEODUCT_ISA::update(reader, speed_ratio_)) per_speed_ = 1.0 / speed_ratio_;
    RHEODUCT_ISA::update(reader, slope_before_, slope_beyond_, peak_, peak_flow_, bend_);
    for (Point& point : points_) RHEODUCT_ISA::update(reader, point.flow, point.gain, point.slope);
    viscous_ = fluid_.curve.at(impeller_ln_rate_).viscosity > thickest_ * fluid_.density;
  }

  template <class T>
  void add(Sum<T>& sum, const Stream<T>& stream) const {
    const T flow = select(stream.backwards, -stream.rate, stream.rate) * per_speed_;
    const Cases x = value_of(flow), first = points_.front().flow, last = points_.back().flow;
    const Sloped gain = curve_at(x);
    T scaled = gain.value;
    if constexpr (kHasSlope<T>) {
      scaled.slope = gain.slope * flow.slope;
      sum.margin = min(sum.margin, min(abs(x - first), abs(x - last)) / max(abs(x), kTiny));
    }
    sum.gain = sum.gain + scaled * square<Cases>(speed_ratio_);
    const Flags moving = !(x == 0.0);
    stream.remarks.add(kBeyondPump, ((x < first * (1 - 1e-9)) | (x > last * (1 + 1e-9))) & moving);
    stream.remarks.add(kViscousPump, viscous_ & moving);
    if (stream.dosing && stream.dosing->is_consumed) stream.carried.dose = 0.0;
  }

  void inspect(Inspection& at) const {
    if (at.are_known) at.remarks.add(kSuctionBoils, (at.upstream <= at.vapour) & (at.rate > 0.0));
  }

  // As if the curve fell from its peak as a parabola.
  void sketch(Sketch& sketch, const Flags&) const {
    sketch.per_flow_squared = sketch.per_flow_squared + bend_;
  }

  void add_unsketched(Sloped& loss, const Sloped& rate) const {
    const Sloped flow = rate * per_speed_, gain = curve_at(flow.value);
    const Sloped lost{peak_ - gain.value, -gain.slope * flow.slope};
    loss = loss +
           (lost - square(flow) * static_cast<const Cases&>(bend_)) * square<Cases>(speed_ratio_);
  }

  void add_peak(Cases& gain, Cases& flow) const {
    gain = fma(square<Cases>(speed_ratio_), peak_, gain);
    flow = max(flow, speed_ratio_ * peak_flow_);
  }

 private:
  struct Point {
    Parameter<Cases> flow, gain, slope;
    Point(const Record& from, int place)
        : flow(from, "flow", place + 1), gain(from, "gain"), slope(from, "slope", 0) {}
  };

  Sloped curve_at(const Cases& flow) const {
    const Point &first = points_.front(), &last = points_.back();
    const Cases x = clamp(flow, first.flow, last.flow);
    Cases left[3] = {first.flow, first.gain, first.slope};
    Cases right[3] = {points_[1].flow, points_[1].gain, points_[1].slope};
    for (std::size_t k = 2; k < points_.size(); ++k) {
      const Flags further = x > right[0];
      if (!any(further)) break;
      const Cases next[3] = {points_[k].flow, points_[k].gain, points_[k].slope};
      for (int j = 0; j < 3; ++j) {
        left[j] = select(further, right[j], left[j]), right[j] = select(further, next[j], right[j]);
      }
    }
    const Cases per_width = 1.0 / (right[0] - left[0]), along = x - left[0], t = along * per_width;
    const Cases secant = (right[1] - left[1]) * per_width;
    const Cases cubic = left[2] + right[2] - 2.0 * secant, quadratic = secant - left[2] - cubic;
    const Cases inside = fma(along, fma(t, fma(t, cubic, quadratic), left[2]), left[1]);
    const Cases slope = select(
        flow < x, slope_before_,
        select(flow > x, slope_beyond_, fma(t, fma(3.0 * t, cubic, 2.0 * quadratic), left[2])));
    return {fma(slope, flow - x, inside), slope};
  }

  const LineFluid& fluid_;
  Parameter<Cases> speed_ratio_, slope_before_, slope_beyond_, peak_, peak_flow_, bend_;
  Cases per_speed_ = 1.0;
  std::vector<Point> points_;
  double thickest_, impeller_ln_rate_;
  Flags viscous_{};
};

}  // namespace rheoduct::RHEODUCT_ISA::elements
