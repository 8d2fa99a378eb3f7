// A curve of a pump's data sheet, whose points may differ between cases.
//
// It is a cubic spline. The slope at a point is that of the parabola through it and its neighbours.
// Unless all the points lie on one parabola, Hyman's limiter then keeps each piece between its
// ends.
#pragma once

#include <vector>

#include "fluids/mooney.hpp"

namespace rheoduct::RHEODUCT_ISA::elements {

class PumpCurve {
 public:
  struct Point {
    Parameter<Cases> flow, value;
    Cases slope = 0.0;
    Cases per_width = 1.0, secant = 0.0;  // Of the piece that ends here.

    Point(const Record& from, int place) : flow(from, "flow", place + 1), value(from, "value") {}
  };

  // Of the straight lines that continue it.
  Cases slope_before = 0.0, slope_beyond = 0.0;

  // With fewer than `fewest_exact` points, even a parabola is limited.
  PumpCurve(const Record& from, const char* name, int fewest_exact)
      : may_overshoot_(from.count(name) >= fewest_exact) {
    for (int k = 0; k < from.count(name); ++k) points_.emplace_back(from.part(name, k), k);
  }

  // Tells whether it has changed.
  bool update(CaseReader<Cases>& reader) {
    bool changed = false;
    for (Point& point : points_) changed |= RHEODUCT_ISA::update(reader, point.flow, point.value);
    if (changed) fit();
    return changed;
  }

  const std::vector<Point>& points() const { return points_; }
  const Cases& first() const { return points_.front().flow; }
  const Cases& last() const { return points_.back().flow; }
  Flags is_beyond(const Cases& flow) const {
    return (flow < first() * (1 - 1e-9)) | (flow > last() * (1 + 1e-9));
  }

  // Calls each(flow, value, rises) for the end of each piece, or for its peak if it has one inside.
  template <class Each>
  void each_top(Each each) const {
    for (std::size_t k = 1; k < points_.size(); ++k) {
      const Point &start = points_[k - 1], &end = points_[k];
      const Flags turns = (start.slope > 0.0) & (end.slope < 0.0);
      Cases flow = end.flow, value = end.value;
      if (any(turns)) {
        const Cases along =
            (end.flow - start.flow) * start.slope / max(start.slope - end.slope, kTiny);
        flow = select(turns, start.flow + along, flow);
        value = select(turns, fma(0.5 * start.slope, along, start.value), value);
      }
      each(flow, value, (value > start.value) | (end.slope > 0.0));
    }
  }

  // Where it is highest, or midway between points that are equally high.
  Cases highest() const {
    Cases best = points_[0].value, from = first(), to = first();
    each_top([&](const Cases& flow, const Cases& value, const Flags&) {
      from = select(value > best, flow, from), to = select(value >= best, flow, to);
      best = max(best, value);
    });
    return 0.5 * (from + to);
  }

  // With its slope in the flow.
  Sloped at(const Cases& flow) const {
    const Cases x = clamp(flow, first(), last());
    Cases start = points_[0].flow, value = points_[0].value, left = points_[0].slope;
    Cases right = points_[1].slope, per_width = points_[1].per_width, secant = points_[1].secant;
    for (std::size_t k = 2; k < points_.size(); ++k) {
      const Point &from = points_[k - 1], &to = points_[k];
      const Flags further = x > from.flow;
      if (!any(further)) break;
      start = select(further, from.flow, start), value = select(further, from.value, value);
      left = select(further, from.slope, left), right = select(further, to.slope, right);
      per_width = select(further, to.per_width, per_width);
      secant = select(further, to.secant, secant);
    }
    const Cases along = x - start, t = along * per_width;
    const Cases cubic = left + right - 2.0 * secant, quadratic = secant - left - cubic;
    const Cases inside = fma(along, fma(t, fma(t, cubic, quadratic), left), value);
    const Cases slope =
        select(flow < x, slope_before,
               select(flow > x, slope_beyond, fma(t, fma(3.0 * t, cubic, 2.0 * quadratic), left)));
    return {fma(slope, flow - x, inside), slope};
  }

 private:
  RHEODUCT_NOINLINE void fit() {
    Point* const p = points_.data();
    const int last = points_.size() - 1;
    Cases greatest = p[0].value;
    for (int k = 1; k <= last; ++k) {
      // A NaN's stand-in may be out of order.
      p[k].per_width = quotient(1.0, max(p[k].flow - p[k - 1].flow, 1e-100));
      p[k].secant = (p[k].value - p[k - 1].value) * p[k].per_width;
      greatest = max(greatest, p[k].value);
    }
    p[0].slope = p[last].slope = p[1].secant;
    if (last == 1) return;

    Cases first_bend = 0.0, bend = 0.0, misfit = 0.0;
    for (int k = 1; k < last; ++k) {
      bend = (p[k + 1].secant - p[k].secant) *
             quotient(1.0, max(p[k + 1].flow - p[k - 1].flow, 1e-100));
      p[k].slope = fma(bend, p[k].flow - p[k - 1].flow, p[k].secant);
      if (k == 1) first_bend = bend;
      const Cases x = p[k + 1].flow, chord = fma(first_bend, x - p[1].flow, p[1].secant);
      misfit = max(misfit, abs(fma(x - p[0].flow, chord, p[0].value) - p[k + 1].value));
    }
    p[0].slope = p[1].secant - first_bend * (p[1].flow - p[0].flow);
    p[last].slope = fma(bend, p[last].flow - p[last - 1].flow, p[last].secant);

    const Flags is_exact = may_overshoot_ ? misfit <= 1e-9 * greatest : Flags{};
    for (int k = 0; k <= last; ++k) {
      const Cases &left = p[k > 0 ? k : 1].secant, &right = p[k < last ? k + 1 : last].secant;
      const Flags agree = (left * right > 0.0) & (left * p[k].slope > 0.0);
      const Cases most = select(agree, 3.0 * min(abs(left), abs(right)), 0.0);
      p[k].slope = select(is_exact, p[k].slope, clamp(p[k].slope, -most, most));
    }
  }

  bool may_overshoot_;
  std::vector<Point> points_;
};

}  // namespace rheoduct::RHEODUCT_ISA::elements
