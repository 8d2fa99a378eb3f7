#include "surge/joint.hpp"

#include "numerics/root.hpp"

namespace rheoduct::RHEODUCT_ISA::surge {

bool Joint::has_pump() const {
  for (const Member& member : members) {
    if (member.pump) return true;
  }
  return false;
}

void Joint::complete(const Conditions& conditions) {
  const int count = members.size();
  if (valve) gap_ = count - 1;
  for (int k = 0; k < count && gap_ < 0; ++k) {
    if (members[k].pump) gap_ = k;
  }
  if (gap_ < 0) gap_ = upstream.is_pipe ? 0 : count - 1;

  flow = conditions.flow;
  impedance_ = upstream.impedance + downstream.impedance;
  Losses whole(conditions);
  for (Member& member : members) {
    all_.push_back(&member);
    if (member.pump) pumps_.push_back(&member);
    if (member.pump && member.pump->has_check_valve() && !source_) has_check_valve_ = true;
    if (member.memory.is_used()) remembering_.push_back(&member);
    impedance_ = impedance_ + member.memory.instant;
    member.fading.assign(member.memory.terms(), Lanes(0.0));
    member.pressure = member.steady, member.extremes = {member.steady, member.steady};
    if (!member.losses) continue;
    if (member.losses->sides == 2) whole.sides = 2;
    for (int side = 0; side < 2; ++side) {
      for (int k = 0; k < whole.count; ++k)
        whole.at[side][k] = whole.at[side][k] + member.losses->at[side][k];
    }
  }
  response_.emplace(impedance_, whole, conditions);
  for (int k = 0; k < count; ++k) {
    Member& member = members[k];
    const std::unique_ptr<Losses> losses = std::move(member.losses);
    if (!losses || k == gap_) continue;
    member.held_share = losses->at[0][0] / max(response_->band.held, 1e-300);
    member.loss_ratios = response_->curves_of(*losses, impedance_, whole, conditions);
  }
}

// With no cavity.
RHEODUCT_INLINE Joint::Passage Joint::pass(const Lanes& left, LaneFlags is_shut) const {
  if (all(is_shut)) return {0.0, 0.0, Curve::kLeast, 0.0, 0.0, arriving_, returning_};
  const Lanes acting = select(is_shut, 0.0, has_check_valve_ ? max(left, 0.0) : left);
  Passage passage;
  passage.excess = response_->band.excess(acting), passage.held = acting - passage.excess;
  passage.size = response_->band.size(passage.excess);
  const Straight ratio = response_->flows.piece_at(passage.size, acting < 0.0);
  passage.flow = passage.excess * ratio.at(passage.size);
  passage.flow_slope =
      select(passage.excess == 0.0, 0.0, ratio.at(fma(2.0, passage.size, -Curve::kLeast)));
  passage.before = fma(-upstream.impedance, passage.flow, arriving_);
  passage.behind = fma(downstream.impedance, passage.flow, returning_);
  return passage;
}

LaneFlags Joint::solve(Passage& passage, const Lanes& drive, LaneFlags is_shut) {
  const Lanes guess = valve || source_ || !pumps_.empty() ? drive - spent_ : drive;
  const Lanes scale = abs(arriving_) + abs(returning_) + abs(guess) + 1e3, per_scale = 1.0 / scale;
  Lanes left;
  Cavity::Trial gas_before{0.0, 1.0}, gas_behind{0.0, 1.0};
  const auto residual = [&](const Lanes& x) RHEODUCT_NOINLINE -> Residual<Lanes> {
    left = fma(x, scale, guess);
    passage = pass(left, is_shut);
    Tangent spent{0.0, 0.0};
    if (upstream.is_pipe) {
      gas_before = upstream.cavity.at(passage.before);
      const Lanes lift = upstream.cavity.lift(gas_before);
      spent = {-lift, (gas_before.stiffness - 1.0) * upstream.impedance};
      passage.before = passage.before + lift;
    }
    if (downstream.is_pipe) {
      gas_behind = downstream.cavity.at(passage.behind);
      const Lanes lift = downstream.cavity.lift(gas_behind);
      spent.value = spent.value + lift;
      spent.slope = fma(gas_behind.stiffness - 1.0, downstream.impedance, spent.slope);
      passage.behind = passage.behind + lift;
    }
    if (valve) {
      const Tangent loss = valve->loss(passage.flow);
      spent = {spent.value + loss.value, spent.slope + loss.slope};
    }
    for (const Member* member : pumps_) {
      const Tangent gain = member->pump->gain(passage.flow);
      spent = {spent.value - gain.value, spent.slope - gain.slope};
    }

    Tangent miss{left + spent.value - drive, fma(spent.slope, passage.flow_slope, 1.0)};
    if (source_)
      miss = {impedance_ * (passage.flow - source_->flow), impedance_ * passage.flow_slope};
    const Lanes value = miss.value * per_scale;
    // A steep law takes short steps however far it is from its root.
    const Lanes trust = select(abs(value) < 1e-5, Lanes(1e-6), 0.0);
    return {select(abs(value) < 1e-14, 0.0, value), miss.slope, trust};
  };
  const Root<Lanes> root = rising_root<Lanes>(residual, 0.0, -1e30, 1e30, is_shut, 1.0);
  if (!all(root.step == 0.0)) residual(root.x());
  spent_ = select(is_shut, 0.0, drive - left);
  if (upstream.is_pipe) upstream.cavity.accept(gas_before, upstream.largest_cavity);
  if (downstream.is_pipe) downstream.cavity.accept(gas_behind, downstream.largest_cavity);
  return !root.found;
}

RHEODUCT_INLINE Lanes Joint::fall_across(const Member& member, const Passage& passage) const {
  Lanes fall =
      fma(member.held_share, passage.held, fma(member.memory.instant, flow, member.recalled));
  if (member.pump) fall = fall - member.pump->gain(flow).value;
  if (!member.loss_ratios.of_side[0] || all(passage.excess == 0.0)) return fall;
  const Straight ratio = member.loss_ratios.piece_at(passage.size, passage.excess < 0.0);
  return fma(ratio.at(passage.size), passage.excess, fall);
}

LaneFlags Joint::advance(Node* nodes, const Lanes& time) {
  arriving_ = upstream.is_pipe ? nodes[node - 1].wave : upstream.held_pressure;
  returning_ = downstream.is_pipe ? nodes[node].wave : downstream.held_pressure;
  Lanes drive = arriving_ - returning_;
  for (Member* member : remembering_) {
    member->recalled = member->memory.recall(member->fading.data(), flow, change_);
    drive = drive - member->recalled;
  }
  for (Member* member : pumps_) member->pump->move_to(time, flow);
  if (valve) valve->move_to(time);
  if (source_) source_->move_to(time);
  const LaneFlags is_shut = valve ? valve->is_shut : LaneFlags{};

  Passage passage;
  bool is_solved = all(is_shut) || !(valve || source_ || !pumps_.empty());
  if (is_solved) {
    passage = pass(drive, is_shut);
    is_solved = !(upstream.is_pipe && any(passage.before < upstream.cavity.trigger())) &&
                !(downstream.is_pipe && any(passage.behind < downstream.cavity.trigger()));
  }
  const LaneFlags failed = is_solved ? LaneFlags{} : solve(passage, drive, is_shut);
  change_ = passage.flow - flow, flow = passage.flow;

  Lanes before = passage.before, behind = passage.behind;
  if (upstream.is_pipe) nodes[node - 1].wave = fma(2.0, before, -arriving_);
  if (downstream.is_pipe) nodes[node].wave = fma(2.0, behind, -returning_);
  for (int k = 0; k < gap_; ++k) {
    all_[k]->pressure = before = before - fall_across(*all_[k], passage);
    all_[k]->extremes.include(before);
  }
  for (int k = all_.size() - 1; k > gap_; --k) {
    all_[k - 1]->pressure = behind = behind + fall_across(*all_[k], passage);
    all_[k - 1]->extremes.include(behind);
  }
  return failed;
}

}  // namespace rheoduct::RHEODUCT_ISA::surge
