#include "line/inverse.hpp"
#include "network/run.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

constexpr int kLanes = Cases::kLanes;
constexpr double kTypicalSpeed = 0.3, kUsualGain = 600;  // m/s and J/kg
// A curved fluid starts from its last trial if each vector of links has a Line of its own, which
// takes about a kilobyte a link.
constexpr int kMostLinksKept = 20'000;

// While it lives, a line's fluid stays as it enters.
class Unchanging {
 public:
  explicit Unchanging(Line& line) : line_(line), change_(std::move(line.change)) {}
  ~Unchanging() { line_.change = std::move(change_); }

 private:
  Line& line_;
  std::unique_ptr<Change> change_;
};

Cases pumped_flow(Line& line, const Cases& fall) {
  Remarks remarks;
  const FlowSearch search(line, fall * line.fluid.density);
  const Cases flow = search.solve(search.guess().place, remarks, 1e-3);
  return select(remarks.unanswered, 0.0, flow);
}

// With pumps, the flow that takes up half their shut-off head. A pump of constant power would be
// all but shut there, so no more is left than a usual pump gives.
Cases typical_flow(Line& line, const Sum<Cases>& start) {
  Cases per_area = 0.0;
  for (const Bore& bore : line.bores) per_area = max(per_area, bore.per_area);
  const Cases pumped =
      line.has_pump ? pumped_flow(line, start.loss - min(0.5 * start.gain, kUsualGain)) : 0.0;
  return select(pumped > 0.0, pumped, kTypicalSpeed / per_area);
}

}  // namespace

Laws::Laws(const network::Job& job, int first_link, int links)
    : ahead(links, kInfinity),  // The lanes beyond the last link are as if shut.
      astern(links, -1),
      lift(links),
      still(links),
      typical(links, -1),
      head(links, -2),
      growth(links, 1),
      loss(links, 2),
      job_(job),
      first_link_(first_link) {
  if (job.mixes()) carriage.emplace(links);
  for (int k = 0; k < static_cast<int>(job.groups.size()); ++k) {
    const network::Group& group = job.groups[k];
    const int first = group.first - first_link;
    if (first < 0 || first >= links) continue;
    for (int p = 0; carriage && p < network::kPassengers; ++p) {
      stage_.supply(network::kEnteringNames[p], carriage->of[p].entering.links() + first);
    }
    runs_.emplace_back(
        new Run{group.line.on(stage_), k, first, group.count, group.first, {}, {}, {}, {}});
    Run& run = *runs_.back();
    if (run.record.has("outlet")) {
      run.outlet.emplace(run.record.part("outlet"));
      continue;
    }
    if (run.record.has("loss_curve")) run.curve.emplace(run.record.part("loss_curve"));
    run.lines.push_back(std::make_unique<Line>(run.record));
    if (run.lines[0]->fluid.direct || links > kMostLinksKept || first_link > 0) continue;
    for (int done = kLanes; done < run.count; done += kLanes) {
      run.lines.push_back(std::make_unique<Line>(run.record));
    }
  }
}

Laws::~Laws() = default;

template <class Each>
RHEODUCT_INLINE void Laws::each_vector_of_outlets(Run& run, Each each) {
  run.reader = {};
  for (int done = 0; done < run.count; done += kLanes) {
    const int count = run.count - done < kLanes ? run.count - done : kLanes;
    run.reader.move_to(done, count);
    run.outlet->update(run.reader);
    each(*run.outlet, run.first + done, count);
  }
}

bool Laws::show(std::ptrdiff_t index) {
  if (shown_ && !stage_.varies() && !carriage) return false;
  stage_.show(index);
  shown_ = true, has_nan_ = false;
  for (const auto& run : runs_) {
    each_vector(*run, true, [&](Line& line, int first, int count) {
      has_nan_ |= any(run->reader.missing);
      const Unchanging unchanging(line);
      const Sum<Cases> forwards = line.starting_sum({});
      const Cases held_back = line.has_step ? line.starting_sum(!Flags{}).loss : forwards.loss;
      const Cases opening = run->curve ? run->curve->loss(0.0).value : 0.0;
      write(ahead, first, count, forwards.loss + opening - forwards.gain);
      write(astern, first, count, -held_back - opening);
      write(lift, first, count, forwards.gain), write(still, first, count, -forwards.gain);
      write(typical, first, count, typical_flow(line, forwards));
    });
    if (run->outlet) {
      each_vector_of_outlets(*run, [&](const OutletLaw& law, int first, int count) {
        has_nan_ |= any(run->reader.missing);
        write(ahead, first, count, 0.0), write(astern, first, count, 0.0);
        write(typical, first, count, law.flow);
      });
    }
    for (int k = 0; k < run->count; ++k) {
      const int way = job_.graph.ways[run->first_in_graph + k], link = run->first + k;
      if (way > 0) astern.links()[link] = -kInfinity;
      if (way < 0) ahead.links()[link] = kInfinity, typical.links()[link] *= -1;
    }
  }
  return true;
}

