// The film of fluid at a pipe's wall: the heat that it passes, and what its own temperature does to
// the friction. s is ln of the stress at the wall's temperature over that at the bulk's.
//
// Turbulent flow has Gnielinski's law. Its Nu takes exp(-0.25 s) when cooled and exp(-0.11 s) when
// heated, and its f takes exp(0.25 s). Laminar flow has rheoduct's own model, which
// tools/laminar_layer.py fits: the thermal layer thickens from nothing to t = 1, and takes a
// growing share of the shear. Through transition the two are mixed.
#pragma once

#include "friction/transition.hpp"
#include "runtime/cases.hpp"

namespace rheoduct::RHEODUCT_ISA {

// The laminar model was checked for these, and a ratio is the surroundings' stress over the bulk's.
constexpr double kLeastLayerIndex = 0.5, kLeastLayerRatio = 0.3, kMostLayerRatio = 20;

class Film {
 public:
  struct Givens {
    Cases progress, index, re, prandtl, f;
    Cases age;   // Of the thermal layer: x α / (V D²) since the stream was last mixed.
    Cases biot;  // The Nusselt number of all that lies outside the film.
  };

  explicit Film(const Givens& given) : given_(given) {
    if (any(given.progress < 1.0)) {
      index_ = clamp(given.index, 0.3, 1.5), thinning_ = 0.25 / index_ - 0.25;
      thickness_ = expo(ln(1.0 + square(square(kLayer[0] / (given.age + 2e-6)))) * (-1.0 / 12));
      laminar_ = 3.657 * expo(ln(1.0 + thinning_) * (1.0 / 3)) / thickness_;
      laminar_ = laminar_ * (1.0 + kLayer[1] * laminar_ / (laminar_ + given.biot));
    }
    if (any(given.progress > 0.0)) {
      const Cases eighth = min(given.f, 0.2) * 0.125, prandtl = max(given.prandtl, 0.5);
      turbulent_ = eighth * (max(given.re, kTurbulentRe) - 1000.0) * prandtl /
                   fma(12.7 * sqrt(eighth), expo(ln(prandtl) * (2.0 / 3)) - 1.0, 1.0);
    }
  }

  // The share of the way from the bulk's temperature to the surroundings' at which the wall lies,
  // if s is zero.
  Cases wall_share() const { return given_.biot / (mixed(laminar_, turbulent_) + given_.biot); }

  struct Effect {
    Cases nusselt, friction;  // The second is a factor.
  };

  Effect with(Cases s) const {
    s = clamp(s, -6.0, 6.0);
    Effect laminar{1.0, 1.0}, turbulent{1.0, 1.0};
    if (any(given_.progress < 1.0)) {
      const Cases& t = thickness_;
      laminar.nusselt =
          laminar_ * expo(-s * fma(t, kLayer[3], kLayer[2]) * fma(thinning_, kLayer[4], 1.0));
      const Cases share =
          min(kLayer[5] * t * fma(thinning_, kLayer[6], 1.0) / fma(t, kLayer[7], 1.0), 0.99);
      const Cases felt = expo(-s * fma(t, kLayer[9], kLayer[8]) / index_);
      laminar.friction = expo(-index_ * ln(fma(share, felt - 1.0, 1.0)));
    }
    if (any(given_.progress > 0.0)) {
      // A thinner film moves the wall nearer to the bulk's temperature, and s with it.
      const Cases power = select(s > 0.0, Cases(-0.25), -0.11),
                  first = s * (turbulent_ + given_.biot);
      for (int rounds = 0; rounds < 3; ++rounds) {
        turbulent.nusselt = turbulent_ * expo(power * s);
        s = first / (turbulent.nusselt + given_.biot);
      }
      turbulent.friction = expo(0.25 * s);
    }
    return {mixed(laminar.nusselt, turbulent.nusselt), mixed(laminar.friction, turbulent.friction)};
  }

 private:
  static constexpr double kLayer[] = {0.0217, 0.2229, 0.2491, -0.1588, 3.4508,
                                      6.5493, 0.7451, 5.7667, 0.3252,  0.2681};

  Cases mixed(const Cases& laminar, const Cases& turbulent) const {
    const Cases& progress = given_.progress;
    const Cases ends = select(progress > 0.0, turbulent, laminar);
    const Flags between = (progress > 0.0) & (progress < 1.0);
    if (!any(between)) return ends;
    return select(between, laminar * expo(progress * ln(turbulent / laminar)), ends);
  }

  const Givens& given_;
  Cases index_ = 1.0, thinning_ = 0.0;  // The second is (3n + 1)/4n - 1.
  Cases thickness_ = 1.0, laminar_ = 1.0, turbulent_ = 1.0;
};

}  // namespace rheoduct::RHEODUCT_ISA
