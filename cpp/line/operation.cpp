#include "line/operation.hpp"

#include "line/recorders.hpp"
#include "line/secant.hpp"
#include "line/speed.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

Operation::Kind kind_of(const Record& job) {
  constexpr const char* names[] = {
      "pressure_drop",        "flow_rate",     "diameter", "dose",        "restart_pressure",
      "transition_flow_rate", "slope",         "margin",   "speed_ratio", "deposit_flow_rate",
      "outlet_temperature",   "shutdown_time", "report",   "profile"};
  for (int k = 0; k <= Operation::kProfile; ++k) {
    if (job.says("operation", names[k])) return Operation::Kind(k);
  }
  job.refuse("operation");
}

}  // namespace

Operation::Operation(const Record& job, double* results, std::ptrdiff_t size, Examples& examples)
    : kind(kind_of(job)),
      line(job.part("line")),
      flow_(job.column("flow")),
      drop_(job.column("drop")),
      results_(results),
      size_(size),
      examples_(examples) {
  if ((kind == kDose && !line.dosing()) || (kind == kShutdownTime && !line.change))
    job.refuse("operation");
  if (kind < kReport) return;
  rows_ = job.integer("rows");
  line.prepare_reports();
}

const Column* Operation::given() const {
  if (line.change) return nullptr;  // Its curve may fold, and is smooth only to the march's error.
  return kind == kPressureDrop ? &flow_ : kind == kFlowRate ? &drop_ : nullptr;
}

RHEODUCT_INLINE Cases Operation::read_flow(Remarks& remarks) {
  const Cases flow = reader.read(flow_, kind == kDiameter);
  remarks.unanswered = abs(flow) > kLargestFlow;
  if (kind == kDiameter) remarks.unanswered = remarks.unanswered | (flow <= 0.0);
  return select(remarks.unanswered, 1.0, flow);
}

Guess Operation::foresee() {
  Remarks unused;
  if (line.change) {
    return {0.0, secant::rough_progress(line, read_flow(unused),
                                        clamp(reader.read(drop_), -kHuge, kHuge))};
  }
  if (kind == kFlowRate) return FlowSearch(line, clamp(reader.read(drop_), -kHuge, kHuge)).guess();
  const Cases flow = read_flow(unused);
  if (kind == kDiameter)
    return DiameterSearch(line, flow, clamp(reader.read(drop_), -kHuge, kHuge)).guess();
  Cases progress = 0.0;
  for (Bore& bore : line.bores) {
    progress = progress + bore.rough_progress(max(abs(flow) * bore.per_area, kLeastSpeed));
  }
  return {0.0, progress * (1.0 / line.bore_count())};
}

void Operation::finish(const Cases* start, Tally& tally) {
  Remarks remarks;
  const Cases flow = read_flow(remarks);
  Flags impossible = remarks.unanswered;
  const auto read_drop = [&] {
    const Cases drop = reader.read(drop_);
    impossible = impossible | (abs(drop) > kHuge);
    return select(impossible, 1.0, drop);
  };

  const std::uint64_t cases = (std::uint64_t{1} << reader.count()) - 1;
  Cases result = kNaN;
  switch (kind) {
    case kPressureDrop:
      result = line.pressure_drop(flow, remarks);
      break;
    case kFlowRate: {
      if (line.change) {
        result = secant::flow_rate(line, read_drop(), remarks);
        break;
      }
      const FlowSearch search(line, read_drop());
      result = search.solve(start ? *start : search.guess().place, remarks);
      break;
    }
    case kDiameter: {
      if (line.change) {
        result = secant::diameter(line, flow, read_drop(), remarks);
        break;
      }
      const DiameterSearch search(line, flow, read_drop());
      result = search.solve(start ? *start : search.guess().place, remarks);
      break;
    }
    case kDose:
      result = (line.change ? secant::dose : required_dose)(line, flow, read_drop(), remarks);
      break;
    case kRestartPressure:
      result = line.drop(line.starting_sum(flow < 0.0, &remarks), flow < 0.0);
      if (line.ends) line.inspect(0.0, flow < 0.0, result, remarks);
      break;
    case kTransitionFlow:
      result = kInfinity;
      for (Bore& bore : line.bores)
        result = min(result, bore.critical_speed(remarks) / bore.per_area);
      if (line.change) result = secant::transition_flow_rate(line, result);
      break;
    case kSlope:
      result = slope(flow, remarks);
      break;
    case kMargin:
      line.pressure_drop(flow, remarks);
      result = line.least_margin;
      break;
    case kSpeedRatio:
      result = required_speed(line, flow, read_drop(), remarks);
      break;
    case kDepositFlow:
      result = 0.0;
      line.change_elements([&](auto& each) { result = max(result, each.deposit_flow(remarks)); });
      break;
    case kOutletTemperature:
      line.pressure_drop(flow, remarks);
      result = line.leaving(flow < 0.0).temperature;
      break;
    case kShutdownTime:
      result = secant::shutdown_time(line, read_drop(), remarks);
      break;
    case kReport:
    case kProfile:
      result = record(flow, cases & ~(reader.missing | impossible).bits(), remarks);
      break;
  }

  remarks.unanswered = remarks.unanswered | impossible;
  const std::uint64_t wanted = cases & ~reader.missing.bits();
  if (remarks.add_to(tally, wanted, result) && line.ends) {
    remarks.each(wanted & ~remarks.unanswered.bits(), [&](int remark, int lane) {
      examples_.note(remark, first_ + (picks_ ? picks_[lane] : lane));
    });
  }
  if (kind < kReport) reader.write(results_, select(remarks.unanswered, kNaN, result));
}

// At no flow it is the limit from a forward one, which a yield stress or thinning makes infinite.
Cases Operation::slope(const Cases& flow, Remarks& remarks) {
  constexpr double kTrickle = 1e-30;
  if (line.change) line.change->looseness = 1e-3;  // Its slope is a difference.
  const Flags still = flow == 0.0;
  const Cases moving = select(still, kTrickle, flow);
  const Cases slope = line.pressure_drop<Sloped>(moving, remarks).slope / moving;
  if (!any(still)) return slope;
  Remarks unused;
  const Cases nearer = select(still, 1e-10 * kTrickle, flow);
  const Cases further = line.pressure_drop<Sloped>(nearer, unused).slope / nearer;
  remarks.keep_only(!still);
  const Flags unbounded = (further - slope > 1e-6 * abs(slope)) & (slope > 0.0);
  const Flags blocks = line.slurry ? line.slurry->solids.settle : Flags{};
  return select(still, select(unbounded | blocks, kInfinity, further), slope);
}

Cases Operation::record(const Cases& flow, std::uint64_t lanes, Remarks& remarks) {
  const Sheet sheet(results_, rows_, size_, first_, lanes);
  ReportRecorder report(sheet);
  ProfileRecorder profile(sheet);
  line.observer = kind == kReport ? static_cast<Observer*>(&report) : &profile;
  const Cases drop = line.pressure_drop(flow, remarks);
  line.observer = nullptr;
  return drop;
}

}  // namespace rheoduct::RHEODUCT_ISA
