// Solves each mesh at two orders. Their difference measures the error of the lower one, and so
// overstates that of the higher one, which is returned.
#include "duct/solve.hpp"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <sstream>

#include "duct/iteration.hpp"
#include "duct/refinement.hpp"
#include "duct/slivers.hpp"

namespace rheoduct::duct {
namespace {

constexpr int kMaxRounds = 60;
// Triangles times the size of an element matrix: about 2.5 GB in all.
constexpr std::int64_t kMaxEntries = 100'000'000;
// With a yield stress each mesh takes many solves, so time runs out before memory.
constexpr int kMaxPlasticTriangles = 30'000;
// Next to the threshold the fluid shears in a layer about as thin as the curve's slope is small.
constexpr double kThinnestLayer = 3e-4;

int lower_order(const Mesh& mesh, const Curve& curve, double rtol) {
  // High orders gain little where the velocity has a kink, as it does at the edge of a plug.
  if (curve.yield_stress > 0) return 4;
  // A polygon of many vertices needs many triangles whatever their order.
  const int order = rtol > 3e-5 ? 4 : rtol > 3e-9 ? 6 : 8;
  return mesh.corners.size() > 200 ? std::max(order - 2, 4) : order;
}

Polynomials export_velocity(const Mesh& mesh, const Flow& flow) {
  Polynomials velocity{flow.basis->order, {}, {}};
  velocity.coefficients.reserve(static_cast<size_t>(mesh.size()) * flow.basis->size);
  for (int t = 0; t < mesh.size(); ++t) {
    velocity.triangles.push_back(mesh.sorted_points(t));
    const Lane lane = flow.velocity[t];
    for (int i = 0; i < flow.basis->size; ++i) velocity.coefficients.push_back(lane[i]);
  }
  return velocity;
}

// The relative change of the pressure gradient, to first order, if a plateau were not
// smoothed.
double regularisation_error(Discretisation& problem, Curve curve, const Flow& flow) {
  if (curve.plateau == 0) return 0;
  constexpr double kNudge = 0.01;
  const double now = problem.balance(curve, flow.velocity).pressure_gradient;
  curve.rest *= 1 - kNudge;
  return (problem.balance(curve, flow.velocity).pressure_gradient / now - 1) / kNudge;
}

// Beside a plug the shear rate goes as the distance to the power 1/n. The sharper that edge, the
// less the higher order gains on the lower. This is fitted to pipes, slots and narrow annuli.
double edge_safety(const Curve& curve) {
  if (curve.yield_stress == 0) return 1;
  const double n = curve.viscous_index();
  return std::clamp(n * n * n * n, 1.0, 4.0);
}

struct Estimate {
  std::vector<double> errors;  // For each triangle, in units of `scale`.
  double scale;
  double smoothing;  // See regularisation_error.

  double of_mesh() const { return scale * std::accumulate(errors.begin(), errors.end(), 1e-300); }
};

Estimate estimate_error(const Domain& domain, Discretisation& problem, const Curve& curve,
                        const Flow& coarse, const Flow& fine, double safety) {
  const Mesh& mesh = domain.mesh;
  Estimate estimate{
      problem.mismatch(curve, fine, raised(coarse, *fine.basis, mesh.size()).velocity), 1,
      regularisation_error(problem, curve, fine)};
  const double change = std::abs(fine.pressure_gradient / coarse.pressure_gradient - 1);
  estimate.scale = std::max(1.0, change / estimate.of_mesh());
  inflate_at_corners(mesh, estimate.errors);
  if (curve.plateau > 0) {
    const std::vector<double> hidden = hidden_in_slivers(domain, fine);
    const double weight = problem.flow_index(fine) * curve.plateau /
                          (fine.pressure_gradient * problem.area() * estimate.scale);
    for (int t = 0; t < mesh.size(); ++t) estimate.errors[t] += weight * hidden[t];
    estimate.scale *= safety;
  }
  return estimate;
}

// Converges flows by the method that suits the curve, and counts the linear solves.
class Iteration {
 public:
  Iteration(const Curve& curve, double relaxation) : curve_(curve), relaxation_(relaxation) {}

  // The first steps, far from the solution, are as good at a cheap order.
  Flow start(const Domain& domain, const Dissection& dissection, const Poll& poll) {
    Discretisation problem(domain, dissection, Basis::of_order(4), poll);
    Flow flow = problem.newtonian_flow();
    ++count;
    if (curve_.plateau > 0) {
      count += approach_yield(problem, curve_, flow);
    } else {
      converge(problem, {1e-4, 0}, flow);
    }
    return flow;
  }

