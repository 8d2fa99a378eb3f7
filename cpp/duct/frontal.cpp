#include "duct/frontal.hpp"

#include <algorithm>
#include <cstdint>

namespace rheoduct::duct {
namespace {

int padded(int size) { return (size + kFrontPadding - 1) / kFrontPadding * kFrontPadding; }

// The kernels may run over the last row by a group of rows.
std::int64_t room_for(int size) { return std::int64_t{size + kFrontPadding} * padded(size); }

}  // namespace

FrontalSolver::FrontalSolver(const Dissection& dissection, const Basis& basis)
    : basis_(basis.table()) {
  const auto unknowns = [&](int node) {
    return node < dissection.vertex_count ? 1 : basis.order - 1;
  };
  std::vector<int> start(dissection.node_count);
  // Fronts wait on two stacks by turns, so that each is built from the top of the other stack.
  std::int64_t tops[2] = {}, heights[2] = {}, factor_size = 0, value_count = 0;
  int largest = 0;
  steps_.reserve(dissection.joins.size());
  blocks_.reserve(dissection.triangle_nodes.size());
  places_.reserve(dissection.nodes.size() * basis.order);
  for (const Join& join : dissection.joins) {
    const int stack = join.depth % 2;
    Step step{join, 0, 0, tops[stack], factor_size, value_count, 0};
    for (int k = join.first; k < join.end; ++k) {
      start[dissection.nodes[k]] = step.size;
      step.size += unknowns(dissection.nodes[k]);
      if (k < join.rim) step.pivots = step.size;
    }
    for (int k = 0; k < join.triangles; ++k) {
      const auto& nodes = dissection.triangle_nodes[blocks_.size()];
      auto& blocks = blocks_.emplace_back();
      for (int b = 0; b < 6; ++b) blocks[b] = nodes[b] == kWall ? kWall : start[nodes[b]];
      blocks.back() = step.size;
    }
    for (int index : join.earlier) {
      if (index == kNoJoin) continue;
      Step& earlier = steps_[index];
      tops[1 - stack] -= room_for(earlier.size);
      earlier.places = static_cast<std::int64_t>(places_.size());
      for (int k = earlier.join.rim; k < earlier.join.end; ++k) {
        const int node = dissection.nodes[k];
        for (int i = 0; i < unknowns(node); ++i) places_.push_back(start[node] + i);
      }
      for (int load = 0; load < kLoads; ++load) places_.push_back(step.size + load);
    }
    step.size += kLoads;
    tops[stack] += room_for(step.size);
    heights[stack] = std::max(heights[stack], tops[stack]);
    factor_size += std::int64_t{step.pivots} * padded(step.size);
    value_count += kLoads * padded(step.size);
    largest = std::max(largest, padded(step.size));
    steps_.push_back(step);
  }
  for (Step& step : steps_) step.matrix += step.join.depth % 2 * heights[0];
  matrices_ = aligned_array(heights[0] + heights[1]);
  factors_ = aligned_array(factor_size);
  values_ = aligned_array(value_count);
  scratch_ = aligned_array((kPanel + 1) * largest);
}

FrontalSolver::Products FrontalSolver::factorise(const LaneArray& condensed, const Poll& poll) {
  const Kernels& kernel = kernels();
  const auto front_of = [&](const Step& step) {
    return Front{&matrices_[step.matrix], step.size, step.pivots, padded(step.size)};
  };
  int triangle = 0;
  for (const Step& step : steps_) {
    if (step.size > 100) poll();
    const Front front = front_of(step);
    kernel.clear(front);
    for (int index : step.join.earlier) {
      if (index == kNoJoin) continue;
      kernel.add_front(front_of(steps_[index]), &places_[steps_[index].places], front);
    }
    for (int k = 0; k < step.join.triangles; ++k, ++triangle) {
      kernel.add_triangle(basis_, condensed[triangle].first, blocks_[triangle].data(), front);
    }
    kernel.eliminate(front, scratch_.get());
    std::copy_n(front.entries, std::int64_t{front.pivots} * front.stride, &factors_[step.factor]);
  }
  const Front last = front_of(steps_.back());
  const double* loads = last.entries + last.pivots * std::int64_t{last.stride + 1};
  return {-loads[0], -loads[1], -loads[last.stride + 1]};
}

void FrontalSolver::solve(LaneArray& for_load, LaneArray& for_residual) {
  const int edge = (basis_.size - basis_.interior) / 3 - 1;
  int triangle = static_cast<int>(blocks_.size());
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    const int stride = padded(step->size);
    double* const x = &values_[step->values];
    kernels().substitute({&factors_[step->factor], step->size, step->pivots, stride}, x);
    for (int index : step->join.earlier) {
      if (index == kNoJoin) continue;
      const Step& earlier = steps_[index];
      double *first = &values_[earlier.values], *second = first + padded(earlier.size);
      const int* place = &places_[earlier.places];
      for (int i = earlier.pivots; i < earlier.size - kLoads; ++i, ++place) {
        first[i] = x[*place];
        second[i] = x[stride + *place];
      }
    }
    for (int k = 0; k < step->join.triangles; ++k) {
      --triangle;
      const Lane first = for_load[triangle], second = for_residual[triangle];
      for (int b = 0, i = basis_.interior; b < 6; ++b) {
        const int block = blocks_[triangle][b];
        for (int j = 0; j < (b < 3 ? 1 : edge); ++j, ++i) {
          first[i] = block == kWall ? 0 : x[block + j];
          second[i] = block == kWall ? 0 : x[stride + block + j];
        }
      }
    }
  }
}

}  // namespace rheoduct::duct
