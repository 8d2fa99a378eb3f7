// Reads the table that python/rheoduct/duct/_table.py packs: polynomials in Newton's form,
//   Σ a[k, i, j, ...] N_k(t) N_i(x₀) N_j(x₁) ...,   N_k(x) = (x − node₀) ... (x − node_{k−1}),
// in variables that run from −2 to 2. A row holds the terms that differ only in k.
#pragma once

#include "runtime/vector.hpp"
#include "sections/series_columns.hpp"

namespace rheoduct::RHEODUCT_ISA {

class SeriesTable {
 public:
  static constexpr int kMostTerms = 192, kMostOuterTerms = 65, kMostLayers = 32;
  static constexpr int kMostInAllLayers = 512, kMostVariables = 4, kRowsAtOnce = 4;
  // What t follows: a shape parameter, z, or √(τy/τw). Above a floor of viscosity it is z, and a
  // piece has a layer for each degree in the floor's share of the stress.
  enum class Kind { kConstant, kBend, kYield, kFloor };

  class Piece {
   public:
    // t = (asinh((x − centre) per_width) − middle) stretch, with x held between low and high.
    enum Field { kTerms, kVariables, kGroups, kLow, kHigh, kCentre, kPerWidth, kMiddle, kStretch };

    Piece(const double* data, const double* nodes) : data_(data), nodes_(nodes) {}

    double operator[](Field field) const { return data_[field]; }
    int terms() const { return static_cast<int>(data_[kTerms]); }

    // Variable 0 is t, in a constant series only; the outer variables count from 1.
    template <class V>
    RHEODUCT_INLINE V variable(int index, const V* shape) const {
      const double* map = axis(index);
      return clamp((shape[static_cast<int>(map[0])] - map[1]) * map[2], -2.0, 2.0);
    }

    // Sums over the outer variables, which leaves the coefficients in t.
    template <class V>
    void contract(const V* shape, V* coefficients) const {
      switch (static_cast<int>(data_[kVariables])) {
        case 0:
          return copy(coefficients);
        case 1:
          return contract<1>(shape, coefficients);
        case 2:
          return contract<2>(shape, coefficients);
        case 3:
          return contract<3>(shape, coefficients);
        case 4:
          return contract<4>(shape, coefficients);
      }
      scalar::trap();
    }

   private:
    // An axis is its shape column, centre, scale and number of terms.
    const double* axis(int index) const { return data_ + kStretch + 1 + 4 * index; }

    template <class V>
    void copy(V* coefficients) const {
      const double* row = axis(1) + 1;
      for (int k = 0, count = terms(); k < count; ++k) coefficients[k] = row[k * kRowsAtOnce];
    }

    // A group is its length, its rows' outer degrees, and then their coefficients, interleaved.
    template <int variables, class V>
    void contract(const V* shape, V* coefficients) const {
      V basis[variables][kMostOuterTerms];
      for (int v = 0; v < variables; ++v) {
        const V x = variable(v + 1, shape);
        V product = basis[v][0] = 1.0;
        for (int k = 1, count = static_cast<int>(axis(v + 1)[3]); k < count; ++k) {
          basis[v][k] = product = product * (x - nodes_[k - 1]);
        }
      }
      for (int k = 0, count = terms(); k < count; ++k) coefficients[k] = 0.0;
      const double* next = axis(variables + 1);
      for (int groups = static_cast<int>(data_[kGroups]); groups > 0; --groups) {
        const int length = static_cast<int>(*next++);
        const auto weight = [&]() RHEODUCT_INLINE_LAMBDA {
          V product = basis[0][static_cast<int>(*next++)];
          for (int v = 1; v < variables; ++v)
            product = product * basis[v][static_cast<int>(*next++)];
          return product;
        };
        const V weights[kRowsAtOnce] = {weight(), weight(), weight(), weight()};
        accumulate(weights, next, length, coefficients);
        next += length * kRowsAtOnce;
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

    const double *data_, *nodes_;
  };

  explicit SeriesTable(const double* data) : data_(data) {}

  Kind kind() const { return static_cast<Kind>(static_cast<int>(data_[0])); }
  int pieces() const { return static_cast<int>(data_[1]); }
  int shape_columns() const { return static_cast<int>(data_[2]); }
  int layers() const { return static_cast<int>(data_[3]); }
  const double* nodes() const { return data_ + 4; }
  // The most that any piece has.
  int terms(int layer) const { return static_cast<int>(nodes()[kMostTerms + layer]); }
  Piece piece(int index, int layer) const {
    const double start = nodes()[kMostTerms + (index + 1) * layers() + layer];
    return {data_ + static_cast<std::ptrdiff_t>(start), nodes()};
  }

 private:
  const double* data_;
};

}  // namespace rheoduct::RHEODUCT_ISA
