// The laminar law of a section, as a correction to the round pipe's at the same Γ = 8V/D_h:
//   c = ln(τw in the section / τw in the pipe).
// It is a polynomial through the duct solver's results (python/rheoduct/duct/_series.py).
#pragma once

#include "runtime/elementary.hpp"
#include "sections/series_table.hpp"

namespace rheoduct::RHEODUCT_ISA {

template <class V>
struct Correction {
  V value, slope, curvature;  // c and its derivatives by ln Γ.
};

template <class V>
class SectionSeries {
  using Kind = SeriesTable::Kind;
  using Piece = SeriesTable::Piece;
  using Lanes = typename V::Flags;

 public:
  // `read(column)` gives a series::SeriesColumn of these cases, without NaN.
  template <class Read>
  void load(const double* data, Read&& read) {
    const SeriesTable table(data);
    kind_ = table.kind(), nodes_ = table.nodes();
    V shape[SeriesTable::kMostVariables];
    for (int k = 0; k < table.shape_columns(); ++k) shape[k] = read(series::kShape0 + k);
    if (kind_ != Kind::kConstant) offset_ = read(series::kOffset);
    if (kind_ == Kind::kBend) scale_ = read(series::kScale);

    if (table.pieces() == 1) {
      take(table.piece(0), shape);
    } else {
      take_each(table, clamp(nearest(read(series::kPiece)), 0.0, table.pieces() - 1.0), shape);
    }
    if (kind_ == Kind::kConstant) {
      coefficients_[0] = coefficients_[0] + read(series::kThreshold);
    } else if (kind_ == Kind::kYield) {
      gap_ = read(series::kThreshold) - polynomial_at<0>(coefficients_, terms_, 2.0).value;
    }
  }

  bool is_constant() const { return kind_ == Kind::kConstant; }
  V constant() const { return coefficients_[0]; }

  // c, and `order` of its derivatives, from the round pipe's ln Γ, ln τw, n′ and dn′/dlnΓ.
  template <int order = 2>
  Correction<V> at(V ln_rate, V ln_stress, V index, V index_slope) const {
    if (kind_ == Kind::kConstant) return {constant(), 0.0, 0.0};
    if (kind_ == Kind::kBend) {
      const V z = fma(scale_, ln_rate, offset_), held = clamp(z, map_.low, map_.high);
      return chain<order>(along<order>(held), select(z == held, scale_, 0.0), 0.0);
    }
    // The series runs in x = √(τy/τw). What it misses of the threshold is added, times x⁶⁴.
    const V x = exp_normal(clamp(0.5 * (offset_ - ln_stress), -100.0, 0.0));
    const V pin = gap_ * square(square(square(square(square(square(max(x, 0.01)))))));
    const Correction<V> in_ln_x = chain<order>(along<order>(x), x, x);
    return chain<order>({in_ln_x.value + pin, fma(pin, 64.0, in_ln_x.slope),
                         fma(pin, 64.0 * 64.0, in_ln_x.curvature)},
                        -0.5 * index, -0.5 * index_slope);
  }

 private:
  struct Map {
    V low, high, centre, per_width, middle, stretch;
  };

  // The derivatives of f(g), from those of f and of g.
  template <int order>
  static RHEODUCT_INLINE Correction<V> chain(const Correction<V>& f, V slope, V curvature) {
    return {f.value, order > 0 ? f.slope * slope : 0.0,
            order > 1 ? fma(f.curvature * slope, slope, f.slope * curvature) : 0.0};
  }

  template <int order>
  RHEODUCT_INLINE Correction<V> along(V x) const {
    const V w = (x - map_.centre) * map_.per_width, root = sqrt(fma(w, w, 1.0));
    const V size = log_normal(abs(w) + root);
    const V t = (select(w < 0.0, -size, size) - map_.middle) * map_.stretch;
    const Correction<V> in_t = polynomial_at<order>(coefficients_, terms_, t);
    if constexpr (order == 0) return in_t;
    const V per_root = reciprocal(root), rate = map_.per_width * per_root;
    const V slope = map_.stretch * rate;
    return chain<order>(in_t, slope, -(slope * rate) * (w * per_root));
  }

  // Horner's rule.
  template <int order>
  RHEODUCT_INLINE Correction<V> polynomial_at(const V* coefficients, int terms, V t) const {
    V value = coefficients[terms - 1], slope = 0.0, half_curvature = 0.0;
    for (int k = terms - 2; k >= 0; --k) {
      const V factor = t - nodes_[k];
      if constexpr (order > 1) half_curvature = fma(half_curvature, factor, slope);
      if constexpr (order > 0) slope = fma(slope, factor, value);
      value = fma(value, factor, coefficients[k]);
    }
    return {value, slope, 2.0 * half_curvature};
  }

  // Returns the number of coefficients.
  int coefficients_of(const Piece& piece, const V* shape, V* coefficients) const {
    piece.contract(shape, coefficients);
    if (kind_ != Kind::kConstant || piece.terms() == 1) return piece.terms();
    coefficients[0] = polynomial_at<0>(coefficients, piece.terms(), piece.variable(0, shape)).value;
    return 1;
  }

  void take(const Piece& piece, const V* shape) {
    terms_ = coefficients_of(piece, shape, coefficients_);
    map_ = {piece[Piece::kLow],      piece[Piece::kHigh],   piece[Piece::kCentre],
            piece[Piece::kPerWidth], piece[Piece::kMiddle], piece[Piece::kStretch]};
  }

  __attribute__((noinline)) void take_each(const SeriesTable& table, V which, const V* shape) {
    take(table.piece(static_cast<int>(which.lane(0))), shape);
    for (Lanes left = !(which == which.lane(0)); any(left);) {
      const double index = which.lane(__builtin_ctzll(left.bits()));
      const Lanes here = which == index;
      left = left & !here;
      const Piece piece = table.piece(static_cast<int>(index));
      V own[SeriesTable::kMostTerms];
      const int terms = coefficients_of(piece, shape, own);
      for (; terms_ < terms; ++terms_) coefficients_[terms_] = 0.0;
      for (int k = 0; k < terms_; ++k) {
        coefficients_[k] = select(here, k < terms ? own[k] : 0.0, coefficients_[k]);
      }
      const auto set = [&](V& field, Piece::Field from) {
        field = select(here, piece[from], field);
      };
      set(map_.low, Piece::kLow), set(map_.high, Piece::kHigh);
      set(map_.centre, Piece::kCentre), set(map_.per_width, Piece::kPerWidth);
      set(map_.middle, Piece::kMiddle), set(map_.stretch, Piece::kStretch);
    }
  }

  Kind kind_ = Kind::kConstant;
  int terms_ = 0;
  const double* nodes_ = nullptr;
  V offset_, scale_, gap_;
  Map map_;
  V coefficients_[SeriesTable::kMostTerms];
};

}  // namespace rheoduct::RHEODUCT_ISA
