// The path along which a network with a yield stress is led to its answer.
//
// Where yield stresses outweigh the other losses, choosing the links that stop is all but a linear
// programme, and Newton's method alone would swap them one at a time. So the jump of H at rest is
// first rounded off over a width ε, as a logarithmic barrier would, and ε shrinks from step to
// step:
//
//   H = hold · w + excess(s) · q/s,    w (ε + s) = q,    s = √(q² + ε²).
//
// The share w is an unknown of its own, kept between -1 and 1: the equation is much more nearly
// linear in q and w together than w is in q.
#pragma once

#include "network/laws.hpp"

namespace rheoduct::RHEODUCT_ISA {

class Smoothing {
 public:
  Smoothing(const Laws& laws, int links)
      : laws_(laws), share_(links), anchor_(links), slope_(links), size_(links) {}

  // Once the first flows are known; `flow` is the greatest of them.
  void begin(double flow) {
    Flags yields{};
    for (int k = 0; k < share_.vectors(); ++k) {
      yields = yields | applies(k), share_[k] = anchor_[k] = slope_[k] = 0.0, size_[k] = kHuge;
    }
    flow_ = flow, width_ = any(yields) && flow > 0 ? kFirstWidth : 0, steps_ = 0;
  }
  void end() { width_ = 0; }
  bool is_on() const { return width_ > 0; }

  // One-way links are left as they are.
  RHEODUCT_INLINE Flags applies(int k) const {
    const Cases range = laws_.ahead[k] - laws_.astern[k];
    return (range > 0.0) & (range < kHuge);
  }

  // Follows a step of the flows, and narrows the width by as much as the step's calm allows.
  void follow(const PerLink& conductance, const PerLink& move) {
    if (steps_++ == 0) return;
    Cases unrest = 0.0, count = 0.0;
    for (int k = 0; k < share_.vectors(); ++k) {
      const Cases step = conductance[k] * move[k], wanted = fma(slope_[k], step, anchor_[k]);
      const Cases most = 1.0 - kKeptRoom * (1.0 - share_[k]),
                  least = kKeptRoom * (1.0 + share_[k]) - 1.0;
      share_[k] = clamp(wanted, least, most);
      const Flags wild = (abs(step) > size_[k]) | (abs(wanted) > 1.0);
      unrest = unrest + select(applies(k) & wild, 1.0, Cases(0.0));
      count = count + select(applies(k), 1.0, Cases(0.0));
    }
    const double wild = total(unrest) / total(count);
    width_ *= std::clamp(3 * scalar::sqrt(wild), kFastest, kSlowest);
    if (width_ < kLastWidth) width_ = 0;
  }

  // The flow s at which the law is needed.
  RHEODUCT_INLINE Cases size(int k, const Cases& flow) {
    return size_[k] = sqrt(square(flow) + square(width(k)));
  }

  // Replaces a line by the smoothed law's, once the laws have been evaluated.
  RHEODUCT_INLINE void linearise(int k, const Cases& flow, Cases& head, Cases& conductance) {
    const Flags backwards = flow < 0.0;
    const Cases hold = select(backwards, -laws_.astern[k], laws_.ahead[k]);
    const Cases excess = max(select(backwards, -laws_.head[k], laws_.head[k]) - hold, 1e-9 * hold);
    const Cases per_size = 1.0 / size_[k], per_both = 1.0 / (width(k) + size_[k]);
    const Cases sine = flow * per_size;
    anchor_[k] = flow * per_both, slope_[k] = (1.0 - share_[k] * sine) * per_both;
    // A flatter tangent would overshoot where the excess is as steep as q^0.2.
    const Cases growth = max(laws_.growth[k], 0.5 * excess);
    const Cases resistance =
        fma(square(sine), growth - excess, excess) * per_size + hold * slope_[k];
    head = select(applies(k), fma(hold, anchor_[k], excess * sine), head);
    conductance = select(applies(k), 1.0 / resistance, conductance);
  }

 private:
  // Of a link's typical flow. The last is narrow enough to leave every stopped link idle.
  static constexpr double kFirstWidth = 0.1, kLastWidth = 1e-14;
  static constexpr double kFastest = 0.1, kSlowest = 0.6;  // What a step multiplies the width by.
  static constexpr double kKeptRoom = 0.2;                 // Of w's distance from -1 and 1.

  RHEODUCT_INLINE Cases width(int k) const { return width_ * min(abs(laws_.typical[k]), flow_); }

  const Laws& laws_;
  PerLink share_, anchor_, slope_;  // w, and its line: its value at q, and its slope.
  PerLink size_;
  double flow_ = 0, width_ = 0;
  int steps_ = 0;
};

}  // namespace rheoduct::RHEODUCT_ISA
