// The flow curve at one quadrature point, and the linear law that stands for it in one step.
#pragma once

#include "duct/dense.hpp"
#include "runtime/elementary.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

// Keeps a thickening fluid's tangent from vanishing where it is at rest.
constexpr double kLeastTangent = 1e-7;
constexpr int kMaxPoints = kMaxSide * kMaxSide;

struct Pair {
  V x, y;

  V squared() const { return x * x + y * y; }
  Pair operator+(const Pair& p) const { return {x + p.x, y + p.y}; }
  Pair operator-(const Pair& p) const { return {x - p.x, y - p.y}; }
  Pair operator*(V s) const { return {s * x, s * y}; }
};

struct Symmetric {
  V xx, xy, yy;

  Pair operator*(const Pair& p) const { return {xx * p.x + xy * p.y, xy * p.x + yy * p.y}; }
};

// diagonal I + (a b' + b a') / 2
Symmetric rank_two(V diagonal, const Pair& a, const Pair& b) {
  return {diagonal + a.x * b.x, 0.5 * (a.x * b.y + a.y * b.x), diagonal + a.y * b.y};
}

struct Viscosity {
  V value;
  V slope;  // d ln(viscosity) / d ln(rate): the local n - 1.
};

struct Viscosities {
  Viscosity x, y;

  Pair stress(const Pair& g) const { return {x.value * g.x, y.value * g.y}; }
};

// The viscosities at all the quadrature points of a batch.
//
// On a curve with a plateau the direction of the stress, g / |g|, becomes g / t with
// t = m + sqrt(m^2 + |g|^2), m being the curve's `rest`. That is what a logarithmic barrier on the
// cone |g| <= t makes of it. Its long tail lets Newton's method, and the error estimate, feel the
// edge of a plug from some way off.
class PointViscosities {
 public:
  PointViscosities(const Curve& curve, const Pair* g, int points)
      : second_(curve.componentwise ? points : 0) {
    const double m = curve.rest;
    for (int q = 0; q < points; ++q) {
      const V xx = fma(g[q].x, g[q].x, m * m), yy = g[q].y * g[q].y;
      value_[second_ + q] = yy + m * m;
      value_[q] = curve.componentwise ? xx : xx + yy;
    }
    curve.viscosities(reinterpret_cast<double*>(value_), reinterpret_cast<double*>(slope_),
                      (second_ + points) * V::kLanes);
    for (int q = 0; q < points && curve.plateau > 0; ++q) {
      const V rate = sqrt(g[q].squared() + m * m);
      value_[q] = value_[q] * rate / (rate + m);
    }
  }

  Viscosities operator[](int q) const {
    return {{value_[q], slope_[q]}, {value_[second_ + q], slope_[second_ + q]}};
  }

 private:
  int second_;  // Where those along y begin.
  V value_[2 * kMaxPoints], slope_[2 * kMaxPoints];
};

// What one step leaves for the next. Newton's method keeps its linear law, offset + tangent g: for
// the stress, or for the stress's direction. Relaxation keeps its viscosities on the
// tangent's diagonal.
struct Memory {
  Pair offset;
  Symmetric tangent;
  V slack;  // How far the direction's length was below 1.

  Pair predict(const Pair& g) const { return offset + tangent * g; }
  void keep(const Pair& value, const Symmetric& slope, const Pair& g) {
    tangent = slope;
    offset = value - slope * g;
  }
};
static_assert(sizeof(Memory) == kMemoryItems * sizeof(V));

struct Linear {
  Pair stress;  // At the present gradient.
  Symmetric tangent;
};

Linear relaxed(const Curve& curve, const Linearisation& how, const Viscosities& eta, const Pair& g,
               Memory& memory) {
  const auto relax = [&](V old, V fresh) {
    fresh = max(fresh, V(kLeastTangent));
    return how.has_memory ? old * exp(how.relaxation * log(fresh / old)) : fresh;
  };
  const V along_x = relax(memory.tangent.xx, eta.x.value);
  const V along_y = curve.componentwise ? relax(memory.tangent.yy, eta.y.value) : along_x;
  memory.tangent = {along_x, V(0), along_y};
  return {memory.tangent * g, memory.tangent};
}

// Where a thinning fluid is almost at rest, the exact tangent sends the gradient far past zero.
// Taking one factor of its rank-one term from the stress that the last step predicted cures
// that, and tends to the exact tangent (the primal-dual method of Chan, Golub and Mulet).
Linear viscous(const Curve& curve, const Linearisation& how, const Viscosities& eta, const Pair& g,
               Memory& memory) {
  const double rest = curve.rest * curve.rest;
  const Pair stress = eta.stress(g), predicted = how.has_memory ? memory.predict(g) : stress;
  const Pair lead{select(eta.x.slope < 0.0, predicted.x, stress.x),
                  select(eta.y.slope < 0.0, predicted.y, stress.y)};
  Symmetric tangent;
  if (curve.componentwise) {
    const auto along = [&](const Viscosity& v, V rate, V own, V led) {
      const V size = max(own * own, led * led) + v.value * v.value * rest;
      return v.value * (1 + v.slope * led * rate / sqrt(size * (rate * rate + rest))) +
             kLeastTangent;
    };
    tangent = {along(eta.x, g.x, stress.x, lead.x), V(0), along(eta.y, g.y, stress.y, lead.y)};
  } else {
    const V value = eta.x.value, rate_squared = g.squared() + rest;
    const V size = max(value * value * rate_squared, lead.squared());
    const V factor = value * eta.x.slope / sqrt(size * rate_squared);
    tangent = rank_two(value + kLeastTangent, lead * factor, g);
  }
  memory.keep(stress, tangent, g);
  return {stress, tangent};
}

// The same method on the stress's direction, g / t, as an interior-point method would have
// it: the predicted direction stays inside the unit circle. With no prediction it is zero, which
// makes the first step a short and safe one.
Linear plastic(const Curve& curve, const Linearisation& how, const Viscosity& eta, const Pair& g,
               Memory& memory) {
  const double m = curve.rest;
  const V size = g.squared(), rate = sqrt(size + m * m), per_rate = 1 / rate;
  const V per_t = 1 / (rate + m);
  Pair lead{0, 0};
  if (how.has_memory) {
    lead = memory.predict(g);
    const V length = sqrt(lead.squared());
    memory.slack = max(1 - length, max(0.01 * memory.slack, 0.1 * (1 - sqrt(size) * per_t)));
    lead = lead * ((1 - memory.slack) / (length + 1e-300));
  } else {
    memory.slack = 1;
  }
  memory.keep(g * per_t, rank_two(per_t, lead * (-per_t * per_rate), g), g);

  // The size of the stress gets its exact slope.
  const Pair bend = g * ((1 + eta.slope) * per_rate) - lead;
  return {g * eta.value, rank_two(eta.value + kLeastTangent, bend * (eta.value * per_rate), g)};
}

// Updates one point's memory, and gives the linear law for this step.
Linear linearise(const Curve& curve, const Linearisation& how, const Viscosities& eta,
                 const Pair& g, Memory& memory) {
  if (how.relaxation > 0) return relaxed(curve, how, eta, g, memory);
  return curve.plateau > 0 ? plastic(curve, how, eta.x, g, memory)
                           : viscous(curve, how, eta, g, memory);
}

}  // namespace
}  // namespace rheoduct::RHEODUCT_ISA
