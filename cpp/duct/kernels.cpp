// The element kernels, and the table of all kernels for one instruction set.
#include "duct/kernels.hpp"

#include <cstdint>

#include "duct/sums.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

struct Geometry {
  Pair along_x, along_y;
  V area;

  Pair to_physical(const Pair& g) const {
    return {along_x.x * g.x + along_x.y * g.y, along_y.x * g.x + along_y.y * g.y};
  }
  // These include the area.
  Pair to_reference(const Pair& flux) const { return (along_x * flux.x + along_y * flux.y) * area; }
  Symmetric to_reference(const Symmetric& tangent) const {
    const Pair first = to_reference(tangent * Pair{along_x.x, along_y.x});
    return {first.x, first.y, to_reference(tangent * Pair{along_x.y, along_y.y}).y};
  }
};
static_assert(sizeof(Geometry) == kGeometryItems * sizeof(V));

const Geometry& geometry_of(const Batch& batch, int q) {
  return reinterpret_cast<const Geometry*>(batch.geometry)[batch.curved ? q : 0];
}

// With the (D1, D2) of sums.hpp for the reference gradient, and the point's share of the area.
RHEODUCT_INLINE Geometry geometry_at(const Batch& batch, int q) {
  const auto& [x, y, area] = geometry_of(batch, q);
  const double s = batch.basis.along[q];
  return {{fma(s, x.y, x.x), x.y}, {fma(s, y.y, y.x), y.y}, batch.basis.weights[q] * area};
}

void measure(const BasisTable& basis, const Chart* chart, const double* corners, double* out,
             double* loads, double* area) {
  const Pair* corner = reinterpret_cast<const Pair*>(corners);
  const Pair along_x = corner[1] - corner[0], along_y = corner[2] - corner[0];
  const V flat = along_x.x * along_y.y - along_x.y * along_y.x;
  Geometry* geometry = reinterpret_cast<Geometry*>(out);
  const auto spanned_by = [](const Pair& first, const Pair& second, V determinant) {
    const V scale = 1 / determinant;
    return Geometry{Pair{second.y, -first.y} * scale, Pair{-second.x, first.x} * scale,
                    0.5 * abs(determinant)};
  };
  if (!chart) {
    *geometry = spanned_by(along_x, along_y, flat);
    *lanes(area) = geometry->area;
    for (int i = 0; i < basis.size; ++i) lanes(loads)[i] = geometry->area * basis.means[i];
    return;
  }

  const int points = basis.points;
  V *x = lanes(out), *y = x + points;  // Until the geometry takes their place.
  V parts[4 * kMaxPoints], shares[kMaxPoints], total = 0;
  for (int q = 0; q < points; ++q) {
    const double height = basis.heights[q];
    const Pair p = corner[0] + along_x * (basis.along[q] * (1 - height)) + along_y * height;
    x[q] = p.x, y[q] = p.y;
  }
  const auto items = [](V* values) { return reinterpret_cast<double*>(values); };
  chart->tangents(items(x), items(y), points * V::kLanes, items(parts));
  for (int q = 0; q < points; ++q) {
    const Pair by_x{parts[q], parts[points + q]},
        by_y{parts[2 * points + q], parts[3 * points + q]};
    geometry[q] =
        spanned_by(by_x * along_x.x + by_y * along_x.y, by_x * along_y.x + by_y * along_y.y,
                   (by_x.x * by_y.y - by_x.y * by_y.x) * flat);
    shares[q] = geometry[q].area * basis.weights[q];
    total = total + shares[q];
  }
  *lanes(area) = total;
  for (int i = 0; i < basis.size; ++i) {
    V sum = 0;
    for (int q = 0; q < points; ++q) sum = fma(basis.values[q * basis.size + i], shares[q], sum);
    lanes(loads)[i] = sum;
  }
}

void gradients(const Batch& batch, const double* velocity, Pair* out) {
  with_side(batch.basis, [&](auto n) {
    differentiate<n()>(batch.basis, lanes(velocity), [&](int q, const Pair& slopes) {
      out[q] = geometry_at(batch, q).to_physical(slopes);
    });
  });
}

void integrate_flux(const BasisTable& basis, const Pair* flux, V* out) {
  with_side(basis,
            [&](auto n) { integrate<n()>(basis, flux, [&](int i, V sum) { out[i] = sum; }); });
}

void fill_stiffness(const BasisTable& basis, const Symmetric* tangent, V* system) {
  with_side(basis, [&](auto n) { stiffness<n()>(basis, tangent, system); });
}

void forces(const Curve& curve, const Batch& batch, double* out) {
  Pair at[kMaxPoints];
  gradients(batch, batch.velocity, at);
  const PointViscosities eta(curve, at, batch.basis.points);
  for (int q = 0; q < batch.basis.points; ++q) {
    at[q] = geometry_at(batch, q).to_reference(eta[q].stress(at[q]));
  }
  integrate_flux(batch.basis, at, lanes(out));
}

// Subtracts from `rows` rows, starting at i, their multiples of `count` pivot rows.
template <int rows, int count>
RHEODUCT_INLINE void subtract_rows(V* system, int size, int first, int i) {
  const V* pivot[count];
  V *row[rows], factor[rows][count];
  for (int k = 0; k < count; ++k) {
    pivot[k] = system + row_start(size, first + k);
    for (int r = 0; r < rows; ++r) factor[r][k] = pivot[k][i + r] * pivot[k][first + k];
  }
  for (int r = 0; r < rows; ++r) row[r] = system + row_start(size, i + r);
  const auto subtract = [&](int j, int used) {
    V above[count];
    for (int k = 0; k < count; ++k) above[k] = pivot[k][j];
    for (int r = 0; r < used; ++r) {
      V sum = row[r][j];
      for (int k = 0; k < count; ++k) sum = sum - factor[r][k] * above[k];
      row[r][j] = sum;
    }
  };
  for (int r = 1; r < rows; ++r) subtract(i + r - 1, r);
  for (int j = i + rows - 1; j < size; ++j) subtract(j, rows);
}

