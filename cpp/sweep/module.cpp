// rheoduct._statistics: the sampling and the statistics of a sweep. Long loops release the GIL.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <stdexcept>

#include "bindings/python.hpp"
#include "sweep/sampling.hpp"
#include "sweep/tally.hpp"

namespace py = pybind11;
using namespace py::literals;
using namespace rheoduct::sweep;

namespace {

template <class T>
using Array = py::array_t<T, py::array::c_style | rheoduct::kAligned>;

template <class T>
std::size_t size_of(const Array<T>& array) {
  return static_cast<std::size_t>(array.size());
}

template <class T>
Array<T> to_array(const std::vector<T>& values) {
  return Array<T>(static_cast<py::ssize_t>(values.size()), values.data());
}

template <class T>
std::vector<T> to_vector(const Array<T>& array) {
  return {array.data(), array.data() + array.size()};
}

// Calls run(table, count, samples, strata) without the GIL, and gives its misses.
template <class Run>
py::tuple fill(const Array<double>& table, Array<double>& samples, Array<std::uint8_t>& strata,
               Run run) {
  if (table.size() < 8 || (strata.size() != 0 && strata.size() != samples.size())) {
    throw std::invalid_argument("the table or the strata have the wrong size");
  }
  const QuantileTable quantiles{table.data(), size_of(table) / 8};
  double* sample_data = samples.mutable_data();
  std::uint8_t* strata_data = strata.size() != 0 ? strata.mutable_data() : nullptr;
  Misses misses;
  {
    py::gil_scoped_release release;
    misses = run(quantiles, size_of(samples), sample_data, strata_data);
  }
  return py::make_tuple(to_array(misses.positions), to_array(misses.tails));
}

py::tuple draw_into(std::uint64_t key, const Array<std::uint64_t>& directions, std::uint64_t start,
                    const Array<double>& table, Array<double> samples, Array<std::uint8_t> strata) {
  const std::size_t order = size_of(directions);
  if ((order != 0 && order < kLeastSobolOrder) || order > 63) {
    throw std::invalid_argument("the directions have the wrong size");
  }
  const Stream stream{key, to_vector(directions)};
  return fill(table, samples, strata, [&](const QuantileTable& quantiles, auto... into) {
    return draw(stream, quantiles, start, into...);
  });
}

py::tuple draw_correlated_into(const Array<double>& weights, const Array<double>& scores,
                               const Array<double>& table, Array<double> samples,
                               Array<std::uint8_t> strata) {
  if (scores.ndim() != 2 || scores.shape(0) != weights.size() ||
      scores.shape(1) != samples.size()) {
    throw std::invalid_argument("scores must have a row for each weight, a column for each sample");
  }
  return fill(table, samples, strata, [&](auto... into) {
    return draw_correlated(to_vector(weights), scores.data(), into...);
  });
}

Array<double> stratum_totals(const Array<double>& values, const Array<std::uint8_t>& strata,
                             double centre) {
  if (strata.ndim() != 2 || strata.shape(1) != values.size()) {
    throw std::invalid_argument("strata must have one column for each value");
  }
  const auto inputs = static_cast<std::size_t>(strata.shape(0)), size = size_of(values);
  std::vector<double> totals(inputs * kStrata * 2);
  {
    py::gil_scoped_release release;
    for (std::size_t input = 0; input < inputs; ++input) {
      add_by_stratum(values.data(), strata.data() + input * size, size, centre,
                     totals.data() + input * kStrata * 2);
    }
  }
  return to_array(totals);
}

py::tuple save_bins(const Bins& bins) {
  return py::make_tuple(bins.least, bins.greatest, bins.shift, to_array(bins.counts));
}

Bins load_bins(const py::tuple& state) {
  return {state[0].cast<double>(), state[1].cast<double>(), state[2].cast<int>(),
          to_vector(state[3].cast<Array<std::uint64_t>>())};
}

py::tuple save_tally(const Tally& tally) {
  return py::make_tuple(tally.moments.count, tally.moments.mean, tally.moments.squares,
                        tally.invalid, save_bins(tally.positive), save_bins(tally.negative));
}

Tally load_tally(const py::tuple& state) {
  return {{state[0].cast<std::uint64_t>(), state[1].cast<double>(), state[2].cast<double>()},
          state[3].cast<std::uint64_t>(),
          load_bins(state[4]),
          load_bins(state[5])};
}

}  // namespace

PYBIND11_MODULE(_statistics, module) {
  rheoduct::share_core_settings();
  module.attr("CELLS_PER_OCTAVE") = 1 << kCellBits;
  module.attr("LEAST_SOBOL_ORDER") = kLeastSobolOrder;
  module.attr("STRATA") = kStrata;
  module.def("draw", &draw_into, "key"_a, "directions"_a, "start"_a, "table"_a,
             "samples"_a.noconvert(), "strata"_a.noconvert());
  module.def("draw_correlated", &draw_correlated_into, "weights"_a, "scores"_a, "table"_a,
             "samples"_a.noconvert(), "strata"_a.noconvert());
  module.def("stratum_totals", &stratum_totals, "values"_a, "strata"_a, "centre"_a);

  py::class_<Tally>(module, "Tally")
      .def(py::init<>())
      .def("add",
           [](Tally& tally, const Array<double>& values) {
             py::gil_scoped_release release;
             tally.add(values.data(), size_of(values));
           })
      .def("merge", &Tally::merge, py::call_guard<py::gil_scoped_release>())
      .def_property_readonly("count", [](const Tally& tally) { return tally.moments.count; })
      .def_property_readonly("mean", [](const Tally& tally) { return tally.moments.mean; })
      .def_property_readonly("squares", [](const Tally& tally) { return tally.moments.squares; })
      .def_readonly("invalid", &Tally::invalid)
      .def_property_readonly("positive", [](const Tally& t) { return save_bins(t.positive); })
      .def_property_readonly("negative", [](const Tally& t) { return save_bins(t.negative); })
      .def(py::pickle(&save_tally, &load_tally));
}
