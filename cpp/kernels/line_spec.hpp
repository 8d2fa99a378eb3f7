// A line and its fluid as columns of numbers, and the operations on them.
#pragma once

#include "kernels/fluid_model.hpp"
#include "runtime/record.hpp"

namespace rheoduct {

constexpr double kSeriesReach = 23;

// A pipe with the local losses that are reckoned on its velocity.
struct PipeSpec {
  Column length, area, diameter, roughness;
  Column f_re;  // Laminar f·Re_g of a power-law fluid in this section.

  Column laminar_loss;     // K₁ in K = K₁/Re + K∞
  Column loss[2];          // K∞ forwards and backwards
  Column polymer_loss[2];  // What maximum drag reduction adds to K∞

  // For a flow curve that is no power law: ln(τ / τ in a round pipe) at the same nominal shear
  // rate, as a Chebyshev series in asinh(z) / asinh(kSeriesReach), z = offset + scale ln Γ.
  bool plates;
  int terms;
  const Column* series;
  Column offset, scale;
};

enum class Polymer { kNone, kSaturated, kRelaxation, kOnset };

struct LineSpec {
  FluidModel model;
  bool power_law;  // K′ and n′ are constant.
  Polymer polymer;
  FluidParameters<Column> fluid;
  Column density;
  Column polymer_scale, slope_increment;  // The scale is the relaxation time or the onset stress.
  Column acceleration;                    // 1/A² at the outlet minus that at the inlet
  Column static_head;                     // g times the total rise
  Column flow, drop;                      // The given ones
  int pipe_count;
  const PipeSpec* pipes;
};

enum class LineOperation {
  kPressureDrop,  // from the flow
  kFlowRate,      // from the drop
  kDiameter,      // of the only pipe, from both
  kPipeState,     // of the only pipe: the numbers of PipeFlow, in pipe.hpp
};

constexpr int kPipeStateSize = 6;
constexpr double kLargestFlow = 1e50;

// Fills results[k][first ... first + count). Tally::invalid counts the cases that have no answer.
#define RHEODUCT_RUN_LINE                                                              \
  void run_line(const LineSpec& line, LineOperation operation, double* const* results, \
                std::ptrdiff_t first, std::ptrdiff_t count, Tally& tally)

}  // namespace rheoduct
