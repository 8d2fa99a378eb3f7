// What changes with time: a valve that closes, a flow that is imposed, and a pump that runs down.
#pragma once

#include <optional>

#include "runtime/elementary.hpp"
#include "surge/batch.hpp"

namespace rheoduct::RHEODUCT_ISA::surge {

// A pressure, with its slope in the flow.
struct Tangent {
  Lanes value, slope;
};

// It loses its resistance times (q / opening)².
class Valve {
 public:
  LaneFlags is_shut{};

  Valve(const Record& from, const Batch& batch)
      : shares_(from.table("shares")),
        openings_(from.table("openings")),
        per_time_(1.0 / max(batch.read(from, "time"), 1e-200)),
        open_resistance_(batch.read(from, "resistance")),
        resistance_(open_resistance_) {}

  void move_to(const Lanes& time) {
    if (has_arrived_) return;
    // Rounding must not leave it ajar for another step.
    const Lanes share = select(time * per_time_ > 1 - 1e-12, 1.0, time * per_time_);
    Lanes opening = openings_.data[0];
    for (std::ptrdiff_t k = 1; k < shares_.size && any(share > shares_.data[k - 1]); ++k) {
      const double start = shares_.data[k - 1], end = shares_.data[k];
      const Lanes along = min((share - start) / (end - start), 1.0);
      const Lanes between = fma(along, openings_.data[k], (1.0 - along) * openings_.data[k - 1]);
      opening = select(share > start, between, opening);
    }
    is_shut = opening < 1e-10;
    resistance_ = open_resistance_ / square(max(opening, 1e-10));
    has_arrived_ = all(share == 1.0);
  }

  RHEODUCT_INLINE Tangent loss(Lanes flow) const {
    return {resistance_ * abs(flow) * flow, 2.0 * resistance_ * abs(flow)};
  }

 private:
  Table shares_, openings_;
  Lanes per_time_, open_resistance_, resistance_;
  bool has_arrived_ = false;
};

// q₀ (1 + A sin ωt). The amplitude grows through the first half cycle, since a sudden start would
// set the line ringing.
class Source {
 public:
  Lanes flow;

  Source(const Record& from, const Conditions& conditions)
      : flow(conditions.flow),
        mean_(conditions.flow),
        amplitude_(mean_ * conditions.batch.read(from, "amplitude_ratio")),
        frequency_(conditions.batch.read(from, "frequency")) {}

  void move_to(const Lanes& time) {
    const Lanes cycles = frequency_ * time, phase = (2 * kPi) * (cycles - nearest(cycles));
    // Taylor's series at an eighth of the phase, and three doublings.
    constexpr double series[] = {
        1, -1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880, -1.0 / 39916800, 1.0 / 6227020800};
    const Lanes eighth = 0.125 * phase;
    Lanes sine = eighth * polynomial(square(eighth), series), cosine = sqrt(1.0 - square(sine));
    for (int k = 0; k < 3; ++k) {
      const Lanes doubled = 2.0 * sine * cosine;
      cosine = fma(-2.0 * sine, sine, 1.0), sine = doubled;
    }
    flow = fma(amplitude_ * select(cycles < 0.5, 0.5 * (1.0 - cosine), 1.0), sine, mean_);
  }

 private:
  Lanes mean_, amplitude_, frequency_;
};

// It delivers its flow less what slips back, up to the pressure of its relief.
class DisplacementPump {
 public:
  DisplacementPump(const Record& from, const Conditions& conditions)
      : steady_flow_(conditions.flow),
        unrelieved_(conditions.batch.read(from, "unrelieved")),
        per_slip_(conditions.batch.read(from, "per_slip")),
        relief_(conditions.batch.read(from, "relief")),
        stops_(conditions.batch.read(from, "stops") > 0.0) {}

  void move_to(const Lanes&, const Lanes&) {
    steady_flow_ = select(stops_, 0.0, steady_flow_),
    unrelieved_ = select(stops_, 0.0, unrelieved_);
  }

