// The cases that share a vector. They have one grid, but each has its own time step.
#pragma once

#include "runtime/record.hpp"
#include "runtime/vector.hpp"

namespace rheoduct::RHEODUCT_ISA::surge {

// The nodes of a time step are independent, which fills the pipelines without a second register.
using Lanes = Vec<1>;
using LaneFlags = Lanes::Flags;
constexpr int kLanes = Lanes::kLanes;

struct Batch {
  int cases[kLanes];  // The lanes beyond `count` repeat the last.
  int count;
  std::ptrdiff_t total;  // Of the job's cases.

  RHEODUCT_NOINLINE Lanes read(const Record& from, const char* name) const {
    const Column column = from.column(name);
    return Lanes::pick(column.data, column.stride, cases);
  }

  // Of a table that has a number for every case in each row.
  int rows(const Table& table) const { return table.size / total; }
  RHEODUCT_NOINLINE Lanes read(const Table& table, std::ptrdiff_t row) const {
    const double* const first = table.data + row * total;
    return Lanes::pick(reinterpret_cast<const char*>(first), sizeof(double), cases);
  }
};

// What every part of a line needs to know of its cases.
struct Conditions {
  const Batch& batch;
  Lanes flow, step;  // The steady flow, and the time from one visit of a node to the next.
  Lanes unit_flow;   // The steady flow, unless that is zero.
  // The flows at which losses were sampled, over `unit_flow`. The first is a mere trickle.
  Table ratios;
  int unit_sample;  // Where that ratio is 1.

  Conditions(const Record& job, const Batch& cases)
      : batch(cases),
        flow(cases.read(job, "flow")),
        step(cases.read(job, "step")),
        unit_flow(cases.read(job, "unit_flow")),
        ratios(job.table("ratios")),
        unit_sample(job.integer("unit_sample")) {}
};

struct Extremes {
  Lanes highest, lowest;

  RHEODUCT_INLINE void include(Lanes pressure) {
    highest = max(highest, pressure), lowest = min(lowest, pressure);
  }
};

}  // namespace rheoduct::RHEODUCT_ISA::surge
