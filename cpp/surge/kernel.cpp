#include "surge/kernel.hpp"

#include <stdexcept>

#include "surge/grid.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace surge {
namespace {

constexpr int kNodesBetweenPolls = 50000;

// Writes the pressure and the flow at the event. All cases share one axis of time, whose interval
// is the shortest of their steps.
class History {
 public:
  History(const Record& job, const Conditions& conditions, const Grid& grid, SurgeResults& results)
      : batch_(conditions.batch),
        results_(results),
        ticks_per_step_(conditions.step / job.number("interval")),
        ticks_(batch_.read(job, "ticks")),
        pressure_(grid.event_pressure()),
        flow_(grid.event_flow()) {}

  void record(const Grid& grid, std::int64_t step, const Lanes& steps) {
    const Lanes &pressure = grid.event_pressure(), &flow = grid.event_flow();
    const Lanes reached =
        select(steps == double(step), ticks_, min(ticks_per_step_ * step, ticks_));
    const Lanes last = min(reached + 1e-9, results_.times - 1.0);
    for (int lane = 0; lane < batch_.count; ++lane) {
      const std::ptrdiff_t row = batch_.cases[lane] * results_.times;
      for (std::ptrdiff_t& tick = next_[lane]; tick <= last.lane(lane); ++tick) {
        double early = step - tick * steps_per_tick_.lane(lane);
        if (early < 0) early = 0;
        const auto between = [&](const Lanes& then, const Lanes& now) {
          return now.lane(lane) + early * (then.lane(lane) - now.lane(lane));
        };
        results_.pressure[row + tick] = between(pressure_, pressure);
        results_.flow[row + tick] = between(flow_, flow);
      }
    }
    pressure_ = pressure, flow_ = flow;
  }

 private:
  const Batch& batch_;
  SurgeResults& results_;
  Lanes ticks_per_step_, steps_per_tick_ = 1.0 / ticks_per_step_, ticks_;
  Lanes pressure_, flow_;  // A step ago.
  std::ptrdiff_t next_[kLanes] = {};
};

void write_points(const std::vector<Extremes>& points, Lanes Extremes::* which, const Batch& batch,
                  std::uint64_t lanes, const SurgeResults& results, double* rows) {
  if (std::ptrdiff_t(points.size()) != results.points)
    throw std::logic_error("an envelope has the wrong number of points");
  for (; lanes != 0; lanes &= lanes - 1) {
    const int lane = scalar::lowest_bit(lanes);
    double* row = rows + batch.cases[lane] * results.points;
    for (const Extremes& point : points) *row++ = (point.*which).lane(lane);
  }
}

void write_outcome(const Outcome& outcome, const Batch& batch, std::uint64_t lanes,
                   SurgeResults& results) {
  write_points(outcome.envelope, &Extremes::highest, batch, lanes, results, results.highest);
  write_points(outcome.envelope, &Extremes::lowest, batch, lanes, results, results.lowest);
  for (; lanes != 0; lanes &= lanes - 1) {
    const int lane = scalar::lowest_bit(lanes);
    double* const row = results.cavities + 2 * std::ptrdiff_t(batch.cases[lane]);
    row[0] = outcome.largest_cavity.lane(lane), row[1] = outcome.open_cavity.lane(lane);
  }
}

void simulate(const Record& job, const Batch& batch, SurgeResults& results, const Poll& poll) {
  const Conditions conditions(job, batch);
  const Lanes steps = batch.read(job, "steps");
  Grid grid(job, conditions);
  const std::uint64_t present = (1u << batch.count) - 1;
  write_points(grid.outcome().envelope, &Extremes::highest, batch, present, results,
               results.steady);
  std::optional<History> history;
  if (results.times > 0) history.emplace(job, conditions, grid, results).record(grid, 0, steps);

  std::int64_t most = 1, reported = 0;
  for (int lane = 0; lane < kLanes; ++lane) {
    if (steps.lane(lane) > most) most = steps.lane(lane);
  }
  const std::int64_t between_polls = 1 + kNodesBetweenPolls / (grid.reaches() + 50);
  LaneFlags failed{};
  for (std::int64_t step = 1, until_poll = between_polls; step <= most; ++step) {
    failed = failed | grid.advance(step);
    if (history) history->record(grid, step, steps);
    // A case that ends is written out, and its lane runs on unheeded.
    if (const std::uint64_t ended = (steps == double(step)).bits() & present) {
      write_outcome(grid.outcome(), batch, ended, results);
      results.unconverged += scalar::count_bits(failed.bits() & ended);
    }
    if (--until_poll > 0 && step < most) continue;
    const std::int64_t done = 1e6 * batch.count * step / most;
    results.millionths_done += done - reported;
    reported = done, until_poll = between_polls;
    poll();
  }
}

// The job's "order" lists the cases with equal grids together, and "grids" numbers those grids.
std::vector<Batch> batches_of(const Record& job, std::ptrdiff_t total) {
  const Table order = job.table("order"), grids = job.table("grids");
  std::vector<Batch> batches;
  for (std::ptrdiff_t k = 0; k < order.size; ++k) {
    if (k == 0 || batches.back().count == kLanes || grids.data[k] != grids.data[k - 1])
      batches.push_back({{}, 0, total});
    Batch& batch = batches.back();
    for (int lane = batch.count++; lane < kLanes; ++lane) batch.cases[lane] = order.data[k];
  }
  return batches;
}

}  // namespace
}  // namespace surge

RHEODUCT_RUN_SURGE {
  const std::vector<surge::Batch> batches = surge::batches_of(job, results.cases);
  std::atomic<std::size_t> next{0};
  const auto work = [&](const Poll& own_poll) {
    for (std::size_t k; (k = next++) < batches.size();)
      surge::simulate(job, batches[k], results, own_poll);
  };
  const std::ptrdiff_t count = batches.size();
  on_threads(count < thread_count() ? count : thread_count(), std::cref(work), poll);
}

}  // namespace rheoduct::RHEODUCT_ISA
