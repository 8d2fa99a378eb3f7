#include "bindings/bindings.hpp"
#include "bindings/python.hpp"
#include "fluids/evaluate.hpp"
#include "runtime/dispatch.hpp"

namespace py = pybind11;

namespace rheoduct {

RHEODUCT_DECLARE_PER_ISA(RHEODUCT_EVALUATE_FLUID)

namespace {

py::tuple run_fluid(const py::dict& description) {
  const Described job(description);
  const bool wall = job.record().says("quantity", "wall");
  py::array_t<double> first = job.results(), second = wall ? job.results() : first;
  double* const results[] = {first.mutable_data(), second.mutable_data()};
  const auto run = RHEODUCT_IN_USE(evaluate_fluid);
  const auto body = [&](std::ptrdiff_t start, std::ptrdiff_t count, Tally& part) {
    run(job.record(), results, start, count, part);
  };
  Tally tally;
  without_gil(
      [&](const Poll& poll) { tally = parallel_for(job.size(), wall ? 150 : 6, body, poll); });
  return py::make_tuple(first, second, tally.invalid, tally.unconverged);
}

}  // namespace

void register_fluids(py::module_& module) {
  module.def("evaluate_fluid", run_fluid, py::arg("job"));
}

}  // namespace rheoduct
