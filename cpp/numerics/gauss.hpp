// Gauss-Legendre rules on [0, 1], for the compiler or at run time.
#pragma once

namespace rheoduct {

struct GaussPoint {
  double node, weight;
};

// For an angle from 0 to π.
static constexpr double constant_cos(double angle) {
  double sum = 1;
  for (int k = 30; k > 0; k -= 2) sum = 1 - sum * angle * angle / (k * (k - 1));
  return sum;
}

// Point `index` of `count`, in rising order: Newton's method on Legendre's polynomial. It is static
// so that the builds for different instruction sets share no copy of it.
static constexpr GaussPoint gauss_point(int count, int index) {
  double x = constant_cos(3.141592653589793 * (index + 0.75) / (count + 0.5)), slope = 1;
  for (int step = 0; step < 6; ++step) {
    double older = 1, value = x;
    for (int k = 2; k <= count; ++k) {
      const double raised = ((2 * k - 1) * x * value - (k - 1) * older) / k;
      older = value;
      value = raised;
    }
    slope = count * (x * value - older) / (x * x - 1);
    x -= value / slope;
  }
  return {(1 - x) / 2, 1 / ((1 - x * x) * slope * slope)};
}

template <int count>
struct GaussPoints {
  GaussPoint points[count] = {};

  constexpr GaussPoints() {
    for (int k = 0; k < count; ++k) points[k] = gauss_point(count, k);
  }
};

template <int count>
inline constexpr GaussPoints<count> kGauss;

}  // namespace rheoduct
