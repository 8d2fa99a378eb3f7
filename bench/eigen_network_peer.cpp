// Times the network solver's factorisation against Eigen's SimplicialLDLT, on the same matrix.
//
// test_factorisation.py builds and runs this. It reads the counts of the core's free and fixed
// nodes, and then each link's two nodes and its conductance. It prints the two sums of the heads,
// and then the seconds for a case: ours alone, ours in lanes, and Eigen's. A case is a numerical
// factorisation and one right-hand side. Ours also assembles the matrix and finds each link's fall
// of head; Eigen is given the matrix, and orders it in its own way beforehand.
#include <Eigen/SparseCholesky>
#include <cstdio>
#include <numeric>

#include "best_seconds.hpp"
#include "network/system.hpp"

using namespace rheoduct;
using namespace rheoduct::baseline;

template <class T>
double time_ours(const network::Graph& graph, std::vector<double>& conductances, double& sum) {
  System<T> system(graph);
  std::vector<double> zeros(graph.nodes + graph.links), demands(graph.nodes, -1.0);
  std::vector<double> moves(graph.links), heads(graph.nodes);
  Tangents cases[System<T>::kLanes];
  for (int lane = 0; lane < System<T>::kLanes; ++lane) {
    cases[lane] = {zeros.data(), zeros.data(), conductances.data(), moves.data(), 0, nullptr};
    system.begin(lane, zeros.data(), demands.data());
  }
  const Poll poll = [] {};
  system.solve(cases, poll);
  system.read_heads(0, heads.data());
  sum = std::accumulate(heads.begin(), heads.end(), 0.0);
  return best_seconds([&] { system.solve(cases, poll); }) / System<T>::kLanes;
}

int main() {
  int free, fixed, start, end;
  if (std::scanf("%d %d", &free, &fixed) != 2) return 1;
  std::vector<int> from, to;
  std::vector<double> conductances;
  std::vector<Eigen::Triplet<double>> entries;
  for (double c; std::scanf("%d %d %lf", &start, &end, &c) == 3;) {
    from.push_back(start), to.push_back(end), conductances.push_back(c);
    const auto [low, high] = std::minmax(start, end);
    if (low < free) entries.emplace_back(low, low, c);
    if (high < free) entries.emplace_back(high, high, c), entries.emplace_back(high, low, -c);
  }
  const network::Graph graph(from, to, std::vector<int>(from.size()), {}, free, fixed, {});
  double sum;
  const double alone = time_ours<double>(graph, conductances, sum);
  const double in_lanes = time_ours<Vec<1>>(graph, conductances, sum);

  Eigen::SparseMatrix<double> matrix(free, free);
  matrix.setFromTriplets(entries.begin(), entries.end());
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> eigen;
  eigen.analyzePattern(matrix);
  const Eigen::VectorXd supplies = Eigen::VectorXd::Ones(free);
  Eigen::VectorXd heads;
  const double theirs = best_seconds([&] {
    eigen.factorize(matrix);
    heads = eigen.solve(supplies);
  });
  std::printf("%.17g %.17g %g %g %g\n", sum, heads.sum(), alone, in_lanes, theirs);
}
