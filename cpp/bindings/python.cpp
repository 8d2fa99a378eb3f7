#include "bindings/python.hpp"

#include <pybind11/stl.h>

#include <algorithm>

#include "runtime/settings.hpp"

namespace py = pybind11;

namespace rheoduct {
namespace {

// No signal reaches a worker thread, so it asks whether its sweep was given up. Like
// PyErr_CheckSignals, this leaves the exception set.
bool is_abandoned() {
  PyObject* module = PyImport_ImportModule("rheoduct._support.stopping");
  PyObject* result = module ? PyObject_CallMethod(module, "stop_if_abandoned", nullptr) : nullptr;
  const bool raised = result == nullptr;
  Py_XDECREF(module);
  Py_XDECREF(result);
  return raised;
}

}  // namespace

void share_core_settings() {
  settings = py::capsule(py::module_::import("rheoduct._core").attr("settings"));
}

// The GIL is retaken in plain code, not in a destructor, which would abort the process if the
// interpreter ended this thread while shutting down.
void without_gil(const std::function<void(const Poll&)>& work) {
  PyThreadState* state = PyEval_SaveThread();
  std::exception_ptr failure;
  try {
    work(poll_now_and_then([&] {
      PyEval_RestoreThread(state);
      const bool stopped = PyErr_CheckSignals() != 0 || is_abandoned();
      state = PyEval_SaveThread();
      return stopped;
    }));
  } catch (const std::exception&) {
    failure = std::current_exception();
  }
  PyEval_RestoreThread(state);
  if (PyErr_Occurred()) throw py::error_already_set();
  if (failure) std::rethrow_exception(failure);
}

Described::Described(const py::dict& description) {
  widen_shape(description);
  record_ = convert(description);
}

py::ssize_t Described::size() const {
  py::ssize_t cases = 1;
  for (const py::ssize_t length : shape_) cases *= length;
  return cases;
}

py::array_t<double> Described::results(std::vector<py::ssize_t> leading) const {
  leading.insert(leading.end(), shape_.begin(), shape_.end());
  return py::array_t<double>(leading);
}

void Described::widen_shape(py::handle value) {
  if (PyFloat_Check(value.ptr())) return;
  if (py::isinstance<py::dict>(value)) {
    for (const auto& item : py::reinterpret_borrow<py::dict>(value)) widen_shape(item.second);
  } else if (py::isinstance<py::list>(value)) {
    for (const py::handle part : value) widen_shape(part);
  } else if (py::isinstance<py::array>(value)) {
    const auto array = py::reinterpret_borrow<py::array>(value);
    const std::size_t rank = array.ndim();
    if (rank > shape_.size()) shape_.insert(shape_.begin(), rank - shape_.size(), 1);
    for (std::size_t axis = 0; axis < rank; ++axis) {
      py::ssize_t& length = shape_[shape_.size() - rank + axis];
      if (length == 1) length = array.shape(axis);
      if (array.shape(axis) != 1 && array.shape(axis) != length) {
        throw py::value_error("the arrays do not broadcast together");
      }
    }
  }
}

Record Described::convert(py::handle description) {
  Record record;
  for (const auto& [key, value] : description.cast<py::dict>()) {
    if (value.is_none()) continue;
    std::string name = key.cast<std::string>();
    if (PyFloat_Check(value.ptr()) || PyLong_Check(value.ptr())) {
      record.set(std::move(name), value.cast<double>());
    } else if (py::isinstance<py::str>(value)) {
      record.set(std::move(name), value.cast<std::string>());
    } else if (py::isinstance<py::dict>(value)) {
      std::vector<Record> parts;
      parts.push_back(convert(value));
      record.set(std::move(name), std::move(parts));
    } else if (py::isinstance<py::list>(value)) {
      std::vector<Record> parts;
      for (const py::handle part : value) parts.push_back(convert(part));
      record.set(std::move(name), std::move(parts));
    } else if (py::isinstance<py::tuple>(value)) {
      const auto table = value.cast<py::tuple>()[0].cast<Dense<double>>();
      arrays_.push_back(table);
      record.set(std::move(name), Table{table.data(), table.size()});
    } else {
      record.set(std::move(name), convert_array(value.cast<Strided>()));
    }
  }
  return record;
}

Record::Value Described::convert_array(Strided array) {
  if (array.size() == 1) return array.attr("item")().cast<double>();
  if (!std::equal(shape_.begin(), shape_.end(), array.shape(), array.shape() + array.ndim())) {
    array = py::module_::import("numpy").attr("broadcast_to")(array, py::tuple(py::cast(shape_)));
  }
  if (array.ndim() != 1) array = array.attr("reshape")(-1);
  arrays_.push_back(array);
  return Column{reinterpret_cast<const char*>(array.data()), array.strides(0)};
}

}  // namespace rheoduct
