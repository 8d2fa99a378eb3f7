#include "fluids/mooney.hpp"

#include "fluids/anchors.hpp"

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
struct Rule {
  Node nodes[60];

  constexpr Rule() {
    constexpr double edge[] = {0, -2, -4.5, -8, -14, -32};
    for (int k = 0; k < 60; ++k) {
      const auto [s, weight] = kGauss<12>.points[k % 12];
      const double width = edge[k / 12] - edge[k / 12 + 1];
      nodes[k] = node_at(edge[k / 12] - width * s, width * weight);
    }
  }
};

// Where the bend is far off, the curve is a sum of powers of t, which t = s⁴ makes smooth.
struct ShortRule {
  static constexpr double kLeastIndex = 0.2;
  Node nodes[12];

  constexpr ShortRule() {
    for (int k = 0; k < 12; ++k) {
      const auto [s, weight] = kGauss<12>.points[k];
      nodes[k] = node_at(4 * constant_log(s), 4 * weight / s);
    }
  }
};

constexpr Rule kRule;
constexpr ShortRule kShortRule;

// How far in ln γ̇ the integral is carried by its ends alone, and with three points between, within
// 1e-12 for n ≤ 1 and 1e-10 at n = 2.
constexpr double kHermiteReach = 4e-3, kGaussReach = 0.26;

RHEODUCT_INLINE Cases raised(const Cases& x, int power) {
  return power == 3 ? x * x * x : power == 2 ? x * x : x;
}

// That of the tangent power law.
RHEODUCT_INLINE Cases from_slope(const CurvePoint<Cases>& point, int power) {
  return point.slope / (point.slope + 1.0 / power);
}

template <class Chosen>
RHEODUCT_NOINLINE Cases stress_at(const Chosen& model, const Rate<Cases>& rate) {
  return model.at(rate).stress;
}

template <class Chosen>
RHEODUCT_NOINLINE CurvePoint<Cases> point_at(const Chosen& model, const Rate<Cases>& rate) {
  return model.at(rate);
}

// Calls add(weight, t, τ(t γ̇w) / τw) at each node of the rule.
template <class Nodes, class Chosen, class Add>
RHEODUCT_INLINE void integrate(const Nodes& rule, const Chosen& model, const Rate<Cases>& wall,
                               Add add) {
  const Cases per_stress = 1.0 / stress_at(model, wall);
  for (const Node& node : rule.nodes) {
    add(node.weight, node.t,
        stress_at(model, {wall.value * node.t, wall.ln + node.ln_t}) * per_stress);
  }
}

// Built on first use, in under ten milliseconds, and never freed.
template <class Chosen>
RHEODUCT_NOINLINE const Anchors& anchors_of() {
  static const Anchors& anchors =
      *new Anchors([](const Cases& place, const Cases& n, Cases* moments) {
        moments[0] = moments[1] = moments[2] = 0.0;
        integrate(kRule, Chosen::reduced(n), Rate<Cases>::of_log(place),
                  [&](double weight, double t, const Cases& ratio) {
                    moments[0] = fma(ratio, weight * t * t, moments[0]);
                    moments[1] = fma(square(ratio), weight * t, moments[1]);
                    moments[2] = fma(square(ratio) * ratio, weight, moments[2]);
                  });
      });
  return anchors;
}

}  // namespace

RHEODUCT_INLINE void MooneyIntegral::keep(const Flags& lanes, const Rate<Cases>& rate,
                                          const CurvePoint<Cases>& point, const Cases& remainder) {
  remainder_ = select(lanes, remainder, remainder_);
  ln_rate_ = select(lanes, rate.ln, ln_rate_), rate_ = select(lanes, rate.value, rate_);
  stress_ = select(lanes, point.stress, stress_), slope_ = select(lanes, point.slope, slope_);
}

// Moves the lanes that it can to the table's nearest place, and tells which.
template <class Chosen>
RHEODUCT_INLINE Flags MooneyIntegral::anchor(const Chosen& model, Rate<Cases> rate,
                                             CurvePoint<Cases> point, const Flags& wanted) {
  const Anchor near(model, rate.ln);
  const Flags covered = wanted & near.exists;
  if (!any(covered)) return covered;
  if (any(covered & !(near.ln_rate == rate.ln))) {
    rate = Rate<Cases>::of_log(select(covered, near.ln_rate, 0.0));
    point = point_at(model, rate);
  }
  const Cases thinning = model.thinning(point.viscosity);
  keep(covered, rate, point,
       1.0 - anchors_of<Chosen>().integral(near.place, model.index(), thinning, covered));
  return covered;
}

