#include "fluids/mooney.hpp"

#include "numerics/gauss.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

struct Node {
  double t = 0, ln_t = 0, weight = 0;
};

constexpr Node node_at(double ln_t, double width) {
  const double t = constant_exp(ln_t);
  return {t, ln_t, width * t};
}

// Twelve-point rules on panels in ln t. A flow curve bends over a unit or so of ln γ̇, at any place;
// the panels widen as the integrand fades.
struct LongRule {
  Node nodes[60];

  constexpr LongRule() {
    constexpr double edge[] = {0, -2, -4.5, -8, -14, -32};
    for (int k = 0; k < 60; ++k) {
      const auto [s, weight] = kGauss<12>.points[k % 12];
      const double width = edge[k / 12] - edge[k / 12 + 1];
      nodes[k] = node_at(edge[k / 12] - width * s, width * weight);
    }
  }
};

// One rule in s, where -ln t = (a s + b s²) / (1 - c s). The constants minimise the greatest error
// for Carreau's and Cross's curves in a round pipe: 6e-11 of the stress at n = 0.2, 6e-13 at 0.5.
struct ShortRule {
  static constexpr double kLeastSlope = 0.2;
  Node nodes[32];

  constexpr ShortRule() {
    constexpr double a = 8.29233206, b = -6.16543257, c = 0.89040791;
    for (int k = 0; k < 32; ++k) {
      const auto [s, weight] = kGauss<32>.points[k];
      const double depth = (a + b * s) * s / (1 - c * s);
      nodes[k] = node_at(-depth, weight * (a + 2 * b * s + c * depth) / (1 - c * s));
    }
  }
};

constexpr LongRule kLongRule;
constexpr ShortRule kShortRule;

// How far in ln γ̇ the integral is carried by its ends alone, and by five points, within 1e-12.
constexpr double kHermiteReach = 4e-3, kGaussReach = 0.3;

template <int power>
RHEODUCT_INLINE Cases raised(Cases x) {
  return power == 1 ? x : power == 2 ? x * x : x * x * x;
}

template <int power, class Chosen>
__attribute__((noinline)) Cases whole_remainder(const Chosen& model, const Rate<Cases>& wall,
                                                const Cases& stress, const Node* nodes, int count) {
  const Cases per_stress = 1.0 / stress;
  Cases remainder = 1.0;
  for (const Node* node = nodes; node < nodes + count; ++node) {
    const Cases ratio = model.at({wall.value * node->t, wall.ln + node->ln_t}).stress * per_stress;
    remainder = fma(raised<power>(ratio), -node->weight, remainder);
  }
  return remainder;
}

}  // namespace

template <int power, class Chosen>
Cases MooneyIntegral::move_to(const Chosen& model, const Rate<Cases>& rate,
                              const CurvePoint<Cases>& point, Accuracy accuracy,
                              const Flags& wanted) {
  const Cases step = rate.ln - ln_rate_, per_stress = 1.0 / point.stress;
  const Flags stays = (step == 0.0) | !wanted;
  const Flags far = !((abs(step) <= kGaussReach) | stays);
  const Flags near = (abs(step) > kHermiteReach) & !(far | stays);

  // 1 - R is the part up to the last rate, rescaled, and the integral over ln t from there.
  const Cases earlier = raised<power>(stress_ * per_stress) * (rate_ / rate.value);
  const Cases growth_change = fma(earlier, fma(slope_, power, 1.0), fma(point.slope, -power, -1.0));
  Cases added = step * fma(step * (1.0 / 12), growth_change, fma(earlier, 0.5, 0.5));
  if (any(near)) {
    constexpr double kExpSeries[] = {
        1,         1,          1.0 / 2,     1.0 / 6,      1.0 / 24,     1.0 / 120,
        1.0 / 720, 1.0 / 5040, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800};
    const Cases back = select(near, -step, 0.0);
    Cases sum = 0.0;
#pragma GCC unroll 1
    for (const auto [s, weight] : kGauss<5>.points) {
      const Cases ln_t = back * s, t = polynomial(ln_t, kExpSeries);
      const Cases ratio = model.at({rate.value * t, rate.ln + ln_t}).stress * per_stress;
      sum = fma(raised<power>(ratio) * t, weight, sum);
    }
    added = select(near, step * sum, added);
  }
  Cases remainder = fma(earlier, remainder_ - 1.0, 1.0 - added);

  const bool may_be_short = power == 3 && accuracy == Accuracy::kLine;
  const Flags is_short = may_be_short ? model.least_slope() >= ShortRule::kLeastSlope : Flags{};
  const auto integrate = [&](Flags lanes, const auto& nodes) {
    if (!any(lanes)) return;
    const Cases whole = whole_remainder<power>(model, rate, point.stress, nodes, std::size(nodes));
    remainder = select(lanes, whole, remainder);
  };
  integrate(far & is_short, kShortRule.nodes);
  integrate(far & !is_short, kLongRule.nodes);

  remainder_ = select(stays, remainder_, remainder);
  ln_rate_ = select(stays, ln_rate_, rate.ln), rate_ = select(stays, rate_, rate.value);
  stress_ = select(stays, stress_, point.stress), slope_ = select(stays, slope_, point.slope);
  return remainder_;
}

MooneyIntegral::Point MooneyIntegral::at(const FlowCurve<Cases>& curve, const Cases& ln_rate,
                                         int power, Accuracy accuracy, const Flags& wanted) {
  return curve.visit([&](const auto& model) -> Point {
    const auto rate = Rate<Cases>::of_log(ln_rate);
    const CurvePoint<Cases> curve_point = model.at(rate);
    const CurvePoint<Cases> point{0.0, curve_point.stress, curve_point.slope};
    Cases remainder;
    if constexpr (std::decay_t<decltype(model)>::kClosedForm) {
      remainder = model.remainder(rate, point, power);
    } else if (accuracy == Accuracy::kEstimate) {
      remainder = point.slope / (point.slope + 1.0 / power);
    } else {
      remainder = power == 3   ? move_to<3>(model, rate, point, accuracy, wanted)
                  : power == 2 ? move_to<2>(model, rate, point, accuracy, wanted)
                               : move_to<1>(model, rate, point, accuracy, wanted);
    }
    return {ln(point.stress), point.slope, remainder};
  });
}

}  // namespace rheoduct::RHEODUCT_ISA
