// One case of a network, from its demands to its row of the results.
#pragma once

#include "network/mixing.hpp"
#include "network/newton.hpp"
#include "network/valves.hpp"

namespace rheoduct::RHEODUCT_ISA {

class NetworkCase {
 public:
  std::vector<double> heads, demands;  // A node's demand includes those of its branches.

  explicit NetworkCase(const network::Job& job);

  // False if the case is over already.
  bool begin(std::ptrdiff_t index, int attempt = 0);
  // What a System is to solve next. Without `is_busy`, its answer is of no interest.
  Tangents tangents(bool is_busy);
  Newton::Progress advance(Tangents& solved);
  // Once `heads` holds the core's.
  void finish();
  void abandon(network::Outcome outcome);

 private:
  bool gather_demands();
  bool balances();
  void evaluate_branches();
  void follow(const PerLink& flows);
  bool is_mixed();
  void mark_undetermined(const double* flows, bool* undetermined);
  template <class Joins>
  void join_nodes(Joins joins);
  void join(int one, int other);
  int root(int node);

  const network::Job& job_;
  const network::Graph& graph_;
  Newton core_;
  Valves valves_;
  Laws branches_;
  std::optional<Mixing> mixing_;
  int attempt_ = 0;
  PerLink branch_flows_, branch_trials_, branch_falls_;
  std::vector<double> pressures_, elevations_, surplus_;
  std::vector<int> parents_;
  std::vector<int> valve_of_;  // Each core link's place among the regulators, or -1.
  std::ptrdiff_t index_ = 0;
  double density_ = 1, datum_ = 0;
};

}  // namespace rheoduct::RHEODUCT_ISA
