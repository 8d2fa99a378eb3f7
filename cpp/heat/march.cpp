#include "heat/march.hpp"

#include "friction/transition.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

constexpr int kNodes = March::kNodes, kMostSteps = 3000;
constexpr double kPlaces[kNodes] = {0, 0.17267316464601143, 0.5, 0.8273268353539886, 1};
constexpr double kWeights[kNodes] = {1.0 / 20, 49.0 / 180, 16.0 / 45, 49.0 / 180, 1.0 / 20};
// Less Simpson's. Their sum bounds the error at a kink, and far exceeds it elsewhere.
constexpr double kDoubts[kNodes] = {kWeights[0] - 1.0 / 6, kWeights[1], kWeights[2] - 2.0 / 3,
                                    kWeights[3], kWeights[4] - 1.0 / 6};
// What a step may leave in doubt: a share of the pipe's loss, and kelvin of the temperature's curve
// and of its prediction.
constexpr double kLossDoubt = 1e-4, kCurveDoubt = 0.1, kPredictionDoubt = 0.03;
constexpr double kEdge = 0.0015;  // A kink so near the end of a step lies on it.

// [count - 1][j][k] is the coefficient of tᵏ in Lagrange's j-th polynomial on the first nodes.
struct Bases {
  double of[kNodes][kNodes][kNodes] = {};

  constexpr Bases() {
    for (int last = 0; last < kNodes; ++last) {
      for (int j = 0; j <= last; ++j) {
        double* const basis = of[last][j];
        basis[0] = 1;
        for (int other = 0; other <= last; ++other) {
          for (int k = last; k >= 0 && other != j; --k) {
            const double raised = (k > 0 ? basis[k - 1] : 0) - kPlaces[other] * basis[k];
            basis[k] = raised / (kPlaces[j] - kPlaces[other]);
          }
        }
      }
    }
  }
};
constexpr Bases kBases;

RHEODUCT_NOINLINE void interpolate(const Cases* values, int count, Cases* coefficients) {
  coefficients[0] = values[0];
  for (int k = 1; k < count; ++k) {
    Cases sum = values[0] * kBases.of[count - 1][0][k];
    for (int j = 1; j < count; ++j) sum = fma(values[j], kBases.of[count - 1][j][k], sum);
    coefficients[k] = sum;
  }
}

RHEODUCT_INLINE Cases weighted(const Cases* values, const double (&weights)[kNodes]) {
  Cases sum = values[0] * weights[0];
  for (int k = 1; k < kNodes; ++k) sum = fma(values[k], weights[k], sum);
  return sum;
}

RHEODUCT_INLINE Cases horner(const Cases* coefficients, const Cases& t) {
  Cases sum = coefficients[kNodes - 1];
  for (int k = kNodes - 2; k >= 0; --k) sum = fma(sum, t, coefficients[k]);
  return sum;
}

// What is left at t of an excess at 0, and the response to each power of the forcing:
// ∫₀ᵗ exp(-decay (t - s)) sᵏ ds.
struct Response {
  Cases left, to[kNodes];

  template <class Place>
  RHEODUCT_INLINE void find(const Cases& decay, const Place& t) {
    constexpr double series[] = {1.0 / 5,         -1.0 / 30,        1.0 / 210,     -1.0 / 1680,
                                 1.0 / 15120,     -1.0 / 151200,    1.0 / 1663200, -1.0 / 19958400,
                                 1.0 / 259459200, -1.0 / 3632428800};
    const Place powers[] = {1.0, t, t * t, t * t * t, t * t * t * t};
    const Cases z = decay * t;
    to[4] = polynomial(min(z, 1.5), series) * (powers[4] * t);
    for (int k = 4; k > 0; --k) to[k - 1] = (powers[k] - decay * to[k]) * (1.0 / k);
    left = 1.0 - decay * to[0];
    const Flags far = z > 1.5;
    if (!any(far)) return;
    const Cases per_decay = 1.0 / max(decay, 1.0);
    left = select(far, expo(-z), left);
    Cases lower = left;
    for (int k = 0; k < kNodes; ++k) {
      lower = (powers[k] - (k > 0 ? k : 1.0) * lower) * per_decay;
      to[k] = select(far, lower, to[k]);
    }
  }

