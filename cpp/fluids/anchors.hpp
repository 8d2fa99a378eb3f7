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
    for (int first = 0; first < kCells * kTerms; first += Cases::kLanes) {
      double place[Cases::kLanes], n[Cases::kLanes];
      for (int lane = 0, k = first; lane < Cases::kLanes; ++lane, ++k) {
        place[lane] = k / (kPieces * kTerms) * kSpacing - kReach;
        n[lane] = (k / kTerms % kPieces + (kFit.nodes[k % kTerms] + 1) / 2) * kWidth;
      }
      Cases found[3];
      moments(Cases::load(reinterpret_cast<char*>(place), sizeof(double)),
              Cases::load(reinterpret_cast<char*>(n), sizeof(double)), found);
      for (int lane = 0, k = first; lane < Cases::kLanes; ++lane, ++k) {
        for (int m = 0; m < 3; ++m) coefficients_[k / kTerms][m][k % kTerms] = found[m].lane(lane);
      }
    }
    for (auto& cell : coefficients_) {
      for (auto& moment : cell) kFit.to_powers(moment, moment);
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
    int rows[Cases::kLanes];
    double places[Cases::kLanes];
    cell.store(reinterpret_cast<char*>(places), sizeof(double));
    for (int lane = 0; lane < Cases::kLanes; ++lane) rows[lane] = 3 * places[lane];
    const auto moment = [&](int k) {
      return polynomials<Cases>(reinterpret_cast<const double*>(coefficients_) + (k - 1) * kTerms,
                                kTerms, rows, t)
          .value;
    };

    const Cases floor = 1.0 - thinning;
    Cases sum = thinning * moment(3);
    if (!any(covered & (floor > 0.0))) return sum;
    sum = fma(thinning, fma(3.0 * floor, moment(2), sum), 3.0 * square(floor) * moment(1));
    return fma(thinning, sum, 0.25 * floor * square(floor));
  }

 private:
  // A polynomial fills one line of the cache, and is good to 1e-12.
  static constexpr int kTerms = 8, kPieces = 64, kCells = (2 * kReach / kSpacing + 1) * kPieces;
  static constexpr double kWidth = 1.0 / 32;
  static constexpr ChebyshevOf<kTerms> kFit{};
  static_assert(kPieces * kTerms % Cases::kLanes == 0);

  alignas(64) double coefficients_[kCells][3][kTerms];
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
