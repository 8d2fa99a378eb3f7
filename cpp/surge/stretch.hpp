// The nodes inside a pipe, where nearly all the time goes.
//
// A reach is free of loss and carries one wave, p + Bq on its way downstream or p - Bq on its way
// back. The friction of a reach's length stands at each node, which makes the trapezoidal rule.
#pragma once

#include "surge/cavity.hpp"
#include "surge/memory.hpp"
#include "surge/response.hpp"

namespace rheoduct::RHEODUCT_ISA::surge {

// What a step needs of every node. The pressures are doubled, as the sum of two waves gives them.
struct Node {
  Lanes wave;  // In the reach behind it.
  Lanes highest;
  Lanes alarm;  // Below this it has a new lowest pressure, or a cavity.
};

// What a step needs of a node whose pressure is low.
struct Trough {
  Cavity cavity;
  Lanes lowest;

  RHEODUCT_INLINE Lanes alarm() const { return 2.0 * max(lowest, cavity.trigger()); }
};

// Neighbouring nodes that share their friction.
class Stretch {
 public:
  Lanes largest_cavity = 0.0;

  // The nodes are `first` and the `count` - 1 that follow it, and `losses` those of one.
  Stretch(int first, int count, const Lanes& impedance, const Losses& losses, Memory memory,
          const Conditions& conditions)
      : first_(first),
        end_(first + count),
        twice_impedance_(2.0 * impedance),
        memory_(std::move(memory)),
        response_(twice_impedance_ + memory_.instant, losses, conditions) {
    if (!memory_.is_used()) return;
    pasts_.assign(count * past_size(), Lanes(0.0));
    for (int k = 0; k < count; ++k) pasts_[k * past_size()] = conditions.flow;
  }

  // Moves on the nodes whose number has that parity.
  void advance(int parity, Node* nodes, Trough* troughs) {
    for (int first = first_ + ((first_ ^ parity) & 1); first < end_; first += 2 * kBlock) {
      const int left = (end_ - first + 1) / 2, count = left < kBlock ? left : kBlock;
      if (memory_.is_used()) {
        Lanes* const past = &pasts_[(first - first_) * past_size()];
        advance_block<true, true>(nodes + first, troughs + first, past, count);
      } else if (any(response_.band.held > 0.0)) {
        advance_block<false, true>(nodes + first, troughs + first, nullptr, count);
      } else {
        advance_block<false, false>(nodes + first, troughs + first, nullptr, count);
      }
    }
  }

 private:
  static constexpr int kBlock = 64;

  // A node's past is its flow, the last change of that, and its fading terms.
  int past_size() const { return 2 + memory_.terms(); }

  // All the sizes are in memory before the first is looked up, so that no look-up waits for one.
  template <bool remembers, bool yields>
  RHEODUCT_NOINLINE void advance_block(Node* nodes, Trough* troughs, Lanes* pasts, int count) {
    Lanes sizes[kBlock], excesses[remembers ? kBlock : 1];
    const int stride = 2 * past_size();
    const Band band = response_.band;
    const auto excess_of = [&](Lanes drive) { return yields ? band.excess(drive) : drive; };
    for (int k = 0; k < count; ++k) {
      Lanes drive = nodes[2 * k - 1].wave - nodes[2 * k].wave;
      if constexpr (remembers) {
        Lanes* const past = pasts + k * stride;
        drive = drive - memory_.recall(past + 2, past[0], past[1]);
        excesses[k] = excess_of(drive);
      }
      sizes[k] = band.size(excess_of(drive));
    }
    const Curve& flows = *response_.flows.of_side[0];
    const Lanes twice_impedance = twice_impedance_;
    for (int k = 0; k < count; ++k) {
      Node &before = nodes[2 * k - 1], &node = nodes[2 * k];
      const Lanes arriving = before.wave, returning = node.wave;
      const Lanes excess = remembers ? excesses[k] : excess_of(arriving - returning);
      const Lanes flow = excess * flows.piece_at(sizes[k]).at(sizes[k]);
      Lanes onwards = fma(twice_impedance, flow, returning);
      Lanes back = fma(-twice_impedance, flow, arriving), doubled = arriving + returning;
      if (RHEODUCT_UNLIKELY(any(doubled < node.alarm))) {
        // A cavity parts the flows on its two sides, and leaves their mean as it is.
        Trough& trough = troughs[2 * k];
        const Cavity::Trial trial = trough.cavity.at(0.5 * doubled);
        const Lanes lift = 2.0 * trough.cavity.lift(trial);
        trough.cavity.accept(trial, largest_cavity);
        doubled = doubled + lift, onwards = onwards + lift, back = back + lift;
        trough.lowest = min(trough.lowest, 0.5 * doubled), node.alarm = trough.alarm();
      }
      before.wave = back, node.wave = onwards, node.highest = max(node.highest, doubled);
      if constexpr (remembers) {
        Lanes* const past = pasts + k * stride;
        past[1] = flow - past[0], past[0] = flow;
      }
    }
  }

  int first_, end_;
  Lanes twice_impedance_;
  Memory memory_;
  Response response_;
  std::vector<Lanes> pasts_;
};

}  // namespace rheoduct::RHEODUCT_ISA::surge
