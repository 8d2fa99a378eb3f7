// The adaptive solver.
#pragma once

#include <vector>

#include "duct/control.hpp"
#include "duct/curve.hpp"
#include "duct/field.hpp"
#include "duct/mesher.hpp"

namespace rheoduct::duct {

struct Options {
  double rtol;
  double relaxation = 0;  // The under-relaxation factor; 0 for Newton's method.
  bool componentwise = false;
};

// In the units of the curve.
struct Solution {
  double wall_stress;     // Its mean.
  double error_estimate;  // Relative.
  int iterations;
  double peak_radius = 0;  // Of a concentric annulus: where the stress is zero.
  // Of a flow on a mesh: its velocity, and the curve's `rest` that it was solved with.
  Polynomials velocity = {};
  double rest = 0;
};

Solution solve(Domain domain, Curve curve, const Options& options, const Poll& poll);

// The wall stress at one order on the first mesh with every triangle bisected `cuts` times, for
// studies of convergence.
double solve_uniform(Domain domain, const Curve& curve, int order, int cuts, const Poll& poll);

}  // namespace rheoduct::duct
