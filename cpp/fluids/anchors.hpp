// The laminar integral in a round pipe, tabulated once for the curves that thin from a plateau.
//
// With η = η∞ + (η₀ - η∞) g(λγ̇, n), the cube of the stress is a sum of the powers g^k. So
// mooney.hpp's integral is a sum of the moments ∫₀¹ t³ (g(t λγ̇) / g(λγ̇))^k dt, which depend on λγ̇
// and n alone. The table has them at evenly spaced ln λγ̇, as polynomials on pieces of n.
#pragma once

#include "fluids/flow_curve.hpp"
#include "numerics/chebyshev.hpp"

namespace rheoduct::RHEODUCT_ISA {

class Anchors {
 public:
  static constexpr double kSpacing = 0.25, kReach = 20;  // In ln λγ̇.

  // moments(ln λγ̇, n, out) gives the three moments.
  template <class Moments>
  explicit Anchors(Moments moments) {
    for (int first = 0; first < kRows * kPieces * kTerms; first += Cases::kLanes) {
      double place[Cases::kLanes], n[Cases::kLanes];
      for (int lane = 0, k = first; lane < Cases::kLanes; ++lane, ++k) {
        place[lane] = k / (kPieces * kTerms) * kSpacing - kReach;
        n[lane] = (k / kTerms % kPieces + (kChebyshev.nodes[k % kTerms] + 1) / 2) * kWidth;
      }
      Cases found[3];
      moments(Cases::load(reinterpret_cast<char*>(place), sizeof(double)),
              Cases::load(reinterpret_cast<char*>(n), sizeof(double)), found);
      for (int k = 0; k < 3; ++k)
        found[k].store(reinterpret_cast<char*>(&coefficients_[k][0][0] + first), sizeof(double));
    }
    for (auto& moment : coefficients_) {
      for (int cell = 0; cell < kRows * kPieces; ++cell)
        kChebyshev.to_powers(moment[cell], moment[cell]);
    }
  }

  static RHEODUCT_INLINE Flags covers(const Cases& place, const Cases& n) {
    return (abs(place) <= kReach) & (n < kPieces * kWidth);
  }

  // 1 - R at a multiple of kSpacing, where `thinning` is the share of the viscosity above η∞.
  RHEODUCT_NOINLINE Cases integral(const Cases& place, const Cases& n, const Cases& thinning,
                                   const Flags& covered) const {
    const Cases scaled = select(covered, n * (1 / kWidth), 0.5), piece = nearest(scaled - 0.5);
    const Cases t = 2.0 * (scaled - piece) - 1.0;
    const Cases cell = fma(select(covered, place, 0.0) + kReach, kPieces / kSpacing, piece);
    int cells[Cases::kLanes];
    double places[Cases::kLanes];
    cell.store(reinterpret_cast<char*>(places), sizeof(double));
    for (int lane = 0; lane < Cases::kLanes; ++lane) cells[lane] = places[lane];
    const auto moment = [&](int k) {
      return polynomials<Cases>(&coefficients_[k - 1][0][0], kTerms, cells, t).value;
    };

    const Cases floor = 1.0 - thinning;
    Cases sum = thinning * moment(3);
    if (!any(covered & (floor > 0.0))) return sum;
    sum = fma(thinning, fma(3.0 * floor, moment(2), sum), 3.0 * square(floor) * moment(1));
    return fma(thinning, sum, 0.25 * floor * square(floor));
  }

 private:
  static constexpr int kTerms = Chebyshev::kTerms, kPieces = 16, kRows = 2 * kReach / kSpacing + 1;
  static constexpr double kWidth = 0.125;
  static_assert(kPieces * kTerms % Cases::kLanes == 0);

  double coefficients_[3][kRows * kPieces][kTerms];
};

// The place of the table that is nearest to a rate.
struct Anchor {
  Cases place, ln_rate;
  Flags exists;

  template <class Chosen>
  RHEODUCT_INLINE Anchor(const Chosen& model, const Cases& ln_near) {
    const Cases ln_time = model.ln_time();
    place = nearest((ln_near + ln_time) * (1 / Anchors::kSpacing)) * Anchors::kSpacing;
    ln_rate = place - ln_time, exists = Anchors::covers(place, model.index());
  }
};

}  // namespace rheoduct::RHEODUCT_ISA
