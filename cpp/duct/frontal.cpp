#include "duct/frontal.hpp"

#include <algorithm>
#include <cstdint>

namespace rheoduct::duct {
namespace {

std::int64_t padded(std::int64_t size) {
  return (size + kFrontPadding - 1) / kFrontPadding * kFrontPadding;
}

// Adds a packed symmetric matrix, whose row i belongs at places[i], into a front.
void scatter(const double* entry, std::int64_t step, int count, const int* places, double* front,
             std::int64_t stride) {
  for (int i = 0; i < count; ++i) {
    const int row = places[i];
    if (row == kWall) {
      entry += (count - i) * step;
      continue;
    }
    for (int j = i; j < count; ++j, entry += step) {
      const int column = places[j];
      if (column != kWall) front[std::min(row, column) * stride + std::max(row, column)] += *entry;
    }
  }
}

// The same for a dense matrix with rising places, none of them on a wall.
void scatter_rising(const double* entry, int count, const int* places, double* front,
                    std::int64_t stride) {
  for (int i = 0; i < count; ++i) {
    double* row = front + places[i] * stride;
    for (int j = i; j < count; ++j) row[places[j]] += *entry++;
  }
}

}  // namespace

FrontalSolver::FrontalSolver(const Dissection& dissection, const Basis& basis)
    : triangles_(static_cast<int>(dissection.triangle_nodes.size())),
      interior_(basis.interior),
      shared_(basis.size - basis.interior) {
  std::vector<int> start(dissection.node_count);
  std::int64_t factor_size = 0, value_count = 0, largest = 0;
  fronts_.reserve(dissection.joins.size());
  for (const Join& join : dissection.joins) {
    Front front{join.patches, 0, 0};
    for (int k = 0; k < static_cast<int>(join.nodes.size()); ++k) {
      start[join.nodes[k]] = front.size;
      front.size += join.nodes[k] < dissection.vertex_count ? 1 : basis.order - 1;
      if (k < join.closed) front.pivots = front.size;
    }
    const auto place = [&](int node, bool is_vertex) {
      for (int i = 0; i < (is_vertex ? 1 : basis.order - 1); ++i) {
        places_.push_back(node == kWall ? kWall : start[node] + i);
      }
    };
    for (int side = 0; side < 2; ++side) {
      front.places[side] = static_cast<std::int64_t>(places_.size());
      const int patch = join.patches[side];
      if (patch < triangles_) {
        for (int k = 0; k < 6; ++k) place(dissection.triangle_nodes[patch][k], k < 3);
      } else {
        const Join& earlier = dissection.joins[patch - triangles_];
        for (size_t k = earlier.closed; k < earlier.nodes.size(); ++k) {
          place(earlier.nodes[k], earlier.nodes[k] < dissection.vertex_count);
        }
      }
      for (int load = 0; load < kLoads; ++load) places_.push_back(front.size + load);
    }
    front.size += kLoads;
    front.factor = factor_size;
    front.values = value_count;
    factor_size += packed_size(front.size) - packed_size(front.size - front.pivots);
    value_count += front.size;
    largest = std::max(largest, padded(front.size));
    fronts_.push_back(front);
  }
  factors_ = aligned_array(factor_size);
  values_.resize(value_count);
  front_ = aligned_array(largest * largest);
  scratch_ = aligned_array(kPanel * largest);
}

int FrontalSolver::rim_size(int patch) const {
  if (patch < triangles_) return shared_ + kLoads;
  return fronts_[patch - triangles_].size - fronts_[patch - triangles_].pivots;
}

FrontalSolver::Products FrontalSolver::factorise(const LaneArray& condensed, const Poll& poll) {
  const std::int64_t first_shared = row_start(interior_ + shared_ + kLoads, interior_) + interior_;
  // The joins are depth first, so the systems that wait for a later join form a stack.
  waiting_.clear();
  double* const matrix = front_.get();
  for (const Front& front : fronts_) {
    if (front.size > 100) poll();
    const std::int64_t stride = padded(front.size);
    std::fill_n(matrix, stride * stride, 0.0);
    for (int side : {1, 0}) {
      const int patch = front.patches[side], count = rim_size(patch);
      const int* places = &places_[front.places[side]];
      if (patch < triangles_) {
        const Lane record = condensed[patch];
        scatter(&record[first_shared], record.stride, count, places, matrix, stride);
      } else {
        const std::int64_t top = static_cast<std::int64_t>(waiting_.size()) - packed_size(count);
        scatter_rising(&waiting_[top], count, places, matrix, stride);
        waiting_.resize(top);
      }
    }
    kernels().eliminate(matrix, front.size, stride, front.pivots, scratch_.get());
    double* factor = factors_.get() + front.factor;
    for (int i = 0; i < front.size; ++i) {
      const double* row = matrix + i * stride;
      if (i < front.pivots) {
        factor = std::copy(row + i, row + front.size, factor);
      } else {
        waiting_.insert(waiting_.end(), row + i, row + front.size);
      }
    }
  }
  return {-waiting_[0], -waiting_[1], -waiting_[2]};
}

void FrontalSolver::solve(LaneArray& for_load, LaneArray& for_residual) {
  for (auto front = fronts_.rbegin(); front != fronts_.rend(); ++front) {
    auto* const x = &values_[front->values];
    const int unknowns = front->size - kLoads;
    for (int i = front->pivots - 1; i >= 0; --i) {
      const double* row = &factors_[front->factor + row_start(front->size, i)];
      double first = row[unknowns], second = row[unknowns + 1];
      for (int j = unknowns - 1; j > i; --j) {
        first -= row[j] * x[j][0];
        second -= row[j] * x[j][1];
      }
      x[i] = {first * row[i], second * row[i]};
    }
    for (int side = 0; side < 2; ++side) {
      const int patch = front->patches[side], count = rim_size(patch) - kLoads;
      const int* places = &places_[front->places[side]];
      if (patch >= triangles_) {
        const Front& earlier = fronts_[patch - triangles_];
        for (int i = 0; i < count; ++i) values_[earlier.values + earlier.pivots + i] = x[places[i]];
        continue;
      }
      const Lane first = for_load[patch], second = for_residual[patch];
      for (int i = 0; i < count; ++i) {
        first[interior_ + i] = places[i] == kWall ? 0 : x[places[i]][0];
        second[interior_ + i] = places[i] == kWall ? 0 : x[places[i]][1];
      }
    }
  }
}

}  // namespace rheoduct::duct
