// The element kernels, and the table of all kernels for one instruction set.
#include "duct/kernels.hpp"

#include "duct/linearisation.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

// The block of a stiffness matrix that is summed in registers.
constexpr int kRows = 4, kColumns = 3;

struct Geometry {
  Pair along_x, along_y;
  V area;

  Pair to_physical(const Pair& g) const {
    return {along_x.x * g.x + along_x.y * g.y, along_y.x * g.x + along_y.y * g.y};
  }
  Pair to_reference(const Pair& flux, V weight) const {
    return {weight * (along_x.x * flux.x + along_y.x * flux.y),
            weight * (along_x.y * flux.x + along_y.y * flux.y)};
  }
  Symmetric to_reference(const Symmetric& tangent, V weight) const {
    const Pair first = to_reference(tangent * Pair{along_x.x, along_y.x}, weight);
    return {first.x, first.y, to_reference(tangent * Pair{along_x.y, along_y.y}, weight).y};
  }
};
static_assert(sizeof(Geometry) == kGeometryItems * sizeof(V));

const Geometry& geometry_at(const Batch& batch, int q) {
  return reinterpret_cast<const Geometry*>(batch.geometry)[batch.curved ? q : 0];
}

void gradients(const Batch& batch, const double* velocity, Pair* out) {
  const BasisTable& basis = batch.basis;
  for (int q = 0; q < basis.points; q += 2) {
    const int last = q + 1 < basis.points ? q + 1 : q;
    const double* a = basis.slopes + 2 * q * basis.stride;
    const double* b = basis.slopes + 2 * last * basis.stride;
    Pair first{}, second{};
    for (int i = 0; i < basis.size; ++i) {
      const V u = lanes(velocity)[i];
      first = {first.x + a[i] * u, first.y + a[basis.stride + i] * u};
      second = {second.x + b[i] * u, second.y + b[basis.stride + i] * u};
    }
    out[q] = geometry_at(batch, q).to_physical(first);
    out[last] = geometry_at(batch, last).to_physical(second);
  }
}

// Calls store(i, sum over the points of flux . grad(function i)).
template <class Store>
void integrate(const BasisTable& basis, const Pair* flux, Store store) {
  for (int i = 0; i < basis.size; i += kRows) {
    Pair sum[kRows] = {};
    for (int q = 0; q < basis.points; ++q) {
      const double* slopes = basis.slopes + 2 * q * basis.stride + i;
#pragma GCC unroll 4
      for (int r = 0; r < kRows; ++r) {
        sum[r].x = fma(slopes[r], flux[q].x, sum[r].x);
        sum[r].y = fma(slopes[basis.stride + r], flux[q].y, sum[r].y);
      }
    }
    for (int r = 0; r < kRows && i + r < basis.size; ++r) store(i + r, sum[r].x + sum[r].y);
  }
}

void forces(const Curve& curve, const Batch& batch, double* out) {
  Pair at[kMaxPoints];
  gradients(batch, batch.velocity, at);
  const PointViscosities eta(curve, at, batch.basis.points);
  for (int q = 0; q < batch.basis.points; ++q) {
    const Geometry& geometry = geometry_at(batch, q);
    at[q] = geometry.to_reference(eta[q].stress(at[q]), batch.basis.weights[q] * geometry.area);
  }
  integrate(batch.basis, at, [&](int i, V sum) { lanes(out)[i] = sum; });
}

// Fills columns j to j + kColumns - 1 of the stiffness matrix.
void stiffness_columns(const BasisTable& basis, const Symmetric* tangent, int j, V* system) {
  V flux[2 * kMaxPoints][kColumns];
  for (int q = 0; q < basis.points; ++q) {
    const double* slopes = basis.slopes + 2 * q * basis.stride + j;
#pragma GCC unroll 4
    for (int c = 0; c < kColumns; ++c) {
      flux[2 * q][c] = tangent[q].xx * slopes[c] + tangent[q].xy * slopes[basis.stride + c];
      flux[2 * q + 1][c] = tangent[q].xy * slopes[c] + tangent[q].yy * slopes[basis.stride + c];
    }
  }
  for (int i = 0; i < j + kColumns && i < basis.size; i += kRows) {
    V sum[kRows][kColumns] = {};
    for (int k = 0; k < 2 * basis.points; ++k) {
      const double* slopes = basis.slopes + k * basis.stride + i;
#pragma GCC unroll 4
      for (int r = 0; r < kRows; ++r) {
#pragma GCC unroll 4
        for (int c = 0; c < kColumns; ++c) sum[r][c] = fma(slopes[r], flux[k][c], sum[r][c]);
      }
    }
#pragma GCC unroll 4
    for (int r = 0; r < kRows; ++r) {
#pragma GCC unroll 4
      for (int c = 0; c < kColumns; ++c) {
        if (i + r > j + c || j + c >= basis.size) continue;
        system[row_start(basis.size + kLoads, i + r) + j + c] = sum[r][c];
      }
    }
  }
}

