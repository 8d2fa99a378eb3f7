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
          const Conditions& conditions);

  // For a case that is alone in its vector: gives each lane a piece of the stretch instead.
  void fold(const Node* nodes, const Trough* troughs);
  // Brings the extremes and the cavities of the line's own nodes up to date after that.
  void copy_back(Node* nodes, Trough* troughs);

  // Moves on the nodes whose number has that parity.
  void advance(int parity, Node* nodes, Trough* troughs);

 private:
  static constexpr int kBlock = 64;

  // A node's past is its flow, the last change of that, and its fading terms.
  int past_size() const { return 2 + memory_.terms(); }

  void advance_folded(bool moves_first, Node* nodes);
  // Every second node of `count`. `place` is that of the first in the stretch.
  void advance_row(Node* nodes, Trough* troughs, int place, int count);
  template <bool remembers, bool yields>
  void advance_block(Node* nodes, Trough* troughs, Lanes* pasts, int count);

  int first_, end_;
  Lanes twice_impedance_;
  Memory memory_;
  Response response_;
  std::vector<Lanes> pasts_;
  // The nodes in each lane, which are even in number, after a place for the wave that leads to
  // them.
  int folded_ = 0;
  std::vector<Node> folded_nodes_;
  std::vector<Trough> folded_troughs_;
};

}  // namespace rheoduct::RHEODUCT_ISA::surge
