// Hands a line to its kernel. A line has any number of parameters, so it cannot be a ufunc.
#include <pybind11/numpy.h>

#include <deque>
#include <string_view>

#include "bindings/bindings.hpp"
#include "bindings/python.hpp"
#include "kernels/line_spec.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/threads.hpp"

namespace py = pybind11;

namespace rheoduct {

RHEODUCT_DECLARE_PER_ISA(RHEODUCT_RUN_LINE)

namespace {

// Turns floats and one-dimensional arrays into columns, and keeps what those point to alive.
class Columns {
 public:
  explicit Columns(py::ssize_t size) : size_(size) {}

  Column operator()(py::handle value) {
    if (PyFloat_Check(value.ptr())) {
      return {reinterpret_cast<const char*>(&numbers_.emplace_back(value.cast<double>())), 0};
    }
    const auto& array = arrays_.emplace_back(value.cast<py::array_t<double>>());
    if (array.ndim() != 1 || array.size() != size_)
      throw py::value_error("a column's size is wrong");
    return {reinterpret_cast<const char*>(array.data()), array.strides(0)};
  }

  PipeSpec pipe(const py::dict& from) {
    Columns& read = *this;
    std::vector<Column>& series = series_.emplace_back();
    for (const py::handle term : from["series"]) series.push_back(read(term));
    return {read(from["length"]),
            read(from["area"]),
            read(from["diameter"]),
            read(from["roughness"]),
            read(from["f_re"]),

            read(from["laminar_loss"]),
            {read(from["forward_loss"]), read(from["backward_loss"])},
            {read(from["forward_polymer_loss"]), read(from["backward_polymer_loss"])},
            from["plates"].cast<bool>(),
            static_cast<int>(series.size()),
            series.data(),
            read(from["offset"]),
            read(from["scale"])};
  }

 private:
  py::ssize_t size_;
  std::deque<double> numbers_;
  std::deque<py::array_t<double>> arrays_;
  std::deque<std::vector<Column>> series_;
};

template <class Enum>
Enum named(const py::handle name,
           std::initializer_list<std::pair<std::string_view, Enum>> choices) {
  const auto text = name.cast<std::string_view>();
  for (const auto& [key, choice] : choices) {
    if (key == text) return choice;
  }
  throw py::key_error(std::string(text));
}

py::tuple run(const py::str& name, const py::dict& from, const py::list& pipe_list,
              const py::list& result_list) {
  const auto operation =
      named<LineOperation>(name, {{"pressure_drop", LineOperation::kPressureDrop},
                                  {"flow_rate", LineOperation::kFlowRate},
                                  {"diameter", LineOperation::kDiameter},
                                  {"pipe_state", LineOperation::kPipeState}});
  const std::size_t outputs = operation == LineOperation::kPipeState ? kPipeStateSize : 1;
  if (result_list.size() != outputs || pipe_list.empty())
    throw py::value_error("a list's size is wrong");
  const py::ssize_t size = py::len(result_list[0]);
  std::vector<double*> results;
  for (const py::handle item : result_list) {
    using Contiguous = py::array_t<double, py::array::c_style>;
    if (!py::isinstance<Contiguous>(item) || item.cast<Contiguous>().size() != size) {
      throw py::value_error("results must be contiguous float64 arrays of one size");
    }
    results.push_back(item.cast<Contiguous>().mutable_data());
  }

  Columns read(size);
  std::vector<PipeSpec> pipes;
  for (const py::handle pipe : pipe_list) pipes.push_back(read.pipe(pipe.cast<py::dict>()));
  const LineSpec line{
      named<FluidModel>(from["model"], {{"herschel_bulkley", FluidModel::kHerschelBulkley},
                                        {"modified_power_law", FluidModel::kModifiedPowerLaw},
                                        {"cross", FluidModel::kCross},
                                        {"carreau", FluidModel::kCarreau},
                                        {"sutterby", FluidModel::kSutterby}}),
      from["power_law"].cast<bool>(),
      named<Polymer>(from["polymer"], {{"none", Polymer::kNone},
                                       {"saturated", Polymer::kSaturated},
                                       {"relaxation", Polymer::kRelaxation},
                                       {"onset", Polymer::kOnset}}),
      {read(from["scale"]), read(from["shape"]), read(from["n"]), read(from["floor"])},
      read(from["density"]),
      read(from["polymer_scale"]),
      read(from["slope_increment"]),
      read(from["acceleration"]),
      read(from["static_head"]),
      read(from["flow"]),
      read(from["drop"]),
      static_cast<int>(pipes.size()),
      pipes.data()};

  const double evaluations =
      operation == LineOperation::kFlowRate || operation == LineOperation::kDiameter ? 7 : 1;
  const double nanoseconds = evaluations * pipes.size() * (line.power_law ? 6 : 1000);
  const decltype(&baseline::run_line) builds[] = RHEODUCT_PER_ISA(run_line);
  const auto run_line = builds[current_isa()];

  Tally tally;
  without_gil([&](const Poll& poll) {
    tally = parallel_for(
        size, nanoseconds,
        [&](std::ptrdiff_t first, std::ptrdiff_t count, Tally& part) {
          run_line(line, operation, results.data(), first, count, part);
        },
        poll);
  });
  return py::make_tuple(tally.invalid, tally.outside, tally.unconverged);
}

}  // namespace

void register_line(py::module_& module) {
  module.def("run_line", run);
  module.attr("series_reach") = kSeriesReach;
  module.attr("largest_flow") = kLargestFlow;
}

}  // namespace rheoduct
