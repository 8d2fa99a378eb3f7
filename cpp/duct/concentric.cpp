// The stress is G p with p = (r - R^2 / r) / 2, which is zero at the radius R. The two wall shear
// rates fix G and R; they must give one peak velocity from both walls, and a mean velocity of 1.
// Integrating by parts over the shear rate needs the curve only forwards, never inverted, and a
// plug, where the rate is zero, drops out of the integrals.
#include "duct/concentric.hpp"

#include <algorithm>
#include <array>

#include "numerics/gauss.hpp"

namespace rheoduct::duct {
namespace {

constexpr double kGap = 0.5;
constexpr double kTolerance = 1e-10;
// Gauss panels in ln(rate) reach from the wall's rate down to exp(kLeastLogRate). The finer ones
// are for a tabulated curve, which may have kinks.
constexpr int kPanelPoints = 8;
constexpr double kWidestPanel = 1.25, kNarrowestPanel = 1e-3;
constexpr double kLeastLogRate = -18, kMostLogRate = 300;

using LogRates = std::array<double, 2>;  // At the inner wall and at the outer.

struct Trial {
  std::array<double, 2> miss;  // The logarithms of peak over peak, and of the mean velocity.
  double gradient, peak_radius;
  double slope;  // The curve's greater one at the walls, which turns a miss into an error of G.

  double size() const { return std::hypot(miss[0], miss[1]); }
};

class Concentric {
 public:
  Concentric(double inner_radius, const Curve& curve) : curve_(curve), inner_(inner_radius) {}

  // Newton's method.
  Solution solve(LogRates& x, double panel) const {
    Trial now = evaluate(x, panel);
    for (int steps = 1; steps <= 100; ++steps) {
      if (now.size() * now.slope < 1e-12) {
        return {now.gradient / 4, kTolerance, steps, now.peak_radius};
      }
      // Next to the yield stress, a small nudge would be lost in the rounding of the stress.
      const double nudge = std::max(1e-6, 1e-8 / std::sqrt(now.slope));
      const Trial a = evaluate({x[0] + nudge, x[1]}, panel);
      const Trial b = evaluate({x[0], x[1] + nudge}, panel);
      const double a0 = a.miss[0] - now.miss[0], a1 = a.miss[1] - now.miss[1];
      const double b0 = b.miss[0] - now.miss[0], b1 = b.miss[1] - now.miss[1];
      const double scale = 1 / (a0 * b1 - a1 * b0);
      const LogRates step{nudge * scale * (b0 * now.miss[1] - b1 * now.miss[0]),
                          nudge * scale * (a1 * now.miss[0] - a0 * now.miss[1])};
      for (double length = std::min(1.0, 3 / std::hypot(step[0], step[1]));; length /= 2) {
        const LogRates moved{x[0] + length * step[0], x[1] + length * step[1]};
        if (!(length > 1e-6 && moved[0] < kMostLogRate && moved[1] < kMostLogRate)) {
          throw ConvergenceError("no wall shear rates balance the annulus");
        }
        if (const Trial trial = evaluate(moved, panel); trial.size() < now.size()) {
          x = moved, now = trial;
          break;
        }
      }
    }
    throw ConvergenceError("the wall shear rates of the annulus did not settle");
  }

  Trial evaluate(const LogRates& log_rates, double panel) const {
    const double rates[] = {std::exp(log_rates[0]), std::exp(log_rates[1])};
    double viscosities[] = {rates[0] * rates[0], rates[1] * rates[1]}, slopes[2];
    curve_.viscosities(viscosities, slopes, 2);
    const double inner_stress = viscosities[0] * rates[0], outer_stress = viscosities[1] * rates[1];
    const double outer = inner_ + kGap, area = kGap * (inner_ + outer);
    Trial trial{};
    trial.gradient = 2 * (inner_stress * inner_ + outer_stress * outer) / area;
    trial.peak_radius = std::sqrt(inner_ * (inner_ + 2 * inner_stress / trial.gradient));
    trial.slope = 1 + std::max(slopes[0], slopes[1]);
    const Half in = integrate(log_rates[0], -inner_stress / trial.gradient, trial, panel);
    const Half out = integrate(log_rates[1], outer_stress / trial.gradient, trial, panel);
    trial.miss = {std::log(in.peak / out.peak), std::log((in.flow + out.flow) / area)};
    return trial;
  }

