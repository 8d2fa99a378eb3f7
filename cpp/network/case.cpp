#include "network/case.hpp"

#include <cmath>
#include <cstring>

namespace rheoduct::RHEODUCT_ISA {
namespace {

constexpr double kImbalance = 2e-11;  // Of the total flow.

}  // namespace

NetworkCase::NetworkCase(const network::Job& job)
    : core(job),
      heads(job.graph.nodes),
      demands(heads),
      job_(job),
      graph_(job.graph),
      branches_(job, graph_.core_links, graph_.stems.size()),
      branch_flows_(graph_.stems.size()),
      branch_trials_(branch_flows_),
      pressures_(heads),
      elevations_(heads),
      surplus_(graph_.core_nodes),
      parents_(graph_.core_nodes) {}

bool NetworkCase::begin(std::ptrdiff_t index) {
  index_ = index, core.steps = 0;
  job_.demand.read(index, demands);
  job_.pressure.read(index, pressures_);
  job_.elevation.read(index, elevations_);
  std::memcpy(&density_, job_.density.of_case(index).data, sizeof density_);

  double total_demand = 0, total_height = 0, greatest_head = 0;
  for (int node = 0; node < graph_.nodes; ++node) {
    total_demand += std::abs(demands[node]), total_height += std::abs(elevations_[node]);
  }
  std::fill_n(heads.begin(), graph_.free_nodes, 0.0);
  for (int node = graph_.free_nodes; node < graph_.core_nodes; ++node) {
    const double pressure = pressures_[node] / density_, height = job_.gravity * elevations_[node];
    if (node == graph_.free_nodes) datum_ = pressure + height;
    heads[node] = pressure + height - datum_, total_height += std::abs(pressure);
    greatest_head = std::max(greatest_head, std::abs(pressure) + std::abs(height));
  }

  branches_.show(index);
  const bool complete = !std::isnan(total_demand + total_height) && !branches_.has_nan() &&
                        core.begin(index, total_demand, greatest_head);
  if (complete && gather_demands()) return true;
  abandon(complete ? network::kFailed : network::kMissing);
  return false;
}

// From the twigs inwards. False if a flow would run against a one-way link.
bool NetworkCase::gather_demands() {
  for (int node = graph_.nodes - 1; node >= graph_.core_nodes; --node) {
    const int link = graph_.stems[node - graph_.core_nodes];
    const bool outwards = graph_.to[link] == node;
    const double demand = demands[node], flow = outwards ? demand : 0.0 - demand;
    if (flow * graph_.ways[link] < 0 || std::abs(flow) > kLargestFlow) return false;
    branch_flows_.links()[link - graph_.core_links] = flow;
    double& gathered = demands[outwards ? graph_.from[link] : graph_.to[link]];
    gathered += demand;
    // What rounding leaves of demands that cancel would make a yield stress give way.
    if (std::abs(gathered) < 1e-14 * std::abs(demand)) gathered = 0;
  }
  return true;
}

bool NetworkCase::balances() {
  std::copy_n(demands.begin(), graph_.core_nodes, surplus_.begin());
  for (int link = 0; link < graph_.core_links; ++link) {
    surplus_[graph_.from[link]] += core.flows()[link];
    surplus_[graph_.to[link]] -= core.flows()[link];
  }
  const double most = kImbalance * core.flow_scale();
  return std::all_of(surplus_.begin(), surplus_.begin() + graph_.free_nodes,
                     [&](double surplus) { return std::abs(surplus) <= most; });
}

void NetworkCase::finish() {
  for (int k = 0; k < branch_flows_.vectors(); ++k) {
    branch_trials_[k] = select(branch_flows_[k] == 0.0, branches_.typical[k], branch_flows_[k]);
  }
  branches_.forget();
  branches_.evaluate(branch_trials_, branch_flows_);
  std::uint32_t* const remarks = job_.remarks + index_ * job_.groups.size();
  if (!core.laws.add_remarks(remarks) || !branches_.add_remarks(remarks)) {
    return abandon(network::kFailed);
  }

  double* const flows = job_.flows + index_ * (graph_.links + 1);
  std::copy_n(core.flows(), graph_.core_links, flows);
  std::copy_n(branch_flows_.links(), graph_.stems.size(), flows + graph_.core_links);
  flows[graph_.links] = 0;

  bool* const undetermined = job_.undetermined + index_ * graph_.nodes;
  mark_undetermined(flows, undetermined);
  for (int node = graph_.core_nodes; node < graph_.nodes; ++node) {
    const int link = graph_.stems[node - graph_.core_nodes], branch = link - graph_.core_links;
    const bool outwards = graph_.to[link] == node, at_rest = flows[link] == 0;
    const int stem = outwards ? graph_.from[link] : graph_.to[link];
    const double lift = branches_.lift.links()[branch];
    const double fall = at_rest ? -lift : branches_.head.links()[branch];
    // A dead end behind a valve or a pump has the pressure at which it has filled.
    const bool yields = graph_.ways[link] < 0 ? branches_.astern.links()[branch] < 0
                                              : branches_.ahead.links()[branch] > -lift;
    heads[node] = heads[stem] + (outwards ? -fall : fall);
    undetermined[node] = undetermined[stem] || (at_rest && yields);
  }

  double* const pressures = job_.pressures + index_ * graph_.nodes;
  for (int node = 0; node < graph_.nodes; ++node) {
    pressures[node] = density_ * (heads[node] + (datum_ - job_.gravity * elevations_[node]));
  }
  std::copy(pressures_.begin() + graph_.free_nodes, pressures_.begin() + graph_.core_nodes,
            pressures + graph_.free_nodes);
  job_.outcomes[index_] = network::kSolved, job_.steps[index_] = core.steps;
}

// A pressure is determined if it is tied to a fixed one by links that take just one fall of head.
void NetworkCase::mark_undetermined(const double* flows, bool* undetermined) {
  const double *ahead = core.laws.ahead.links(), *astern = core.laws.astern.links();
  const auto ties = [&](int link) { return flows[link] != 0 || ahead[link] <= astern[link]; };
  int link = 0;
  while (link < graph_.core_links && ties(link)) ++link;
  if (link == graph_.core_links) return;

  const int fixed = graph_.free_nodes;
  for (int node = 0; node < graph_.core_nodes; ++node) parents_[node] = std::min(node, fixed);
  for (link = 0; link < graph_.core_links; ++link) {
    if (!ties(link)) continue;
    const int one = root(graph_.from[link]), other = root(graph_.to[link]);
    parents_[std::min(one, other)] = std::max(one, other);
  }
  for (int node = 0; node < fixed; ++node) undetermined[node] = root(node) != fixed;
}

int NetworkCase::root(int node) {
  while (parents_[node] != node) node = parents_[node] = parents_[parents_[node]];
  return node;
}

void NetworkCase::abandon(network::Outcome outcome) {
  std::fill_n(job_.pressures + index_ * graph_.nodes, graph_.nodes, kNaN);
  std::fill_n(job_.flows + index_ * (graph_.links + 1), graph_.links + 1, kNaN);
  std::fill_n(job_.remarks + index_ * job_.groups.size(), job_.groups.size(), 0);
  job_.outcomes[index_] = outcome, job_.steps[index_] = core.steps;
}

}  // namespace rheoduct::RHEODUCT_ISA
