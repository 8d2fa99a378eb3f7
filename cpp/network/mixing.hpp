// The temperature and the dose at the nodes of one case: at each, the mean by mass of what arrives.
//
// What leaves a link is taken as linear in what enters it and in ln |q|, about its last evaluation.
// The nodes are then found in the order of the flow. A circuit has no such order, so it is cut at a
// node, and the values at those cuts are solved for.
#pragma once

#include "network/laws.hpp"

namespace rheoduct::RHEODUCT_ISA {

class Mixing {
 public:
  Mixing(const network::Job& job, Laws& core, Laws& branches);

  // Turns to a case, before its laws do; false if it has a NaN. `demands` are the nodes' own.
  bool begin(std::ptrdiff_t index, double density, const std::vector<double>& demands);
  // From now on the links carry what their nodes hold.
  void switch_on();
  bool is_on() const { return core_.carriage->is_on; }
  int rounds() const { return rounds_; }

  // Mixes at these flows, and hands the nodes' values to their links.
  void mix(const double* core_flows, const double* branch_flows, double flow_scale);
  // Once the links have been evaluated at those flows: whether every node is the mean, to within
  // that share, of what really arrives.
  bool balances(double tolerance);
  void write(std::ptrdiff_t index) const;

 private:
  // What leaves a link is constant + slope · what enters.
  struct Transfer {
    double constant, slope;
  };

  void find_order();
  void find_means(int passenger);
  void sweep(int passenger, const std::vector<double>& at_cuts, double share_of_constants,
             std::vector<double>& returned);
  void fill_stagnant(int passenger);
  // The greatest change from `values_` to `means_`, as a share.
  double unrest(int passenger) const;
  Carriage& carriage_of(int link) const;
  int place_of(int link) const { return link - (link < graph_.core_links ? 0 : graph_.core_links); }
  int upstream(int link) const { return flows_[link] > 0 ? graph_.from[link] : graph_.to[link]; }
  int other_end(int link, int node) const { return graph_.from[link] + graph_.to[link] - node; }
  bool arrives(int link, int node) const { return flows_[link] != 0 && upstream(link) != node; }

  const network::Job& job_;
  const network::Graph& graph_;
  Laws &core_, &branches_;
  std::vector<int> first_link_, links_;  // The links at each node.
  std::vector<double> flows_, supplies_, totals_, shut_;
  std::vector<signed char> directions_;
  std::vector<int> order_, cuts_, waiting_;
  std::vector<Transfer> transfers_;
  // Of each passenger and node: what is supplied there, what it holds, and the mean that arrives.
  std::vector<double> supplied_[network::kPassengers], values_[network::kPassengers];
  std::vector<double> means_[network::kPassengers], last_changes_[network::kPassengers];
  double flow_scale_ = 0, damping_ = 1;
  int rounds_ = 0;
};

}  // namespace rheoduct::RHEODUCT_ISA