 private:
  struct Half {
    double peak, flow;  // The flow rate is over pi.
  };

  // The part between the radius R and a wall, where p is `wall`: negative at the inner one.
  Half integrate(double log_wall_rate, double wall, const Trial& trial, double panel) const {
    const double peak_radius = trial.peak_radius, squared = peak_radius * peak_radius;
    const auto root = [&](double p) { return std::sqrt(p * p + squared); };
    const auto radius = [&](double p, double s) { return wall > 0 ? p + s : squared / (s - p); };
    const auto beyond_peak = [&](double p, double s) {
      return p * (radius(p, s) + peak_radius) / (s + peak_radius);
    };
    const double wall_root = root(wall), wall_radius = radius(wall, wall_root);
    const double w = beyond_peak(wall, wall_root);
    const double per_gradient = std::copysign(1 / trial.gradient, wall);

    Half half{0, 0};
    const auto add = [&](double weight, double stress) {
      // Written without differences of radii, which would cancel in a narrow gap.
      const double p = stress * per_gradient, s = root(p), d = beyond_peak(p, s);
      const double to_wall = (wall - p) * (wall_radius + radius(p, s)) / (wall_root + s);
      half.peak += weight * std::abs(to_wall);
      half.flow += weight * to_wall * (peak_radius * (w + d) + (w * w + w * d + d * d) / 3);
    };
    // Two panels at a time fill the vectors.
    constexpr int kPoints = 2 * kPanelPoints;
    const auto& rule = kGauss<kPanelPoints>.points;
    double rates[kPoints], viscosities[kPoints], slopes[kPoints];
    for (int i = 0; i < kPoints; ++i) {
      rates[i] = std::exp(log_wall_rate - panel * (i / kPanelPoints + rule[i % kPanelPoints].node));
    }
    const double shrink = std::exp(-2 * panel);
    double top = log_wall_rate;
    for (; top > kLeastLogRate; top -= 2 * panel) {
      for (int i = 0; i < kPoints; ++i) viscosities[i] = rates[i] * rates[i];
      curve_.viscosities(viscosities, slopes, kPoints);
      for (int i = 0; i < kPoints; ++i) {
        add(panel * rule[i % kPanelPoints].weight * rates[i], viscosities[i] * rates[i]);
        rates[i] *= shrink;
      }
    }
    add(std::exp(top), curve_.yield_stress);
    return half;
  }

  const Curve& curve_;
  double inner_;
};

}  // namespace

Solution solve_concentric(double inner_radius, const Curve& curve, double rtol) {
  const auto [rate, slope] = curve.wall();
  if (curve.yield_stress > 0 && slope < 0.01 * kTolerance) {
    // All but at rest: both walls bear the yield stress.
    const double peak_radius = std::sqrt(inner_radius * (inner_radius + kGap));
    return {curve.yield_stress, kTolerance, 1, peak_radius};
  }
  // The Newtonian rise of the rate at a thin core.
  const double rise = std::log1p(1 / (6 * inner_radius * std::log(2 + 1 / inner_radius)));
  LogRates x{std::log(rate) + rise, std::log(rate)};

  const Concentric annulus(inner_radius, curve);
  int steps = 0;
  for (double panel = kWidestPanel;; panel /= 3) {
    Solution solution = annulus.solve(x, panel);
    solution.iterations = steps += solution.iterations;
    const Trial finer = annulus.evaluate(x, 0.6 * panel);
    solution.error_estimate = std::max(kTolerance, 3 * finer.size() * finer.slope);
    if (solution.error_estimate <= std::max(kTolerance, 0.01 * rtol)) return solution;
    if (panel < kNarrowestPanel) {
      if (solution.error_estimate <= rtol) return solution;
      throw ConvergenceError("the flow curve is too rough for this rtol");
    }
  }
}

}  // namespace rheoduct::duct
