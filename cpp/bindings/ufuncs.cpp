// Makes a NumPy ufunc of every kernel, and a shortcut around NumPy for calls on plain numbers
// and short arrays.
#define NPY_NO_DEPRECATED_API NPY_1_25_API_VERSION
#define NPY_TARGET_VERSION NPY_1_25_API_VERSION
#include "bindings/bindings.hpp"

#include <numpy/arrayobject.h>
#include <numpy/ufuncobject.h>

#include <cfenv>
#include <optional>
#include <utility>

#include "runtime/kernels.hpp"
#include "runtime/threads.hpp"

namespace py = pybind11;

namespace rheoduct {
namespace {

// A ufunc's loop can neither throw nor return anything, and NumPy may run it many times in one
// call. So it leaves its remarks here, and Python collects them with take_tally().
thread_local Tally pending;
thread_local PyObject* interruption = nullptr;

bool interrupted() {
  const PyGILState_STATE state = PyGILState_Ensure();
  if (PyErr_CheckSignals() != 0) {
    PyObject *type, *traceback;
    PyErr_Fetch(&type, &interruption, &traceback);
    PyErr_NormalizeException(&type, &interruption, &traceback);
    Py_XDECREF(type);
    Py_XDECREF(traceback);
  }
  PyGILState_Release(state);
  return interruption != nullptr;
}

py::tuple take_tally() {
  const Tally tally = std::exchange(pending, Tally{});
  if (const auto error = py::reinterpret_steal<py::object>(std::exchange(interruption, nullptr))) {
    PyErr_SetObject(reinterpret_cast<PyObject*>(Py_TYPE(error.ptr())), error.ptr());
    throw py::error_already_set();
  }
  return py::make_tuple(tally.invalid, tally.outside, tally.unconverged);
}

void run_in_pieces(const KernelInfo& info, char** data, const npy_intp* strides, npy_intp size) {
  const auto run_piece = [&](std::ptrdiff_t first, std::ptrdiff_t count, Tally& tally) {
    char* piece[kMaxOperands];
    for (int k = 0; k < info.inputs + info.outputs; ++k) piece[k] = data[k] + first * strides[k];
    info.run(piece, strides, count, tally);
  };
  // A signal handler may call kernels of its own, which use the pending tally.
  Tally total = std::exchange(pending, Tally{});
  try {
    total +=
        parallel_for(size, info.nanoseconds, std::cref(run_piece), poll_now_and_then(interrupted));
  } catch (const Interrupted&) {
    // take_tally() raises what the signal's handler did.
  }
  pending = total;
}

void ufunc_loop(char** data, const npy_intp* size, const npy_intp* strides, void* index) {
  if (interruption != nullptr) return;
  const KernelInfo& info = kernel(reinterpret_cast<std::intptr_t>(index));
  if (*size * info.nanoseconds < kWorkPerThread) {
    info.run(data, strides, *size, pending);
  } else {
    run_in_pieces(info, data, strides, *size);
  }
  // Both sides of a vector branch are computed, so these flags say nothing about the results.
  constexpr int flags = FE_DIVBYZERO | FE_INVALID | FE_OVERFLOW | FE_UNDERFLOW;
  if (std::fetestexcept(flags)) std::feclearexcept(flags);
}

// Below this, a loop takes less time than giving up the GIL and getting it back.
constexpr npy_intp kSizeWorthTheGil = 8192;

double* doubles_of(PyObject* array) {
  return static_cast<double*>(PyArray_DATA(reinterpret_cast<PyArrayObject*>(array)));
}

bool read_number(PyObject* object, double& value) {
  if (PyFloat_Check(object)) {
    value = PyFloat_AS_DOUBLE(object);
    return true;
  }
  if (!PyLong_CheckExact(object)) return false;
  int overflow;
  value = PyLong_AsLongLongAndOverflow(object, &overflow);
  return overflow == 0;
}

// Whether a kernel can walk through `object` with one stride, as it stands.
bool is_plain_array(PyObject* object) {
  if (!PyArray_CheckExact(object)) return false;
  auto* array = reinterpret_cast<PyArrayObject*>(object);
  return PyArray_TYPE(array) == NPY_DOUBLE && PyArray_ISBEHAVED_RO(array) &&
         (PyArray_NDIM(array) == 1 || (PyArray_NDIM(array) > 1 && PyArray_IS_C_CONTIGUOUS(array)));
}

// The result for numbers and short arrays of one shape, if it needs no remark; otherwise null,
// without an exception unless memory ran out. It keeps the GIL.
PyObject* call_directly(const KernelInfo& info, PyObject* const* args) {
  constexpr double kMostNanoseconds = 5000;
  double numbers[kMaxOperands];
  char* data[kMaxOperands];
  std::ptrdiff_t strides[kMaxOperands];
  PyArrayObject* model = nullptr;
  for (int k = 0; k < info.inputs; ++k) {
    if (is_plain_array(args[k])) {
      auto* array = reinterpret_cast<PyArrayObject*>(args[k]);
      if (model != nullptr && !PyArray_SAMESHAPE(model, array)) return nullptr;
      model = array;
      data[k] = PyArray_BYTES(array);
      strides[k] = PyArray_NDIM(array) == 1 ? PyArray_STRIDE(array, 0) : npy_intp{sizeof(double)};
    } else if (read_number(args[k], numbers[k])) {
      data[k] = reinterpret_cast<char*>(numbers + k);
      strides[k] = 0;
    } else {
      return nullptr;
    }
  }

  npy_intp size = 1;
  py::object array;
  double* result = numbers + info.inputs;
  if (model != nullptr) {
    size = PyArray_SIZE(model);
    if (size * info.nanoseconds > kMostNanoseconds) return nullptr;
    array = py::reinterpret_steal<py::object>(
        PyArray_SimpleNew(PyArray_NDIM(model), PyArray_DIMS(model), NPY_DOUBLE));
    if (!array) return nullptr;
    result = doubles_of(array.ptr());
  }
  data[info.inputs] = reinterpret_cast<char*>(result);
  strides[info.inputs] = sizeof(double);
  static Tally tally;  // Under the GIL. Clearing all of a new one would show in a scalar's time.
  tally.invalid = tally.outside = tally.unconverged = 0;
  info.run(data, strides, size, tally);
  if ((tally.invalid | tally.outside | tally.unconverged) != 0) return nullptr;
  return array ? array.release().ptr() : PyFloat_FromDouble(*result);
}

// Called as f(*inputs) or f(*inputs, out); `self` is (kernel index, general function), the latter
// for whatever call_directly() leaves.
PyObject* call_scalar_first(PyObject* self, PyObject* const* args, Py_ssize_t count) {
  const KernelInfo& info = kernel(PyLong_AsLong(PyTuple_GET_ITEM(self, 0)));
  if (info.outputs == 1 &&
      (count == info.inputs || (count == info.inputs + 1 && args[count - 1] == Py_None))) {
    PyObject* result = call_directly(info, args);
    if (result != nullptr || PyErr_Occurred()) return result;
  }
  return PyObject_Vectorcall(PyTuple_GET_ITEM(self, 1), args, count, nullptr);
}

py::object steal(PyObject* object) {
  if (object == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(object);
}

py::object scalar_first(int index, py::object general) {
  static PyMethodDef method{
      "kernel", reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(call_scalar_first)),
      METH_FASTCALL, nullptr};
  if (index < 0 || index >= kernel_count()) throw py::index_error("no such kernel");
  return steal(PyCFunction_New(&method, py::make_tuple(index, general).ptr()));
}

// Gives whether no value lies outside [low, high]; NaN does not.
bool copy_and_check(const double* from, double* to, npy_intp size, double low, double high) {
  typedef double Pair RHEODUCT_VECTOR_IN_MEMORY(16);
  constexpr int kPairs = 4;
  Pair least[kPairs], greatest[kPairs];
  for (int k = 0; k < kPairs; ++k) least[k] = greatest[k] = Pair{low, low};
  npy_intp i = 0;
  for (; i + 2 * kPairs <= size; i += 2 * kPairs) {
    for (int k = 0; k < kPairs; ++k) {
      const Pair x = *reinterpret_cast<const Pair*>(from + i + 2 * k);
      *reinterpret_cast<Pair*>(to + i + 2 * k) = x;
      least[k] = x < least[k] ? x : least[k];
      greatest[k] = x > greatest[k] ? x : greatest[k];
    }
  }
  bool outside = false;
  for (; i < size; ++i) outside |= (to[i] = from[i]) < low || from[i] > high;
  for (int k = 0; k < 2 * kPairs; ++k) {
    outside |= least[k / 2][k % 2] < low || greatest[k / 2][k % 2] > high;
  }
  return !outside;
}

py::tuple checked_copy(py::handle values, double low, double high) {
  const py::object given =
      steal(PyArray_FROMANY(values.ptr(), NPY_DOUBLE, 0, 0, NPY_ARRAY_IN_ARRAY));
  auto* from = reinterpret_cast<PyArrayObject*>(given.ptr());
  const py::object copy =
      steal(PyArray_SimpleNew(PyArray_NDIM(from), PyArray_DIMS(from), NPY_DOUBLE));
  const npy_intp size = PyArray_SIZE(from);
  bool possible;
  {
    std::optional<py::gil_scoped_release> release;
    if (size > kSizeWorthTheGil) release.emplace();
    possible = copy_and_check(doubles_of(given.ptr()), doubles_of(copy.ptr()), size, low, high);
  }
  return py::make_tuple(copy, possible);
}

py::object make_ufunc(int index) {
  // NumPy keeps these pointers for as long as the ufunc lives, which is until the process ends.
  static PyUFuncGenericFunction loops[] = {ufunc_loop};
  static std::vector<char>& types = *new std::vector<char>(kMaxOperands, NPY_DOUBLE);
  void** data = new void*(reinterpret_cast<void*>(std::intptr_t{index}));
  const KernelInfo& info = kernel(index);
  return steal(PyUFunc_FromFuncAndData(loops, data, types.data(), 1, info.inputs, info.outputs,
                                       PyUFunc_None, info.name, nullptr, 0));
}

py::tuple describe(int index) {
  const KernelInfo& info = kernel(index);
  py::list arguments;
  for (int k = 0; k < info.inputs; ++k) {
    const auto& [name, domain, unit] = info.arguments[k];
    arguments.append(py::make_tuple(name, unit, domain.low, domain.high, domain.requirement));
  }
  return py::make_tuple(index, info.checked_range, arguments);
}

}  // namespace

void register_ufuncs(py::module_& module) {
  if (_import_array() < 0 || _import_umath() < 0) throw py::error_already_set();
  py::dict descriptions;
  for (int index = 0; index < kernel_count(); ++index) {
    module.add_object(kernel(index).name, make_ufunc(index));
    descriptions[kernel(index).name] = describe(index);
  }
  module.attr("kernels") = descriptions;
  module.def("take_tally", take_tally);
  module.def("checked_copy", checked_copy);
  module.def("scalar_first", scalar_first);
}

}  // namespace rheoduct
