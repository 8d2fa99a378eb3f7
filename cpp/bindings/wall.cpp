#include "bindings/bindings.hpp"
#include "bindings/python.hpp"
#include "runtime/dispatch.hpp"
#include "wall/evaluate.hpp"

namespace py = pybind11;

namespace rheoduct {

RHEODUCT_DECLARE_PER_ISA(RHEODUCT_EVALUATE_WALL)

namespace {

py::tuple wall_stress(const py::dict& description, bool with_slope) {
  const Described job(description);
  py::array_t<double> stress = job.results(), slope = with_slope ? job.results() : stress;
  double* const results[] = {stress.mutable_data(), with_slope ? slope.mutable_data() : nullptr};
  const auto run = RHEODUCT_IN_USE(evaluate_wall);
  const auto body = [&](std::ptrdiff_t start, std::ptrdiff_t count, Tally& part) {
    run(job.record(), results, start, count, part);
  };
  Tally tally;
  without_gil([&](const Poll& poll) { tally = parallel_for(job.size(), 50, body, poll); });
  return py::make_tuple(stress, slope, tally.invalid, tally.unconverged, tally.remarks[kBeyondLaw],
                        tally.remarks[kBeyondFit]);
}

}  // namespace

void register_wall(py::module_& module) {
  module.def("evaluate_wall", wall_stress, py::arg("job"), py::arg("with_slope"));
  module.attr("largest_speed") = kLargestSpeed;
}

}  // namespace rheoduct