  RHEODUCT_INLINE Cases of(const Cases& excess, const Cases* forcing, int count) const {
    Cases sum = left * excess;
    for (int k = 0; k < count; ++k) sum = fma(to[k], forcing[k], sum);
    return sum;
  }
};

// The first share of a step at which `values` pass `level`, or 1.
RHEODUCT_NOINLINE Cases crossing(const Cases* values, double level, const Flags& lanes) {
  Cases low = 1.0, high = 1.0, before = 0.0, after = 1.0;
  for (int k = kNodes - 1; k > 0; --k) {
    const Cases a = values[k - 1] - level, b = values[k] - level;
    const Flags crosses = lanes & (a * b < 0.0);
    low = select(crosses, kPlaces[k - 1], low), high = select(crosses, kPlaces[k], high);
    before = select(crosses, a, before), after = select(crosses, b, after);
  }
  if (!any(low < 1.0)) return 1.0;
  Cases coefficients[kNodes];
  interpolate(values, kNodes, coefficients);
  const Cases per_slope = (high - low) / (after - before);
  Cases t = low - before * per_slope;
  for (int steps = 0; steps < 4; ++steps) {
    t = clamp(t - (horner(coefficients, t) - level) * per_slope, low, high);
  }
  return select(t > kEdge, t, 1.0);
}

}  // namespace

void March::set_out(const Cases& kelvin, const Cases& ambient, const Cases& looseness,
                    bool traced) {
  reached = {0.0, 0.0, kelvin};
  share_ = 0, ambient_ = ambient, looseness_ = looseness, traced_ = traced;
  Slopes& first = nodes_[0];
  physics_.find(first, 0.0, kelvin, ambient);
  if (const Flags at_once = first.cooling > 1e7; any(at_once)) {
    reached.temperature = select(at_once, ambient, kelvin);
    physics_.find(first, 0.0, reached.temperature, ambient);
  }
  coldest = hottest = reached.temperature, stirred = first.progress > 0.0;
  const Cases change = abs(reached.temperature - ambient);
  const Cases pace = fma(first.cooling, min(change * 0.04, 1.0), first.heating * 0.4);
  step_ = select(looseness > 1.0, Cases(2.0), 0.9) / max(pace, 0.1);
}

void March::stay() { reached.loss = nodes_[0].loss, reached.weight = nodes_[0].excess_weight; }

