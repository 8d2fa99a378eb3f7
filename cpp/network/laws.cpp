#include "network/laws.hpp"

#include "line/inverse.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

constexpr int kLanes = Cases::kLanes;
constexpr double kTypicalSpeed = 0.3;  // m/s
// A curved fluid starts from its last trial if each vector of links has a Line of its own, which
// takes about a kilobyte a link.
constexpr int kMostLinksKept = 20'000;

RHEODUCT_INLINE Cases read(const PerLink& from, int first, int count) {
  return Cases::load(reinterpret_cast<const char*>(from.links() + first), sizeof(double), count);
}

RHEODUCT_INLINE void write(PerLink& to, int first, int count, const Cases& values) {
  values.store(reinterpret_cast<char*>(to.links() + first), sizeof(double), count);
}

Cases pumped_flow(Line& line, const Cases& fall) {
  Remarks remarks;
  const FlowSearch search(line, fall * line.fluid.density);
  const Cases flow = search.solve(search.guess().place, remarks, 1e-3);
  return select(remarks.unanswered, 0.0, flow);
}

// With pumps, the flow that takes up half their shut-off head.
Cases typical_flow(Line& line, const Sum<Cases>& start) {
  Cases per_area = 0.0;
  for (const Bore& bore : line.bores) per_area = max(per_area, bore.per_area);
  const Cases pumped = line.has_pump ? pumped_flow(line, start.loss - 0.5 * start.gain) : 0.0;
  return select(pumped > 0.0, pumped, kTypicalSpeed / per_area);
}

}  // namespace

struct Laws::Run {
  Record record;
  int group, first, count, first_in_graph;
  std::vector<std::unique_ptr<Line>> lines;  // One for each vector of links, or one for all.
  CaseReader<Cases> reader;
  Tally tally;
};

Laws::Laws(const network::Job& job, int first_link, int links)
    : ahead(links, kInfinity),  // The lanes beyond the last link are as if shut.
      astern(links, -1),
      lift(links),
      typical(links, -1),
      head(links, -2),
      growth(links, 1),
      loss(links, 2),
      job_(job) {
  for (int k = 0; k < static_cast<int>(job.groups.size()); ++k) {
    const network::Group& group = job.groups[k];
    const int first = group.first - first_link;
    if (first < 0 || first >= links) continue;
    runs_.emplace_back(
        new Run{group.line.on(stage_), k, first, group.count, group.first, {}, {}, {}});
    Run& run = *runs_.back();
    run.lines.push_back(std::make_unique<Line>(run.record));
    if (run.lines[0]->fluid.direct || links > kMostLinksKept || first_link > 0) continue;
    for (int done = kLanes; done < run.count; done += kLanes) {
      run.lines.push_back(std::make_unique<Line>(run.record));
    }
  }
}

Laws::~Laws() = default;

// Calls each(line, its first link, their count). With `reads`, the case is new.
template <class Each>
RHEODUCT_INLINE void Laws::each_vector(Run& run, bool reads, Each each) {
  const bool shared = run.lines.size() == 1 && run.count > kLanes;
  for (int done = 0; done < run.count; done += kLanes) {
    const int count = run.count - done < kLanes ? run.count - done : kLanes;
    Line& line = *run.lines[shared ? 0 : done / kLanes];
    if (reads && (done == 0 || !shared)) run.reader = {};
    if (reads || shared) {
      run.reader.move_to(done, count);
      line.update(run.reader), line.forget();
    }
    each(line, run.first + done, count);
  }
}

bool Laws::show(std::ptrdiff_t index) {
  if (shown_ && !stage_.varies()) return false;
  stage_.show(index);
  shown_ = true, has_nan_ = false;
  for (const auto& run : runs_) {
    each_vector(*run, true, [&](Line& line, int first, int count) {
      has_nan_ |= any(run->reader.missing);
      const Sum<Cases> forwards = line.starting_sum({});
      const Cases held_back = line.has_step ? line.starting_sum(!Flags{}).loss : forwards.loss;
      write(ahead, first, count, forwards.loss - forwards.gain);
      write(astern, first, count, -held_back);
      write(lift, first, count, forwards.gain);
      write(typical, first, count, typical_flow(line, forwards));
    });
    for (int k = 0; k < run->count; ++k) {
      const int way = job_.graph.ways[run->first_in_graph + k], link = run->first + k;
      if (way > 0) astern.links()[link] = -kInfinity;
      if (way < 0) ahead.links()[link] = kInfinity, typical.links()[link] *= -1;
    }
  }
  return true;
}

void Laws::forget() {
  for (const auto& run : runs_) {
    for (const auto& line : run->lines) line->forget();
  }
}

void Laws::evaluate(const PerLink& flow, const PerLink& noted) {
  for (const auto& run : runs_) {
    run->tally = {};
    each_vector(*run, false, [&](Line& line, int first, int count) RHEODUCT_INLINE_LAMBDA {
      const Cases signed_rate = read(flow, first, count), rate = abs(signed_rate);
      const Flags backwards = signed_rate < 0.0;
      Trial trial;
      if (!line.fluid.direct) trial.place = ln(rate);
      Remarks remarks;
      const Sum<Sloped> sum = line.sum<Sloped>({rate, rate}, backwards, trial, remarks);
      const Sloped fall = select(backwards, -sum.loss, sum.loss) + (sum.kinetic - sum.gain);
      write(head, first, count, fall.value);
      write(growth, first, count, select(backwards, -fall.slope, fall.slope));
      write(loss, first, count, sum.loss.value);
      const std::uint64_t wanted = (!(read(noted, first, count) == 0.0)).bits();
      remarks.add_to(run->tally, wanted & ((std::uint64_t{1} << count) - 1), fall.value);
    });
  }
}

void Laws::invert_pumps(const PerLink& fall, PerLink& flow) {
  for (const auto& run : runs_) {
    if (!run->lines[0]->has_pump) continue;
    each_vector(*run, false, [&](Line& line, int first, int count) {
      write(flow, first, count, pumped_flow(line, read(fall, first, count)));
    });
  }
}

bool Laws::add_remarks(std::uint32_t* remarks) const {
  bool converged = true;
  for (const auto& run : runs_) {
    converged &= run->tally.unconverged == 0;
    for (int k = 0; k < kRemarks; ++k) remarks[run->group] |= (run->tally.remarks[k] > 0) << k;
  }
  return converged;
}

}  // namespace rheoduct::RHEODUCT_ISA
