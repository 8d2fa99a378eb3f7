#include "network/valves.hpp"

#include <cmath>
#include <utility>

namespace rheoduct::RHEODUCT_ISA {
namespace {

using namespace network;

// Conductances, in flows per head of the whole network: that by which a valve holds a head, and
// that of one which holds a flow. Each acts on a change alone, so neither shows in the answer.
constexpr double kStiff = 1e8, kLeaky = 1e-15;
constexpr double kHeadTolerance = 1e-11, kNegligibleFlow = 1e-12;
// Valves that all switch at once may go round in a circle. One at a time, by lot, they do not.
constexpr int kRoundsTogether = 5, kMostRounds = 40;

}  // namespace

Valves::Valves(const Job& job, const Laws& laws)
    : job_(job),
      regulators_(job.graph.regulators),
      laws_(laws),
      valves_(regulators_.size()),
      holds_(regulators_.size()),
      settings_(regulators_.size()),
      shut_(settings_) {}

bool Valves::begin(std::ptrdiff_t index, double density, double datum, const double* elevations,
                   double demand, double& head, int attempt) {
  job_.setting.read(index, settings_), job_.shut.read(index, shut_);
  for (std::size_t k = 0; k < valves_.size(); ++k) {
    const Regulator& regulator = regulators_[k];
    if (std::isnan(settings_[k] + shut_[k])) return false;
    Valve& valve = valves_[k] = {};
    valve.target = settings_[k];
    if (regulator.kind != kFlowControl) {
      valve.target /= density;
      if (regulator.holds_a_node()) {
        valve.target += job_.gravity * elevations[regulator.held] - datum;
      }
      if (std::isfinite(valve.target)) head = std::max(head, std::abs(valve.target));
    }
    const bool usually_active = (regulator.kind == kReducing && regulator.can_hold) ||
                                (regulator.kind == kBreaking && valve.target > 0);
    valve.state =
        usually_active && attempt % 2 == 0 && std::isfinite(valve.target) ? kActive : kOpen;
    if (is_shut(k)) valve.state = kClosed;
    holds_[k] = {0, std::isfinite(valve.target) ? valve.target : 0, 0, 0, 0};
  }
  demand_ = demand, head_ = head > 0 ? head : 1, rounds_ = 0, dice_ = attempt;
  return true;
}

void Valves::impose(Tangents& tangents, const Newton& newton) {
  if (valves_.empty()) return;
  const double flow_scale = newton.flow_scale();
  tangents.holds = holds_.data();
  double typical = 0;
  for (const Regulator& regulator : regulators_) {
    typical = std::max(typical, std::abs(laws_.typical.links()[regulator.link]));
  }
  flow_ = flow_scale > 0 ? std::min(flow_scale, std::max(demand_, 100 * typical)) : typical;
  stiffness_ = kStiff * flow_ / head_, reach_ = std::max(head_, newton.head_scale());
  const double leaky = std::min(kLeaky * flow_ / reach_, newton.unfelt_conductance());
  for (std::size_t k = 0; k < valves_.size(); ++k) {
    const Regulator& regulator = regulators_[k];
    const int link = regulator.link;
    Valve& valve = valves_[k];
    Straight line = {tangents.flow[link], tangents.head[link], tangents.conductance[link]};
    valve.line = line, holds_[k].gain = holds_[k].other_gain = 0;
    if (valve.state == kOpen) continue;
    line.head = valve.last_fall;
    line.conductance = std::min(line.conductance, leaky);
    if (valve.state == kClosed) {
      line.flow = 0;
    } else if (regulator.kind == kFlowControl) {
      line.flow = valve.target;
    } else if (regulator.kind == kBreaking) {
      line.head = valve.target, line.conductance = stiffness_;
    } else {
      Hold& hold = holds_[k];
      hold.gain = stiffness_, hold.other_gain = std::exchange(line.conductance, 0);
      hold.other_target = hold.target + (regulator.kind == kReducing ? line.head : -line.head);
    }
    tangents.flow[link] = line.flow, tangents.head[link] = line.head;
    tangents.conductance[link] = line.conductance;
  }
}

// How far the head that a valve watches is on the side of its setting where it throttles.
double Valves::excess(int k) const {
  const Regulator& regulator = regulators_[k];
  if (!regulator.holds_a_node() || !std::isfinite(valves_[k].target)) return -kInfinity;
  return regulator.kind == kReducing ? -holds_[k].miss : holds_[k].miss;
}

void Valves::withdraw(Tangents& tangents) {
  flow_noise_ = kNegligibleFlow * flow_ + 4e-16 * stiffness_ * std::min(tangents.shift, 10 * head_);
  head_noise_ = kHeadTolerance * head_;
  for (std::size_t k = 0; k < valves_.size(); ++k) {
    const int link = regulators_[k].link;
    Valve& valve = valves_[k];
    const Straight& line = valve.line;
    double& move = tangents.move[link];
    const double change = tangents.conductance[link] * move;
    valve.fall = tangents.head[link] + move, valve.flow = tangents.flow[link] + change;
    valve.leak = 0;
    if (valve.state == kOpen) continue;

    if (holds_[k].gain > 0) {
      valve.leak = holds_[k].other_gain * move;
      valve.flow -= holds_[k].gain * excess(k);
      if (std::abs(valve.flow) <= flow_noise_) valve.flow = 0;
    } else if (valve.state == kClosed || regulators_[k].kind == kFlowControl) {
      valve.flow = tangents.flow[link], valve.leak = change;
    }
    move = (valve.flow - line.flow) / line.conductance;
    tangents.flow[link] = line.flow, tangents.head[link] = line.head;
    tangents.conductance[link] = line.conductance;
  }
}

ValveState Valves::wanted_state(int k, double move) const {
  const Regulator& regulator = regulators_[k];
  const Valve& valve = valves_[k];
  if (is_shut(k) || regulator.kind == kPlain) return valve.state;
  const double ahead = laws_.ahead.links()[regulator.link];
  const double noise = head_noise_ + kHeadTolerance * std::abs(valve.fall);

  if (valve.state == kActive) {
    if (regulator.holds_a_node() && valve.flow < 0) return kClosed;
    const double throttled = valve.fall - (valve.line.head + move);
    return throttled < -noise ? kOpen : kActive;
  }
  if (regulator.kind == kBreaking) {
    return valve.target > 0 && valve.fall < valve.target - noise ? kActive : kOpen;
  }
  if (regulator.kind == kFlowControl) {
    return valve.flow > valve.target + flow_noise_ ? kActive : kOpen;
  }
  if (valve.state == kClosed) {
    if (excess(k) >= -head_noise_) return kClosed;
    const bool may_flow = valve.fall > ahead && (valve.line.flow != 0 || valve.line.head >= ahead);
    return may_flow && regulator.can_hold ? kActive : kOpen;
  }
  // A backward flow is left to Newton's method, as that in any one-way link is.
  const bool is_pressed =
      valve.flow > flow_noise_ || (valve.flow >= -flow_noise_ && valve.fall >= ahead - noise);
  if (!is_pressed || excess(k) <= head_noise_) return kOpen;
  return regulator.can_hold ? kActive : kClosed;
}

bool Valves::switch_states(const Tangents& tangents) {
  std::uint32_t restless = 0;
  for (std::size_t k = 0; k < valves_.size(); ++k) {
    valves_[k].wanted = wanted_state(k, tangents.move[regulators_[k].link]);
    restless += valves_[k].wanted != valves_[k].state;
  }
  if (restless > 0 && ++rounds_ <= kMostRounds) {
    dice_ = dice_ * 1664525 + 1013904223;
    std::uint32_t lot = (dice_ >> 8) % restless;
    for (Valve& valve : valves_) {
      if (valve.wanted == valve.state) continue;
      const bool is_drawn = lot-- == 0;
      if (rounds_ <= kRoundsTogether || is_drawn) valve.state = valve.wanted, ++valve.switches;
    }
    return true;
  }

  rounds_ = 0, are_settled_ = restless == 0;
  for (std::size_t k = 0; k < valves_.size(); ++k) {
    Valve& valve = valves_[k];
    valve.last_fall = std::clamp(valve.fall, -10 * reach_, 10 * reach_);
    if (holds_[k].gain > 0) are_settled_ &= std::abs(excess(k)) <= 10 * head_noise_;
    if (valve.state == kActive && regulators_[k].kind == kBreaking) {
      are_settled_ &= std::abs(valve.fall - valve.target) <= 10 * head_noise_;
    }
  }
  return false;
}

void Valves::finish(double* flows, std::uint8_t* states) {
  for (std::size_t k = 0; k < valves_.size(); ++k) {
    const Regulator& regulator = regulators_[k];
    const int link = regulator.link;
    Valve& valve = valves_[k];
    if (valve.state == kClosed) flows[link] = 0;
    if (valve.state == kActive && regulator.kind == kFlowControl) flows[link] = valve.target;

    ValveState shown = valve.state;
    valve.tie = shown == kOpen ? kAsItsLine : kNothing;
    if (shown == kActive && regulator.kind == kBreaking) valve.tie = kJoinsEnds;
    if (regulator.holds_a_node() && !is_shut(k)) {
      // A dead end has the pressure at which it has filled, unless a yield stress holds it back.
      const double still = laws_.still.links()[link], noise = 100 * head_noise_;
      const bool fills = laws_.ahead.links()[link] <= still;
      if (shown == kActive && (fills || flows[link] != 0)) valve.tie = kFixesHeld;
      if (shown == kOpen && flows[link] == 0) {
        if (valve.fall - still < -noise || excess(k) > noise) shown = kClosed;
        if (shown == kOpen && fills) valve.tie = kJoinsEnds;
      }
    }
    states[k] = shown;
  }
}

void Valves::blame(std::uint8_t* states) const {
  constexpr int kManySwitches = 30;
  for (std::size_t k = 0; k < valves_.size(); ++k) {
    const Valve& valve = valves_[k];
    const bool leaks = std::abs(valve.leak) > 10 * kNegligibleFlow * flow_;
    states[k] = leaks || valve.switches > kManySwitches ? kAtFault : kUnknown;
  }
}

}  // namespace rheoduct::RHEODUCT_ISA
