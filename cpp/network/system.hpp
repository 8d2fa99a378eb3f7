// The core with a straight line for each link's law, q = q₀ + c (h - h₀), solved for its heads.
//
// The matrix is a graph's Laplacian, so eliminating a node is the star-mesh transform: with
// d = g + Σ w, its neighbours i and j gain the conductance wᵢ wⱼ / d between them, and wᵢ g / d to
// the fixed nodes. Nothing is subtracted, so conductances may differ by any factor.
#pragma once

#include <algorithm>

#include "network/graph.hpp"
#include "runtime/threads.hpp"
#include "runtime/vector.hpp"

namespace rheoduct::RHEODUCT_ISA {

// One case's lines, and what they give: h - h₀ of each link, and the greatest change of a head.
struct Tangents {
  const double *flow, *head, *conductance;
  double* move;
  double shift;
};

// T is a double, or a Vec<1> with a case in each lane. Both round alike.
template <class T>
class System {
 public:
  static constexpr int kLanes = sizeof(T) / sizeof(double);

  explicit System(const network::Graph& graph)
      : graph_(graph),
        heads_(graph.core_nodes, 0.0),
        demands_(heads_),
        shifts_(heads_),
        weights_(graph.rows.size() + graph.free_nodes + 1, 0.0),
        per_pivot_(graph.free_nodes, 0.0),
        column_(per_pivot_),
        gaps_(graph.core_links, 0.0) {}

  void begin(int lane, const double* heads, const double* demands) {
    for (int node = 0; node < graph_.core_nodes; ++node) {
      set(heads_[node], lane, heads[node]), set(demands_[node], lane, demands[node]);
    }
  }

  void read_heads(int lane, double* heads) const {
    for (int node = 0; node < graph_.free_nodes; ++node) heads[node] = get(heads_[node], lane);
  }

  // Solves for the change of the heads, whose rounding errors vanish with it.
  void solve(Tangents (&cases)[kLanes], const Poll& poll) {
    const int *from = graph_.from.data(), *to = graph_.to.data();
    std::fill(weights_.begin(), weights_.end(), T(0.0));
    for (int node = 0; node < graph_.free_nodes; ++node) shifts_[node] = -demands_[node];
    for (int link = 0; link < graph_.core_links; ++link) {
      const T conductance = across(cases, &Tangents::conductance, link);
      const T gap = (heads_[from[link]] - heads_[to[link]]) - across(cases, &Tangents::head, link);
      const T flow = across(cases, &Tangents::flow, link) + conductance * gap;
      T &out = shifts_[from[link]], &in = shifts_[to[link]], &slot = weights_[graph_.slots[link]];
      gaps_[link] = gap, out = out - flow, in = in + flow, slot = slot + conductance;
    }
    std::fill(shifts_.begin() + graph_.free_nodes, shifts_.end(), T(0.0));

    eliminate(poll);
    const T shift = substitute();
    for (int link = 0; link < graph_.core_links; ++link) {
      const T move = gaps_[link] + (shifts_[from[link]] - shifts_[to[link]]);
      for (int lane = 0; lane < kLanes; ++lane) cases[lane].move[link] = get(move, lane);
    }
    for (int lane = 0; lane < kLanes; ++lane) cases[lane].shift = get(shift, lane);
  }

 private:
  // Column by column, each gathering from those to its left. `shifts_` holds the surplus flows.
  void eliminate(const Poll& poll) {
    const int *starts = graph_.column_start.data(), *rows = graph_.rows.data();
    T *const weights = weights_.data(), *const grounds = weights + graph_.rows.size();
    T* const column = column_.data();
    const int between_polls = graph_.multiplications > 1e8 ? 15 : 0xffff;
    for (int node = 0; node < graph_.free_nodes; ++node) {
      if ((node & between_polls) == 0) poll();
      T ground = grounds[node], surplus = shifts_[node];
      for (int k = graph_.row_start[node]; k < graph_.row_start[node + 1]; ++k) {
        const auto [earlier, place] = graph_.entries[k];
        const T share = weights[place] * per_pivot_[earlier];
        ground = ground + share * grounds[earlier], surplus = surplus + share * shifts_[earlier];
        for (int p = place + 1, end = starts[earlier + 1]; p < end; ++p) {
          column[rows[p]] = column[rows[p]] + share * weights[p];
        }
      }
      T pivot = ground;
      for (int p = starts[node], end = starts[node + 1]; p < end; ++p) {
        const T weight = weights[p] + column[rows[p]];
        weights[p] = weight, column[rows[p]] = 0.0, pivot = pivot + weight;
      }
      grounds[node] = ground, shifts_[node] = surplus, per_pivot_[node] = 1.0 / pivot;
    }
  }

  T substitute() {
    using std::abs, std::max;
    const int *starts = graph_.column_start.data(), *rows = graph_.rows.data();
    T greatest = 0.0;
    for (int node = graph_.free_nodes - 1; node >= 0; --node) {
      T sum = shifts_[node];
      for (int p = starts[node + 1] - 1; p >= starts[node]; --p) {
        sum = sum + weights_[p] * shifts_[rows[p]];
      }
      const T shift = sum * per_pivot_[node];
      shifts_[node] = shift, heads_[node] = heads_[node] + shift;
      greatest = max(greatest, abs(shift));
    }
    return greatest;
  }

  static RHEODUCT_INLINE double get(double x, int) { return x; }
  static RHEODUCT_INLINE double get(const Vec<1>& x, int lane) { return x.r[0][lane]; }
  static RHEODUCT_INLINE void set(double& x, int, double value) { x = value; }
  static RHEODUCT_INLINE void set(Vec<1>& x, int lane, double value) { x.r[0][lane] = value; }

  static RHEODUCT_INLINE T across(const Tangents (&cases)[kLanes], const double* Tangents::* array,
                                  int link) {
    T values = 0.0;
    RHEODUCT_UNROLL(8)
    for (int lane = 0; lane < kLanes; ++lane) set(values, lane, (cases[lane].*array)[link]);
    return values;
  }

  const network::Graph& graph_;
  std::vector<T> heads_, demands_, shifts_, weights_, per_pivot_, column_, gaps_;
};

}  // namespace rheoduct::RHEODUCT_ISA
