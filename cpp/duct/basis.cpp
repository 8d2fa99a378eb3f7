// The basis is Beuchler and Schoeberl's: scaled integrated Legendre polynomials on the edges,
// times Jacobi polynomials inside. Its stiffness matrix stays well conditioned at high order.
#include "duct/basis.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/gauss.hpp"

namespace rheoduct::duct {
namespace {

Jet operator+(Jet a, Jet b) { return {a.value + b.value, a.dx + b.dx, a.dy + b.dy}; }
Jet operator-(Jet a, Jet b) { return {a.value - b.value, a.dx - b.dx, a.dy - b.dy}; }
Jet operator*(double s, Jet a) { return {s * a.value, s * a.dx, s * a.dy}; }
Jet operator*(Jet a, Jet b) {
  return {a.value * b.value, a.dx * b.value + a.value * b.dx, a.dy * b.value + a.value * b.dy};
}

// Degrees 2 to `order` on the edge between barycentric coordinates a and b.
template <class T>
void edge_functions(int order, T a, T b, T* out) {
  const T along = b - a, scale = (a + b) * (a + b);
  T older{}, old = out[0] = a * b;
  for (int k = 3; k <= order; ++k) {
    out[k - 2] = (1.0 / k) * ((2 * k - 3.0) * (along * old) - (k - 3.0) * (scale * older));
    older = old;
    old = out[k - 2];
  }
}

template <class T>
void evaluate(int order, T one, T x, T y, T* out) {
  const T corner[3] = {one - x - y, x, y};
  T* const vertices = out + (order - 1) * (order - 2) / 2;
  T* const edges = std::copy(corner, corner + 3, vertices);
  edge_functions(order, corner[0], corner[1], edges);
  edge_functions(order, corner[0], corner[2], edges + order - 1);
  edge_functions(order, corner[1], corner[2], edges + 2 * (order - 1));

  const T height = 2 * corner[2] - one;
  for (int i = 0; i <= order - 3; ++i) {
    const double alpha = 2 * i + 3;
    T older{}, old = edges[i] * corner[2];
    for (int j = 0; i + j <= order - 3; ++j) {
      out[(i + j) * (i + j + 1) / 2 + j] = old;
      const double k = j + 1, s = 2 * k + alpha;
      const T factor = (s - 1) * (s * (s - 2) * height + alpha * alpha * one);
      const T raised = factor * old - 2 * (k + alpha - 1) * (k - 1) * s * older;
      older = old;
      old = 1 / (2 * k * (k + alpha) * (s - 2)) * raised;
    }
  }
}

// Gauss-Jordan elimination with row pivoting.
std::vector<double> inverse(std::vector<double> a, int n) {
  std::vector<double> result(a.size());
  for (int i = 0; i < n; ++i) result[i * n + i] = 1;
  for (int k = 0; k < n; ++k) {
    int pivot = k;
    for (int i = k; i < n; ++i) {
      if (std::abs(a[i * n + k]) > std::abs(a[pivot * n + k])) pivot = i;
    }
    const double scale = 1 / a[pivot * n + k];
    for (auto* matrix : {&a, &result}) {
      double* row = matrix->data() + k * n;
      if (pivot != k) std::swap_ranges(row, row + n, matrix->data() + pivot * n);
      for (int j = 0; j < n; ++j) row[j] *= scale;
    }
    for (int i = 0; i < n; ++i) {
      const double factor = i == k ? 0 : a[i * n + k];
      for (int j = 0; j < n; ++j) {
        a[i * n + j] -= factor * a[k * n + j];
        result[i * n + j] -= factor * result[k * n + j];
      }
    }
  }
  return result;
}

}  // namespace

void shape_functions(int order, double x, double y, Jet* out) {
  evaluate(order, Jet{1, 0, 0}, Jet{x, 1, 0}, Jet{y, 0, 1}, out);
}

void shape_functions(int order, double x, double y, double* out) {
  evaluate(order, 1.0, x, y, out);
}

const Basis& Basis::of_order(int order) {
  static const Basis bases[] = {Basis(4), Basis(6), Basis(8), Basis(10)};
  return bases[order / 2 - 2];
}

Basis::Basis(int degree)
    : order(degree),
      size((order + 1) * (order + 2) / 2),
      interior(size - 3 * order),
      means(size),
      stride_(size + kTablePadding) {
  Jet shape[kMaxFunctions];
  std::vector<GaussPoint> rule;
  for (int i = 0; i <= order; ++i) rule.push_back(gauss_point(order + 1, i));
  for (int i = 0; i <= order; ++i) {
    for (int j = 0; j <= order; ++j) {
      const double y = rule[i].node;
      weights.push_back(2 * rule[i].weight * rule[j].weight * (1 - y));
      points.push_back({rule[j].node * (1 - y), y});
      shape_functions(order, points.back()[0], y, shape);
      slopes_.resize(slopes_.size() + 2 * stride_);
      double* row = &slopes_[slopes_.size() - 2 * stride_];
      for (int f = 0; f < size; ++f) {
        row[f] = shape[f].dx;
        row[stride_ + f] = shape[f].dy;
        values.push_back(shape[f].value);
        means[f] += weights.back() * shape[f].value;
      }
    }
  }

  laplacian_.resize(3 * packed_size(size));
  for (size_t q = 0; q < weights.size(); ++q) {
    const double *dx = &slopes_[2 * q * stride_], *dy = dx + stride_;
    double* mean = laplacian_.data();
    for (int i = 0; i < size; ++i) {
      for (int j = i; j < size; ++j) {
        *mean++ += weights[q] * dx[i] * dx[j];
        *mean++ += weights[q] * (dx[i] * dy[j] + dy[i] * dx[j]);
        *mean++ += weights[q] * dy[i] * dy[j];
      }
    }
  }

  std::vector<double> at_nodes;
  for (int i = 0; i <= order; ++i) {
    for (int j = 0; i + j <= order; ++j) {
      nodes.push_back({1.0 * i / order, 1.0 * j / order});
      shape_functions(order, nodes.back()[0], nodes.back()[1], shape);
      for (int f = 0; f < size; ++f) at_nodes.push_back(shape[f].value);
    }
  }
  from_nodes = inverse(std::move(at_nodes), size);
}

BasisTable Basis::table() const {
  return {
      size,           interior,         static_cast<int>(weights.size()), stride_, slopes_.data(),
      weights.data(), laplacian_.data()};
}

int Basis::position_in(const Basis& higher, int i) const {
  if (i < interior) return i;
  const int on_edges = i - interior - 3;
  if (on_edges < 0) return higher.interior + i - interior;
  return higher.interior + 3 + on_edges / (order - 1) * (higher.order - 1) + on_edges % (order - 1);
}

}  // namespace rheoduct::duct
