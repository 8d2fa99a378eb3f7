#include "surge/grid.hpp"

#include <stdexcept>

namespace rheoduct::RHEODUCT_ISA::surge {

Grid::Grid(const Record& job, const Conditions& conditions)
    : conditions_(conditions), nodes_(job.integer("reaches") + 1), troughs_(nodes_.size()) {
  const Batch& batch = conditions.batch;
  const int event_part = job.integer("event_part");  // It lies behind it; -1 is the inlet.
  const auto note_event = [&](int part, const Member& member) {
    if (part == event_part) event_member_ = &member, event_joint_ = &joints_.back();
    if (job.has("source") && job.part("source").integer("part") == part)
      joints_.back().impose_flow(job.part("source"), conditions);
  };

  joints_.emplace_back(0).upstream.held_pressure = batch.read(job, "inlet_pressure");
  note_event(-1, add_member(joints_.back().upstream.held_pressure));
  const int count = job.count("parts");
  for (int k = 0; k < count; ++k) {
    const Record& part = job.part("parts", k);
    const Member* const start = &joints_.back().members.back();
    const int first = joints_.back().node;
    const int reaches = part.has("reaches") ? batch.read(part, "reaches").lane(0) : 0;
    if (reaches < 0 || first + reaches > this->reaches())
      throw std::logic_error("the pipes have too many reaches");
    reaches > 0 ? add_pipe(part, reaches) : add_lump(part);
    parts_.push_back({part, start, &joints_.back().members.back(), first, reaches});
    note_event(k, *parts_.back().end);
  }
  if (!event_joint_ || joints_.size() < 2) throw std::logic_error("a surge has no pipe or event");
  add_outlet(job);
  note_event(count, joints_.back().members.back());
  for (Joint& joint : joints_) joint.complete(conditions);

  // Each wave is on its way to a node that moves first, and the event's node moves second.
  for (const Part& part : parts_) {
    if (part.reaches == 0) continue;
    const Lanes swing = batch.read(part.record, "impedance") * conditions.flow;
    for (int k = part.first_node; k < part.first_node + part.reaches; ++k) {
      nodes_[k].wave = nodes_[k].wave + ((k ^ event_joint_->node) & 1 ? -swing : swing);
      if (k > part.first_node) nodes_[k].alarm = troughs_[k].alarm();
    }
  }
  if (batch.count > 1) return;
  for (Stretch& stretch : stretches_) stretch.fold(nodes_.data(), troughs_.data());
}

Member& Grid::add_member(const Lanes& steady) {
  Member& member = joints_.back().members.emplace_back();
  member.steady = steady;
  return member;
}

Lanes Grid::steady_loss(const Losses& losses) const {
  return select(conditions_.flow > 0.0, losses.at[0][conditions_.unit_sample], 0.0);
}

void Grid::add_lump(const Record& part) {
  const Batch& batch = conditions_.batch;
  Joint& joint = joints_.back();
  const Lanes before = joint.members.back().steady;
  Member& member = add_member(before);
  if (part.has("pump")) {
    const Pump& pump = member.pump.emplace(part.part("pump"), conditions_);
    member.steady = before + pump.gain(conditions_.flow).value;
  }
  if (part.has("forward")) {
    Losses& losses = *(member.losses = std::make_unique<Losses>(conditions_));
    for (int zone = 0; zone < part.integer("zones"); ++zone) losses.add(part, zone, 1.0, batch);
    member.steady = member.steady - steady_loss(losses);
  }
  if (!part.has("reaches")) return;
  member.memory = Memory(part, 1, batch);
  if (joint.upstream.is_pipe && !joint.has_pump()) {
    const Lanes steady[] = {before, member.steady};
    cover_ground(part, steady, 1, &joint.upstream.cavity, nullptr, &joint.upstream.cavity);
  }
}

void Grid::add_pipe(const Record& pipe, int reaches) {
  const Batch& batch = conditions_.batch;
  const Lanes impedance = batch.read(pipe, "impedance"), modulus = batch.read(pipe, "modulus");
  const int first = joints_.back().node, zones = pipe.integer("zones");
  const auto zone_of = [&](int node) {
    return node == reaches ? zones - 1 : node * zones / reaches;
  };

  // Each node has the friction of its zone, so weighted that the pipe's steady loss is kept.
  const auto of_zone = [&, samples = pipe.table("forward")](int zone) {
    return batch.read(samples, zone * conditions_.ratios.size + conditions_.unit_sample);
  };
  Lanes weight = 1.0 / reaches;
  if (zones > 1) {
    Lanes whole = 0.0, sampled = -0.5 * (of_zone(0) + of_zone(zones - 1));
    for (int zone = 0; zone < zones; ++zone) whole = whole + of_zone(zone);
    for (int k = 0; k <= reaches; ++k) sampled = sampled + of_zone(zone_of(k));
    weight = whole / max(sampled, 1e-300);
  }
  const auto add_half_reach = [&](int zone, const Lanes& before) {
    Member& member = add_member(before);
    member.losses = std::make_unique<Losses>(conditions_);
    member.losses->add(pipe, zone, 0.5 * weight, batch);
    member.memory = Memory(pipe, 0.5 / reaches, batch);
    return member.steady = before - steady_loss(*member.losses);
  };
  const auto meet = [&](Side& side, const Lanes& steady) {
    side.is_pipe = true, side.impedance = impedance;
    side.cavity.place(modulus, steady);
    gauged_.push_back({&side.largest_cavity, impedance});
  };

  std::vector<Lanes> steady(reaches + 1);
  steady[0] = joints_.back().members.back().steady;
  Lanes pressure = nodes_[first].wave = add_half_reach(0, steady[0]);
  Side& start = joints_.back().downstream;
  meet(start, pressure);
  for (int k = 1; k < reaches;) {
    const int zone = zone_of(k), from = k;
    Losses losses(conditions_);
    losses.add(pipe, zone, weight, batch);
    const Lanes loss = steady_loss(losses);
    for (; k < reaches && zone_of(k) == zone; ++k) {
      steady[k] = fma(-0.5, loss, pressure), pressure = pressure - loss;
      nodes_[first + k] = {pressure, 2.0 * steady[k], 0.0};
      troughs_[first + k].cavity.place(modulus, steady[k]);
      troughs_[first + k].lowest = steady[k];
    }
    stretches_.emplace_back(first + from, k - from, impedance, losses,
                            Memory(pipe, 1.0 / reaches, batch), conditions_);
    gauged_.push_back({&stretches_.back().largest_cavity, 0.5 * impedance});
  }
  Side& end = joints_.emplace_back(first + reaches).upstream;
  meet(end, pressure);
  steady[reaches] = add_half_reach(zones - 1, pressure);
  cover_ground(pipe, steady.data(), reaches, &start.cavity, &troughs_[first], &end.cavity);
}

// Gives each node's cavity the ground at the node, and the points of the survey nearest to it.
void Grid::cover_ground(const Record& pipe, const Lanes* steady, int reaches, Cavity* first,
                        Trough* inner, Cavity* last) {
  const Table shares = pipe.table("shares"), heights = pipe.table("heights");
  const Lanes base = conditions_.batch.read(pipe, "floor");
  const Lanes lift = conditions_.batch.read(pipe, "lift");
  const Lanes tilt = conditions_.batch.read(pipe, "tilt") / reaches;
  const auto cover = [&](double place, double height) {
    const int nearest = place + 0.5, left = place < reaches ? place : reaches - 1;
    Cavity* const cavity = nearest == 0         ? first
                           : nearest == reaches ? last
                                                : &inner[nearest].cavity;
    cavity->cover(fma(tilt, place, fma(lift, height, base)),
                  fma(place - left, steady[left + 1] - steady[left], steady[left]));
  };
  int node = 1;
  for (std::ptrdiff_t k = 0; k < shares.size; ++k) {
    const double place = shares.data[k] * reaches, height = heights.data[k];
    cover(place, height);
    for (; node < place && node < reaches; ++node) {
      const double back = (place - node) / (place - shares.data[k - 1] * reaches);
      cover(node, height + back * (heights.data[k - 1] - height));
    }
  }
}

void Grid::add_outlet(const Record& job) {
  Joint& joint = joints_.back();
  Lanes pressure = joint.members.back().steady;
  if (job.has("valve")) {
    joint.valve.emplace(job.part("valve"), conditions_.batch);
    pressure = pressure - joint.valve->loss(conditions_.flow).value;
  }
  joint.downstream.held_pressure = add_member(pressure).steady;
}

LaneFlags Grid::advance(std::int64_t step) {
  LaneFlags failed{};
  for (int half = 1; half >= 0; --half) {
    const int parity = (event_joint_->node ^ half) & 1;
    const Lanes time = conditions_.step * (step - 0.5 * half);
    for (Stretch& stretch : stretches_) stretch.advance(parity, nodes_.data(), troughs_.data());
    for (Joint& joint : joints_) {
      if ((joint.node & 1) == parity) failed = failed | joint.advance(nodes_.data(), time);
    }
  }
  return failed;
}

Outcome Grid::outcome() {
  for (Stretch& stretch : stretches_) stretch.copy_back(nodes_.data(), troughs_.data());
  return {envelope(), largest_cavity(), open_cavity()};
}

std::vector<Extremes> Grid::envelope() const {
  std::vector<Extremes> points{parts_[0].start->extremes};
  for (const Part& part : parts_) {
    if (!part.record.has("points")) {
      points.push_back(part.end->extremes);
      continue;
    }
    const int reaches = part.reaches > 0 ? part.reaches : 1;
    const auto at = [&](int node) -> Extremes {
      if (node == 0 || node == reaches) return (node == 0 ? part.start : part.end)->extremes;
      return {0.5 * nodes_[part.first_node + node].highest,
              troughs_[part.first_node + node].lowest};
    };
    const Table shares = part.record.table("points");
    for (std::ptrdiff_t k = 1; k < shares.size; ++k) {
      const double place = shares.data[k] * reaches;
      const int left = place < reaches ? place : reaches - 1;
      const Extremes before = at(left), behind = at(left + 1);
      const double along = place - left;
      points.push_back({(1 - along) * before.highest + along * behind.highest,
                        (1 - along) * before.lowest + along * behind.lowest});
    }
  }
  return points;
}

Lanes Grid::largest_cavity() const {
  Lanes volume = 0.0;
  for (const Gauged& each : gauged_) volume = max(volume, *each.largest / each.impedance);
  return volume * conditions_.step;
}

Lanes Grid::open_cavity() const {
  Lanes volume = 0.0;
  for (std::size_t k = 1; k < joints_.size(); ++k) {
    const Side &start = joints_[k - 1].downstream, &end = joints_[k].upstream;
    Lanes most = max(start.cavity.volume(), end.cavity.volume());
    for (int node = joints_[k - 1].node + 1; node < joints_[k].node; ++node)
      most = max(most, 2.0 * troughs_[node].cavity.volume());
    volume = max(volume, most / start.impedance);
  }
  return volume * conditions_.step;
}

}  // namespace rheoduct::RHEODUCT_ISA::surge