void March::go_to(double end, const Cases& ambient, Remarks& remarks) {
  const double length = end - share_;
  const Cases ambient_slope = (ambient - ambient_) * (length > 0 ? 1 / length : 0);
  trace_.clear();
  behind_ = 0, base_ = reached, trace_start_ = share_;
  trace_ambient_ = ambient_, ambient_slope_ = ambient_slope;
  const Cases per_looseness = 1.0 / looseness_;
  // A prediction is corrected, so its error counts as if squared.
  const Cases per_prediction =
      min(per_looseness, 2.0 * sqrt(per_looseness)) * (1 / kPredictionDoubt);

  Cases left = length, aim = kInfinity;
  for (int steps = 0; any(left > 0.0); ++steps) {
    if (steps == kMostSteps) {
      remarks.notes.unconverged(left > 0.0);
      break;
    }
    const Slopes& first = nodes_[0];
    // A little more now saves a sliver later.
    const Cases width = min(select(left < 1.25 * step_, left, step_), aim), start = end - left;
    const Cases around = fma(-ambient_slope, left, ambient), warming = ambient_slope * width;
    const Cases decay = first.cooling * width, excess = reached.temperature - around;

    Cases forcing[kNodes], coefficients[kNodes], kelvin[kNodes];
    Response responses[kNodes];
    forcing[0] = fma(first.heating, width, -warming), kelvin[0] = reached.temperature;
    for (int k = 1; k < kNodes; ++k) {
      responses[k].find(decay, kPlaces[k]);
      interpolate(forcing, k, coefficients);
      const Cases there = fma(warming, kPlaces[k], around);
      kelvin[k] = clamp(there + responses[k].of(excess, coefficients, k), kColdest, kHottest);
      Slopes& node = nodes_[k];
      physics_.find(node, fma(width, kPlaces[k], start), kelvin[k], there);
      const Cases extra = (node.cooling - first.cooling) * (kelvin[k] - there);
      forcing[k] = fma(node.heating - extra, width, -warming);
    }

    // The whole polynomial corrects the predictions, and the friction follows to first order.
    Slopes& last = nodes_[kNodes - 1];
    const Cases change = kelvin[kNodes - 1] - kelvin[0];
    const Cases per_change = change / fma(change, change, 0.01);
    const Cases sensitivity =
        2.0 * per_change * (last.loss - first.loss) / max(last.loss + first.loss, kTiny);
    const Cases expansion = per_change * (last.excess_weight - first.excess_weight);
    interpolate(forcing, kNodes, coefficients);
    Cases losses[kNodes] = {first.loss}, weights[kNodes] = {first.excess_weight};
    Cases mispredicted = 0.0, more_heat = 0.0, least = first.loss, most = first.loss, factor;
    for (int k = 1; k < kNodes; ++k) {
      const Cases there = fma(warming, kPlaces[k], around);
      const Cases found = there + responses[k].of(excess, coefficients, kNodes);
      const Cases miss = clamp(found, kColdest, kHottest) - kelvin[k];
      factor = clamp(sensitivity * miss, -0.5, 0.5);
      losses[k] = fma(nodes_[k].loss, factor, nodes_[k].loss);
      weights[k] = fma(expansion, miss, nodes_[k].excess_weight);
      more_heat = fma(nodes_[k].heating * kWeights[k], factor, more_heat);
      kelvin[k] = kelvin[k] + miss, mispredicted = max(mispredicted, abs(miss));
      least = min(least, losses[k]), most = max(most, losses[k]);
    }
    const Cases mean = weighted(losses, kWeights);
    const Cases per_doubt =
        width * per_looseness / max(fma(mean, 1.0 - start, reached.loss) * kLossDoubt, kTiny);
    const Cases error =
        max(max(abs(weighted(losses, kDoubts)) * per_doubt, mispredicted * per_prediction),
            abs(weighted(kelvin, kDoubts)) * per_looseness * (1 / kCurveDoubt));

    // A kink may fool that estimate, so it is sought wherever it could matter.
    const Flags sharp = ((most - least) * per_doubt > 4.0) |
                        (abs(forcing[kNodes - 1] - forcing[0]) * per_looseness > 0.1);
    const Cases kink = first_kink(kelvin, sharp);
    const Flags aims = (kink < 1 - kEdge) & (width > 1e-6);
    const Flags accepted = (((error <= 1.0) & !aims) | (width < 1e-12)) & (left > 0.0);

    if (traced_ && any(accepted)) {
      Step& step = trace_.emplace_back();
      step.start = start, step.width = select(accepted, width, 0.0);
      step.per_width = select(accepted, 1.0 / max(width, kTiny), 0.0);
      interpolate(losses, kNodes, step.loss), interpolate(weights, kNodes, step.weight);
      for (int k = 0; k < kNodes; ++k) {
        step.loss[k] = select(accepted, step.loss[k] * width * (1.0 / (k + 1)), 0.0);
        step.weight[k] = select(accepted, step.weight[k] * width * (1.0 / (k + 1)), 0.0);
        step.forcing[k] = coefficients[k];
      }
      step.decay = decay, step.excess = excess;
    }
    const auto keep = [&](Cases& kept, const Cases& next) { kept = select(accepted, next, kept); };
    keep(reached.loss, fma(mean, width, reached.loss));
    keep(reached.weight, fma(weighted(weights, kWeights), width, reached.weight));
    const Cases ended = fma(more_heat * width, responses[kNodes - 1].to[0], kelvin[kNodes - 1]);
    keep(reached.temperature, clamp(ended, kColdest, kHottest));
    keep(left, left - width);
    coldest = min(coldest, reached.temperature), hottest = max(hottest, reached.temperature);
    stirred = stirred | (accepted & (last.progress > 0.0));
    Slopes& next = nodes_[0];
    keep(next.loss, losses[kNodes - 1]), keep(next.excess_weight, weights[kNodes - 1]);
    keep(next.heating, fma(last.heating, factor, last.heating)), keep(next.cooling, last.cooling);
    keep(next.per_re, last.per_re), keep(next.index, last.index);
    keep(next.progress, last.progress);

    const Cases growth = 0.85 * rough_exp(-0.22 * coarse_log(clamp(error, 1e-4, 1e4)));
    const Cases proposed = width * select(error == error, growth, 0.1);
    // A step that was cut short says little against a longer one.
    keep(step_, select(width < step_, max(step_, proposed), proposed));
    step_ = select(accepted | aims | !(left > 0.0), step_, min(proposed, 0.7 * width));
    aim = select(aims & !accepted, kink * width, kInfinity);
  }
  share_ = end, ambient_ = ambient;
}

