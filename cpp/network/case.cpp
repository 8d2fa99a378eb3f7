#include "network/case.hpp"

#include <cmath>
#include <cstring>

namespace rheoduct::RHEODUCT_ISA {
namespace {

constexpr double kImbalance = 2e-11;  // Of the total flow.
constexpr double kUnmixed = 2e-10;    // Of a temperature or a dose.
// A pipe's temperature is followed in steps, so its loss may jump by some 1e-6 where their number
// changes. If the answer lies on such a jump, nothing comes nearer.
constexpr int kExactRounds = 150;
constexpr double kMarchTolerance = 5e-6;

}  // namespace

NetworkCase::NetworkCase(const network::Job& job)
    : heads(job.graph.nodes),
      demands(heads),
      job_(job),
      graph_(job.graph),
      core_(job),
      valves_(job, core_.laws),
      branches_(job, graph_.core_links, graph_.stems.size()),
      branch_flows_(graph_.stems.size()),
      branch_trials_(branch_flows_),
      branch_falls_(branch_flows_),
      pressures_(heads),
      elevations_(heads),
      surplus_(graph_.core_nodes),
      parents_(graph_.core_nodes),
      valve_of_(graph_.core_links, -1) {
  if (job.mixes()) mixing_.emplace(job, core_.laws, branches_);
  for (std::size_t k = 0; k < graph_.regulators.size(); ++k)
    valve_of_[graph_.regulators[k].link] = k;
}

bool NetworkCase::begin(std::ptrdiff_t index, int attempt) {
  index_ = index, attempt_ = attempt, core_.steps = 0;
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

  if (mixing_ && !mixing_->begin(index, density_, demands)) total_demand = kNaN;
  branches_.show(index);
  const bool complete = !std::isnan(total_demand + total_height) && !branches_.has_nan() &&
                        valves_.begin(index, density_, datum_, elevations_.data(), total_demand,
                                      greatest_head, attempt) &&
                        core_.begin(index, total_demand, greatest_head, attempt);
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

Tangents NetworkCase::tangents(bool is_busy) {
  Tangents lines = core_.tangents();
  if (is_busy) valves_.impose(lines, core_);
  return lines;
}

Newton::Progress NetworkCase::advance(Tangents& solved) {
  valves_.withdraw(solved);
  if (!core_.accepts(solved.shift)) return Newton::kGoing;
  if (valves_.switch_states(solved)) {
    // States that leave some nodes with no way out send their heads far beyond any precision.
    const bool is_wild = solved.shift > 1e6 * core_.head_scale();
    return is_wild ? Newton::kAfresh : Newton::kGoing;
  }
  const Newton::Progress progress = core_.advance(solved.shift);
  if (progress == Newton::kLost && attempt_ + 1 < (core_.follower ? 0 : Newton::kAttempts)) {
    return begin(index_, attempt_ + 1) ? Newton::kAfresh : Newton::kLost;
  }
  const bool is_settled = progress == Newton::kSettled;
  return is_settled && !(valves_.are_settled() && balances() && is_mixed()) ? Newton::kGoing
                                                                            : progress;
}

// Mixing starts from the flows of the fluid as it is given.
bool NetworkCase::is_mixed() {
  if (!mixing_) return true;
  if (mixing_->is_on()) {
    return mixing_->balances(mixing_->rounds() > kExactRounds ? 1e-7 : kUnmixed);
  }
  mixing_->switch_on();
  core_.follower = [this](const PerLink& flows) { follow(flows); };
  return false;
}

void NetworkCase::follow(const PerLink& flows) {
  if (mixing_->rounds() > kExactRounds) core_.tolerance = kMarchTolerance;
  mixing_->mix(flows.links(), branch_flows_.links(), core_.flow_scale());
  evaluate_branches();
}

void NetworkCase::evaluate_branches() {
  for (int k = 0; k < branch_flows_.vectors(); ++k) {
    branch_trials_[k] = select(branch_flows_[k] == 0.0, branches_.typical[k], branch_flows_[k]);
  }
  branches_.forget();
  branches_.evaluate(branch_trials_, branch_flows_);
}

bool NetworkCase::balances() {
  const double* const flows = core_.flows().links();
  std::copy_n(demands.begin(), graph_.core_nodes, surplus_.begin());
  for (int link = 0; link < graph_.core_links; ++link) {
    surplus_[graph_.from[link]] += flows[link];
    surplus_[graph_.to[link]] -= flows[link];
  }
  const double most = kImbalance * core_.flow_scale();
  return std::all_of(surplus_.begin(), surplus_.begin() + graph_.free_nodes,
                     [&](double surplus) { return std::abs(surplus) <= most; });
}

void NetworkCase::finish() {
  std::uint8_t* const valve_states = job_.valve_states + index_ * graph_.regulators.size();
  valves_.finish(core_.flows().links(), valve_states);
  mixing_ ? mixing_->write(index_) : evaluate_branches();
  // The flow of a branch is forced on its pump, and a dead end takes the head that it is given.
  branch_falls_ = branches_.ahead;
  branches_.remark_on_pumps(branch_flows_, branch_falls_, 0);
  PerLink& falls = core_.falls();
  for (std::size_t k = 0; k < graph_.regulators.size(); ++k) {
    if (valves_.tie(k) == Valves::kNothing) falls.links()[graph_.regulators[k].link] = kNaN;
  }
  core_.laws.remark_on_pumps(core_.flows(), falls, 1e-8 * core_.head_scale());
  std::uint32_t* const remarks = job_.remarks + index_ * job_.groups.size();
  if (!core_.laws.add_remarks(remarks) || !branches_.add_remarks(remarks)) {
    return abandon(network::kFailed);
  }

  double* const flows = job_.flows + index_ * (graph_.links + 1);
  std::copy_n(core_.flows().links(), graph_.core_links, flows);
  std::copy_n(branch_flows_.links(), graph_.stems.size(), flows + graph_.core_links);
  flows[graph_.links] = 0;

  bool* const undetermined = job_.undetermined + index_ * graph_.nodes;
  mark_undetermined(flows, undetermined);
  for (int node = graph_.core_nodes; node < graph_.nodes; ++node) {
    const int link = graph_.stems[node - graph_.core_nodes], branch = link - graph_.core_links;
    const bool outwards = graph_.to[link] == node, at_rest = flows[link] == 0;
    const int stem = outwards ? graph_.from[link] : graph_.to[link];
    const double still = branches_.still.links()[branch];
    const double fall = at_rest ? still : branches_.head.links()[branch];
    // A dead end behind a valve or a pump has the pressure at which it has filled.
    const bool yields = graph_.ways[link] < 0 ? branches_.astern.links()[branch] < still
                                              : branches_.ahead.links()[branch] > still;
    heads[node] = heads[stem] + (outwards ? -fall : fall);
    undetermined[node] = undetermined[stem] || (at_rest && yields);
  }

  double* const pressures = job_.pressures + index_ * graph_.nodes;
  for (int node = 0; node < graph_.nodes; ++node) {
    pressures[node] = density_ * (heads[node] + (datum_ - job_.gravity * elevations_[node]));
  }
  std::copy(pressures_.begin() + graph_.free_nodes, pressures_.begin() + graph_.core_nodes,
            pressures + graph_.free_nodes);
  job_.outcomes[index_] = network::kSolved, job_.steps[index_] = core_.steps;
}

// Afterwards the root of every node that those links join to a fixed one is the first fixed node.
template <class Joins>
void NetworkCase::join_nodes(Joins joins) {
  for (int node = 0; node < graph_.core_nodes; ++node) {
    parents_[node] = std::min(node, graph_.free_nodes);
  }
  for (int link = 0; link < graph_.core_links; ++link) {
    if (joins(link)) join(graph_.from[link], graph_.to[link]);
  }
}

void NetworkCase::join(int one, int other) {
  one = root(one), other = root(other);
  parents_[std::min(one, other)] = std::max(one, other);
}

// A pressure is determined if it is tied to a fixed one by links that take just one fall of head.
void NetworkCase::mark_undetermined(const double* flows, bool* undetermined) {
  const double *ahead = core_.laws.ahead.links(), *astern = core_.laws.astern.links();
  const auto ties = [&](int link) {
    const Valves::Tie tie = valve_of_[link] < 0 ? Valves::kAsItsLine : valves_.tie(valve_of_[link]);
    if (tie != Valves::kAsItsLine) return tie == Valves::kJoinsEnds;
    return flows[link] != 0 || ahead[link] <= astern[link];
  };
  int link = 0;
  while (link < graph_.core_links && ties(link)) ++link;
  if (link == graph_.core_links) return;

  const int fixed = graph_.free_nodes;
  bool any_shut = false;
  join_nodes(ties);
  for (std::size_t k = 0; k < graph_.regulators.size(); ++k) {
    if (valves_.tie(k) == Valves::kFixesHeld) join(graph_.regulators[k].held, fixed);
    any_shut |= valves_.is_shut(k);
  }
  for (int node = 0; node < fixed; ++node) undetermined[node] = root(node) != fixed;
  if (!any_shut) return;

  join_nodes([&](int each) { return valve_of_[each] < 0 || !valves_.is_shut(valve_of_[each]); });
  for (int node = 0; node < fixed; ++node) {
    if (root(node) != fixed) heads[node] = kNaN;
  }
}

int NetworkCase::root(int node) {
  while (parents_[node] != node) node = parents_[node] = parents_[parents_[node]];
  return node;
}

void NetworkCase::abandon(network::Outcome outcome) {
  std::fill_n(job_.pressures + index_ * graph_.nodes, graph_.nodes, kNaN);
  std::fill_n(job_.flows + index_ * (graph_.links + 1), graph_.links + 1, kNaN);
  for (double* const carried : job_.carried) {
    if (carried) std::fill_n(carried + index_ * graph_.nodes, graph_.nodes, kNaN);
  }
  std::fill_n(job_.remarks + index_ * job_.groups.size(), job_.groups.size(), 0);
  std::uint8_t* const valve_states = job_.valve_states + index_ * graph_.regulators.size();
  std::fill_n(valve_states, graph_.regulators.size(), network::kUnknown);
  if (outcome == network::kFailed) valves_.blame(valve_states);
  job_.outcomes[index_] = outcome, job_.steps[index_] = core_.steps;
}

}  // namespace rheoduct::RHEODUCT_ISA
