// Newton's method on the flows and heads of the core, for one case.
//
// The flows minimise the convex energy Σ ∫ H(q) dq, less the work of the fixed heads, among all
// that balance at the nodes. Each step puts a straight line through each link's point (q, H(q)),
// and a System finds the flows and the falls of head h that those lines give. Any rising lines lead
// downhill, and a step that would raise the energy is shortened.
//
// Near the answer the line is the tangent. Farther off it is the chord to the flow that h would
// give, were H a power of q beyond its threshold. A tangent would overshoot for ever where H is as
// steep as q^0.2 at no flow; the chord takes such a link, or one that a yield stress holds,
// straight to rest.
//
// A link at rest that can hold a range of heads is idle. While h is in that range it is slack: its
// line passes next to no flow, and only steadies the pressures that nothing else decides. Once h
// leaves the range it is taut: its line starts from the threshold.
#pragma once

#include <functional>

#include "network/smoothing.hpp"
#include "network/system.hpp"

namespace rheoduct::RHEODUCT_ISA {

class Newton {
 public:
  // With kAfresh it goes on, but the System is to forget its heads.
  enum Progress { kGoing, kAfresh, kSettled, kLost };
  // The rare case that goes astray seldom does so again on another path.
  static constexpr int kAttempts = 4;

  Laws laws;
  int steps = 0;
  double tolerance;  // Of a link's own fall of head.
  // If set, it is given each step's flows before the laws are evaluated there, and may change
  // them.
  std::function<void(const PerLink& flows)> follower;

  explicit Newton(const network::Job& job);

  // Turns to a case; false if its links have a NaN. `demand` is the sum of the demands' sizes, and
  // `head` the greatest size of a fixed head.
  bool begin(std::ptrdiff_t index, double demand, double head, int attempt);
  Tangents tangents();
  // Whether the step that a System has found for tangents() stands clear of rounding. If not,
  // solving again refines it.
  bool accepts(double shift);
  // Takes that step.
  Progress advance(double shift);
  // Once settled. A stopped link's is exactly 0.
  PerLink& flows() { return answer_; }
  PerLink& falls() { return fall_; }
  // One so small that it holds back no link that has yet to settle.
  double unfelt_conductance() const { return 1e-4 * weakest_; }
  double head_scale() const { return head_scale_; }
  double flow_scale() const { return flow_scale_; }

 private:
  // H beyond its threshold is about excess · (q / flow)^power.
  struct Model {
    PerLink flow, excess, power;
  };
  struct Lines {
    PerLink flow, head, conductance;
    PerLink work;  // ∫ H dq from rest.
  };
  struct Reach {
    Cases flow, excess;
  };
  struct Verdict {
    bool settled;
    double energy;  // Gained in the step.
  };

  void fit_typical_flows();
  bool measure(double shift);
  void find_pumped_flows();
  double share_to_first_stop() const;
  void place(double share);
  Verdict linearise();
  // Of vector k of the links:
  RHEODUCT_INLINE Flags is_barred(int k, const Cases& flow) const;
  RHEODUCT_INLINE Cases beyond(int k) const;
  RHEODUCT_INLINE Flags is_held(int k) const;
  RHEODUCT_INLINE Cases flowing_conductance(int k, const Cases& threshold);
  RHEODUCT_INLINE Cases guarded(int k, const Cases& conductance) const;
  RHEODUCT_INLINE Flags steady(int k, double usual, Cases& head, Cases& conductance) const;
  RHEODUCT_INLINE Cases energy_gained(int k, const Cases& threshold);
  RHEODUCT_INLINE Reach reach(int k, const Cases& excess, const Cases& flow) const;

  const int links_;
  Model first_model_, model_;
  PerLink first_conductance_;  // Of the chord from rest to the typical flow.
  Lines lines_, next_;
  Smoothing smoothing_;
  PerLink move_, fall_;  // Of the last step: h - H(q), and h.
  PerLink pumped_;       // The flow that h gives a link with pumps, or NaN.
  PerLink trial_, answer_;
  double demand_ = 0, fixed_head_ = 0, flow_scale_ = 0, greatest_flow_ = 0, head_scale_ = 0;
  double first_flow_ = 0, greatest_move_ = 0;
  double weakest_ = 0;  // The least conductance of a link that flows and has not settled.
  int refinements_ = 0, attempt_ = 0, mixed_steps_ = 0;
};

}  // namespace rheoduct::RHEODUCT_ISA
