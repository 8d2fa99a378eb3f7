// One case of a network, from its demands to its row of the results.
#pragma once

#include "network/newton.hpp"

namespace rheoduct::RHEODUCT_ISA {

class NetworkCase {
 public:
  Newton core;
  std::vector<double> heads, demands;  // A node's demand includes those of its branches.

  explicit NetworkCase(const network::Job& job);

  // False if the case is over already.
  bool begin(std::ptrdiff_t index);
  // Whether the core's settled flows balance at every node.
  bool balances();
  // Once `heads` holds the core's.
  void finish();
  void abandon(network::Outcome outcome);

 private:
  bool gather_demands();
  void mark_undetermined(const double* flows, bool* undetermined);
  int root(int node);

  const network::Job& job_;
  const network::Graph& graph_;
  Laws branches_;
  PerLink branch_flows_, branch_trials_;
  std::vector<double> pressures_, elevations_, surplus_;
  std::vector<int> parents_;
  std::ptrdiff_t index_ = 0;
  double density_ = 1, datum_ = 0;
};

}  // namespace rheoduct::RHEODUCT_ISA
