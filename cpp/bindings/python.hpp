// What the bindings of every extension share.
#pragma once

#include <pybind11/numpy.h>

#include <vector>

#include "runtime/record.hpp"
#include "runtime/threads.hpp"

namespace rheoduct {

// Arrays as the kernels read them. One that is not aligned, as from a network's buffer, is copied.
constexpr int kAligned = pybind11::detail::npy_api::NPY_ARRAY_ALIGNED_;
using Strided = pybind11::array_t<double, pybind11::array::forcecast | kAligned>;
template <class T>
using Dense =
    pybind11::array_t<T, pybind11::array::c_style | pybind11::array::forcecast | kAligned>;

// For an extension other than _core, on import: follow _core's instruction set and threads.
void share_core_settings();

// Runs `work` without the GIL. Its Poll ends it on Ctrl-C, and what the handler raised is raised.
void without_gil(const std::function<void(const Poll&)>& work);

// A dict as a Record whose arrays are broadcast against each other, and kept alive.
//
// A number or an array is a column, a tuple of one array is a Table, and a dict or a list of dicts
// holds parts. An entry that is None is left out.
class Described {
 public:
  explicit Described(const pybind11::dict& description);

  const Record& record() const { return record_; }
  const std::vector<pybind11::ssize_t>& shape() const { return shape_; }
  pybind11::ssize_t size() const;
  // A new array of the cases' shape, after any `leading` axes.
  pybind11::array_t<double> results(std::vector<pybind11::ssize_t> leading = {}) const;

 private:
  void widen_shape(pybind11::handle value);
  Record convert(pybind11::handle description);
  Record::Value convert_array(Strided array);

  std::vector<pybind11::ssize_t> shape_;
  std::vector<pybind11::object> arrays_;
  Record record_;
};

}  // namespace rheoduct
