// The ways to converge the nonlinear problem on one discretisation. Each improves `flow` and
// returns the number of linear solves that it took.
#pragma once

#include "duct/discretisation.hpp"

namespace rheoduct::duct {

// An iteration stops once the energy of its error, over the dissipation, is thought to be below
// the larger of `absolute` and `relative` times the energy of all its steps.
struct Tolerance {
  double absolute, relative;
};

// `contraction` is the latest ratio of the energies of two successive steps. Carried from one
// discretisation to the next, it saves the step that would only confirm convergence.
int newton(Discretisation& problem, const Curve& curve, Tolerance tolerance, double& contraction,
           Flow& flow);

// Takes a flow from far off to near that of a curve with a plateau, smoothing it ever less.
int approach_yield(Discretisation& problem, const Curve& curve, Flow& flow);
// Newton's method for such a curve.
int plastic_newton(Discretisation& problem, const Curve& curve, Tolerance tolerance, Flow& flow);

// Solves with frozen viscosities, then moves their logarithms `factor` of the way to the new ones.
int relax(Discretisation& problem, const Curve& curve, Tolerance tolerance, double factor,
          Flow& flow);

}  // namespace rheoduct::duct
