// The inner loops, compiled once for each instruction set. They see only plain arrays.
//
// Element kernels work on a batch of `width` triangles, one in each vector lane: item i of lane l
// is at [i * width + l].
#pragma once

#include <cstdint>

#include "duct/chart.hpp"
#include "duct/curve.hpp"

namespace rheoduct::duct {

inline constexpr int kMaxOrder = 10;
inline constexpr int kMaxSide = kMaxOrder + 1, kMaxGroups = kMaxOrder + 2;

// The shape functions as products a(s) b(y); see sums.hpp. Those of one group share their a.
struct BasisTable {
  int size, interior;
  int side, points;  // The quadrature points are a square grid, row by row.
  int groups;
  const int* starts;   // Of each group in `members`, and the end.
  const int* members;  // The functions, group by group.
  const int* places;   // In a system, of each pair of members, in the order that they are summed.
  const double *a, *a_slope;       // [group][column]
  const double *b_over, *b_slope;  // [member][row]: b / (1 - y), and b'.
  const double* heights;           // y at each point.
  const double *values, *means;    // [point][function], and over the triangle.
  const double* along;             // s at each point.
  const double* weights;           // They sum to 1.
  const double* laplacian;  // [packed entry][xx, xy + yx, yy]: the means of products of slopes.
};

// Items of a triangle's geometry: d(xi)/dx, d(eta)/dx, d(xi)/dy, d(eta)/dy, area. A curved triangle
// has them at each quadrature point.
inline constexpr int kGeometryItems = 5;
// Items that one iteration leaves at each quadrature point for the next.
inline constexpr int kMemoryItems = 6;
// A system carries two right-hand sides as its last rows: a unit load, then the residual.
inline constexpr int kLoads = 2;

// Symmetric matrices keep their upper triangle by rows; entry (i, j) is at row_start + j.
static inline std::int64_t row_start(std::int64_t size, std::int64_t i) {
  return i * (2 * size - i - 1) / 2;
}
static inline std::int64_t packed_size(std::int64_t size) { return size * (size + 1) / 2; }

struct Linearisation {
  double relaxation;  // 0 asks for Newton's tangent.
  bool has_memory;
  double pressure_gradient;
};

struct Batch {
  const BasisTable& basis;
  bool curved;
  const double* geometry;
  const double* loads;  // The integral of each function.
  const double* velocity;
};

// The rows and columns of a front are padded to a multiple of this.
inline constexpr int kFrontPadding = 8;
// Pivot rows that stay in cache while all later rows of a front use them.
inline constexpr int kPanel = 32;

// The upper triangle of a symmetric matrix, whose first unknowns are eliminated. Its last rows are
// the loads. The entries below the diagonal, and the rows of padding, hold nothing of meaning.
struct Front {
  double* entries;
  int size, pivots;
  int stride;
};

// The first row in a front of each of a triangle's vertices and edges, negative on a wall; then of
// its loads.
inline constexpr int kTriangleBlocks = 7;

struct Kernels {
  int width;
  // From the x and y of three corners on the mesh, and a chart if it is curved: the batch's
  // geometry and loads, and the area.
  void (*measure)(const BasisTable&, const Chart*, const double* corners, double* geometry,
                  double* loads, double* area);
  // The integral of stress . grad(function), for each function.
  void (*forces)(const Curve&, const Batch&, double* out);
  // Builds the element systems and eliminates their interior unknowns.
  void (*condense)(const Curve&, const Batch&, const Linearisation&, double* memory,
                   double* system);
  // The same for unit viscosity and no residual.
  void (*condense_newtonian)(const Batch&, double* system);
  // Completes a solution for one load, given its values on the vertices and edges.
  void (*expand)(const BasisTable&, const double* system, int load, double* solution);
  // The integral of (difference in stress) . (difference in gradient) between two velocities.
  void (*mismatch)(const Curve&, const Batch&, const double* other_velocity, double* out);

  void (*clear)(const Front&);
  // Adds what elimination left of the system that starts at this lane.
  void (*add_triangle)(const BasisTable&, const double* system, const int* blocks, const Front&);
  // Adds what elimination left of an earlier front, whose row i belongs at the rising places[i].
  void (*add_front)(const Front& earlier, const int* places, const Front&);
  // Leaves reciprocals in place of the pivots. `scratch` holds kPanel rows and one more.
  void (*eliminate)(const Front&, double* scratch);
  // Finds the first unknowns from the others. `values` has a padded row for each load.
  void (*substitute)(const Front&, double* values);
};

// Holds the build that is now in use for this thread, so that the layout of its arrays cannot
// change in the middle of a solve.
class HeldKernels {
 public:
  HeldKernels();
  ~HeldKernels();
  HeldKernels(const HeldKernels&) = delete;

 private:
  const Kernels* outer_;  // A signal handler may solve something in the middle of a solve.
};

// The build that this thread holds.
const Kernels& kernels();

}  // namespace rheoduct::duct