// Subtracts from row i its multiples of `count` pivot rows.
template <int count>
void subtract_rows(V* system, int size, int first, int i) {
  const V* pivot[count];
  V factor[count];
  for (int k = 0; k < count; ++k) {
    pivot[k] = system + row_start(size, first + k);
    factor[k] = pivot[k][i] * pivot[k][first + k];
  }
  V* row = system + row_start(size, i);
  for (int j = i; j < size; ++j) {
    V sum = row[j];
#pragma GCC unroll 5
    for (int k = 0; k < count; ++k) sum = sum - factor[k] * pivot[k][j];
    row[j] = sum;
  }
}

// Gaussian elimination of the interior unknowns, whose pivots are replaced by reciprocals.
void eliminate_interior(const BasisTable& basis, V* system) {
  const int size = basis.size + kLoads;
  for (long k = packed_size(size) - packed_size(kLoads); k < packed_size(size); ++k) system[k] = 0;
  for (int i = 0; i < size; ++i) {
    V* row = system + row_start(size, i);
    const int pivots = i < basis.interior ? i : basis.interior;
    int k = 0;
    for (; k + 5 <= pivots; k += 5) subtract_rows<5>(system, size, k, i);
    for (; k < pivots; ++k) subtract_rows<1>(system, size, k, i);
    if (i < basis.interior) row[i] = 1 / row[i];
  }
}

void condense_newtonian(const Batch& batch, double* out) {
  const BasisTable& basis = batch.basis;
  const auto metric = [&](int q, double weight) {
    const Geometry& geometry = geometry_at(batch, q);
    return geometry.to_reference(Symmetric{1, 0, 1}, weight * geometry.area);
  };
  V* system = lanes(out);
  const int size = basis.size + kLoads;
  if (batch.curved) {
    Symmetric tangent[kMaxPoints];
    for (int q = 0; q < basis.points; ++q) tangent[q] = metric(q, basis.weights[q]);
    for (int j = 0; j < basis.size; j += kColumns) stiffness_columns(basis, tangent, j, system);
  } else {
    const Symmetric flat = metric(0, 1);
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
    const Geometry& geometry = geometry_at(batch, q);
    const V weight = basis.weights[q] * geometry.area;
    const Linear linear = linearise(curve, how, eta[q], at[q], own);
    at[q] = geometry.to_reference(linear.stress, weight);
    tangent[q] = geometry.to_reference(linear.tangent, weight);
  }

  V* system = lanes(out);
  const int size = basis.size + kLoads;
  for (int j = 0; j < basis.size; j += kColumns) stiffness_columns(basis, tangent, j, system);
  integrate(basis, at, [&](int i, V force) {
    V* loads = system + row_start(size, i) + basis.size;
    loads[0] = lanes(batch.loads)[i];
    loads[1] = force - how.pressure_gradient * loads[0];
  });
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

void mismatch(const Curve& curve, const Batch& batch, const double* other_velocity, double* out) {
  const int points = batch.basis.points;
  Pair own[kMaxPoints], other[kMaxPoints];
  gradients(batch, batch.velocity, own);
  gradients(batch, other_velocity, other);
  const PointViscosities own_eta(curve, own, points), other_eta(curve, other, points);
  V sum = V(0);
  for (int q = 0; q < points; ++q) {
    const Pair a = own_eta[q].stress(own[q]), b = other_eta[q].stress(other[q]);
    sum = sum + batch.basis.weights[q] * geometry_at(batch, q).area *
                    ((a.x - b.x) * (own[q].x - other[q].x) + (a.y - b.y) * (own[q].y - other[q].y));
  }
  *lanes(out) = sum;
}

}  // namespace

const duct::Kernels& duct_kernels() {
  static constexpr Kernels table{V::kLanes, forces,   condense,       condense_newtonian,
                                 expand,    mismatch, eliminate_front};
  return table;
}

}  // namespace rheoduct::RHEODUCT_ISA
