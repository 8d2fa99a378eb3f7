// One polynomial of a section's series (python/rheoduct/_series/description.py), in Newton's form:
//   Σ a[k, i, j, ...] N_k(t) N_i(x₀) N_j(x₁) ...,   N_k(x) = (x − node₀) ... (x − node_{k−1}),
// in variables that run from −2 to 2. A row holds the terms that differ only in k.
#pragma once

#include <vector>

#include "runtime/record.hpp"
#include "runtime/vector.hpp"

namespace rheoduct::RHEODUCT_ISA {

// t = (asinh((x − centre) per_width) − middle) slope, with x held between low and high.
template <class V>
struct Stretch {
  V low, high, centre, per_width, middle, slope;
};

class SeriesPiece {
 public:
  static constexpr int kMostOuterTerms = 65, kMostAxes = 4, kRowsAtOnce = 4;

  // Maps one of the series' variables onto −2 to 2.
  struct Axis {
    int variable = 0;
    double centre = 0, scale = 0;

    template <class V, class Variable>
    RHEODUCT_INLINE V at(const Variable* variables) const {
      return clamp((variables[variable] - centre) * scale, -2.0, 2.0);
    }
  };

  Stretch<double> stretch{0, 1, 0, 1, 0, 1};  // Where t follows the flow.
  Axis along;                                 // Where t is a shape parameter.

  SeriesPiece(const Record& from, const double* nodes) : nodes_(nodes), axes_(from.count("axes")) {
    const auto axis = [](const Record& part) {
      return Axis{part.integer("variable"), part.number("centre"), part.number("scale")};
    };
    if (from.has("stretch")) {
      const auto its = [&](const char* name) { return from.part("stretch").number(name); };
      stretch = {its("low"),       its("high"),   its("centre"),
                 1 / its("width"), its("middle"), its("slope")};
    }
    if (from.has("along")) along = axis(from.part("along"));
    if (axes_ > kMostAxes) from.refuse("axes");
    for (int k = 0; k < axes_; ++k) outer_[k] = axis(from.part("axes", k));
    for (int k = 0; k < from.count("layers"); ++k) {
      const Record& layer = from.part("layers", k);
      layers_.push_back({layer.table("lengths"), layer.table("outer_terms").data,
                         layer.table("degrees").data, layer.table("coefficients").data});
    }
  }

  // Above a floor of viscosity there is a layer for each degree in the floor's share of the stress.
  int layers() const { return static_cast<int>(layers_.size()); }
  int terms(int layer) const {
    return layer < layers() ? static_cast<int>(layers_[layer].lengths.data[0]) : 0;
  }

  // How far from the middle of its box the variables lie. Its sides are at 2.
  template <class V, class Variable>
  V reach(const Variable* variables) const {
    V most = 0.0;
    for (int k = along.scale > 0 ? -1 : 0; k < axes_; ++k) {
      const Axis& axis = k < 0 ? along : outer_[k];
      most = max(most, abs((variables[axis.variable] - axis.centre) * axis.scale));
    }
    return most;
  }

  // Sums a layer over the outer variables, which leaves `room` coefficients in t.
  template <class V, class Variable>
  void contract(int layer, const Variable* variables, V* coefficients, int room) const {
    for (int k = 0; k < room; ++k) coefficients[k] = 0.0;
    if (layer < layers()) add<0>(layers_[layer], variables, coefficients);
  }

 private:
  // The rows stand in groups, longest first, whose coefficients are interleaved.
  struct Layer {
    Table lengths;              // Of each group.
    const double* outer_terms;  // Of each axis.
    const double* degrees;      // Of each row, along each axis.
    const double* coefficients;
  };

  template <int axes, class V, class Variable>
  void add(const Layer& layer, const Variable* variables, V* coefficients) const {
    if constexpr (axes < kMostAxes) {
      if (axes < axes_) return add<axes + 1>(layer, variables, coefficients);
    }
    V basis[axes ? axes : 1][axes ? kMostOuterTerms : 1];
    for (int v = 0; v < axes; ++v) {
      const V x = outer_[v].at<V>(variables);
      V product = basis[v][0] = 1.0;
      for (int k = 1, count = static_cast<int>(layer.outer_terms[v]); k < count; ++k) {
        basis[v][k] = product = product * (x - nodes_[k - 1]);
      }
    }
    const double *degree = layer.degrees, *rows = layer.coefficients;
    const auto weight = [&]() RHEODUCT_INLINE_LAMBDA {
      V product = axes ? basis[0][static_cast<int>(*degree++)] : V(1.0);
      for (int v = 1; v < axes; ++v) product = product * basis[v][static_cast<int>(*degree++)];
      return product;
    };
    for (std::ptrdiff_t group = 0; group < layer.lengths.size; ++group) {
      const int length = static_cast<int>(layer.lengths.data[group]);
      const V weights[kRowsAtOnce] = {weight(), weight(), weight(), weight()};
      accumulate(weights, rows, length, coefficients);
      rows += length * kRowsAtOnce;
    }
  }

  // Two registers of cases at a time, so that their weights stay in registers.
  template <int N>
  static RHEODUCT_INLINE void accumulate(const Vec<N>* weights, const double* rows, int length,
                                         Vec<N>* sums) {
    constexpr int kPart = N % 2 == 0 ? 2 : 1;
    for (int first = 0; first < N; first += kPart) {
      reg::Real w[kRowsAtOnce][kPart];
      for (int row = 0; row < kRowsAtOnce; ++row) {
        for (int i = 0; i < kPart; ++i) w[row][i] = weights[row].r[first + i];
      }
      for (int k = 0; k < length; ++k) {
        reg::Real sum[kPart];
        for (int i = 0; i < kPart; ++i) sum[i] = sums[k].r[first + i];
        for (int row = 0; row < kRowsAtOnce; ++row) {
          const reg::Real term = reg::splat(rows[k * kRowsAtOnce + row]);
          for (int i = 0; i < kPart; ++i) sum[i] = reg::fma(w[row][i], term, sum[i]);
        }
        for (int i = 0; i < kPart; ++i) sums[k].r[first + i] = sum[i];
      }
    }
  }

  const double* nodes_;
  int axes_;
  Axis outer_[kMostAxes];
  std::vector<Layer> layers_;
};

}  // namespace rheoduct::RHEODUCT_ISA
