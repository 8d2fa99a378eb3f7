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
  // A join, with where its numbers are kept.
  struct Step {
    Join join;
    int size, pivots;     // `size` counts the loads.
    std::int64_t matrix;  // Into matrices_.
    std::int64_t factor;  // Into factors_: the pivot rows.
    std::int64_t values;  // Into values_: a row for each load.
    std::int64_t places;  // Into places_: where the rows that it leaves go in the next front.
  };

  BasisTable basis_;
  std::vector<Step> steps_;
  std::vector<std::array<int, kTriangleBlocks>> blocks_;
  std::vector<int> places_;
  AlignedArray matrices_, factors_, values_, scratch_;
};

}  // namespace rheoduct::duct
