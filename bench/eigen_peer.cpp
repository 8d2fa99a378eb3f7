// Times the duct solver's factorisation against Eigen's SimplicialLDLT, on the same matrices.
//
// test_factorisation.py builds and runs this. Each line of output has the triangles, the unknowns,
// the two answers, and then seconds: our plan, our solve, Eigen's plan, Eigen's solve. A solve is a
// numerical factorisation and two right-hand sides. Ours also assembles the matrix; Eigen is given
// it.
#include <Eigen/SparseCholesky>
#include <cstdio>

#include "best_seconds.hpp"
#include "duct/discretisation.hpp"
#include "duct/refinement.hpp"

namespace rheoduct::baseline {
const duct::Kernels& duct_kernels();
}

namespace rheoduct::duct {

const Kernels& kernels() { return baseline::duct_kernels(); }

// The matrices are Newtonian, which spares this program the fluids.
void Curve::viscosities(double*, double*, int) const { std::abort(); }

namespace {

LaneArray condensed_systems(const Mesh& mesh, const Basis& basis) {
  const int width = kernels().width, batches = (mesh.size() + width - 1) / width;
  LaneArray geometry(mesh.size(), kGeometryItems), loads(mesh.size(), basis.size);
  LaneArray systems(mesh.size(), packed_size(basis.size + kLoads));
  for (int t = 0; t < batches * width; ++t) {
    const auto corner = mesh.sorted_points(std::min(t, mesh.size() - 1));
    const Point a = corner[1] - corner[0], b = corner[2] - corner[0];
    const double det = cross(a, b), area = std::abs(det) / 2;
    const double items[] = {b.y / det, -a.y / det, -b.x / det, a.x / det, area};
    for (int k = 0; k < kGeometryItems; ++k) geometry[t][k] = items[k];
    for (int i = 0; i < basis.size; ++i) loads[t][i] = basis.means[i] * area;
  }
  const BasisTable table = basis.table();
  for (int b = 0; b < batches; ++b) {
    kernels().condense_newtonian({table, false, geometry.batch(b), loads.batch(b), nullptr},
                                 systems.batch(b));
  }
  return systems;
}

// The number of each triangle's shared unknowns, or kWall.
std::vector<std::vector<int>> number_unknowns(const Dissection& dissection, int order, int& count) {
  std::vector<int> first(dissection.node_count, kWall);
  std::vector<std::vector<int>> numbers;
  for (const auto& nodes : dissection.triangle_nodes) {
    numbers.emplace_back();
    for (int k = 0; k < 6; ++k) {
      const int size = k < 3 ? 1 : order - 1, node = nodes[k];
      if (node != kWall && first[node] == kWall) first[node] = count, count += size;
      for (int i = 0; i < size; ++i)
        numbers.back().push_back(node == kWall ? kWall : first[node] + i);
    }
  }
  return numbers;
}

void compare(Mesh mesh, int order) {
  const Basis& basis = Basis::of_order(order);
  const Dissection dissection = dissect(mesh);
  const LaneArray systems = condensed_systems(mesh, basis);
  FrontalSolver ours(dissection, basis);
  LaneArray first(mesh.size(), basis.size), second(mesh.size(), basis.size);
  double our_answer = 0;
  const double our_plan = best_seconds([&] { FrontalSolver(dissect(mesh), basis); });
  const double our_solve = best_seconds([&] {
    our_answer = ours.factorise(systems, [] {}).load_load;
    ours.solve(first, second);
  });

  int count = 0;
  const auto numbers = number_unknowns(dissection, order, count);
  std::vector<Eigen::Triplet<double>> entries;
  Eigen::MatrixX2d loads = Eigen::MatrixX2d::Zero(count, 2), solution;
  double from_interiors = 0;
  for (int t = 0; t < mesh.size(); ++t) {
    const auto entry = [&](int i, int j) {
      return systems[t][row_start(basis.size + kLoads, basis.interior + i) + basis.interior + j];
    };
    const int shared = basis.size - basis.interior;
    from_interiors -= entry(shared, shared);
    for (int i = 0; i < shared; ++i) {
      if (numbers[t][i] == kWall) continue;
      loads.row(numbers[t][i]).array() += entry(i, shared);
      for (int j = i; j < shared; ++j) {
        const auto [column, row] = std::minmax(numbers[t][i], numbers[t][j]);
        if (column != kWall) entries.emplace_back(row, column, entry(i, j));
      }
    }
  }
  Eigen::SparseMatrix<double> matrix(count, count);
  matrix.setFromTriplets(entries.begin(), entries.end());
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> eigen;
  const double eigen_plan = best_seconds([&] { eigen.analyzePattern(matrix); });
  const double eigen_solve = best_seconds([&] {
    eigen.factorize(matrix);
    solution = eigen.solve(loads);
  });
  std::printf("%d %d %.17g %.17g %g %g %g %g\n", mesh.size(), count, our_answer,
              loads.col(0).dot(solution.col(0)) + from_interiors, our_plan, our_solve, eigen_plan,
              eigen_solve);
}

}  // namespace
}  // namespace rheoduct::duct

int main() {
  using namespace rheoduct::duct;
  Mesh l_shape = mesh_polygon({{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 2}, {0, 2}}, false).mesh;
  grade_corners(l_shape, 6, 1e-6);
  compare(l_shape, 8);
  for (int cuts : {5, 9}) {
    Mesh square = mesh_rectangle(1, 1).mesh;
    for (Triangle& triangle : square.triangles) triangle.cuts = cuts;
    square.bisect();
    compare(square, 6);
  }
}
