// Hands a network to its solver. The last axis of each array runs across links or nodes, and the
// axes before it broadcast to the shape of the cases.
#include <pybind11/stl.h>

#include "bindings/bindings.hpp"
#include "bindings/python.hpp"
#include "network/job.hpp"
#include "runtime/dispatch.hpp"

namespace py = pybind11;

namespace rheoduct {

RHEODUCT_DECLARE_PER_ISA(RHEODUCT_SOLVE_NETWORK)

namespace {

using namespace network;
using Shape = std::vector<py::ssize_t>;

// Reads a description as Described does, and keeps its arrays alive.
class Reader {
 public:
  explicit Reader(const Shape& cases) : cases_(cases) {}

  Source source(py::handle value) {
    const auto array = kept(value.cast<Strided>());
    const int last = array.ndim() - 1, skipped = static_cast<int>(cases_.size()) - last;
    const py::ssize_t count = last < 0 ? 1 : array.shape(last);
    const auto data = reinterpret_cast<const char*>(array.data());
    Source source{data, count, count == 1 ? 0 : array.strides(last), {}};
    py::ssize_t cases_per_step = 1;
    for (int axis = last - 1; axis >= 0; cases_per_step *= cases_[skipped + axis--]) {
      if (skipped < 0 || (array.shape(axis) != 1 && array.shape(axis) != cases_[skipped + axis])) {
        throw py::value_error("the arrays do not broadcast together");
      }
      if (array.shape(axis) == 1) continue;
      source.axes.push_back({cases_per_step, array.shape(axis), array.strides(axis)});
    }
    return source;
  }

  Blueprint blueprint(py::handle description) {
    Blueprint made;
    for (const auto& [key, value] : description.cast<py::dict>()) {
      if (value.is_none()) continue;
      std::string name = key.cast<std::string>();
      if (PyFloat_Check(value.ptr()) || PyLong_Check(value.ptr())) {
        made.shared.emplace_back(std::move(name), value.cast<double>());
      } else if (py::isinstance<py::str>(value)) {
        made.shared.emplace_back(std::move(name), value.cast<std::string>());
      } else if (py::isinstance<py::dict>(value)) {
        made.parts.emplace_back(std::move(name), std::vector<Blueprint>{blueprint(value)});
      } else if (py::isinstance<py::list>(value)) {
        std::vector<Blueprint> parts;
        for (const py::handle part : value) parts.push_back(blueprint(part));
        made.parts.emplace_back(std::move(name), std::move(parts));
      } else if (py::isinstance<py::tuple>(value)) {
        const auto table = kept(value.cast<py::tuple>()[0].cast<Dense<double>>());
        made.shared.emplace_back(std::move(name), Table{table.data(), table.size()});
      } else if (Source found = source(value); found.count == 1 && found.axes.empty()) {
        made.shared.emplace_back(std::move(name), *reinterpret_cast<const double*>(found.data));
      } else {
        made.sources.emplace_back(std::move(name), std::move(found));
      }
    }
    return made;
  }

  // From (usual, [(nodes, values), ...]).
  NodeValues node_values(const py::tuple& description) {
    NodeValues made{kept(description[0].cast<Dense<double>>()).data(), {}};
    for (const py::handle item : description[1]) {
      const auto pair = item.cast<py::tuple>();
      made.exceptions.push_back({kept(pair[0].cast<Dense<int>>()).data(), source(pair[1])});
    }
    return made;
  }

 private:
  template <class Array>
  Array kept(Array array) {
    arrays_.push_back(array);
    return array;
  }

  const Shape& cases_;
  std::vector<py::object> arrays_;
};

template <class T>
py::array_t<T> zeros(Shape shape, py::ssize_t row) {
  shape.push_back(row);
  return py::module_::import("numpy").attr("zeros")(shape, py::dtype::of<T>());
}

py::dict solve(const Graph& graph, const Shape& cases, const py::list& groups,
               const py::dict& values, const py::object& density, double gravity) {
  auto pressures = zeros<double>(cases, graph.nodes), flows = zeros<double>(cases, graph.links + 1);
  auto undetermined = zeros<bool>(cases, graph.nodes);
  auto remarks = zeros<std::uint32_t>(cases, groups.size());
  auto valve_states = zeros<std::uint8_t>(cases, graph.regulators.size());
  py::array_t<std::uint8_t> outcomes(cases);
  py::array_t<int> steps(cases);
  std::vector<std::atomic<std::uint32_t>> link_remarks(graph.links);

  Reader reader(cases);
  const auto read = [&](const char* name) { return reader.node_values(values[name]); };
  Job job{graph,
          steps.size(),
          {},
          read("demand"),
          read("pressure"),
          read("elevation"),
          read("setting"),
          read("shut"),
          reader.source(density),
          gravity,
          {},
          pressures.mutable_data(),
          flows.mutable_data(),
          undetermined.mutable_data(),
          outcomes.mutable_data(),
          steps.mutable_data(),
          remarks.mutable_data(),
          valve_states.mutable_data(),
          link_remarks.data(),
          {}};
  // For each Passenger: whether it is carried, the fluid's own value, and those of the nodes.
  py::list carried;
  for (const py::handle item : values["supplies"]) {
    const auto supply = item.cast<py::tuple>();
    const bool is_carried = supply[0].cast<bool>();
    auto found = zeros<double>(cases, is_carried ? graph.nodes : 0);
    if (is_carried) job.carried[job.supplies.size()] = found.mutable_data();
    job.supplies.push_back({is_carried, reader.source(supply[1]), reader.node_values(supply[2])});
    carried.append(found);
  }
  int first = 0;
  for (const py::handle item : groups) {
    const auto group = item.cast<py::tuple>();
    job.groups.push_back({reader.blueprint(group[0]), first, group[1].cast<int>()});
    first += job.groups.back().count;
  }
  const auto solve_network = RHEODUCT_IN_USE(solve_network);
  if (job.cases > 0) without_gil([&](const Poll& poll) { solve_network(job, poll); });
  py::array_t<std::uint32_t> of_links(graph.links);
  std::copy(link_remarks.begin(), link_remarks.end(), of_links.mutable_data());
  using namespace py::literals;
  return py::dict("pressures"_a = pressures, "flows"_a = flows, "undetermined"_a = undetermined,
                  "valve_states"_a = valve_states, "outcomes"_a = outcomes, "steps"_a = steps,
                  "remarks"_a = remarks, "link_remarks"_a = of_links, "carried"_a = carried);
}

}  // namespace

void register_network(py::module_& module) {
  using Numbers = std::vector<int>;
  py::class_<Graph>(module, "NetworkGraph")
      .def(py::init<Numbers, Numbers, Numbers, Numbers, int, int,
                    std::vector<std::pair<int, int>>>(),
           py::arg("starts"), py::arg("ends"), py::arg("ways"), py::arg("stems"),
           py::arg("free_nodes"), py::arg("fixed_nodes"), py::arg("valves"))
      .def_property_readonly("entries", [](const Graph& graph) { return graph.rows.size(); })
      .def("solve", solve, py::arg("cases"), py::arg("groups"), py::arg("values"),
           py::arg("density"), py::arg("gravity"));
  module.attr("most_network_entries") = kMostEntries;
  module.attr("remark_names") =
      std::vector<std::string>(std::begin(kRemarkNames), std::end(kRemarkNames));
}

}  // namespace rheoduct
