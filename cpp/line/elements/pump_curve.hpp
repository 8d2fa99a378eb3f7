// A curve of a pump's data sheet: a cubic spline that goes on straight beyond its ends. Python fits
// it (_line/elements/pump_curve.py), and its points may differ between cases.
#pragma once

#include <vector>

#include "fluids/mooney.hpp"

namespace rheoduct::RHEODUCT_ISA::elements {

class PumpCurve {
 public:
  explicit PumpCurve(const Record& from)
      : slope_before_(from, "slope_before", 0), slope_beyond_(from, "slope_beyond", 0) {
    for (int k = 0; k < from.count("points"); ++k) points_.emplace_back(from.part("points", k), k);
  }

  void update(CaseReader<Cases>& reader) {
    RHEODUCT_ISA::update(reader, slope_before_, slope_beyond_);
    for (Point& point : points_) RHEODUCT_ISA::update(reader, point.flow, point.value, point.slope);
  }

  const Cases& first() const { return points_.front().flow; }
  const Cases& last() const { return points_.back().flow; }
  Flags is_beyond(const Cases& flow) const {
    return (flow < first() * (1 - 1e-9)) | (flow > last() * (1 + 1e-9));
  }

  // With its slope in the flow.
  Sloped at(const Cases& flow) const {
    const Cases x = clamp(flow, first(), last());
    Cases left[3] = {points_[0].flow, points_[0].value, points_[0].slope};
    Cases right[3] = {points_[1].flow, points_[1].value, points_[1].slope};
    for (std::size_t k = 2; k < points_.size(); ++k) {
      const Flags further = x > right[0];
      if (!any(further)) break;
      const Cases next[3] = {points_[k].flow, points_[k].value, points_[k].slope};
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

 private:
  struct Point {
    Parameter<Cases> flow, value, slope;
    Point(const Record& from, int place)
        : flow(from, "flow", place + 1), value(from, "value"), slope(from, "slope", 0) {}
  };

  Parameter<Cases> slope_before_, slope_beyond_;
  std::vector<Point> points_;
};

}  // namespace rheoduct::RHEODUCT_ISA::elements
