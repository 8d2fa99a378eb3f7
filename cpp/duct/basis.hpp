// Hierarchical shape functions on the triangle (0,0), (1,0), (0,1), and their tables.
#pragma once

#include <array>
#include <vector>

#include "duct/kernels.hpp"

namespace rheoduct::duct {

inline constexpr int kMaxFunctions = (kMaxOrder + 1) * (kMaxOrder + 2) / 2;

// A value with its two derivatives.
struct Jet {
  double value = 0, dx = 0, dy = 0;
};

// The functions come in this order: the interior ones by rising degree, the three vertices, then
// order - 1 on each of the edges (0,1), (0,2) and (1,2).
void shape_functions(int order, double x, double y, Jet* out);
void shape_functions(int order, double x, double y, double* out);

class Basis {
 public:
  // The shared basis of an even order from 4 to kMaxOrder.
  static const Basis& of_order(int order);

  explicit Basis(int order);  // Even.

  BasisTable table() const;
  // Where function i of this basis stands in one of higher order.
  int position_in(const Basis& higher, int i) const;

  int order, size, interior;
  std::vector<double> means;                 // Of each function, over the triangle.
  std::vector<std::array<double, 2>> nodes;  // A lattice that determines a polynomial.
  std::vector<double> from_nodes;            // [function][node]: values there to coefficients.

 private:
  void tabulate_factors(const std::vector<double>& line);

  std::vector<int> starts_, members_, places_;
  std::vector<double> a_, a_slope_, b_over_, b_slope_, heights_, values_, along_, weights_,
      laplacian_;
};

}  // namespace rheoduct::duct
