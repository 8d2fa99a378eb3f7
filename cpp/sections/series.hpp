// The laminar law of a section, as a correction to the round pipe's at the same Γ = 8V/D_h:
//   c = ln(τw in the section / τw in the pipe).
// It is a polynomial through the duct solver's results (python/rheoduct/duct/_series.py).
#pragma once

#include "runtime/cases.hpp"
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
  explicit SectionSeries(const Record& from) : table_(from.table("table")) {
    for (int k = 0; k < series::kSeriesColumns; ++k) {
      columns_[k] = from.column(series::kSeriesColumnNames[k]);
    }
  }

  // Reads the cases at hand, and tells whether they differ from the last.
  bool update(CaseReader<V>& reader) {
    bool changed = false;
    for (int k = 0; k < series::kSeriesColumns; ++k) {
      changed |= reader.update(values_[k], columns_[k], 0);
    }
    if (changed) load();
    return changed;
  }

  // With a yield stress, the limit of c as the flow ends.
  V threshold() const { return values_[series::kThreshold]; }

  void load() {
    const auto read = [&](int column) { return values_[column]; };
    const SeriesTable table(table_.data);
    kind_ = table.kind(), nodes_ = table.nodes(), layers_ = table.layers();
    for (int layer = 0; layer < layers_; ++layer) {
      starts_[layer + 1] = starts_[layer] + (is_constant() ? 1 : table.terms(layer));
    }
    V shape[SeriesTable::kMostVariables];
    for (int k = 0; k < table.shape_columns(); ++k) shape[k] = read(series::kShape0 + k);

    if (table.pieces() == 1) {
      take(table, 0, shape);
    } else {
      take_each(table, clamp(nearest(read(series::kPiece)), 0.0, table.pieces() - 1.0), shape);
    }
    switch (kind_) {
      case Kind::kConstant:
        coefficients_[0] = coefficients_[0] + read(series::kThreshold);
        break;
      case Kind::kYield:
        offset_ = read(series::kOffset);
        gap_ = read(series::kThreshold) - layer_at<0>(0, 2.0).value;
        break;
      case Kind::kFloor:
        ln_floor_ = read(series::kShape0 + table.shape_columns() - 1);
        [[fallthrough]];
      case Kind::kBend:
        offset_ = read(series::kOffset), scale_ = read(series::kScale);
    }
  }

  bool is_constant() const { return kind_ == Kind::kConstant; }
  V constant() const { return coefficients_[0]; }

  // c, and `order` of its derivatives, from the round pipe's ln Γ, ln τw, n′ and dn′/dlnΓ.
  template <int order = 2>
  Correction<V> at(V ln_rate, V ln_stress, V index, V index_slope) const {
    if (is_constant()) return {constant(), 0.0, 0.0};
    if (kind_ == Kind::kYield) return above_yield<order>(ln_stress, index, index_slope);
    const V z = fma(scale_, ln_rate, offset_), held = clamp(z, map_.low, map_.high);
    const Correction<V> t = chain<order>(mapped<order>(held), select(z == held, scale_, 0.0), 0.0);
    if (kind_ == Kind::kBend)
      return chain<order>(layer_at<order>(0, t.value), t.slope, t.curvature);

    // The floor's share of the stress is η∞ Γ/τw. It runs from −2 to 2 as s.
    const V share = 4.0 * exp_normal(clamp(ln_floor_ + ln_rate - ln_stress, -100.0, 0.0));
    const V rise = 1.0 - index;
    return across_layers<order>(t,
                                {share - 2.0, share * rise, share * fma(rise, rise, -index_slope)});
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

  // t, and its derivatives by x.
  template <int order>
  RHEODUCT_INLINE Correction<V> mapped(V x) const {
    const V w = (x - map_.centre) * map_.per_width, root = sqrt(fma(w, w, 1.0));
    const V size = log_normal(abs(w) + root);
    const V t = (select(w < 0.0, -size, size) - map_.middle) * map_.stretch;
    if constexpr (order == 0) return {t, 0.0, 0.0};
    const V per_root = reciprocal(root), rate = map_.per_width * per_root;
    const V slope = map_.stretch * rate;
    return {t, slope, -(slope * rate) * (w * per_root)};
  }

  // The series runs in x = √(τy/τw). What it misses of the threshold is added, times x⁶⁴.
  template <int order>
  RHEODUCT_INLINE Correction<V> above_yield(V ln_stress, V index, V index_slope) const {
    const V x = exp_normal(clamp(0.5 * (offset_ - ln_stress), -100.0, 0.0));
    const V pin = gap_ * square(square(square(square(square(square(max(x, 0.01)))))));
    const Correction<V> t = chain<order>(mapped<order>(x), x, x);  // By ln x.
    const Correction<V> c = chain<order>(layer_at<order>(0, t.value), t.slope, t.curvature);
    return chain<order>({c.value + pin, fma(pin, 64.0, c.slope), fma(pin, 64.0 * 64, c.curvature)},
                        -0.5 * index, -0.5 * index_slope);
  }

  // Horner's rule in s, over the layers' polynomials in t.
  template <int order>
  RHEODUCT_INLINE Correction<V> across_layers(const Correction<V>& t,
                                              const Correction<V>& s) const {
    V value = 0.0, by_t = 0.0, by_s = 0.0, by_tt = 0.0, by_ts = 0.0, half_by_ss = 0.0;
    for (int layer = layers_ - 1; layer >= 0; --layer) {
      const Correction<V> own = layer_at<order>(layer, t.value);
      const V factor = s.value - nodes_[layer];
      if constexpr (order > 1) {
        half_by_ss = fma(half_by_ss, factor, by_s), by_ts = fma(by_ts, factor, by_t);
        by_tt = fma(by_tt, factor, own.curvature);
      }
      if constexpr (order > 0) by_s = fma(by_s, factor, value), by_t = fma(by_t, factor, own.slope);
      value = fma(value, factor, own.value);
    }
    const Correction<V> along = chain<order>({value, by_t, by_tt}, t.slope, t.curvature);
    const Correction<V> across = chain<order>({0.0, by_s, 2.0 * half_by_ss}, s.slope, s.curvature);
    return {value, along.slope + across.slope,
            fma(2.0 * by_ts, t.slope * s.slope, along.curvature + across.curvature)};
  }

  template <int order>
  RHEODUCT_INLINE Correction<V> layer_at(int layer, V t) const {
    const int start = starts_[layer];
    return polynomial_at<order>(coefficients_ + start, starts_[layer + 1] - start, t);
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

  // Leaves `room` coefficients. A constant series needs more on the way.
  void contract(const Piece& piece, const V* shape, V* coefficients, int room) const {
    piece.contract(shape, coefficients);
    if (is_constant() && piece.terms() > 1) {
      const V t = piece.variable(0, shape);
      coefficients[0] = polynomial_at<0>(coefficients, piece.terms(), t).value;
    }
    for (int k = piece.terms(); k < room; ++k) coefficients[k] = 0.0;
  }

  static RHEODUCT_INLINE Map map_of(const Piece& piece) {
    return {piece[Piece::kLow],      piece[Piece::kHigh],   piece[Piece::kCentre],
            piece[Piece::kPerWidth], piece[Piece::kMiddle], piece[Piece::kStretch]};
  }

  void take(const SeriesTable& table, int index, const V* shape) {
    for (int layer = 0; layer < layers_; ++layer) {
      const int start = starts_[layer];
      contract(table.piece(index, layer), shape, coefficients_ + start, starts_[layer + 1] - start);
    }
    map_ = map_of(table.piece(index, 0));
  }

  RHEODUCT_NOINLINE void take_each(const SeriesTable& table, V which, const V* shape) {
    take(table, static_cast<int>(which.lane(0)), shape);
    for (Lanes left = !(which == which.lane(0)); any(left);) {
      const int index = static_cast<int>(which.lane(scalar::lowest_bit(left.bits())));
      const Lanes here = which == index;
      left = left & !here;
      const auto set = [&](V& field, V value) { field = select(here, value, field); };
      for (int layer = 0; layer < layers_; ++layer) {
        const int start = starts_[layer], room = starts_[layer + 1] - start;
        V own[SeriesTable::kMostTerms];
        contract(table.piece(index, layer), shape, own, room);
        for (int k = 0; k < room; ++k) set(coefficients_[start + k], own[k]);
      }
      const Map map = map_of(table.piece(index, 0));
      set(map_.low, map.low), set(map_.high, map.high), set(map_.centre, map.centre);
      set(map_.per_width, map.per_width), set(map_.middle, map.middle);
      set(map_.stretch, map.stretch);
    }
  }

  Table table_;
  Column columns_[series::kSeriesColumns];
  V values_[series::kSeriesColumns];
  Kind kind_ = Kind::kConstant;
  int layers_ = 0, starts_[SeriesTable::kMostLayers + 1] = {};
  const double* nodes_ = nullptr;
  V offset_, scale_, gap_, ln_floor_;
  Map map_;
  V coefficients_[SeriesTable::kMostInAllLayers];
};

}  // namespace rheoduct::RHEODUCT_ISA
