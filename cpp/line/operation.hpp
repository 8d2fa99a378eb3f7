// The questions that a line answers, each for one vector of cases at a time.
#pragma once

#include "line/inverse.hpp"

namespace rheoduct::RHEODUCT_ISA {

class Operation {
 public:
  enum Kind {
    kPressureDrop,
    kFlowRate,
    kDiameter,
    kDose,
    kRestartPressure,
    kTransitionFlow,
    kReport
  };

  const Kind kind;
  Line line;
  CaseReader<Cases> reader;

  // `results` has `size` cases, or for a report that many for each field and element.
  Operation(const Record& job, double* results, std::ptrdiff_t size);

  // Reads the cases first + picks[k], or those from `first` on if `picks` is null.
  RHEODUCT_INLINE void load(std::ptrdiff_t first, const int* picks, int count) {
    reader.move_to(first, picks, count);
    if (reader.changing()) line.update(reader);
  }

  // Where an inverse would start, and how far the cases are through transition.
  Guess foresee();
  // Answers the cases that are loaded, from a start that foresee() gave, if there is one.
  void finish(const Cases* start, Tally& tally);

  // The one column that the answer may be tabulated against, if there is one.
  const Column* given() const;

 private:
  RHEODUCT_INLINE Cases read_flow(Remarks& remarks);
  Cases report(const Cases& flow, Remarks& remarks);
  void write_fields(const Cases* fields, int place, const Flags& refused);

  Column flow_{}, drop_{};
  double* results_;
  std::ptrdiff_t size_;
};

}  // namespace rheoduct::RHEODUCT_ISA
