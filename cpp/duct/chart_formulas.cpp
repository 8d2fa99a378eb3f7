// The charts of chart.hpp, compiled once for each instruction set.
#include <cmath>

#include "duct/chart.hpp"
#include "runtime/elementary.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

using duct::kMeanGap, duct::kPi, duct::Point;
using V = Vec<2>;

struct Parts {
  V xx, xy, yx, yy;
};

template <class Formula>
void fill(const double* x, const double* y, int count, double* parts, Formula formula) {
  for (int first = 0; first < count; first += V::kLanes) {
    const int used = count - first < V::kLanes ? count - first : V::kLanes;
    const auto read = [&](const double* values) {
      return V::load(reinterpret_cast<const char*>(values + first), sizeof(double), used);
    };
    const auto write = [&](int part, V values) {
      values.store(reinterpret_cast<char*>(parts + part * count + first), sizeof(double), used);
    };
    const auto [xx, xy, yx, yy] = formula(read(x), read(y));
    write(0, xx), write(1, xy), write(2, yx), write(3, yy);
  }
}

// sin(pi x / 2) for |x| <= 1, by Taylor's series.
V quarter_sine(V x) {
  const V turn = kPi / 2 * x, squared = turn * turn;
  V sum = 1;
  RHEODUCT_UNROLL(10)
  for (int k = 20; k > 0; k -= 2) sum = fma(squared * (-1.0 / (k * (k + 1))), sum, 1.0);
  return turn * sum;
}

class AnnulusChart : public duct::Chart {
 public:
  AnnulusChart(double inner, double eccentricity) : inner_(inner), eccentricity_(eccentricity) {}

  void tangents(const double* xs, const double* ys, int count, double* parts) const override {
    fill(xs, ys, count, parts, [&](V x, V y) {
      const auto [depth, slope] = outer_wall(x);
      const V radius = inner_ * exp(y * depth);
      return Parts{kPi * radius, kPi * radius * y * slope, 0, radius * depth};
    });
  }

  Point to_mesh(Point p) const override {
    const double x = std::atan2(p.y, p.x) / kPi;
    const double height = scalar::log(scalar::sqrt(p.x * p.x + p.y * p.y) / inner_);
    const double depth = outer_wall(x).depth.lane(0);
    // Where the walls all but touch, rounding alone could put a point far beyond them.
    const double kept = height < 0 ? 0 : height > depth ? depth : height;
    if (kept - 1e-14 < height && height < kept + 1e-14) return {x, depth > 0 ? kept / depth : 0};
    return {x, height / depth};
  }

 private:
  struct Wall {
    V depth, slope;  // ln(its distance / inner radius), and its derivative by the angle.
  };

  // Written without differences of radii, which would cancel in a narrow gap.
  RHEODUCT_INLINE Wall outer_wall(V x) const {
    const double outer = inner_ + kMeanGap, offset = eccentricity_ * kMeanGap;
    const V half_cos = quarter_sine(1 - x), across = 2 * offset * quarter_sine(x) * half_cos;
    const V along = sqrt((outer - across) * (outer + across));
    const V gap = kMeanGap * (1 - eccentricity_) + 2 * offset * half_cos * half_cos -
                  across * across / (outer + along);
    return {log1p(gap / inner_), -across / along};
  }

  double inner_, eccentricity_;
};

class EllipseChart : public duct::Chart {
 public:
  EllipseChart(double a, double b) : a_(a), b_(b) {}

  void tangents(const double* xs, const double* ys, int count, double* parts) const override {
    fill(xs, ys, count, parts, [&](V x, V y) {
      const V squared = 1 / (1 - 2 * x * y), cubed = squared * sqrt(squared);
      const V straight = 1 - x * y;
      return Parts{cubed * (a_ * straight), cubed * (b_ * y * y), cubed * (a_ * x * x),
                   cubed * (b_ * straight)};
    });
  }

  Point to_mesh(Point p) const override {
    const double x = p.x / a_, y = p.y / b_, scale = 1 / scalar::sqrt(1 + 2 * x * y);
    return {scale * x, scale * y};
  }

 private:
  double a_, b_;
};

}  // namespace

RHEODUCT_NEW_ANNULUS_CHART { return new AnnulusChart(inner, eccentricity); }
RHEODUCT_NEW_ELLIPSE_CHART { return new EllipseChart(a, b); }

}  // namespace rheoduct::RHEODUCT_ISA
