// Multifrontal LDL' solver for the unknowns that the elements share.
#pragma once

#include <cstdint>
#include <vector>

#include "duct/basis.hpp"
#include "duct/control.hpp"
#include "duct/dissection.hpp"
#include "duct/lane_array.hpp"

namespace rheoduct::duct {

class FrontalSolver {
 public:
  // Works out where every entry goes, once for all the iterations on a mesh.
  FrontalSolver(const Dissection& dissection, const Basis& basis);

  // With K the matrix, b the unit load and r the residual: b'K^-1 b, b'K^-1 r and r'K^-1 r.
  struct Products {
    double load_load, load_residual, residual_residual;
  };
  Products factorise(const LaneArray& condensed, const Poll& poll);

  // Writes each triangle's vertex and edge coefficients of K^-1 b and K^-1 r.
  void solve(LaneArray& for_load, LaneArray& for_residual);

 private:
  struct Front {
    std::array<int, 2> patches;
    int size, pivots;                      // `size` counts the loads.
    std::array<std::int64_t, 2> places{};  // Into places_: where each patch's rows go, or kWall.
    std::int64_t factor = 0;               // Into factors_: the pivot rows.
    std::int64_t values = 0;               // Into values_.
  };

  int rim_size(int patch) const;

  int triangles_, interior_, shared_;
  std::vector<Front> fronts_;
  std::vector<int> places_;
  std::vector<std::array<double, kLoads>> values_;
  std::vector<double> waiting_;
  AlignedArray factors_, front_, scratch_;
};

}  // namespace rheoduct::duct
