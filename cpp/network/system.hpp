// The core with a straight line for each link's law, q = q₀ + c (h - h₀), solved for its heads.
//
// The matrix is a graph's Laplacian, so eliminating a node is the star-mesh transform: with
// d = g + Σ w, its neighbours i and j gain the conductance wᵢ wⱼ / d between them, and wᵢ g / d to
// the fixed nodes. Nothing is subtracted, so conductances may differ by any factor.
//
// A valve that holds a node's head passes a flow that depends on that head alone. The weights then
// differ between the two directions of a pair, but the transform is the same, and subtracts nothing
// either (Grassmann, Taksar and Heyman).
#pragma once

#include <algorithm>

#include "network/graph.hpp"
#include "runtime/threads.hpp"
#include "runtime/vector.hpp"

namespace rheoduct::RHEODUCT_ISA {

// Beyond its link's line, a valve passes gain · miss into the node that it holds. The node at
// the other end may then have nothing to tie it, so it is led weakly to a head of its own.
struct Hold {
  double gain, target, other_gain, other_target;
  double miss;  // The target less that node's head, once solved.
};

// One case's lines, and what they give: h - h₀ of each link, and the greatest change of a head.
struct Tangents {
  double *flow, *head, *conductance, *move;
  double shift;
  Hold* holds;  // For each of the Graph's regulators; null if there is no case.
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
        gaps_(graph.core_links, 0.0),
        inward_(graph.holds_nodes ? graph.rows.size() : 0, 0.0),
        inward_column_(graph.holds_nodes ? graph.free_nodes : 0, 0.0),
        misses_(graph.regulators.size(), 0.0) {}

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
    add_holds(cases);
    std::fill(shifts_.begin() + graph_.free_nodes, shifts_.end(), T(0.0));

    graph_.holds_nodes ? eliminate<true>(poll) : eliminate<false>(poll);
    const T shift = substitute(graph_.holds_nodes ? inward_.data() : weights_.data());
    for (std::size_t k = 0; k < misses_.size(); ++k) {
      if (!graph_.regulators[k].holds_a_node()) continue;
      const T miss = misses_[k] - shifts_[graph_.regulators[k].held];
      for (int lane = 0; lane < kLanes; ++lane) {
        if (cases[lane].holds) cases[lane].holds[k].miss = get(miss, lane);
      }
    }
    for (int link = 0; link < graph_.core_links; ++link) {
      const T move = gaps_[link] + (shifts_[from[link]] - shifts_[to[link]]);
      for (int lane = 0; lane < kLanes; ++lane) cases[lane].move[link] = get(move, lane);
    }
    for (int lane = 0; lane < kLanes; ++lane) cases[lane].shift = get(shift, lane);
  }

 private:
  void add_holds(const Tangents (&cases)[kLanes]) {
    std::copy_n(weights_.begin(), inward_.size(), inward_.begin());
    for (std::size_t k = 0; k < misses_.size(); ++k) {
      const network::Regulator& valve = graph_.regulators[k];
      if (!valve.holds_a_node()) continue;
      T gain = 0.0, target = 0.0, other_gain = 0.0, other_target = 0.0;
      for (int lane = 0; lane < kLanes; ++lane) {
        if (const Hold* const holds = cases[lane].holds) {
          set(gain, lane, holds[k].gain), set(target, lane, holds[k].target);
          set(other_gain, lane, holds[k].other_gain),
              set(other_target, lane, holds[k].other_target);
        }
      }
      misses_[k] = target - heads_[valve.held];
      if (!valve.can_hold) continue;
      const T flow = gain * misses_[k];
      T& weight = (valve.other < valve.held ? inward_ : weights_)[graph_.slots[valve.link]];
      shifts_[valve.held] = shifts_[valve.held] + flow, weight = weight + gain;
      if (valve.other >= graph_.free_nodes) continue;
      T &surplus = shifts_[valve.other], &ground = weights_[graph_.rows.size() + valve.other];
      surplus = surplus + (other_gain * (other_target - heads_[valve.other]) - flow);
      ground = ground + other_gain;
    }
  }

  // Column by column, each gathering from those to its left. `shifts_` holds the surplus flows.
  template <bool kTwoWays>
  void eliminate(const Poll& poll) {
    const int *starts = graph_.column_start.data(), *rows = graph_.rows.data();
    T *const weights = weights_.data(), *const grounds = weights + graph_.rows.size();
    T* const inward = kTwoWays ? inward_.data() : weights;
    T *const column = column_.data(), *const inward_column = inward_column_.data();
    const int between_polls = graph_.multiplications > 1e8 ? 15 : 0xffff;
    for (int node = 0; node < graph_.free_nodes; ++node) {
      if ((node & between_polls) == 0) poll();
      T ground = grounds[node], surplus = shifts_[node];
      for (int k = graph_.row_start[node]; k < graph_.row_start[node + 1]; ++k) {
        const auto [earlier, place] = graph_.entries[k];
        const T share = weights[place] * per_pivot_[earlier];
        const T inward_share = kTwoWays ? inward[place] * per_pivot_[earlier] : share;
        ground = ground + inward_share * grounds[earlier],
        surplus = surplus + share * shifts_[earlier];
        for (int p = place + 1, end = starts[earlier + 1]; p < end; ++p) {
          column[rows[p]] = column[rows[p]] + inward_share * weights[p];
          if constexpr (kTwoWays)
            inward_column[rows[p]] = inward_column[rows[p]] + share * inward[p];
        }
      }
      T pivot = ground;
      for (int p = starts[node], end = starts[node + 1]; p < end; ++p) {
        const T weight = weights[p] + column[rows[p]];
        weights[p] = weight, column[rows[p]] = 0.0, pivot = pivot + weight;
        if constexpr (kTwoWays) {
          inward[p] = inward[p] + inward_column[rows[p]], inward_column[rows[p]] = 0.0;
        }
      }
      grounds[node] = ground, shifts_[node] = surplus, per_pivot_[node] = 1.0 / pivot;
    }
  }

  T substitute(const T* inward) {
    using std::abs, std::max;
    const int *starts = graph_.column_start.data(), *rows = graph_.rows.data();
    T greatest = 0.0;
    for (int node = graph_.free_nodes - 1; node >= 0; --node) {
      T sum = shifts_[node];
      for (int p = starts[node + 1] - 1; p >= starts[node]; --p) {
        sum = sum + inward[p] * shifts_[rows[p]];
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

  static RHEODUCT_INLINE T across(const Tangents (&cases)[kLanes], double* Tangents::* array,
                                  int link) {
    T values = 0.0;
    RHEODUCT_UNROLL(8)
    for (int lane = 0; lane < kLanes; ++lane) set(values, lane, (cases[lane].*array)[link]);
    return values;
  }

  const network::Graph& graph_;
  std::vector<T> heads_, demands_, shifts_, weights_, per_pivot_, column_, gaps_;
  // `weights_` has the flow to the later node of a pair for a unit of head at the earlier. Where
  // valves hold nodes, these have that to the earlier for a unit at the later.
  std::vector<T> inward_, inward_column_;
  std::vector<T> misses_;
};

}  // namespace rheoduct::RHEODUCT_ISA
