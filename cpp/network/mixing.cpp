#include "network/mixing.hpp"

#include <cmath>
#include <cstring>
#include <numeric>

#include "heat/march.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

using network::kDose, network::kPassengers, network::kTemperature;

constexpr double kNegligibleFlow = 1e-11;  // Of the total.
constexpr int kUndampedRounds = 10;
// A circuit that exchanges nothing keeps the values that it has.
constexpr double kLeastExchange = 1e-11;
constexpr std::size_t kMostCutsSolved = 200;

// Gauss's elimination on rows that each end in their right side. The diagonal dominates.
void solve_in_place(std::vector<std::vector<double>>& rows) {
  const std::size_t size = rows.size();
  for (std::size_t k = 0; k < size; ++k) {
    for (std::size_t j = size + 1; j-- > k;) rows[k][j] /= rows[k][k];
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = size + 1; i != k && j-- > k;) rows[i][j] -= rows[i][k] * rows[k][j];
    }
  }
}

}  // namespace

Mixing::Mixing(const network::Job& job, Laws& core, Laws& branches)
    : job_(job),
      graph_(job.graph),
      core_(core),
      branches_(branches),
      first_link_(graph_.nodes + 1),
      links_(2 * graph_.links),
      flows_(graph_.links),
      supplies_(graph_.nodes),
      totals_(supplies_),
      shut_(graph_.regulators.size()),
      directions_(graph_.links),
      waiting_(graph_.nodes),
      transfers_(graph_.links) {
  for (const auto* ends : {&graph_.from, &graph_.to}) {
    for (const int node : *ends) ++first_link_[node];
  }
  std::partial_sum(first_link_.begin(), first_link_.end(), first_link_.begin());
  for (int link = 0; link < graph_.links; ++link) {
    links_[--first_link_[graph_.from[link]]] = links_[--first_link_[graph_.to[link]]] = link;
  }
  for (int p = 0; p < kPassengers; ++p) {
    supplied_[p] = values_[p] = means_[p] = last_changes_[p] = supplies_;
  }
}

Carriage& Mixing::carriage_of(int link) const {
  return *(link < graph_.core_links ? core_ : branches_).carriage;
}

bool Mixing::begin(std::ptrdiff_t index, double density, const std::vector<double>& demands) {
  double given[kPassengers], sum = 0;
  for (int p = 0; p < kPassengers; ++p) {
    std::memcpy(given + p, job_.supplies[p].of_fluid.of_case(index).data, sizeof(double));
    job_.supplies[p].at_nodes.read(index, supplied_[p]);
    for (double& value : supplied_[p]) sum += value = value < 0 ? given[p] : value;
    std::fill(values_[p].begin(), values_[p].end(), given[p]);
  }
  for (int node = 0; node < graph_.nodes; ++node) supplies_[node] = std::max(-demands[node], 0.0);
  job_.shut.read(index, shut_);
  core_.carriage->reset(given, density), branches_.carriage->reset(given, density);
  order_.clear();
  rounds_ = 0, damping_ = 1;
  return !std::isnan(sum);
}

void Mixing::switch_on() { core_.carriage->is_on = branches_.carriage->is_on = true; }

void Mixing::mix(const double* core_flows, const double* branch_flows, double flow_scale) {
  flow_scale_ = flow_scale;
  bool has_turned = order_.empty();
  for (int link = 0; link < graph_.links; ++link) {
    const double flow = (link < graph_.core_links ? core_flows : branch_flows)[place_of(link)];
    flows_[link] = std::abs(flow) > kNegligibleFlow * flow_scale ? flow : 0;
    const signed char direction = (flows_[link] > 0) - (flows_[link] < 0);
    has_turned |= std::exchange(directions_[link], direction) != direction;
  }
  for (int node = 0; node < graph_.nodes; ++node) {
    double in = 0, out = 0;
    for (int k = first_link_[node]; k < first_link_[node + 1]; ++k) {
      (arrives(links_[k], node) ? in : out) += std::abs(flows_[links_[k]]);
    }
    if (node >= graph_.free_nodes && node < graph_.core_nodes) {
      supplies_[node] = out - in > 10 * kNegligibleFlow * flow_scale ? out - in : 0;
    }
    totals_[node] = in + supplies_[node];
  }
  if (has_turned) find_order();

  double agreement = 0;
  for (int p = 0; p < kPassengers; ++p) {
    if (!job_.supplies[p].is_carried) continue;
    find_means(p);
    for (int node = 0; node < graph_.nodes; ++node) {
      const double change = means_[p][node] - values_[p][node];
      agreement += change * std::exchange(last_changes_[p][node], change) * totals_[node];
    }
  }
  if (++rounds_ > kUndampedRounds) {
    core_.carriage->is_careful = true;
    damping_ = agreement < 0 ? std::max(0.5 * damping_, 0.02) : std::min(1.25 * damping_, 1.0);
  }
  for (int p = 0; p < kPassengers; ++p) {
    std::vector<double>& values = values_[p];
    for (int node = 0; node < graph_.nodes && job_.supplies[p].is_carried; ++node) {
      const double mean = means_[p][node];
      values[node] = damping_ == 1 ? mean : values[node] + damping_ * (mean - values[node]);
    }
    for (int link = 0; link < graph_.links; ++link) {
      Carried& carried = carriage_of(link).of[p];
      carried.at_start.links()[place_of(link)] = values[graph_.from[link]];
      carried.at_end.links()[place_of(link)] = values[graph_.to[link]];
    }
  }
}

