#include "bindings/bindings.hpp"
#include "bindings/python.hpp"
#include "runtime/dispatch.hpp"
#include "sections/evaluate.hpp"

namespace py = pybind11;

namespace rheoduct {

RHEODUCT_DECLARE_PER_ISA(RHEODUCT_EVALUATE_SERIES)

namespace {

py::array_t<double> evaluate(const py::dict& description, bool derivatives) {
  const Described job(description);
  py::array_t<double> rows = job.results({derivatives ? 3 : 1});
  double* const data = rows.mutable_data();
  double* const results[] = {data, derivatives ? data + job.size() : nullptr,
                             derivatives ? data + 2 * job.size() : nullptr};
  const auto run = RHEODUCT_IN_USE(evaluate_series);
  const auto body = [&](std::ptrdiff_t first, std::ptrdiff_t count, Tally&) {
    run(job.record(), results, first, count);
  };
  without_gil([&](const Poll& poll) { parallel_for(job.size(), 20, body, poll); });
  return rows;
}

}  // namespace

void register_sections(py::module_& module) {
  module.def("evaluate_series", evaluate, py::arg("job"), py::arg("derivatives"));
}

}  // namespace rheoduct
