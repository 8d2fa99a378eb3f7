#include "duct/iteration.hpp"

#include <algorithm>
#include <cmath>
#include <string>

namespace rheoduct::duct {
namespace {

constexpr int kMaxNewtonSteps = 200;
// With a yield stress whole steps nearly always converge, so this many are taken unchecked.
constexpr int kBoldSteps = 8;
constexpr int kMaxRelaxations = 5000;
// In an energy, over the dissipation.
constexpr double kRounding = 1e-13;

// Moves the flow along the step to near the least energy. The energy is convex, so it is enough
// to find where its slope, which starts at -energy, has shrunk to half; its value is not needed.
void line_search(Discretisation& problem, const Curve& curve, double energy, Flow& flow) {
  LaneArray trial = problem.new_velocity();
  double low = 0, low_slope = -energy, high = 1, high_slope = 0, length = 1;
  for (int attempt = 0; attempt < 60; ++attempt) {
    trial.combine(1, flow.velocity, length, problem.step());
    const auto [slope, pressure_gradient] = problem.balance(curve, trial);
    if (pressure_gradient > 0) flow.pressure_gradient = pressure_gradient;
    const double flat = 0.5 * energy + kRounding;
    if (slope <= flat && (attempt == 0 || slope >= -flat)) break;
    if (slope < 0) {
      low = length, low_slope = slope;
    } else {
      high = length, high_slope = slope;
    }
    length =
        low + (high - low) * std::min(0.9, std::max(0.1, low_slope / (low_slope - high_slope)));
  }
  flow.velocity = std::move(trial);
}

// Returns the step's energy.
double take_step(Discretisation& problem, const Curve& curve, Flow& flow) {
  const double energy = problem.find_step(curve, flow, 0);
  line_search(problem, curve, energy, flow);
  return energy;
}

[[noreturn]] void unsettled() {
  throw ConvergenceError("Newton's method did not settle in " + std::to_string(kMaxNewtonSteps) +
                         " steps");
}

}  // namespace

int newton(Discretisation& problem, const Curve& curve, Tolerance tolerance, double& contraction,
           Flow& flow) {
  double total = 0, last = 0;
  for (int steps = 1; steps <= kMaxNewtonSteps; ++steps) {
    const double energy = take_step(problem, curve, flow);
    total += energy;
    if (last > 0) contraction = std::clamp(energy / last, 0.003, 1.0);
    last = energy;
    if (energy * contraction <= std::max(tolerance.absolute, tolerance.relative * total))
      return steps;
  }
  unsettled();
}

int approach_yield(Discretisation& problem, const Curve& curve, Flow& flow) {
  int steps = 0;
  Curve smoother = curve;
  for (smoother.rest = 1; smoother.rest > 2 * curve.rest; smoother.rest *= 0.1) {
    do {
      if (++steps > kMaxNewtonSteps) unsettled();
    } while (take_step(problem, smoother, flow) > 0.01);
  }
  return steps;
}

int plastic_newton(Discretisation& problem, const Curve& curve, Tolerance tolerance, Flow& flow) {
  double total = 0, last = 0;
  for (int steps = 1; steps <= kMaxNewtonSteps; ++steps) {
    const double energy = problem.find_step(curve, flow, 0);
    // The first step has no prediction to go by, and the steps grow for as long as fluid is
    // breaking loose from a plug: neither says how far there is to go.
    bool done = false;
    if (steps > 1) {
      total += energy;
      done = energy < std::max(0.7 * last, kRounding) &&
             energy <= std::max(tolerance.absolute, tolerance.relative * total);
      last = energy;
    }
    if (done || steps > kBoldSteps) {
      line_search(problem, curve, energy, flow);
    } else {
      flow.velocity.combine(1, flow.velocity, 1, problem.step());
    }
    if (done) return steps;
  }
  unsettled();
}

int relax(Discretisation& problem, const Curve& curve, Tolerance tolerance, double factor,
          Flow& flow) {
  // Each step removes at least this fraction of the error, so the step understates the error.
  const double progress = std::min(factor * std::clamp(curve.least_slope, 1e-3, 1.0), 0.5);
  double total = 0;
  int quiet = 0;
  for (int steps = 1; steps <= kMaxRelaxations; ++steps) {
    const double energy = problem.find_step(curve, flow, factor), before = flow.pressure_gradient;
    flow.velocity.combine(1, flow.velocity, 1, problem.step());
    flow.pressure_gradient = problem.balance(curve, flow.velocity).pressure_gradient;
    total += energy;
    const double change = std::abs(flow.pressure_gradient / before - 1);
    const double error = std::max(energy / progress, 3 * change) / progress;
    quiet = error <= std::max(tolerance.absolute, tolerance.relative * total) ? quiet + 1 : 0;
    if (quiet == 2) return steps;
  }
  throw ConvergenceError("relaxation did not settle in " + std::to_string(kMaxRelaxations) +
                         " steps; try another factor, or Newton's method");
}

}  // namespace rheoduct::duct
