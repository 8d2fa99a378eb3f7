#include "duct/discretisation.hpp"

#include <cmath>
#include <numeric>

namespace rheoduct::duct {

Flow raised(const Flow& flow, const Basis& higher, int triangles) {
  Flow result{&higher, {triangles, higher.size}, flow.pressure_gradient};
  const int width = kernels().width;
  for (int b = 0; b * width < triangles; ++b) {
    for (int i = 0; i < flow.basis->size; ++i) {
      std::copy_n(flow.velocity.batch(b) + i * width, width,
                  result.velocity.batch(b) + flow.basis->position_in(higher, i) * width);
    }
  }
  return result;
}

Flow transferred(const Flow& flow, const Mesh& coarse, const Mesh& fine, const Poll& poll) {
  const Basis& basis = *flow.basis;
  Flow result{&basis, {fine.size(), basis.size}, flow.pressure_gradient};
  for (int t = 0; t < fine.size(); ++t) {
    const int origin = fine.triangles[t].origin;
    const Lane from = flow.velocity[origin], to = result.velocity[t];
    if (fine.triangles[t].vertex == coarse.triangles[origin].vertex) {
      for (int i = 0; i < basis.size; ++i) to[i] = from[i];
      continue;
    }
    poll();
    Point corner[3];
    for (int k = 0; k < 3; ++k) {
      const auto weights = barycentric(coarse.sorted_points(origin), fine.sorted_points(t)[k]);
      corner[k] = {weights[1], weights[2]};
    }
    double values[kMaxFunctions], shape[kMaxFunctions];
    for (int node = 0; node < basis.size; ++node) {
      const auto [x, y] = basis.nodes[node];
      const Point p = (1 - x - y) * corner[0] + x * corner[1] + y * corner[2];
      shape_functions(basis.order, p.x, p.y, shape);
      values[node] = 0;
      for (int i = 0; i < basis.size; ++i) values[node] += from[i] * shape[i];
    }
    for (int i = 0; i < basis.size; ++i) {
      const double* row = &basis.from_nodes[i * basis.size];
      to[i] = std::inner_product(row, row + basis.size, values, 0.0);
    }
  }
  return result;
}

Discretisation::Discretisation(const Domain& domain, const Dissection& dissection,
                               const Basis& basis, const Poll& poll)
    : basis_(basis),
      poll_(poll),
      table_(basis.table()),
      triangles_(domain.mesh.size()),
      batches_((triangles_ + kernels().width - 1) / kernels().width),
      curved_(domain.chart != nullptr),
      solver_(dissection, basis),
      geometry_(triangles_, kGeometryItems * (curved_ ? table_.points : 1),
                LaneArray::Uninitialised{}),
      loads_(triangles_, table_.size, LaneArray::Uninitialised{}),
      systems_(triangles_, packed_size(basis.size + kLoads), LaneArray::Uninitialised{}),
      response_(new_velocity()),
      step_(new_velocity()),
      forces_(new_velocity()) {
  const int width = kernels().width;
  const LaneArray corners(width, 6), areas(width, 1);
  for (int b = 0; b < batches_; ++b) {
    poll_();
    // Spare lanes repeat the last triangle, so that their systems are regular.
    for (int lane = 0; lane < width; ++lane) {
      const auto corner = domain.mesh.sorted_points(std::min(b * width + lane, triangles_ - 1));
      for (int k = 0; k < 3; ++k) {
        corners[lane][2 * k] = corner[k].x;
        corners[lane][2 * k + 1] = corner[k].y;
      }
    }
    kernels().measure(table_, domain.chart.get(), corners.begin(), geometry_.batch(b),
                      loads_.batch(b), areas.begin());
    area_ = std::accumulate(areas.begin(), areas.begin() + std::min(width, triangles_ - b * width),
                            area_);
  }
}

Batch Discretisation::batch(int b, const LaneArray& velocity) const {
  return {table_, curved_, geometry_.batch(b), loads_.batch(b), velocity.batch(b)};
}

FrontalSolver::Products Discretisation::solve_linear(int loads) {
  const auto products = solver_.factorise(systems_, poll_);
  if (!(products.load_load > 0 && std::isfinite(products.residual_residual))) {
    throw ConvergenceError("its equations are too ill-conditioned for double precision");
  }
  solver_.solve(response_, step_);
  for (int load = 0; load < loads; ++load) {
    LaneArray& solution = load == 0 ? response_ : step_;
    for (int b = 0; b < batches_; ++b) {
      kernels().expand(table_, systems_.batch(b), load, solution.batch(b));
    }
    for (int spare = triangles_; spare < batches_ * kernels().width; ++spare) {
      for (int i = 0; i < basis_.interior; ++i) solution[spare][i] = 0;
    }
  }
  response_flow_ = products.load_load;
  return products;
}

Flow Discretisation::newtonian_flow() {
  Flow flow{&basis_, new_velocity(), 0};
  for (int b = 0; b < batches_; ++b) {
    poll_();
    kernels().condense_newtonian(batch(b, flow.velocity), systems_.batch(b));
  }
  solve_linear(1);
  flow.pressure_gradient = area_ / response_flow_;
  flow.velocity.combine(flow.pressure_gradient, response_, 0, response_);
  return flow;
}

double Discretisation::find_step(const Curve& curve, const Flow& flow, double relaxation) {
  const Linearisation how{relaxation, memory_.has_value(), flow.pressure_gradient};
  if (!memory_) memory_.emplace(triangles_, kMemoryItems * table_.points);
  for (int b = 0; b < batches_; ++b) {
    poll_();
    kernels().condense(curve, batch(b, flow.velocity), how, memory_->batch(b), systems_.batch(b));
  }
  const auto products = solve_linear(kLoads);
  // Rounding in earlier steps and transfers has moved the mean velocity a little; restore it.
  const double missing = area_ - loads_.dot(flow.velocity);
  const double rise = (products.load_residual + missing) / products.load_load;
  step_.combine(-1, step_, rise, response_);
  dissipation_ = flow.pressure_gradient * area_;
  const double energy =
      products.residual_residual + rise * (rise * products.load_load - 2 * products.load_residual);
  return std::abs(energy) / dissipation_;
}

Discretisation::Balance Discretisation::balance(const Curve& curve, const LaneArray& velocity) {
  for (int b = 0; b < batches_; ++b) {
    poll_();
    kernels().forces(curve, batch(b, velocity), forces_.batch(b));
  }
  return {forces_.dot(step_) / dissipation_, forces_.dot(response_) / response_flow_};
}

std::vector<double> Discretisation::mismatch(const Curve& curve, const Flow& flow,
                                             const LaneArray& other) const {
  const LaneArray energies(triangles_, 1);
  for (int b = 0; b < batches_; ++b) {
    poll_();
    kernels().mismatch(curve, batch(b, flow.velocity), other.batch(b), energies.batch(b));
  }
  std::vector<double> shares(energies.begin(), energies.begin() + triangles_);
  for (double& share : shares) share = std::abs(share) / (flow.pressure_gradient * area_);
  return shares;
}

}  // namespace rheoduct::duct
