// Column separation, by the gas-cavity model: a trace of free gas at a node expands as the pressure
// nears the vapour pressure (Bergant, Simpson and Tijsseling 2006).
//
// The gas has the volume C (1/p - 1/p₀) at the partial pressure p, and none above p₀, where it
// would change the wave speed by parts in a thousand. So most nodes, most of the time, are liquid.
#pragma once

#include "surge/batch.hpp"

namespace rheoduct::RHEODUCT_ISA::surge {

// Volumes are in Pa: the change of the node's pressure that would fill them in one step.
class Cavity {
 public:
  struct Trial {
    Lanes volume;
    Lanes stiffness;  // The slope of the node's pressure in that of a liquid node.
  };

  // `modulus` is ρa².
  void place(const Lanes& modulus, const Lanes& steady) {
    gas_ = (0.5 * kVoidFraction * 101325) * modulus, steady_ = steady, floor_ = -kInfinity;
  }

  // Takes charge of a point nearby, such as a crest between two nodes, that boils at `floor`.
  RHEODUCT_NOINLINE void cover(const Lanes& floor, const Lanes& steady_there) {
    // The steady flow must stay clear of the floor, though friction lies between the two.
    const Lanes clearance = clamp(steady_there - floor, 1.0, kOnset);
    floor_ = max(floor_, min(floor, steady_ - clearance));
    volume_ = gas_ * max(1.0 / (steady_ - floor_) - 1 / kOnset, 0.0);
  }

  // Unless a liquid node's pressure is below this, there is no cavity and there was none.
  RHEODUCT_INLINE Lanes trigger() const {
    return select(volume_ > 0.0, kInfinity, floor_ + kOnset);
  }

  RHEODUCT_INLINE Trial at(Lanes liquid) const {
    const Lanes collapsed = liquid - floor_ - volume_;
    const LaneFlags is_open = collapsed < kOnset;
    if (!any(is_open)) return {0.0, 1.0};
    const Lanes half = 0.5 * fma(gas_, -1 / kOnset, collapsed), root = sqrt(fma(half, half, gas_));
    const Lanes partial = select(half > 0.0, half + root, gas_ * reciprocal(root + abs(half)));
    return {select(is_open, partial - collapsed, 0.0),
            select(is_open, 0.5 * partial * rough_reciprocal(root), 1.0)};
  }

  const Lanes& volume() const { return volume_; }
  // By how much the node's pressure exceeds that of a liquid one.
  RHEODUCT_INLINE Lanes lift(const Trial& trial) const { return trial.volume - volume_; }
  RHEODUCT_INLINE void accept(const Trial& trial, Lanes& largest) {
    volume_ = trial.volume, largest = max(largest, volume_);
  }

 private:
  static constexpr double kVoidFraction = 1e-7;  // At one atmosphere.
  static constexpr double kOnset = 50e3;         // p₀

  Lanes gas_, floor_, volume_, steady_;
};

}  // namespace rheoduct::RHEODUCT_ISA::surge