bool Mixing::balances(double tolerance) {
  if (core_.carriage->thresholds_moved || branches_.carriage->thresholds_moved) return false;
  for (int p = 0; p < kPassengers; ++p) {
    if (!job_.supplies[p].is_carried) continue;
    find_means(p);
    if (!(unrest(p) <= tolerance)) return false;
  }
  return true;
}

// The flow through a node that gets next to none is known only roughly, and so is its mixture.
double Mixing::unrest(int passenger) const {
  const std::vector<double>& means = means_[passenger];
  const double least = std::max(1e-3 * *std::max_element(means.begin(), means.end()), kTiny);
  double greatest = 0;
  for (int node = 0; node < graph_.nodes; ++node) {
    const double share = totals_[node] > 0 ? std::min(1e4 * totals_[node] / flow_scale_, 1.0) : 1;
    const double change = std::abs(means[node] - values_[passenger][node]);
    greatest = std::max(greatest, share * change / std::max(means[node], least));
  }
  return greatest;
}

// Kahn's order. Where it comes to a stop, it walks upstream until it is in a circuit, and cuts
// that.
void Mixing::find_order() {
  order_.clear(), cuts_.clear();
  std::fill(waiting_.begin(), waiting_.end(), 0);
  for (int link = 0; link < graph_.links; ++link) {
    if (flows_[link] != 0) ++waiting_[other_end(link, upstream(link))];
  }
  for (int node = 0; node < graph_.nodes; ++node) {
    if (waiting_[node] == 0) order_.push_back(node);
  }
  std::vector<int> walked;
  for (int done = 0, unplaced = 0; done < graph_.nodes; ++done) {
    if (done == static_cast<int>(order_.size())) {
      while (waiting_[unplaced] <= 0) ++unplaced;
      walked.resize(graph_.nodes, -1);
      int node = unplaced;
      while (std::exchange(walked[node], done) != done) {
        int strongest = -1;
        for (int k = first_link_[node]; k < first_link_[node + 1]; ++k) {
          const int link = links_[k];
          if (!arrives(link, node) || waiting_[upstream(link)] <= 0) continue;
          if (strongest < 0 || std::abs(flows_[link]) > std::abs(flows_[strongest]))
            strongest = link;
        }
        node = upstream(strongest);
      }
      waiting_[node] = 0, order_.push_back(node), cuts_.push_back(node);
    }
    const int node = order_[done];
    for (int k = first_link_[node]; k < first_link_[node + 1]; ++k) {
      const int link = links_[k], next = other_end(link, node);
      if (arrives(link, next) && --waiting_[next] == 0) order_.push_back(next);
    }
  }
}

