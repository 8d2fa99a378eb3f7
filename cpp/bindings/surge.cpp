#include "bindings/bindings.hpp"
#include "bindings/python.hpp"
#include "runtime/dispatch.hpp"
#include "surge/kernel.hpp"

namespace py = pybind11;

namespace rheoduct {

RHEODUCT_DECLARE_PER_ISA(RHEODUCT_RUN_SURGE)

namespace {

// Fills the `arrays` that SurgeResults names, and counts the cases that failed. Unless `progress`
// is None, it is called now and then with the number of cases done.
std::int64_t fill_surge(const py::dict& description, const py::dict& arrays,
                        const py::object& progress) {
  const Described job(description);
  const auto array = [&](const char* name) {
    if (!Dense<double>::check_(arrays[name])) throw py::type_error("a result is not dense");
    return arrays[name].cast<Dense<double>>();
  };
  const auto data = [&](const char* name) { return array(name).mutable_data(); };
  SurgeResults results{
      data("steady"),        data("highest"),  data("lowest"),           data("pressure"),
      data("flow"),          data("cavities"), array("steady").shape(0), array("steady").shape(1),
      array("flow").shape(1)};
  const auto run = RHEODUCT_IN_USE(run_surge);
  without_gil([&](const Poll& poll) {
    const Poll report = poll_now_and_then([&] {
      const py::gil_scoped_acquire gil;
      progress(1e-6 * results.millionths_done);
      return false;
    });
    if (progress.is_none()) return run(job.record(), results, poll);
    run(job.record(), results, [&] { poll(), report(); });
  });
  return results.unconverged;
}

}  // namespace

void register_surge(py::module_& module) { module.def("run_surge", fill_surge); }

}  // namespace rheoduct
