// The extension rheoduct._duct. Its callers in rheoduct.duct have checked the arguments.
#include <algorithm>
#include <cstring>

#include "bindings/python.hpp"
#include "duct/cases.hpp"

namespace py = pybind11;

namespace rheoduct::duct {
namespace {

using Doubles = Dense<double>;

// Structures that are plain runs of doubles, from and to flat arrays.
template <class T>
std::vector<T> unflatten(const Doubles& array) {
  std::vector<T> items(array.size() * sizeof(double) / sizeof(T));
  if (!items.empty()) {
    std::memcpy(static_cast<void*>(items.data()), array.data(), items.size() * sizeof(T));
  }
  return items;
}

template <class T>
Doubles flatten(const std::vector<T>& items) {
  return Doubles(items.size() * sizeof(T) / sizeof(double),
                 reinterpret_cast<const double*>(items.data()));
}

void translate(std::exception_ptr failure) {
  try {
    if (failure) std::rethrow_exception(failure);
  } catch (const ConvergenceError& error) {
    const py::object errors = py::module_::import("rheoduct._support.errors");
    PyErr_Format(errors.attr("ConvergenceError").ptr(), "the duct solver missed its tolerance: %s",
                 error.what());
  }
}

py::tuple solve_one(const py::dict& description, double relaxation, bool componentwise) {
  const Described job(description);
  const Options options{job.record().number("rtol"), relaxation, componentwise};
  Solution solution{};
  without_gil([&](const Poll& poll) { solution = solve_case(job.record(), 0, options, poll); });
  const Polynomials& velocity = solution.velocity;
  return py::make_tuple(
      solution.wall_stress, solution.error_estimate, solution.iterations, solution.peak_radius,
      solution.rest,
      py::make_tuple(velocity.order, flatten(velocity.triangles), flatten(velocity.coefficients)));
}

py::array_t<double> solve_many(const py::dict& description) {
  const Described job(description);
  py::array_t<double> results = job.results();
  double* const out = results.mutable_data();
  without_gil([&](const Poll& poll) { solve_cases(job.record(), job.size(), out, poll); });
  return results;
}

double solve_on_uniform_mesh(const py::dict& description, int order, int cuts) {
  if (order < 2 || order > kMaxOrder || order % 2) throw py::value_error("no such order");
  const Described described(description);
  const Record& job = described.record();
  double stress = 0;
  without_gil([&](const Poll& poll) {
    const Curve curve(job.part("fluid"), 0, job.number("rate"));
    stress = curve.unit_stress *
             solve_uniform(first_mesh(job.part("shape"), 0, false), curve, order, cuts, poll);
  });
  return stress;
}

Doubles shear_rates(const py::dict& description, double nominal_rate, const Doubles& stresses) {
  const Described fluid(description);
  std::vector<double> values = unflatten<double>(stresses);
  without_gil([&](const Poll& poll) {
    const Curve curve(fluid.record(), 0, nominal_rate);
    constexpr size_t kPiece = 4096;
    for (size_t first = 0; first < values.size(); first += kPiece, poll()) {
      curve.shear_rates(&values[first], std::min(kPiece, values.size() - first));
    }
  });
  return flatten(values);
}

Field make_field(const py::dict& description, bool keep_axes, int order, const Doubles& triangles,
                 const Doubles& coefficients) {
  Polynomials flow{order, unflatten<std::array<Point, 3>>(triangles),
                   unflatten<double>(coefficients)};
  if (order < 2 || order > kMaxOrder || flow.triangles.empty() ||
      flow.coefficients.size() != flow.triangles.size() * packed_size(order + 1)) {
    throw py::value_error("the arrays of this velocity field do not fit together");
  }
  return Field(first_mesh(Described(description).record(), 0, keep_axes), std::move(flow));
}

Doubles evaluate_field(const Field& field, const Doubles& coordinates) {
  const auto points = unflatten<Point>(coordinates);
  std::vector<Jet> values(points.size());
  without_gil([&](const Poll& poll) {
    for (size_t k = 0; k < points.size(); ++k) {
      if (k % 1024 == 0) poll();
      values[k] = field(points[k]);
    }
  });
  return flatten(values);
}

Doubles survey_field(const Field& field) {
  std::vector<Field::Patch> patches;
  without_gil([&](const Poll& poll) { patches = field.survey(poll); });
  return flatten(patches);
}

}  // namespace
}  // namespace rheoduct::duct

PYBIND11_MODULE(_duct, module) {
  using namespace rheoduct::duct;
  using py::arg;
  rheoduct::share_core_settings();
  Basis::of_order(4);  // Built now, so that no fork can find the tables half made.
  py::register_local_exception_translator(translate);
  module.attr("THINNEST") = kThinnest;
  module.def("solve", solve_one, arg("job"), arg("relaxation"), arg("componentwise"));
  module.def("solve_cases", solve_many, arg("job"));
  module.def("solve_uniform", solve_on_uniform_mesh, arg("job"), arg("order"), arg("cuts"));
  module.def("shear_rates", shear_rates, arg("fluid"), arg("nominal_rate"), arg("stresses"));
  py::class_<Field>(module, "Field")
      .def(py::init(&make_field), arg("shape"), arg("keep_axes"), arg("order"), arg("triangles"),
           arg("coefficients"))
      .def("__call__", evaluate_field, arg("points"))
      .def("survey", survey_field);
}
