#include "surge/stretch.hpp"

namespace rheoduct::RHEODUCT_ISA::surge {
namespace {

// Of a record that holds nothing but vectors.
template <class T>
void copy_lane(const T& from, int from_lane, T& to, int to_lane) {
  for (std::size_t byte = 0; byte < sizeof(T); byte += sizeof(Lanes)) {
    std::memcpy(reinterpret_cast<char*>(&to) + byte + to_lane * sizeof(double),
                reinterpret_cast<const char*>(&from) + byte + from_lane * sizeof(double),
                sizeof(double));
  }
}

}  // namespace

Stretch::Stretch(int first, int count, const Lanes& impedance, const Losses& losses, Memory memory,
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

void Stretch::fold(const Node* nodes, const Trough* troughs) {
  folded_ = (end_ - first_) / (2 * kLanes) * 2;
  folded_nodes_.resize(folded_ + 1), folded_troughs_.resize(folded_ + 1);
  for (int lane = 0; lane < kLanes; ++lane) {
    for (int k = 0, node = first_ + lane * folded_; k < folded_; ++k, ++node) {
      copy_lane(nodes[node], 0, folded_nodes_[k + 1], lane);
      copy_lane(troughs[node], 0, folded_troughs_[k + 1], lane);
    }
  }
}

void Stretch::copy_back(Node* nodes, Trough* troughs) {
  if (folded_ == 0) return;
  for (int lane = 0; lane < kLanes; ++lane) {
    for (int k = 0, node = first_ + lane * folded_; k < folded_; ++k, ++node) {
      nodes[node].highest = folded_nodes_[k + 1].highest.lane(lane);
      copy_lane(folded_troughs_[k + 1], lane, troughs[node], 0);
    }
    largest_cavity = max(largest_cavity, largest_cavity.lane(lane));
  }
}

// All the sizes are in memory before the first is looked up, so that no look-up waits for one.
template <bool remembers, bool yields>
RHEODUCT_NOINLINE void Stretch::advance_block(Node* nodes, Trough* troughs, Lanes* pasts,
                                              int count) {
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
    const Lanes ratio = flows.piece_at(sizes[k]).at(sizes[k]), swing = twice_impedance * excess;
    Lanes onwards = fma(swing, ratio, returning);
    Lanes back = fma(-swing, ratio, arriving), doubled = arriving + returning;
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
      const Lanes flow = excess * ratio;
      past[1] = flow - past[0], past[0] = flow;
    }
  }
}

void Stretch::advance_row(Node* nodes, Trough* troughs, int place, int count) {
  const bool yields = any(response_.band.held > 0.0);
  for (int k = 0; k < count; k += 2 * kBlock) {
    const int left = (count - k + 1) / 2, block = left < kBlock ? left : kBlock;
    if (memory_.is_used()) {
      advance_block<true, true>(nodes + k, troughs + k, &pasts_[(place + k) * past_size()], block);
    } else if (yields) {
      advance_block<false, true>(nodes + k, troughs + k, nullptr, block);
    } else {
      advance_block<false, false>(nodes + k, troughs + k, nullptr, block);
    }
  }
}

// The first node of a lane shares a wave with the last of the lane before it.
void Stretch::advance_folded(bool moves_first, Node* nodes) {
  Lanes &leading = folded_nodes_.front().wave, &trailing = folded_nodes_.back().wave;
  Lanes &inlet = nodes[first_ - 1].wave, &outlet = nodes[first_ + kLanes * folded_ - 1].wave;
  if (moves_first) {
    leading.r[0][0] = inlet.lane(0);
    for (int lane = 1; lane < kLanes; ++lane) leading.r[0][lane] = trailing.lane(lane - 1);
    advance_row(&folded_nodes_[1], &folded_troughs_[1], 0, folded_);
    inlet = leading.lane(0);
    for (int lane = 1; lane < kLanes; ++lane) trailing.r[0][lane - 1] = leading.lane(lane);
  } else {
    trailing.r[0][kLanes - 1] = outlet.lane(0);
    advance_row(&folded_nodes_[2], &folded_troughs_[2], 1, folded_ - 1);
    outlet = trailing.lane(kLanes - 1);
  }
}

void Stretch::advance(int parity, Node* nodes, Trough* troughs) {
  const int skipped = (first_ ^ parity) & 1, first = first_ + kLanes * folded_ + skipped;
  if (folded_ > 0) advance_folded(skipped == 0, nodes);
  advance_row(nodes + first, troughs + first, first - first_, end_ - first);
}

}  // namespace rheoduct::RHEODUCT_ISA::surge
