// The laminar law of a section, as a correction to the round pipe's at the same Γ = 8V/D_h:
//   c = ln(τw in the section / τw in the pipe).
// It is a polynomial through the duct solver's results (python/rheoduct/_series).
#pragma once

#include <optional>
#include <vector>

#include "runtime/cases.hpp"
#include "runtime/elementary.hpp"
#include "sections/series_piece.hpp"

namespace rheoduct::RHEODUCT_ISA {

template <class V>
struct Correction {
  V value, slope, curvature;  // c and its derivatives by ln Γ.
};

template <class V>
class SectionSeries {
 public:
  explicit SectionSeries(const Record& from)
      : by_rate_(from.says("follows", "rate")),
        by_stress_(from.says("follows", "stress")),
        finds_piece_(from.has("finds_piece")),
        nodes_(from.table("nodes").data),
        piece_(from, "piece", 0),
        offset_(from, "offset", 0),
        scale_(from, "scale", 0),
        threshold_(from, "threshold", 0) {
    if (from.has("ln_floor")) ln_floor_.emplace(from, "ln_floor", 0);
    for (int k = 0; k < from.count("variables"); ++k) {
      variables_.emplace_back(from.part("variables", k), "value", 0);
    }
    for (int k = 0; k < from.count("pieces"); ++k)
      pieces_.emplace_back(from.part("pieces", k), nodes_);
    int room = 0;
    for (int layer = 0;; ++layer) {
      int terms = 0;
      for (const SeriesPiece& piece : pieces_)
        terms = piece.terms(layer) > terms ? piece.terms(layer) : terms;
      if (terms == 0) break;
      layers_.push_back({room, terms});
      room += terms;
    }
    coefficients_.resize(room);
    if (pieces_.size() > 1) spare_.resize(room);
  }

  // Reads the cases at hand, and tells whether they differ from the last.
  bool update(CaseReader<V>& reader) {
    bool reshaped = RHEODUCT_ISA::update(reader, piece_);
    for (Parameter<V>& variable : variables_) reshaped |= RHEODUCT_ISA::update(reader, variable);
    if (reshaped) reshape();
    bool moved = RHEODUCT_ISA::update(reader, offset_, scale_, threshold_);
    if (ln_floor_) moved |= RHEODUCT_ISA::update(reader, *ln_floor_);
    return reshaped || moved;
  }

  // With a yield stress, the limit of c as the flow ends.
  V threshold() const { return threshold_; }

  bool is_constant() const { return !by_rate_ && !by_stress_; }
  V constant() const { return coefficients_[0] + threshold_; }

  // c, and `order` of its derivatives, from the round pipe's ln Γ, ln τw, n′ and dn′/dlnΓ.
  template <int order = 2>
  Correction<V> at(V ln_rate, V ln_stress, V index, V index_slope) const {
    if (is_constant()) return {constant(), 0.0, 0.0};
    if (by_stress_) return above_yield<order>(ln_stress, index, index_slope);
    const V z = fma(scale_, ln_rate, offset_), held = clamp(z, stretch_.low, stretch_.high);
    const Correction<V> t =
        chain<order>(mapped<order>(held), select(z == held, V(scale_), 0.0), 0.0);
    if (!ln_floor_) return chain<order>(layer_at<order>(0, t.value), t.slope, t.curvature);

    // The floor's share of the stress is η∞ Γ/τw. It runs from −2 to 2 as s.
    const V share = 4.0 * exp_normal(clamp(*ln_floor_ + ln_rate - ln_stress, -100.0, 0.0));
    const V rise = 1.0 - index;
    return across_layers<order>(t,
                                {share - 2.0, share * rise, share * fma(rise, rise, -index_slope)});
  }

 private:
  struct Layer {
    int start, terms;  // In coefficients_.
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
    const V w = (x - stretch_.centre) * stretch_.per_width, root = sqrt(fma(w, w, 1.0));
    const V size = log_normal(abs(w) + root);
    const V t = (select(w < 0.0, -size, size) - stretch_.middle) * stretch_.slope;
    if constexpr (order == 0) return {t, 0.0, 0.0};
    const V per_root = reciprocal(root), rate = stretch_.per_width * per_root;
    const V slope = stretch_.slope * rate;
    return {t, slope, -(slope * rate) * (w * per_root)};
  }