  void converge(Discretisation& problem, Tolerance tolerance, Flow& flow) {
    if (curve_.newtonian) {
      flow = problem.newtonian_flow();
      ++count;
    } else if (relaxation_ > 0) {
      count += relax(problem, curve_, tolerance, relaxation_, flow);
    } else if (curve_.plateau > 0) {
      count += plastic_newton(problem, curve_, tolerance, flow);
    } else {
      count += newton(problem, curve_, tolerance, contraction_, flow);
    }
  }

  int count = 0;

 private:
  const Curve& curve_;
  double relaxation_, contraction_ = 1;
};

[[noreturn]] void give_up(int triangles, double estimate) {
  std::ostringstream message;
  message.precision(2);
  message << "the error estimate is still " << estimate << " on " << triangles
          << " triangles, and the mesh may grow no further; ask for a larger rtol";
  throw ConvergenceError(message.str());
}

}  // namespace

Solution solve(Domain domain, Curve curve, const Options& options, const Poll& poll) {
  const HeldKernels held;
  Mesh& mesh = domain.mesh;
  const double rtol = options.rtol;
  if (rtol < domain.rounding) throw ConvergenceError("the polygon is too slender for this rtol");
  // These two have no treatment of their own for a plateau.
  if (options.relaxation > 0 || curve.componentwise) curve.plateau = 0;
  const Basis& low = Basis::of_order(lower_order(mesh, curve, rtol));
  const Basis& high = Basis::of_order(low.order + 2);
  grade_corners(mesh, low.order, rtol);
  std::int64_t most_triangles = kMaxEntries / packed_size(high.size);
  if (curve.yield_stress > 0) {
    if (std::max(curve.wall().slope, 0.1 * rtol) < kThinnestLayer) {
      throw ConvergenceError(
          "the flow is so slow that it shears only in a layer too thin to mesh; the pressure "
          "gradient is all but that which starts the flow");
    }
    most_triangles =
        std::min(most_triangles, kMaxPlasticTriangles + std::int64_t{10} * mesh.size());
  }

  // Smoothing a plateau over this moves the pressure gradient by some fraction of it.
  if (curve.plateau > 0) curve.rest = std::clamp(rtol, kLeastRest, 1e-3);
  // There the pressure gradient also settles later than the energy does.
  const double care = curve.plateau > 0 ? 0.3 : 1;
  const double safety = edge_safety(curve);

  Iteration iteration(curve, options.relaxation);
  Flow coarse{&low, {mesh.size(), low.size}, 0};
  double expected = 0.3 * rtol;
  Mesh before;
  for (int round = 1;; ++round) {
    const Dissection dissection = dissect(mesh);
    if (!curve.newtonian) {
      coarse = round == 1 ? raised(iteration.start(domain, dissection, poll), low, mesh.size())
                          : transferred(coarse, before, mesh, poll);
    }
    {
      Discretisation problem(domain, dissection, low, poll);
      iteration.converge(problem, {0.5 * expected, 0.001}, coarse);
    }
    Discretisation problem(domain, dissection, high, poll);
    Flow fine = raised(coarse, high, mesh.size());
    iteration.converge(problem, {0.03 * care * rtol, 0.05 * care}, fine);

    const Estimate estimate = estimate_error(domain, problem, curve, coarse, fine, safety);
    // The correction leaves less than half of itself, for an error that goes as any power of the
    // smoothing from 2/3 to 2.
    const double smoothing = 0.5 * std::abs(estimate.smoothing);
    const double error = std::max(estimate.of_mesh() + smoothing, domain.rounding);
    if (error <= rtol) {
      Solution solution{fine.pressure_gradient * (1 + estimate.smoothing) / 4, error,
                        iteration.count};
      solution.velocity = export_velocity(mesh, fine);
      solution.rest = curve.rest;
      return solution;
    }

    if (!std::isfinite(error)) throw ConvergenceError("its stresses overflow");
    if (smoothing > 0.3 * rtol) curve.rest *= std::max(0.2 * rtol / smoothing, 0.1);
    before = mesh;
    expected = std::max(0.3 * rtol, 0.01 * error);
    refine(mesh, estimate.errors, expected / estimate.scale);
    if (round == kMaxRounds || mesh.size() > most_triangles) {
      give_up(before.size(), error);
    }
  }
}

double solve_uniform(Domain domain, const Curve& curve, int order, int cuts, const Poll& poll) {
  const HeldKernels held;
  for (Triangle& triangle : domain.mesh.triangles) triangle.cuts = cuts;
  domain.mesh.bisect();
  const Basis basis(order);
  Discretisation problem(domain, dissect(domain.mesh), basis, poll);
  Flow flow = problem.newtonian_flow();
  double contraction = 1;
  newton(problem, curve, {1e-15, 0}, contraction, flow);
  return flow.pressure_gradient / 4;
}

}  // namespace rheoduct::duct
