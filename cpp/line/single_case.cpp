// One case after another, for a line that is kept ready.
//
// A full vector would spend most of its time on idle lanes. So a complete build compiles this file,
// and all that it calls, once more with one register of cases. The results are the same bit for
// bit.
#include "line/inverse.hpp"

#ifndef RHEODUCT_NARROW_COPY_OF
#define RHEODUCT_NARROW_COPY_OF RHEODUCT_ISA
#endif

namespace rheoduct::RHEODUCT_ISA {

class KeptLine : public SingleCase {
 public:
  explicit KeptLine(const Record& line) : line_(line) {
    CaseReader<Cases> reader;
    reader.move_to(0, 1);
    line_.update(reader);
    complete_ = !any(reader.missing);
  }

  double pressure_drop(double flow) override {
    if (!(scalar::abs(flow) <= kLargestFlow)) return kNaN;
    Remarks remarks;
    return if_plain(line_.pressure_drop(flow, remarks), remarks);
  }

  double flow_rate(double drop) override {
    if (!(scalar::abs(drop) <= kHuge)) return kNaN;
    Remarks remarks;
    const FlowSearch search(line_, drop);
    return if_plain(search.solve(search.guess().place, remarks), remarks);
  }

 private:
  double if_plain(const Cases& result, const Remarks& remarks) const {
    const bool plain = complete_ && remarks.of_lane(0) == 0 && !any(remarks.unanswered) &&
                       remarks.notes.unconverged_lanes() == 0;
    return plain ? result.lane(0) : kNaN;
  }

  Line line_;
  bool complete_;
};

}  // namespace rheoduct::RHEODUCT_ISA

namespace rheoduct::RHEODUCT_NARROW_COPY_OF {

RHEODUCT_SINGLE_CASE { return std::make_unique<RHEODUCT_ISA::KeptLine>(line); }

}  // namespace rheoduct::RHEODUCT_NARROW_COPY_OF