bool Laws::keep_slurry_rising(bool only_rises) {
  bool changed = false;
  for (const auto& run : runs_) {
    for (const auto& line : run->lines) {
      if (line->slurry)
        changed |= std::exchange(line->slurry->solids.only_rises, only_rises) != only_rises;
    }
  }
  return changed;
}

void Laws::forget() {
  for (const auto& run : runs_) {
    for (const auto& line : run->lines) line->forget();
  }
}

void Laws::evaluate(const PerLink& flow, const PerLink& noted) {
  noted_.clear(), converged_ = true;
  const bool carries = carriage && carriage->is_on;
  if (carries) evaluate_carrying(flow, noted);
  for (const auto& run : runs_) {
    if (run->outlet) {
      each_vector_of_outlets(*run, [&](const OutletLaw& law, int first, int count) {
        const Cases rate = read(flow, first, count);
        const Sloped lost = law.loss(abs(rate));
        write(head, first, count, select(rate < 0.0, -lost.value, lost.value));
        write(growth, first, count, lost.slope), write(loss, first, count, lost.value);
      });
    }
    if (carries) continue;
    each_vector(*run, false, [&](Line& line, int first, int count) RHEODUCT_INLINE_LAMBDA {
      const Unchanging unchanging(line);
      const Cases signed_rate = read(flow, first, count), rate = abs(signed_rate);
      const Flags backwards = signed_rate < 0.0;
      Trial trial;
      if (!line.fluid.direct) trial.place = ln(rate);
      Remarks remarks;
      Sum<Sloped> sum = line.sum<Sloped>({rate, rate}, backwards, trial, remarks);
      if (run->curve) sum.loss = sum.loss + run->curve->loss(rate);
      const Sloped fall = select(backwards, -sum.loss, sum.loss) + (sum.kinetic - sum.gain);
      write(head, first, count, fall.value);
      write(growth, first, count, select(backwards, -fall.slope, fall.slope));
      write(loss, first, count, sum.loss.value);
      const std::uint64_t wanted = (!(read(noted, first, count) == 0.0)).bits() & lanes_of(count);
      note(*run, remarks, wanted, first, fall.value);
    });
  }
}

void Laws::note(const Run& run, const Remarks& remarks, std::uint64_t lanes, int first,
                const Cases& fall) {
  if (Tally tally; remarks.add_to(tally, lanes, fall)) {
    converged_ &= tally.unconverged == 0;
    noted_.push_back({remarks, lanes, run.group, first});
  }
}

void Laws::invert_pumps(const PerLink& fall, PerLink& flow) {
  for (const auto& run : runs_) {
    if (!run->has_pump()) continue;
    each_vector(*run, false, [&](Line& line, int first, int count) {
      const Unchanging unchanging(line);
      write(flow, first, count, pumped_flow(line, read(fall, first, count)));
    });
  }
}

// The rule is that of a line's FlowSearch, for the fall of head that the network leaves the link.
void Laws::remark_on_pumps(const PerLink& flow, const PerLink& fall, double noise) {
  for (const auto& run : runs_) {
    if (!run->has_pump()) continue;
    each_vector(*run, false, [&](Line& line, int first, int count) {
      const Cases surplus = read(fall, first, count) - read(ahead, first, count);
      const Flags still = read(flow, first, count) == 0.0, stuck = surplus < -noise;
      Remarks remarks;
      // A pump at rest whose head sets the pressure behind it is at the start of its curve.
      if (const Flags at_shut_off = still & (surplus >= -noise);
          at_shut_off.bits() & lanes_of(count)) {
        line.forget();
        line.sum<Cases>(1e-9 * read(typical, first, count), {}, {}, remarks);
        remarks.keep_only(at_shut_off);
      }
      remarks.add(kWeakPump, still & stuck), remarks.add(kNoRestart, stuck & !still);
      noted_.push_back({remarks, lanes_of(count), run->group, first});
    });
  }
}

bool Laws::add_remarks(std::uint32_t* remarks) const {
  for (const Noted& noted : noted_) {
    for (std::uint64_t left = noted.lanes; left != 0; left &= left - 1) {
      const int lane = scalar::lowest_bit(left);
      const std::uint32_t own = noted.remarks.of_lane(lane);
      std::atomic<std::uint32_t>& known = job_.link_remarks[first_link_ + noted.first + lane];
      if (own & ~known.load(std::memory_order_relaxed)) known |= own;
      remarks[noted.group] |= own;
    }
  }
  return converged_;
}

}  // namespace rheoduct::RHEODUCT_ISA