template <class Chosen>
Cases MooneyIntegral::move_to(const Chosen& model, const Rate<Cases>& rate,
                              const CurvePoint<Cases>& point, int power, Accuracy accuracy,
                              const Flags& wanted) {
  Flags far = wanted & !(abs(rate.ln - ln_rate_) <= kGaussReach);
  Flags smooth{};
  if constexpr (Chosen::kAnchored) {
    if (power == 3 && accuracy != Accuracy::kFull && any(far)) {
      far = far & !anchor(model, rate, point, far);
      smooth = (model.index() >= ShortRule::kLeastIndex) & (model.index() <= 2.0);
    }
  }
  const Cases step = rate.ln - ln_rate_;
  const Flags moves = far | (wanted & !(step == 0.0));
  if (!any(moves)) return remainder_;
  const Flags near = (abs(step) > kHermiteReach) & wanted & !far;

  // 1 - R is the part up to the last rate, rescaled, and the integral over ln t from there.
  const Cases per_stress = 1.0 / point.stress;
  const Cases earlier = raised(stress_ * per_stress, power) * (rate_ / rate.value);
  const Cases growth_change = fma(earlier, fma(slope_, power, 1.0), fma(point.slope, -power, -1.0));
  Cases mean = fma(step * (1.0 / 12), growth_change, fma(earlier, 0.5, 0.5));
  if (any(near)) {
    // The rule of degree 9 on the ends, their slopes, the middle, and 1/√3 of the way to each end.
    constexpr double kOffset = 0.28867513459481288225;
    constexpr double kInner[][2] = {
        {0.5 - kOffset, 9.0 / 35}, {0.5, 32.0 / 105}, {0.5 + kOffset, 9.0 / 35}};
    constexpr double kExpSeries[] = {1,         1,         1.0 / 2,    1.0 / 6,     1.0 / 24,
                                     1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320, 1.0 / 362880};
    const Cases back = select(near, -step, 0.0);
    Cases t[3], sum = fma(step * (1.0 / 420), growth_change, fma(earlier, 19.0 / 210, 19.0 / 210));
    for (int k = 0; k < 3; ++k) t[k] = polynomial(back * kInner[k][0], kExpSeries);
    for (int k = 0; k < 3; ++k) {
      const Cases stress = stress_at(model, {rate.value * t[k], fma(back, kInner[k][0], rate.ln)});
      sum = fma(raised(stress * per_stress, power) * t[k], kInner[k][1], sum);
    }
    mean = select(near, sum, mean);
  }
  Cases remainder = fma(earlier, remainder_ - 1.0, fma(-step, mean, 1.0));

  const auto afresh = [&](const auto& rule, const Flags& lanes) {
    if (!any(lanes)) return;
    Cases whole = 1.0;
    integrate(rule, model, rate, [&](double weight, double, const Cases& ratio) {
      whole = fma(raised(ratio, power), -weight, whole);
    });
    remainder = select(lanes, whole, remainder);
  };
  afresh(kShortRule, far & smooth);
  afresh(kRule, far & !smooth);
  keep(moves, rate, point, remainder);
  return remainder_;
}

Cases MooneyIntegral::cheap_rate(const FlowCurve<Cases>& curve, const Cases& ln_rate, int power) {
  return curve.visit([&](const auto& model) {
    if constexpr (std::decay_t<decltype(model)>::kAnchored) {
      const Anchor near(model, ln_rate);
      if (power == 3) return select(near.exists, near.ln_rate, ln_rate);
    }
    return ln_rate;
  });
}

MooneyIntegral::Point MooneyIntegral::at(const FlowCurve<Cases>& curve, const Cases& ln_rate,
                                         int power, Accuracy accuracy, const Flags& wanted) {
  return curve.visit([&](const auto& model) -> Point {
    const auto rate = Rate<Cases>::of_log(ln_rate);
    const CurvePoint<Cases> point = model.at(rate);
    Cases remainder;
    if constexpr (std::decay_t<decltype(model)>::kClosedForm) {
      // The round pipe has its own copy, in which the constants are folded.
      remainder =
          power == 3 ? model.remainder(rate, point, 3) : model.remainder(rate, point, power);
    } else if (accuracy == Accuracy::kSlope) {
      remainder = from_slope(point, power);
    } else {
      remainder = move_to(model, rate, point, power, accuracy, wanted);
    }
    const Cases stress = min(Cases(kHuge), max(Cases(kTiny), point.stress));
    return {log_normal(stress), point.slope, remainder, log_normal(remainder * (1 + 1.0 / power))};
  });
}

}  // namespace rheoduct::RHEODUCT_ISA
