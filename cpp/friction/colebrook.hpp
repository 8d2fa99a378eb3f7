// Friction laws of Newtonian fluids. f is Darcy's factor, φ = f/4 is Fanning's, and Y = 1/√φ.
// Here and in the other laws, V is a vector of cases, and T may also be its Dual.
#pragma once

#include "friction/log_law.hpp"
#include "friction/transition.hpp"

namespace rheoduct::RHEODUCT_ISA {

constexpr double kNewtonianSlope = 4 / kLn10;  // dY / d ln(Re √φ) in a smooth pipe.
constexpr double kColebrookConstant = 1.255;
constexpr double kLnColebrookConstant = constant_log(kColebrookConstant);
constexpr double kPrandtlConstant = constant_exp(0.1L * constant_log(10));
constexpr double kRoughnessWeight = 1 / 3.7;

constexpr double kRoughestChecked = 0.05;

// Below this Re every turbulent law overflows; the bound keeps their intermediate values finite.
constexpr double kLeastRe = 1e-200;

template <class V>
RHEODUCT_INLINE V from_log_law(V root, double slope) {
  return 4 / (slope * slope) / (root * root);
}

// Y = -4 log10(ε/3.7 + constant Y/Re), for Re ≥ 3700.
template <class T>
RHEODUCT_INLINE T turbulent_colebrook(T re, T roughness, double constant = kColebrookConstant) {
  const T a = roughness * kRoughnessWeight, b = quotient(constant * kNewtonianSlope, re);
  const T root = log_law_root(solve_log_law_in_one_step(value_of(a), value_of(b)), a, b);
  return quotient(4 / square(kNewtonianSlope), root * root);
}

// turbulent_colebrook() as runtime/stages.hpp runs it, with one division in each stage.
template <class V>
class ColebrookStages {
 public:
  static constexpr int kAdvances = 2;
  static constexpr bool kHasRest = false;
  static constexpr double kNumerator = 4 / (kNewtonianSlope * kNewtonianSlope);

  RHEODUCT_INLINE void start(V re, V roughness, double constant = kColebrookConstant) {
    a_ = roughness * kRoughnessWeight;
    b_ = quotient(constant * kNewtonianSlope, re);
    minus_f_ = start_log_law(a_, b_);
  }

  template <int stage>
  RHEODUCT_INLINE void advance() {
    if constexpr (stage == 0) {
      y_ = fma(-b_, minus_f_, a_);
      ln_y_ = Logarithm<V>(y_);
    } else {
      w_ = log_law_weight(y_, b_);
      residual_ = ln_y_.value() - minus_f_;
    }
  }

  RHEODUCT_INLINE V denominator() const { return square(step_log_law(w_, residual_, minus_f_)); }
  RHEODUCT_INLINE V finish() const { return quotient(kNumerator, denominator()); }

 private:
  V y_, a_, b_, minus_f_, w_, residual_;
  Logarithm<V> ln_y_;
};

// Colebrook's law at any Re (Yoo and Kim 1979, eq. 17); Prandtl's (eq. 15) with his constant.
template <class V>
RHEODUCT_INLINE V colebrook(Notes<V>& notes, V re, V roughness, double constant) {
  const V f = turbulent_colebrook(re, roughness, constant);
  const double least = constant * kNewtonianSlope / kOneStepLimit;
  const auto low = re < least;
  if (RHEODUCT_LIKELY(!any(low))) return f;
  const V b = constant * kNewtonianSlope / clamp(re, kLeastRe, least);
  const V root = solve_log_law_slowly(notes, roughness * kRoughnessWeight, b);
  return select(low, from_log_law(root, kNewtonianSlope), f);
}

// Y = 2.28 - 4 log10 ε (Yoo and Kim 1979, eq. 16).
template <class V>
RHEODUCT_INLINE V fully_rough(V roughness) {
  return 4.0 / square(fma(log(roughness), -kNewtonianSlope, 2.28));
}

}  // namespace rheoduct::RHEODUCT_ISA