  Tangent gain(const Lanes& flow) const {
    const Lanes pressure = fma(steady_flow_ - flow, per_slip_, unrelieved_);
    return {min(pressure, relief_), select(pressure < relief_, -per_slip_, 0.0)};
  }

 private:
  Lanes steady_flow_, unrelieved_;  // What it would give at that flow without its relief.
  Lanes per_slip_, relief_;
  LaneFlags stops_;
};

// By the affinity laws, with the speed s and the flow x as shares of their steady values. The gain
// over (s + x)² and the torque over s² are tables in x/(s + x), which reach a pump at rest.
class CentrifugalPump {
 public:
  CentrifugalPump(const Record& from, const Conditions& conditions)
      : batch_(conditions.batch),
        curve_(from.table("curve")),
        peak_(batch_.read(from, "peak")),
        per_flow_(1.0 / conditions.unit_flow) {
    if (from.has("slowing")) slowing_ = from.table("slowing");
    pieces_ = batch_.rows(curve_) - 1;
  }

  // The torque goes as s², so 1/s grows steadily, and the step is stable for any inertia.
  void move_to(const Lanes& time, const Lanes& last_flow) {
    if (slowing_.size == 0) return;
    const Lanes x = last_flow * per_flow_;
    slowness_ = fma(time - time_, look_up(slowing_, x, speed_ + x).value, slowness_);
    speed_ = 1.0 / slowness_, time_ = time;
  }

  Tangent gain(const Lanes& flow) const {
    const Lanes x = flow * per_flow_, sum = speed_ + x;
    const Tangent found = look_up(curve_, x, sum);
    const Lanes scaled = found.value * sum, slope = fma(found.slope, speed_, 2.0 * scaled);
    // The table is coarse at many times the steady flow, where a throttled pump still gives head.
    const Lanes most = peak_ * square(speed_);
    return {min(scaled * sum, most), select(scaled * sum < most, slope * per_flow_, 0.0)};
  }

 private:
  RHEODUCT_NOINLINE Tangent look_up(const Table& table, const Lanes& x, const Lanes& sum) const {
    const Lanes place = clamp(x / max(sum, 1e-200), 0.0, 1.0) * pieces_;
    const Lanes row = nearest(clamp(place - 0.5, 0.0, pieces_ - 1.0));
    int picks[kLanes];
    for (int lane = 0; lane < kLanes; ++lane)
      picks[lane] = int(row.lane(lane)) * batch_.total + batch_.cases[lane];
    const auto pick = [&](const double* first) {
      return Lanes::pick(reinterpret_cast<const char*>(first), sizeof(double), picks);
    };
    const Lanes left = pick(table.data), rise = pick(table.data + batch_.total) - left;
    return {fma(place - row, rise, left), rise * pieces_};
  }

  const Batch& batch_;
  Table curve_, slowing_{};
  int pieces_;
  Lanes peak_, per_flow_, speed_ = 1.0, slowness_ = 1.0, time_ = 0.0;
};

class Pump {
 public:
  Pump(const Record& from, const Conditions& conditions) {
    if (from.has("curve")) {
      centrifugal_.emplace(from, conditions);
    } else {
      displacing_.emplace(from, conditions);
    }
  }

  // A displacement pump needs none, and its relief must be free to take flow back from the line.
  bool has_check_valve() const { return centrifugal_.has_value(); }

  void move_to(const Lanes& time, const Lanes& last_flow) {
    centrifugal_ ? centrifugal_->move_to(time, last_flow) : displacing_->move_to(time, last_flow);
  }
  Tangent gain(const Lanes& flow) const {
    return centrifugal_ ? centrifugal_->gain(flow) : displacing_->gain(flow);
  }

 private:
  std::optional<CentrifugalPump> centrifugal_;
  std::optional<DisplacementPump> displacing_;
};

}  // namespace rheoduct::RHEODUCT_ISA::surge