void Mixing::find_means(int passenger) {
  for (int link = 0; link < graph_.links; ++link) {
    const Carriage& carriage = carriage_of(link);
    const Carried& carried = carriage.of[passenger];
    const int k = place_of(link);
    const double now = flows_[link], then = carriage.flow.links()[k];
    transfers_[link] = {0, 1};
    if (!(now * then > 0)) continue;
    const double slope = carried.per_entering.links()[k], ln_gain = 2 * (now - then) / (now + then);
    const double leaving = carried.leaving.links()[k] + carried.per_ln_flow.links()[k] * ln_gain;
    transfers_[link] = {leaving - slope * carried.entering.links()[k], slope};
  }

  const std::size_t count = cuts_.size();
  std::vector<double> at_cuts(count), returned(count);
  for (std::size_t k = 0; k < count; ++k) at_cuts[k] = values_[passenger][cuts_[k]];
  sweep(passenger, at_cuts, 1, returned);
  if (count > kMostCutsSolved) {
    sweep(passenger, std::vector<double>(returned), 1, returned);
  } else if (count > 0) {
    std::vector<std::vector<double>> rows(count, std::vector<double>(count + 1));
    for (std::size_t k = 0; k < count; ++k) {
      const double miss = returned[k] - at_cuts[k];
      rows[k][count] = std::abs(miss) > 1e-14 * at_cuts[k] ? miss : 0;
    }
    for (std::size_t j = 0; j < count; ++j) {
      std::vector<double> unit(count);
      unit[j] = 1;
      sweep(passenger, unit, 0, returned);
      for (std::size_t k = 0; k < count; ++k)
        rows[k][j] = unit[k] * (1 + kLeastExchange) - returned[k];
    }
    solve_in_place(rows);
    for (std::size_t k = 0; k < count; ++k) at_cuts[k] += rows[k][count];
    sweep(passenger, at_cuts, 1, returned);
  }
  const bool is_heat = passenger == kTemperature;
  for (double& mean : means_[passenger]) {
    mean = is_heat ? std::clamp(mean, kColdest, kHottest) : std::max(mean, 0.0);
  }
  fill_stagnant(passenger);
}

// From those values at the cuts. `returned` gets the means that then arrive there.
void Mixing::sweep(int passenger, const std::vector<double>& at_cuts, double share_of_constants,
                   std::vector<double>& returned) {
  std::vector<double>& means = means_[passenger];
  const auto mean_at = [&](int node) {
    if (totals_[node] == 0) return share_of_constants * values_[passenger][node];
    double sum = share_of_constants * supplies_[node] * supplied_[passenger][node];
    for (int k = first_link_[node]; k < first_link_[node + 1]; ++k) {
      const int link = links_[k];
      if (!arrives(link, node)) continue;
      const auto [constant, slope] = transfers_[link];
      sum +=
          std::abs(flows_[link]) * (share_of_constants * constant + slope * means[upstream(link)]);
    }
    return sum / totals_[node];
  };
  std::size_t cut = 0;
  for (const int node : order_) {
    means[node] = cut < cuts_.size() && node == cuts_[cut] ? at_cuts[cut++] : mean_at(node);
  }
  for (cut = 0; cut < cuts_.size(); ++cut) returned[cut] = mean_at(cuts_[cut]);
}

// A node that nothing reaches has what a trickle from the nearest that is reached would bring it.
void Mixing::fill_stagnant(int passenger) {
  std::vector<double>& means = means_[passenger];
  std::vector<int> reached;
  std::vector<char> is_reached(graph_.nodes), is_shut(graph_.links);
  for (int node = 0; node < graph_.nodes; ++node) {
    const bool is_tank = node >= graph_.free_nodes && node < graph_.core_nodes;
    if (is_tank && totals_[node] == 0) means[node] = supplied_[passenger][node];
    if ((is_reached[node] = is_tank || totals_[node] > 0)) reached.push_back(node);
  }
  for (std::size_t k = 0; k < shut_.size(); ++k) is_shut[graph_.regulators[k].link] = shut_[k] != 0;
  for (std::size_t done = 0; done < reached.size() && reached.size() < means.size(); ++done) {
    const int node = reached[done];
    for (int k = first_link_[node]; k < first_link_[node + 1]; ++k) {
      const int link = links_[k], next = other_end(link, node);
      if (is_shut[link] || std::exchange(is_reached[next], true)) continue;
      const Carriage::Standing& standing = carriage_of(link).standing[node == graph_.to[link]];
      const double leaving = standing.leaving.links()[place_of(link)];
      means[next] = passenger == kTemperature && leaving > 0 ? leaving : means[node];
      reached.push_back(next);
    }
  }
}

void Mixing::write(std::ptrdiff_t index) const {
  for (int p = 0; p < kPassengers; ++p) {
    if (!job_.carried[p]) continue;
    std::copy(values_[p].begin(), values_[p].end(), job_.carried[p] + index * graph_.nodes);
  }
}

}  // namespace rheoduct::RHEODUCT_ISA
