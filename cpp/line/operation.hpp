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
    kSlope,
    kMargin,
    kSpeedRatio,
    kDepositFlow,
    kOutletTemperature,
    kShutdownTime,
    kReport,
    kProfile
  };

  const Kind kind;
  Line line;
  CaseReader<Cases> reader;

  // `results` has `size` cases, or for a report or a profile that many for each field and row.
  Operation(const Record& job, double* results, std::ptrdiff_t size, Examples& examples);

  // Reads the cases first + picks[k], or those from `first` on if `picks` is null.
  RHEODUCT_INLINE void load(std::ptrdiff_t first, const int* picks, int count) {
    reader.move_to(first, picks, count);
    first_ = first, picks_ = picks;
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
  Cases slope(const Cases& flow, Remarks& remarks);
  Cases record(const Cases& flow, std::uint64_t lanes, Remarks& remarks);

  Column flow_{}, drop_{};
  double* results_;
  std::ptrdiff_t size_, rows_ = 0;
  Examples& examples_;
  std::ptrdiff_t first_ = 0;
  const int* picks_ = nullptr;
};

}  // namespace rheoduct::RHEODUCT_ISA
