// The links of one structure, as the files of Laws see them.
#pragma once

#include "line/line.hpp"
#include "network/fixed_laws.hpp"
#include "network/laws.hpp"

namespace rheoduct::RHEODUCT_ISA {

struct Laws::Run {
  Record record;
  int group, first, count, first_in_graph;
  std::vector<std::unique_ptr<Line>> lines;  // One for each vector of links, or one for all.
  CaseReader<Cases> reader;
  std::optional<OutletLaw> outlet;  // In place of the lines.
  std::optional<LossCurve> curve;   // Besides them.

  bool has_pump() const { return !outlet && lines[0]->has_pump; }
};

// What there is to say of a vector of links.
struct Laws::Noted {
  Remarks remarks;
  std::uint64_t lanes;
  int group, first;
};

// Calls each(line, its first link, their count). With `reads`, the case is new.
template <class Each>
RHEODUCT_INLINE void Laws::each_vector(Run& run, bool reads, Each each) {
  constexpr int kLanes = Cases::kLanes;
  if (run.outlet) return;
  const bool shared = run.lines.size() == 1 && run.count > kLanes;
  for (int done = 0; done < run.count; done += kLanes) {
    const int count = run.count - done < kLanes ? run.count - done : kLanes;
    Line& line = *run.lines[shared ? 0 : done / kLanes];
    if (reads && (done == 0 || !shared)) run.reader = {};
    if (reads || shared || carriage) {
      run.reader.move_to(done, count);
      line.update(run.reader), line.forget();
    }
    each(line, run.first + done, count);
  }
}

}  // namespace rheoduct::RHEODUCT_ISA
