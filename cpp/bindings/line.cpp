// Hands a line to its kernel. A line has any number of parameters, so it cannot be a ufunc.
#include "bindings/bindings.hpp"
#include "bindings/python.hpp"
#include "line/hull.hpp"
#include "line/kernel.hpp"
#include "runtime/dispatch.hpp"

namespace py = pybind11;

namespace rheoduct {

RHEODUCT_DECLARE_PER_ISA(RHEODUCT_RUN_LINE)
RHEODUCT_DECLARE_PER_ISA(RHEODUCT_SINGLE_CASE)

namespace {

py::tuple run(const py::dict& description) {
  const Described job(description);
  std::vector<py::ssize_t> leading;
  if (job.record().has("rows")) {
    const bool is_report = job.record().says("operation", "report");
    const py::ssize_t fields = is_report ? std::size(kReportFields) : std::size(kProfileFields);
    leading = {fields, job.record().integer("rows")};
  }
  py::array_t<double> results = job.results(leading);
  double* const data = results.mutable_data();
  if (!leading.empty()) std::fill_n(data, results.size(), kNaN);
  const auto run_line = RHEODUCT_IN_USE(run_line);
  Tally tally;
  Examples examples;
  without_gil(
      [&](const Poll& poll) { tally = run_line(job.record(), data, job.size(), examples, poll); });

  py::dict remarks;
  for (int k = 0; k < kRemarks; ++k) {
    if (tally.remarks[k] > 0)
      remarks[kRemarkNames[k]] = py::make_tuple(tally.remarks[k], examples.first(k));
  }
  return py::make_tuple(results, tally.invalid, tally.unconverged, remarks);
}

// `points` has a row (x, z) for each. Without `all`, only the upper hull of the points themselves.
py::list survey_hulls(const Dense<double>& points, bool all) {
  const auto* const first = reinterpret_cast<const hull::Point*>(points.data());
  const std::size_t count = points.size() / 2;
  if (count == 0) throw py::value_error("a survey has points");
  std::vector<hull::Points> hulls;
  without_gil([&](const Poll&) {
    if (!all) return hulls.push_back(hull::upper({first, first + count}));
    hull::Hulls found = hull::of_survey(first, count);
    hulls = {found.points, found.negatives, found.strides};
  });
  py::list arrays;
  for (const hull::Points& corners : hulls) {
    arrays.append(
        py::array_t<double>({py::ssize_t(corners.size()), py::ssize_t(2)}, &corners[0].x));
  }
  return arrays;
}

template <std::size_t count>
py::tuple names(const char* const (&listed)[count]) {
  py::tuple all(count);
  for (std::size_t k = 0; k < count; ++k) all[k] = listed[k];
  return all;
}

// Its calls are too short to let go of the GIL, which also keeps them from overlapping.
class KeptLine {
 public:
  explicit KeptLine(const py::dict& line) : line_(line) {
    if (line_.record().varies()) throw py::value_error("a kept line has no arrays");
  }

  double pressure_drop(double flow) { return in_use().pressure_drop(flow); }
  double flow_rate(double drop) { return in_use().flow_rate(drop); }

 private:
  SingleCase& in_use() {
    if (isa_ != current_isa()) kernel_ = RHEODUCT_IN_USE(single_case)(line_.record());
    isa_ = current_isa();
    return *kernel_;
  }

  Described line_;
  std::unique_ptr<SingleCase> kernel_;
  int isa_ = -1;
};

}  // namespace

void register_line(py::module_& module) {
  module.def("run_line", run, py::arg("job"));
  py::class_<KeptLine>(module, "KeptLine")
      .def(py::init<const py::dict&>(), py::arg("line"))
      .def("pressure_drop", &KeptLine::pressure_drop)
      .def("flow_rate", &KeptLine::flow_rate);
  module.attr("largest_flow") = kLargestFlow;
  module.attr("report_fields") = names(kReportFields);
  module.attr("profile_fields") = names(kProfileFields);
  module.def("survey_hulls", survey_hulls, py::arg("points"), py::arg("all"));
}

}  // namespace rheoduct
