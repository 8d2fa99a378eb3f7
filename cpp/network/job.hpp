// What a network's solver is given, and what it returns. _network/solve.py writes it.
#pragma once

#include <atomic>
#include <cstdint>
#include <deque>
#include <map>

#include "line/kernel.hpp"
#include "network/graph.hpp"

namespace rheoduct::network {

// What may be mixed at the nodes, and the names that stand for its column in a link's description.
enum Passenger { kTemperature, kDose, kPassengers };
constexpr const char* kEnteringNames[kPassengers] = {"entering temperature", "entering dose"};

// A number for each case and each of some links or nodes. Strides are in bytes.
struct Source {
  struct Axis {
    std::ptrdiff_t cases_per_step, length, stride;
  };

  const char* data;
  std::ptrdiff_t count, stride;
  std::vector<Axis> axes;  // Those along which it differs between cases.

  Column of_case(std::ptrdiff_t index) const;
};

// The values of the case at hand, for the columns that differ between cases.
class Stage {
 public:
  // It stays valid, and follows show().
  Column column(const Source& source);
  void show(std::ptrdiff_t index);
  // From now on, that name stands for these values.
  void supply(const std::string& name, const double* values) { supplied_[name] = values; }
  Record::Value resolved(const Record::Value& value) const;
  bool varies() const { return !staged_.empty(); }

 private:
  std::deque<std::pair<const Source*, std::vector<double>>> staged_;
  std::map<std::string, const double*> supplied_;
};

// A Record whose columns run across links, and may differ between cases too.
struct Blueprint {
  std::vector<std::pair<std::string, Record::Value>> shared;
  std::vector<std::pair<std::string, Source>> sources;
  std::vector<std::pair<std::string, std::vector<Blueprint>>> parts;

  Record on(Stage& stage) const;
};

// Links of one structure, which follow each other in the Graph.
struct Group {
  Blueprint line;
  int first, count;
};

// A number for each node or valve: `usual`, but for those whose numbers are arrays.
struct NodeValues {
  struct Exception {
    const int* nodes;
    Source values;
  };

  const double* usual;
  std::vector<Exception> exceptions;

  void read(std::ptrdiff_t index, std::vector<double>& values) const;
};

struct Supply {
  bool is_carried;
  Source of_fluid;
  NodeValues at_nodes;  // Negative where it is the fluid's own.
};

enum Outcome : std::uint8_t { kSolved, kMissing, kFailed };
// The last two are for a case with no answer.
enum ValveState : std::uint8_t { kOpen, kActive, kClosed, kUnknown, kAtFault };

struct Job {
  const Graph& graph;
  std::ptrdiff_t cases;
  std::vector<Group> groups;
  NodeValues demand, pressure, elevation;
  NodeValues setting, shut;  // Of the Graph's regulators.
  Source density;
  double gravity;
  std::vector<Supply> supplies;  // Of each Passenger, if the network mixes.

  // Each has a row for each case, in the Graph's numbering. A row of flows has one more, always 0.
  double *pressures, *flows;
  bool* undetermined;
  std::uint8_t* outcomes;
  int* steps;
  std::uint32_t* remarks;  // For each group; bit k is Remark k.
  std::uint8_t* valve_states;
  // For each link, the remarks that any case has made of it.
  std::atomic<std::uint32_t>* link_remarks;
  double* carried[kPassengers];  // At the nodes. Null unless it is carried.

  bool mixes() const { return !supplies.empty(); }
};

#define RHEODUCT_SOLVE_NETWORK void solve_network(const network::Job& job, const Poll& poll)

}  // namespace rheoduct::network
