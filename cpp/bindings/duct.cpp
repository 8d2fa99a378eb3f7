// The extension rheoduct._duct. Its callers in rheoduct.duct have checked the arguments.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <chrono>
#include <cstring>

#include "duct/annulus.hpp"
#include "duct/cases.hpp"
#include "duct/field.hpp"
#include "duct/solve.hpp"

namespace py = pybind11;

namespace rheoduct::duct {
namespace {

using Doubles = py::array_t<double, py::array::c_style | py::array::forcecast>;
using Integers = py::array_t<int, py::array::c_style | py::array::forcecast>;

// Records that are plain runs of doubles, to and from flat arrays.
template <class T>
std::vector<T> records(const Doubles& array) {
  std::vector<T> items(array.size() * sizeof(double) / sizeof(T));
  if (!items.empty())
    std::memcpy(static_cast<void*>(items.data()), array.data(), items.size() * sizeof(T));
  return items;
}

template <class T>
Doubles flat(const std::vector<T>& items) {
  return Doubles(items.size() * sizeof(T) / sizeof(double),
                 reinterpret_cast<const double*>(items.data()));
}

struct Interrupted : std::exception {};

// Runs work(poll) without the GIL. The GIL is retaken in plain code, not in a destructor, which
// would abort the process if the interpreter ended this thread while shutting down.
template <class Work>
void without_gil(int isa, Work work) {
  using Clock = std::chrono::steady_clock;
  select_kernels(isa);
  PyThreadState* state = PyEval_SaveThread();
  auto polled = Clock::now();
  const Poll poll = [&] {
    if (Clock::now() - polled < std::chrono::milliseconds(50)) return;
    PyEval_RestoreThread(state);
    const bool interrupted = PyErr_CheckSignals() != 0;
    state = PyEval_SaveThread();
    select_kernels(isa);  // A signal handler may have solved something on this thread.
    if (interrupted) throw Interrupted();
    polled = Clock::now();
  };
  std::exception_ptr failure;
  try {
    work(poll);
  } catch (const std::exception&) {
    failure = std::current_exception();
  }
  PyEval_RestoreThread(state);
  if (PyErr_Occurred()) throw py::error_already_set();
  try {
    if (failure) std::rethrow_exception(failure);
  } catch (const ConvergenceError& error) {
    const py::object type =
        py::module_::import("rheoduct._support.errors").attr("ConvergenceError");
    PyErr_Format(type.ptr(), "the duct solver missed its tolerance: %s", error.what());
    throw py::error_already_set();
  }
}

Domain first_mesh(int kind, const std::vector<Point>& geometry, bool keep_axes) {
  const Point size = geometry.at(0);
  if (Kind(kind) == Kind::kRectangle) return mesh_rectangle(size.x, size.y);
  if (Kind(kind) == Kind::kIsosceles) return mesh_isosceles(size.x, size.y);
  return mesh_polygon(geometry, keep_axes);
}

py::tuple bind_solve(int isa, int kind, const Doubles& geometry, double n, double beta,
                     bool componentwise, double rtol, double relaxation) {
  const auto points = records<Point>(geometry);
  Solution solution;
  without_gil(isa, [&](const Poll& poll) {
    solution = solve(first_mesh(kind, points, componentwise), lee_law(n, beta, componentwise),
                     {rtol, relaxation}, poll);
  });
  const Velocity& velocity = solution.velocity;
  const Frame& f = velocity.frame;
  const std::vector<Point> frame{f.origin, f.axis, {1.0 * f.fold_x, 1.0 * f.fold_y}, f.far_corner};
  return py::make_tuple(solution.f_re, solution.error_estimate, solution.iterations,
                        py::make_tuple(velocity.order, flat(frame), flat(velocity.triangles),
                                       flat(velocity.coefficients)));
}

double bind_solve_uniform(int isa, int kind, const Doubles& geometry, double n, double beta,
                          int order, int cuts) {
  if (order < 2 || order > kMaxOrder) throw py::value_error("no such order");
  const auto points = records<Point>(geometry);
  double f_re = 0;
  without_gil(isa, [&](const Poll& poll) {
    f_re = solve_uniform(first_mesh(kind, points, false), lee_law(n, beta), order, cuts, poll);
  });
  return f_re;
}

py::tuple bind_solve_annulus(int isa, double inner_radius, double n, double beta) {
  AnnularFlow flow{};
  without_gil(isa, [&](const Poll&) { flow = solve_annulus(inner_radius, lee_law(n, beta)); });
  return py::make_tuple(flow.f_re, flow.error_estimate, flow.iterations, flow.inner_stress_length);
}

Doubles bind_solve_cases(int isa, int threads, int kind, const Doubles& outline, int model,
                         const Doubles& cases, double rtol) {
  const Family family{Kind(kind), records<Point>(outline), Model(model)};
  const auto list = records<Case>(cases);
  std::vector<double> results;
  without_gil(isa, [&](const Poll& poll) {
    results = solve_cases(family, list, rtol, isa, threads, poll);
  });
  return flat(results);
}

// `variables` has an array of `count` numbers, or an empty one, for each variable of the series.
Doubles bind_exp_series(int isa, const Integers& lengths, const Doubles& coefficients,
                        const Doubles& nodes, const Doubles& centre, const Doubles& scale,
                        const py::list& variables, long count) {
  const Series series{lengths.data(), coefficients.data(), nodes.data(), centre.data(),
                      scale.data()};
  std::vector<Doubles> arrays;
  for (py::handle variable : variables) arrays.push_back(variable.cast<Doubles>());
  Doubles result(count);
  double* const out = result.mutable_data();
  const double* starts[kSeriesVariables];
  for (int v = 0; v < kSeriesVariables; ++v) {
    starts[v] = arrays.at(v).size() == count ? arrays[v].data() : nullptr;
  }
  without_gil(isa, [&](const Poll& poll) {
    constexpr long kPiece = 1 << 14;
    for (long first = 0; first < count; first += kPiece) {
      poll();
      const double* x[kSeriesVariables];
      for (int v = 0; v < kSeriesVariables; ++v) x[v] = starts[v] ? starts[v] + first : nullptr;
      kernels().exp_series(series, x, std::min(kPiece, count - first), out + first);
    }
  });
  return result;
}

Field make_field(int order, const Doubles& frame, const Doubles& triangles,
                 const Doubles& coefficients) {
  const auto f = records<Point>(frame);
  Velocity velocity{order,
                    {f.at(0), f.at(1), f.at(2).x != 0, f.at(2).y != 0, f.at(3)},
                    records<std::array<Point, 3>>(triangles),
                    records<double>(coefficients)};
  if (order < 2 || order > kMaxOrder || velocity.triangles.empty() ||
      velocity.coefficients.size() != velocity.triangles.size() * packed_size(order + 1)) {
    throw py::value_error("the arrays of this velocity field do not fit together");
  }
  return Field(std::move(velocity));
}

Doubles evaluate_field(const Field& field, const Doubles& coordinates) {
  const auto points = records<Point>(coordinates);
  std::vector<Jet> values(points.size());
  without_gil(0, [&](const Poll& poll) {
    for (size_t k = 0; k < points.size(); ++k) {
      if (k % 1024 == 0) poll();
      values[k] = field(points[k]);
    }
  });
  return flat(values);
}

}  // namespace
}  // namespace rheoduct::duct

PYBIND11_MODULE(_duct, module) {
  using namespace rheoduct::duct;
  Basis::of_order(4);  // Built now, so that no fork can find the tables half made.
  module.attr("REFERENCE_RATE") = kReferenceRate;
  module.attr("THINNEST") = kThinnest;
  module.def("solve", bind_solve);
  module.def("solve_uniform", bind_solve_uniform);
  module.def("solve_annulus", bind_solve_annulus);
  module.def("solve_cases", bind_solve_cases);
  module.def("exp_series", bind_exp_series);
  py::class_<Field>(module, "Field").def(py::init(&make_field)).def("__call__", evaluate_field);
}
