// A line of pipes and local losses: its pressure drop, and the inverses of that.
#include <memory>

#include "kernels/pipe.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

// Below this speed, in m/s, the loss falls linearly to zero; Re would underflow.
constexpr double kLeastSpeed = 1e-100;
constexpr double kInverseTolerance = 1e-11;

struct Segment {
  PipeCases pipe;
  Cases area, per_area, length, diameters, laminar_loss, loss[2], polymer_loss[2];

  void update(const PipeSpec& spec, const FluidCases& fluid, bool fluid_changed,
              LineCaseReader& reader) {
    const bool resized = pipe.update(spec, fluid, fluid_changed, reader);
    if (reader.update(length, spec.length) || resized) diameters = length * pipe.per_diameter;
    if (reader.update(area, spec.area)) per_area = 1.0 / area;
    reader.update(laminar_loss, spec.laminar_loss);
    bool polymer_changed = false;
    for (int way = 0; way < 2; ++way) {
      reader.update(loss[way], spec.loss[way]);
      polymer_changed |= reader.update(polymer_loss[way], spec.polymer_loss[way], 0);
    }
    if (polymer_changed) {
      pipe.wants_share = fluid.polymer != Polymer::kNone &&
                         !all((polymer_loss[0] == 0.0) & (polymer_loss[1] == 0.0));
    }
  }
};

class LineCases {
 public:
  explicit LineCases(const LineSpec& spec) : spec_(spec), segments_(new Segment[spec.pipe_count]) {}

  // Reads what differs from the last vector of cases, and recomputes what follows from it.
  void update(LineCaseReader& reader) {
    const bool fluid_changed = fluid_.update(spec_, reader);
    reader.update(acceleration_, spec_.acceleration, 0);
    reader.update(static_head_, spec_.static_head, 0);
    for (int k = 0; k < spec_.pipe_count; ++k) {
      segments_[k].update(spec_.pipes[k], fluid_, fluid_changed, reader);
    }
  }

  RHEODUCT_INLINE Cases pressure_drop(Notes<Cases>& notes, Cases flow) {
    const Cases lost = loss(notes, abs(flow), flow < 0.0);
    notes.outside(outside_);
    const Cases reversible = fma(0.5 * acceleration_, square(flow), static_head_);
    return fluid_.density * (select(flow < 0.0, -lost, lost) + reversible);
  }

  // The flow runs from the higher piezometric pressure to the lower. Where a wider outlet recovers
  // pressure, two flows may give one drop, or none: this is the smaller, or NaN.
  Cases flow_rate(Notes<Cases>& notes, Cases drop, Flags& unreachable) {
    const Cases net = (drop - fluid_.density * static_head_) / fluid_.density, target = abs(net);
    const Flags backwards = net < 0.0;
    const Cases kinetic = select(backwards, -0.5 * acceleration_, 0.5 * acceleration_);
    Cases recovery = 0.0;
    const auto surplus = [&](Cases ln_flow) {
      const Cases flow = exp(ln_flow),
                  spent = fma(max(kinetic, 0.0), square(flow), loss(notes, flow, backwards));
      return clamp(log(spent / fma(recovery, square(flow), target)), -1500.0, 1500.0);
    };

    const Cases ln_area = -log(segments_[0].per_area);
    const Cases least = ln_area + (yields() ? -200.0 : -690.0);
    Flags at_rest = target == 0.0;
    if (yields()) at_rest = at_rest | (surplus(least) >= 0.0);
    const Cases guess = ln_area + 0.5 * log(target / fma(segments_[0].diameters, 0.01, 0.5));
    constexpr double most = constant_log(kLargestFlow);
    LineRoot<Cases> root =
        secant_root<Cases>(surplus, clamp(select(at_rest, least, guess), least, most), 1.8, least,
                           most, kInverseTolerance, at_rest);
    at_rest = at_rest | (root.x <= least);

    // That flow is too small by what the recovery adds, so the search goes on upwards from it.
    if (const Flags recovers = (kinetic < 0.0) & !at_rest; any(recovers)) {
      recovery = max(-kinetic, 0.0);
      const LineRoot<Cases> further = secant_root<Cases>(
          surplus, root.x, 2.0, root.x - 1.0, root.x + 15.0, kInverseTolerance, !recovers, 0.125);
      root = {further.x, root.found & further.found};
    }
    unreachable = !(root.found | at_rest);
    notes.outside(outside_ & !at_rest & !unreachable);
    return select(at_rest, 0.0, select(backwards, -exp(root.x), exp(root.x)));
  }

