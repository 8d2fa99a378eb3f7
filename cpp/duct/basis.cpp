// Integrated Legendre polynomials on the edges, times Jacobi polynomials inside, after Beuchler and
// Schoeberl: the stiffness matrix stays well conditioned at high order. Each function is a product
// of one of x / (1 - y) and one of y.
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

// Degrees 2 to `order` on an edge, from the lowest. `along` runs from -sqrt(scale) to sqrt(scale).
template <class T>
void edge_functions(int order, T lowest, T along, T scale, T* out) {
  T older{}, old = out[0] = lowest;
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
  const T width = one - y, height = 2 * y - one;
  edge_functions(order, corner[0] * x, x - corner[0], width * width, edges);
  edge_functions(order, corner[0] * y, height, one, edges + order - 1);
  edge_functions(order, x * y, height, one, edges + 2 * (order - 1));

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
      laplacian_(3 * packed_size(size)) {
  Jet shape[kMaxFunctions];
  std::vector<double> line;
  for (int i = 0; i <= order; ++i) line.push_back(gauss_point(order + 1, i).node);
  for (int row = 0; row <= order; ++row) {
    for (int column = 0; column <= order; ++column) {
      const double y = line[row];
      const double weight =
          2 * gauss_point(order + 1, row).weight * gauss_point(order + 1, column).weight * (1 - y);
      weights_.push_back(weight);
      along_.push_back(line[column]);
      heights_.push_back(y);
      shape_functions(order, line[column] * (1 - y), y, shape);
      double* mean = laplacian_.data();
      for (int i = 0; i < size; ++i) {
        values_.push_back(shape[i].value);
        means[i] += weight * shape[i].value;
        for (int j = i; j < size; ++j) {
          *mean++ += weight * shape[i].dx * shape[j].dx;
          *mean++ += weight * (shape[i].dx * shape[j].dy + shape[i].dy * shape[j].dx);
          *mean++ += weight * shape[i].dy * shape[j].dy;
        }
      }
    }
  }
  tabulate_factors(line);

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

void Basis::tabulate_factors(const std::vector<double>& line) {
  // Each group but the last begins with a function that is not zero on y = 0, where it is a(s).
  std::vector<std::vector<int>> groups{{interior}, {interior + 1}};
  for (int i = 0; i < order - 1; ++i) {
    const int on_base = interior + 3 + i;
    groups[0].push_back(on_base + order - 1);
    groups[1].push_back(on_base + 2 * (order - 1));
    groups.push_back({on_base});
    for (int j = 0; i + j <= order - 3; ++j) groups.back().push_back((i + j) * (i + j + 1) / 2 + j);
  }
  groups.push_back({interior + 2});  // y itself.

  const auto at = [&](double x, double y) {
    std::vector<Jet> shape(size);
    shape_functions(order, x, y, shape.data());
    return shape;
  };
  constexpr double kProbe = 0.015;  // An s at which no a is zero.
  std::vector<std::vector<Jet>> on_base, on_probe;
  for (double node : line) {
    on_base.push_back(at(node, 0));
    on_probe.push_back(at(kProbe * (1 - node), node));
  }
  starts_ = {0};
  for (const std::vector<int>& group : groups) {
    const bool constant = &group == &groups.back();
    for (const std::vector<Jet>& shape : on_base) {
      a_.push_back(constant ? 1 : shape[group[0]].value);
      a_slope_.push_back(constant ? 0 : shape[group[0]].dx);
    }
    const double a = constant ? 1 : at(kProbe, 0)[group[0]].value;
    for (int member : group) {
      members_.push_back(member);
      for (size_t row = 0; row < line.size(); ++row) {
        const Jet product = on_probe[row][member];
        b_over_.push_back(product.value / (a * (1 - line[row])));
        b_slope_.push_back((product.dy - kProbe * product.dx) / a);
      }
    }
    starts_.push_back(static_cast<int>(members_.size()));
  }

  for (size_t h = 0; h < groups.size(); ++h) {
    for (size_t g = 0; g <= h; ++g) {
      for (int j = starts_[h]; j < starts_[h + 1]; ++j) {
        for (int i = starts_[g]; i < starts_[g + 1] && i <= j; ++i) {
          const auto [row, column] = std::minmax(members_[i], members_[j]);
          places_.push_back(static_cast<int>(row_start(size + kLoads, row) + column));
        }
      }
    }
  }
}

BasisTable Basis::table() const {
  return {size,
          interior,
          order + 1,
          static_cast<int>(weights_.size()),
          order + 2,
          starts_.data(),
          members_.data(),
          places_.data(),
          a_.data(),
          a_slope_.data(),
          b_over_.data(),
          b_slope_.data(),
          heights_.data(),
          values_.data(),
          means.data(),
          along_.data(),
          weights_.data(),
          laplacian_.data()};
}

int Basis::position_in(const Basis& higher, int i) const {
  if (i < interior) return i;
  const int on_edges = i - interior - 3;
  if (on_edges < 0) return higher.interior + i - interior;
  return higher.interior + 3 + on_edges / (order - 1) * (higher.order - 1) + on_edges % (order - 1);
}

}  // namespace rheoduct::duct
