// The flow problem on one mesh at one order, which both iterations work on:
//   div(viscosity grad u) = -G,   u = 0 on the wall,   mean(u) = 1,   f Re = 2 G.
#pragma once

#include <optional>
#include <vector>

#include "duct/frontal.hpp"
#include "duct/mesher.hpp"

namespace rheoduct::duct {

// Each triangle holds its own copy of the coefficients that it shares with others.
struct Flow {
  const Basis* basis;
  LaneArray velocity;
  double pressure_gradient;
};

// The same flow in a basis of higher order.
Flow raised(const Flow& flow, const Basis& higher, int triangles);
// The same flow on a refinement of its mesh.
Flow transferred(const Flow& flow, const Mesh& coarse, const Mesh& fine, const Poll& poll);

class Discretisation {
 public:
  Discretisation(const Domain& domain, const Dissection& dissection, const Basis& basis,
                 const Poll& poll);

  // The Newtonian solution.
  Flow newtonian_flow();

  // Solves the linearised problem for `step`, which keeps the mean velocity. Returns the step's
  // energy, as a fraction of the flow's dissipation.
  double find_step(const Curve& curve, const Flow& flow, double relaxation);

  // The work of the stresses of a velocity against the step, in the same unit; and the pressure
  // gradient that balances them, which is wrong only to second order in the velocity's error.
  struct Balance {
    double work, pressure_gradient;
  };
  Balance balance(const Curve& curve, const LaneArray& velocity);

  // For each triangle, the energy of the difference of two velocities, over the dissipation.
  std::vector<double> mismatch(const Curve& curve, const Flow& flow, const LaneArray& other) const;

  // d ln G / d ln(mean velocity), by the last linearisation.
  double flow_index(const Flow& flow) const {
    return area_ / (response_flow_ * flow.pressure_gradient);
  }

  double area() const { return area_; }
  LaneArray new_velocity() const { return {triangles_, table_.size}; }
  const LaneArray& step() const { return step_; }

 private:
  Batch batch(int b, const LaneArray& velocity) const;
  // Solves the condensed systems for the first `loads` loads.
  FrontalSolver::Products solve_linear(int loads);

  const Basis& basis_;
  const Poll& poll_;
  BasisTable table_;
  int triangles_, batches_;
  bool curved_;
  double area_ = 0, dissipation_ = 0, response_flow_ = 0;
  FrontalSolver solver_;
  LaneArray geometry_, loads_, systems_;
  std::optional<LaneArray> memory_;
  LaneArray response_;  // The velocity that a unit pressure gradient adds.
  LaneArray step_, forces_;
};

}  // namespace rheoduct::duct
