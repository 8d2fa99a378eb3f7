// Hands a line to its kernel. A line has any number of parameters, so it cannot be a ufunc.
#include <pybind11/stl.h>

#include "bindings/bindings.hpp"
#include "bindings/python.hpp"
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
  if (job.record().says("operation", "report")) {
    leading = {Reported::kFields, job.record().part("line").count("elements")};
  }
  py::array_t<double> results = job.results(leading);
  double* const data = results.mutable_data();
  const auto run_line = RHEODUCT_IN_USE(run_line);
  Tally tally;
  without_gil([&](const Poll& poll) { tally = run_line(job.record(), data, job.size(), poll); });

  py::dict remarks;
  for (int k = 0; k < kRemarks; ++k) {
    if (tally.remarks[k] > 0) remarks[kRemarkNames[k]] = tally.remarks[k];
  }
  return py::make_tuple(results, tally.invalid, tally.unconverged, remarks);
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
  module.attr("report_fields") =
      std::vector<std::string>(std::begin(Reported::kNames), std::end(Reported::kNames));
}

}  // namespace rheoduct