  // The series runs in x, a root of τy/τw. What it misses of the threshold is added, times x⁶⁴.
  template <int order>
  RHEODUCT_INLINE Correction<V> above_yield(V ln_stress, V index, V index_slope) const {
    const V free = exp_normal(clamp(scale_ * (offset_ - ln_stress), -100.0, 0.0));
    const V x = max(free, stretch_.low), fall = select(x == free, -scale_, 0.0);
    const V pin =
        (threshold_ - at_rest_) * square(square(square(square(square(square(max(x, 0.01)))))));
    const Correction<V> t = chain<order>(mapped<order>(x), x, x);  // By ln x.
    const Correction<V> c = chain<order>(layer_at<order>(0, t.value), t.slope, t.curvature);
    return chain<order>({c.value + pin, fma(pin, 64.0, c.slope), fma(pin, 64.0 * 64, c.curvature)},
                        fall * index, fall * index_slope);
  }

  // Horner's rule in s, over the layers' polynomials in t.
  template <int order>
  RHEODUCT_INLINE Correction<V> across_layers(const Correction<V>& t,
                                              const Correction<V>& s) const {
    V value = 0.0, by_t = 0.0, by_s = 0.0, by_tt = 0.0, by_ts = 0.0, half_by_ss = 0.0;
    for (int layer = static_cast<int>(layers_.size()) - 1; layer >= 0; --layer) {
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
    return polynomial_at<order>(&coefficients_[layers_[layer].start], layers_[layer].terms, t);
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

  // The coefficients in t for the cases' shapes. Of a constant series, the first becomes its value.
  void contract(const SeriesPiece& piece, V* coefficients) const {
    for (int layer = 0; layer < static_cast<int>(layers_.size()); ++layer) {
      const auto [start, terms] = layers_[layer];
      piece.contract(layer, variables_.data(), coefficients + start, terms);
    }
    if (is_constant() && piece.terms(0) > 1) {
      const V t = piece.along.at<V>(variables_.data());
      coefficients[0] = polynomial_at<0>(coefficients, piece.terms(0), t).value;
    }
  }

  V nearest_piece() const {
    V which = 0.0, least = kInfinity;
    for (std::size_t k = 0; k < pieces_.size() && pieces_.size() > 1; ++k) {
      const V reach = pieces_[k].reach<V>(variables_.data());
      which = select(reach < least, k, which), least = min(reach, least);
    }
    return which;
  }

  void reshape() {
    const V which =
        finds_piece_ ? nearest_piece() : clamp(nearest(piece_), 0.0, pieces_.size() - 1.0);
    const SeriesPiece& first = pieces_[static_cast<int>(which.lane(0))];
    const Stretch<double>& own = first.stretch;
    stretch_ = {own.low, own.high, own.centre, own.per_width, own.middle, own.slope};
    contract(first, coefficients_.data());
    if (pieces_.size() > 1) take_other_pieces(which);
    if (by_stress_) at_rest_ = layer_at<0>(0, 2.0).value;
  }

  RHEODUCT_NOINLINE void take_other_pieces(V which) {
    for (auto left = !(which == which.lane(0)); any(left);) {
      const int index = static_cast<int>(which.lane(scalar::lowest_bit(left.bits())));
      const auto here = which == index;
      left = left & !here;
      const auto set = [&](V& field, V value) { field = select(here, value, field); };
      contract(pieces_[index], spare_.data());
      for (std::size_t k = 0; k < spare_.size(); ++k) set(coefficients_[k], spare_[k]);
      const Stretch<double>& own = pieces_[index].stretch;
      set(stretch_.low, own.low), set(stretch_.high, own.high), set(stretch_.centre, own.centre);
      set(stretch_.per_width, own.per_width), set(stretch_.middle, own.middle);
      set(stretch_.slope, own.slope);
    }
  }

  bool by_rate_, by_stress_;
  bool finds_piece_;  // Where the variables change along a line.
  const double* nodes_;
  Parameter<V> piece_, offset_, scale_, threshold_;
  std::optional<Parameter<V>> ln_floor_;
  std::vector<Parameter<V>> variables_;
  std::vector<SeriesPiece> pieces_;
  std::vector<Layer> layers_;

  // For the cases at hand.
  std::vector<V> coefficients_, spare_;
  Stretch<V> stretch_;
  V at_rest_;
};

}  // namespace rheoduct::RHEODUCT_ISA
