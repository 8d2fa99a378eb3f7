#include "surge/kernel.hpp"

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

void simulate(const Record& job, const Batch& batch, SurgeResults& results, const Poll& poll) {
  const Conditions conditions(job, batch);
  const Lanes steps = batch.read(job, "steps");
  Grid grid(job, conditions);
  for (int lane = 0; lane < batch.count; ++lane) {
    double* const steady = results.steady + batch.cases[lane] * results.points;
    grid.write_envelope(lane, steady, steady, results.points);
  }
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
    const std::uint64_t ended = (steps == double(step)).bits() & ((1u << batch.count) - 1);
    for (std::uint64_t left = ended; left != 0; left &= left - 1) {
      const int lane = scalar::lowest_bit(left);
      const std::ptrdiff_t index = batch.cases[lane], row = index * results.points;
      grid.write_envelope(lane, results.highest + row, results.lowest + row, results.points);
      results.cavities[index] = grid.largest_cavity().lane(lane);
      results.unconverged += failed.bits() >> lane & 1;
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