Cases March::first_kink(const Cases (&kelvin)[kNodes], const Flags& lanes) const {
  Cases first = 1.0;
  if (!any(lanes)) return first;
  Cases least = nodes_[0].progress, most = least;
  for (const Slopes& node : nodes_)
    least = min(least, node.progress), most = max(most, node.progress);
  if (const Flags changes = lanes & (least < most) & ((least <= 0.0) | (most >= 1.0));
      any(changes)) {
    Cases progress[kNodes];
    for (int k = 0; k < kNodes; ++k) {
      const Cases ratio = nodes_[k].per_re * critical_reynolds(nodes_[k].index);
      progress[k] = transition_progress(-ln(ratio), 0.0);
    }
    first = min(crossing(progress, 0, changes), crossing(progress, 1, changes));
  }
  const Cases low = min(kelvin[0], kelvin[kNodes - 1]), high = max(kelvin[0], kelvin[kNodes - 1]);
  for (std::ptrdiff_t k = 1; k + 1 < kinks_.size; ++k) {
    const Flags passes = lanes & (low < kinks_.data[k]) & (high > kinks_.data[k]);
    if (any(passes)) first = min(first, crossing(kelvin, kinks_.data[k], passes));
  }
  return first;
}

March::State March::at(double share, bool with_temperature) {
  State state = base_;
  for (std::size_t k = behind_; k < trace_.size(); ++k) {
    const Step& step = trace_[k];
    if (!any(step.start < share)) break;
    const Cases t = clamp((share - step.start) * step.per_width, 0.0, 1.0);
    state.loss = fma(horner(step.loss, t), t, state.loss);
    state.weight = fma(horner(step.weight, t), t, state.weight);
    if (with_temperature) {
      Response response;
      response.find(step.decay, t);
      const Cases around =
          fma(ambient_slope_, fma(step.width, t, step.start - trace_start_), trace_ambient_);
      state.temperature = select(t > 0.0, around + response.of(step.excess, step.forcing, kNodes),
                                 state.temperature);
    }
    if (k == behind_ && !any((t < 1.0) & (step.width > 0.0))) base_ = state, ++behind_;
  }
  return state;
}

}  // namespace rheoduct::RHEODUCT_ISA