template <int rows>
void subtract_pivots(V* system, int size, int pivots, int i) {
  int k = 0;
  for (; k + 5 <= pivots; k += 5) subtract_rows<rows, 5>(system, size, k, i);
  for (; k + 3 <= pivots; k += 3) subtract_rows<rows, 3>(system, size, k, i);
  for (; k < pivots; ++k) subtract_rows<rows, 1>(system, size, k, i);
}

// Gaussian elimination of the interior unknowns, whose pivots are replaced by reciprocals.
void eliminate_interior(const BasisTable& basis, V* system) {
  const int size = basis.size + kLoads;
  for (std::int64_t k = packed_size(size) - packed_size(kLoads); k < packed_size(size); ++k)
    system[k] = 0;
  for (int i = 0; i < basis.interior; ++i) {
    subtract_pivots<1>(system, size, i, i);
    V& pivot = system[row_start(size, i) + i];
    pivot = 1 / pivot;
  }
  // An even order leaves an even number of rows.
  for (int i = basis.interior; i < size; i += 2)
    subtract_pivots<2>(system, size, basis.interior, i);
}

void condense_newtonian(const Batch& batch, double* out) {
  const BasisTable& basis = batch.basis;
  const Symmetric unit{1, 0, 1};
  V* system = lanes(out);
  const int size = basis.size + kLoads;
  if (batch.curved) {
    Symmetric tangent[kMaxPoints];
    for (int q = 0; q < basis.points; ++q) tangent[q] = geometry_at(batch, q).to_reference(unit);
    fill_stiffness(basis, tangent, system);
  } else {
    const Symmetric flat = geometry_of(batch, 0).to_reference(unit);
    const double* mean = basis.laplacian;
    for (int i = 0; i < basis.size; ++i) {
      V* row = system + row_start(size, i);
      for (int j = i; j < basis.size; ++j, mean += 3) {
        row[j] = mean[0] * flat.xx + mean[1] * flat.xy + mean[2] * flat.yy;
      }
    }
  }
  for (int i = 0; i < basis.size; ++i) {
    V* loads = system + row_start(size, i) + basis.size;
    loads[0] = lanes(batch.loads)[i];
    loads[1] = 0;
  }
  eliminate_interior(basis, system);
}

void condense(const Curve& curve, const Batch& batch, const Linearisation& how, double* memory,
              double* out) {
  const BasisTable& basis = batch.basis;
  Pair at[kMaxPoints];
  Symmetric tangent[kMaxPoints];
  gradients(batch, batch.velocity, at);
  const PointViscosities eta(curve, at, basis.points);
  for (int q = 0; q < basis.points; ++q) {
    Memory& own = reinterpret_cast<Memory*>(memory)[q];
    const Geometry geometry = geometry_at(batch, q);
    const Linear linear = linearise(curve, how, eta[q], at[q], own);
    at[q] = geometry.to_reference(linear.stress);
    tangent[q] = geometry.to_reference(linear.tangent);
  }

  V* system = lanes(out);
  V force[kMaxPoints];
  fill_stiffness(basis, tangent, system);
  integrate_flux(basis, at, force);
  for (int i = 0; i < basis.size; ++i) {
    V* loads = system + row_start(basis.size + kLoads, i) + basis.size;
    loads[0] = lanes(batch.loads)[i];
    loads[1] = force[i] - how.pressure_gradient * loads[0];
  }
  eliminate_interior(basis, system);
}

void expand(const BasisTable& basis, const double* system, int load, double* solution) {
  V* x = lanes(solution);
  for (int i = basis.interior - 1; i >= 0; --i) {
    const V* row = lanes(system) + row_start(basis.size + kLoads, i);
    V sum = row[basis.size + load];
    for (int j = basis.size - 1; j > i; --j) sum = sum - row[j] * x[j];
    x[i] = sum * row[i];
  }
}

void add_triangle(const BasisTable& basis, const double* system, const int* blocks,
                  const Front& front) {
  const std::int64_t first = row_start(basis.size + kLoads, basis.interior) + basis.interior;
  with_side(basis, [&](auto n) { add_blocks<n() - 2>(system + first * V::kLanes, blocks, front); });
}

void mismatch(const Curve& curve, const Batch& batch, const double* other_velocity, double* out) {
  const int points = batch.basis.points;
  Pair own[kMaxPoints], other[kMaxPoints];
  gradients(batch, batch.velocity, own);
  gradients(batch, other_velocity, other);
  const PointViscosities own_eta(curve, own, points), other_eta(curve, other, points);
  V sum = V(0);
  for (int q = 0; q < points; ++q) {
    const Pair a = own_eta[q].stress(own[q]), b = other_eta[q].stress(other[q]);
    sum = sum + geometry_at(batch, q).area *
                    ((a.x - b.x) * (own[q].x - other[q].x) + (a.y - b.y) * (own[q].y - other[q].y));
  }
  *lanes(out) = sum;
}

}  // namespace

const duct::Kernels& duct_kernels() {
  static constexpr Kernels table{V::kLanes,          measure,   forces,          condense,
                                 condense_newtonian, expand,    mismatch,        clear,
                                 add_triangle,       add_front, eliminate_front, substitute};
  return table;
}

}  // namespace rheoduct::RHEODUCT_ISA