  Cases diameter(Notes<Cases>& notes, Cases flow, Cases drop, Cases roughness, Flags& unreachable) {
    Segment& segment = segments_[0];
    const auto surplus = [&](Cases ln_diameter) {
      const Cases bore = exp(ln_diameter);
      segment.pipe.set_diameter(bore);
      segment.per_area = 4 / kPi / square(bore);
      segment.diameters = segment.length * segment.pipe.per_diameter;
      return clamp(log(drop / (fluid_.density * loss(notes, flow, {}))), -1500.0, 1500.0);
    };
    const Cases least = max(log(2.0 * roughness), -100.0);
    const Cases guess = 0.2 * log(0.016 * fluid_.density * segment.length / drop) + 0.4 * log(flow);
    const LineRoot<Cases> root = secant_root<Cases>(surplus, clamp(guess, least, 100.0), 4.8, least,
                                                    100.0, kInverseTolerance);
    unreachable = !root.found;
    notes.outside(outside_ & root.found);
    return exp(root.x);
  }

  PipeFlow pipe_state(Notes<Cases>& notes, Cases flow) {
    Segment& segment = segments_[0];
    segment.pipe.wants_share = true;
    return segment.pipe.at(notes, max(abs(flow) * segment.per_area, kLeastSpeed));
  }

 private:
  bool yields() const { return spec_.model == FluidModel::kHerschelBulkley && !spec_.power_law; }

  // The energy lost by a kilogram, for a flow of zero or more.
  __attribute__((noinline)) Cases loss(Notes<Cases>& notes, Cases flow, Flags backwards) {
    Cases total = 0.0;
    Flags outside{};
    for (int k = 0; k < spec_.pipe_count; ++k) {
      const Segment& segment = segments_[k];
      const Cases speed = flow * segment.per_area, law_speed = max(speed, kLeastSpeed);
      const PipeFlow state = segment.pipe.at(notes, law_speed);
      Cases heads = select(backwards, segment.loss[1], segment.loss[0]);
      if (segment.pipe.wants_share) {
        heads = fma(state.share,
                    select(backwards, segment.polymer_loss[1], segment.polymer_loss[0]), heads);
      }
      heads =
          fma(state.f, segment.diameters, fma(segment.laminar_loss, reciprocal(state.re), heads));
      total = fma(heads * law_speed, speed, total);
      outside = outside | state.outside;
    }
    outside_ = outside;
    return 0.5 * total;
  }

  const LineSpec& spec_;
  std::unique_ptr<Segment[]> segments_;
  FluidCases fluid_;
  Cases acceleration_, static_head_;
  Flags outside_;
};

}  // namespace

RHEODUCT_RUN_LINE {
  LineCases cases(line);
  LineCaseReader reader;
  for (const std::ptrdiff_t end = first + count; first < end; first += Cases::kLanes) {
    const int lanes = end - first < Cases::kLanes ? end - first : Cases::kLanes;
    reader.move_to(first, lanes);
    if (reader.changing()) cases.update(reader);
    Notes<Cases> notes(lanes);
    const auto store = [&](int k, Cases value) __attribute__((always_inline)) {
      char* place = reinterpret_cast<char*>(results[k] + first);
      prefetch<Cases>(place);
      select(reader.missing, kNaN, value).store(place, sizeof(double), lanes);
    };

    Cases flow = reader.read(line.flow, 0);
    Flags unreachable = abs(flow) > kLargestFlow;
    flow = select(unreachable, 0.0, flow);

    Cases result;
    if (operation == LineOperation::kPressureDrop) {
      result = cases.pressure_drop(notes, flow);
    } else if (operation == LineOperation::kFlowRate) {
      result = cases.flow_rate(notes, reader.read(line.drop), unreachable);
    } else if (operation == LineOperation::kDiameter) {
      result = cases.diameter(notes, select(reader.missing, 1.0, flow), reader.read(line.drop),
                              reader.read(line.pipes[0].roughness, 0), unreachable);
    } else {
      const PipeFlow state = cases.pipe_state(notes, flow);
      const Cases rest[] = {state.law_re, state.f, state.index, state.progress, state.share};
      for (int k = 1; k < kPipeStateSize; ++k) store(k, rest[k - 1]);
      result = state.re;
    }

    if (any(reader.missing | unreachable | !(result == result))) {
      notes.keep_only(!reader.missing);
      tally.invalid += notes.count(unreachable);
      notes.keep_only(!unreachable);
      notes.unconverged(!(result == result));
      reader.missing = reader.missing | unreachable;
    }
    notes.add_to(tally);
    store(0, result);
  }
}

}  // namespace rheoduct::RHEODUCT_ISA
