#include "line/operation.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

Operation::Kind kind_of(const Record& job) {
  constexpr const char* names[] = {"pressure_drop", "flow_rate",        "diameter",
                                   "dose",          "restart_pressure", "transition_flow_rate",
                                   "report"};
  for (int k = 0; k <= Operation::kReport; ++k) {
    if (job.says("operation", names[k])) return Operation::Kind(k);
  }
  job.refuse("operation");
}

}  // namespace

Operation::Operation(const Record& job, double* results, std::ptrdiff_t size)
    : kind(kind_of(job)),
      line(job.part("line")),
      flow_(job.column("flow")),
      drop_(job.column("drop")),
      results_(results),
      size_(size) {
  if (kind == kDose && !line.dosing()) job.refuse("operation");
  if (kind != kReport) return;
  for (Bore& bore : line.bores) bore.wants_share = bore.wants_wall_rate = bore.wants_laminar = true;
}

const Column* Operation::given() const {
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

  Cases result = kNaN;
  switch (kind) {
    case kPressureDrop:
      result = line.pressure_drop(flow, remarks);
      break;
    case kFlowRate: {
      const FlowSearch search(line, read_drop());
      result = search.solve(start ? *start : search.guess().place, remarks);
      break;
    }
    case kDiameter: {
      const DiameterSearch search(line, flow, read_drop());
      result = search.solve(start ? *start : search.guess().place, remarks);
      break;
    }
    case kDose:
      result = required_dose(line, flow, read_drop(), remarks);
      break;
    case kRestartPressure:
      result = line.drop(line.starting_sum(flow < 0.0), flow < 0.0);
      break;
    case kTransitionFlow:
      result = kInfinity;
      for (Bore& bore : line.bores)
        result = min(result, bore.critical_speed(remarks) / bore.per_area);
      break;
    case kReport:
      result = report(flow, remarks);
      break;
  }

  remarks.unanswered = remarks.unanswered | impossible;
  const std::uint64_t cases = (std::uint64_t{1} << reader.count()) - 1;
  remarks.add_to(tally, cases & ~reader.missing.bits(), result);
  if (kind != kReport) reader.write(results_, select(remarks.unanswered, kNaN, result));
}

Cases Operation::report(const Cases& flow, Remarks& remarks) {
  const Cases rate = abs(flow);
  const Flags backwards = flow < 0.0, refused = remarks.unanswered;
  const Trial trial;
  Cases loss = 0.0;
  line.forget();
  for (int k = 0; k < line.bore_count(); ++k) {
    const Cases speed = rate * line.bores[k].per_area;
    Flow<Cases> state;
    line.bores[k].flow(state, speed, trial, remarks);
    const LocalLaw wall = line.bores[k].local_law(state);
    Stream<Cases> stream{state, rate, speed, backwards, trial, remarks, line.dosing(), kNaN};
    const Cases own_dose = line.dosing() ? Cases(line.dosing()->dose) : Cases(0.0);
    line.visit_bore(k, stream, own_dose, [&](const auto& element, int place) {
      Sum<Cases> sum;
      element.add(sum, stream);
      loss = loss + sum.loss;
      const Cases fields[Reported::kFields] = {sum.loss,           sum.kinetic,
                                               sum.gain,           element.speed(stream),
                                               1.0 / state.per_re, element.friction(stream),
                                               state.index,        state.progress,
                                               stream.share(),     stream.dose,
                                               state.wall_rate,    wall.re,
                                               wall.index};
      write_fields(fields, place, refused);
    });
  }
  return loss;
}

void Operation::write_fields(const Cases* fields, int place, const Flags& refused) {
  for (std::ptrdiff_t field = 0; field < Reported::kFields; ++field) {
    reader.write(results_ + (field * line.element_count() + place) * size_,
                 select(refused, kNaN, fields[field]));
  }
}

}  // namespace rheoduct::RHEODUCT_ISA
