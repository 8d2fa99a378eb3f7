// The flow through a resistance, from the pressure that drives it.
//
// Two waves meet at a node, whose impedance is Z and whose loss is F(q). The flow solves
// Z q + F(q) = drive. That equation is inverted once for each case, so friction is implicit at the
// price of one look-up, whatever the fluid. A yield stress is a dead band in which nothing flows.
#pragma once

#include <memory>

#include "surge/batch.hpp"

namespace rheoduct::RHEODUCT_ISA::surge {

// A straight line in each lane.
struct Straight {
  Lanes start, slope;

  RHEODUCT_INLINE Lanes at(Lanes x) const { return fma(slope, x, start); }
};

// A function of a size from kLeast to kMost in each lane, as straight pieces. There are eight to an
// octave, so the leading bits of a size tell its piece.
class Curve {
 public:
  static constexpr int kPerOctave = 8, kOctavesBelow = 11, kOctavesAbove = 9;
  static constexpr double kLeast = 1.0 / (1 << kOctavesBelow), kMost = (1 << kOctavesAbove) - 1;

  // It reads the sizes from memory, which is quicker than taking them out of a register.
  RHEODUCT_INLINE Straight piece_at(const Lanes& size) const {
    const double* found[kLanes];
    for (int lane = 0; lane < kLanes; ++lane) {
      std::uint16_t leading;  // Every CPU that we build for keeps these last.
      std::memcpy(&leading, reinterpret_cast<const char*>(&size) + 8 * lane + 6, sizeof leading);
      found[lane] = pieces_[lane] + (std::ptrdiff_t(leading & 0xfffe) - kLeadingOfLeast);
    }
    Straight line;
#if defined(__AVX2__)
    const reg::Pairs both = reg::pairs(found, 0);
    line.start.r[0] = both.first, line.slope.r[0] = both.second;
#else
    line.start.r[0] = reg::Real{found[0][0], found[1][0]};
    line.slope.r[0] = reg::Real{found[0][1], found[1][1]};
#endif
    return line;
  }

  // Through `count` points, the last of which lies beyond kMost. It is level before the first.
  void fit(const Lanes* sizes, const Lanes* values, int count);

 private:
  static constexpr int kLeadingOfLeast = (1023 - kOctavesBelow) << 4;
  // The start and the slope of each. The spare ones keep the lanes out of each other's cache sets.
  alignas(16) double pieces_[kLanes][2 * kPerOctave * (kOctavesBelow + kOctavesAbove) + 8];
};

// A curve for a forward flow, and one for a backward flow if that differs.
struct Curves {
  std::unique_ptr<Curve> of_side[2];

  RHEODUCT_INLINE Straight piece_at(const Lanes& size, LaneFlags backwards) const {
    const Straight ahead = of_side[0]->piece_at(size);
    if (!of_side[1] || !any(backwards)) return ahead;
    const Straight astern = of_side[1]->piece_at(size);
    return {select(backwards, astern.start, ahead.start),
            select(backwards, astern.slope, ahead.slope)};
  }
};

// The size of the loss at each sampled flow, in Pa, for a forward flow and for a backward one.
struct Losses {
  static constexpr int kMostSamples = 80;
  Lanes at[2][kMostSamples];
  int count;
  int sides = 1;  // It is 1 while the two are alike.

  explicit Losses(const Conditions& conditions);
  // From the tables "forward" and "backward", which have the samples of one zone after another.
  void add(const Record& part, int zone, const Lanes& weight, const Batch& batch);
};

// How a drive is looked up.
struct Band {
  Lanes held;  // The most that the yield stress holds.
  Lanes scale;

  RHEODUCT_INLINE Lanes excess(Lanes drive) const { return drive - clamp(drive, -held, held); }
  // That of the steady flow is 1, and as a piece ends there, the steady state is exact.
  RHEODUCT_INLINE Lanes size(Lanes excess) const {
    return min(fma(abs(excess), scale, Curve::kLeast), Curve::kMost);
  }
};

// The curves hold ratios to the excess, which vary slowly. They are exact for a constant viscosity,
// and nearly so for a constant friction factor.
class Response {
 public:
  Band band;
  Curves flows;

  Response(const Lanes& impedance, const Losses& losses, const Conditions& conditions);

  // Of one part of the `whole` loss, less what its yield stress holds.
  Curves curves_of(const Losses& part, const Lanes& impedance, const Losses& whole,
                   const Conditions& conditions) const;
};

}  // namespace rheoduct::RHEODUCT_ISA::surge
