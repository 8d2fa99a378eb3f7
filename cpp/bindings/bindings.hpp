#pragma once

#include <pybind11/pybind11.h>

namespace rheoduct {

void register_fluids(pybind11::module_& module);
void register_line(pybind11::module_& module);
void register_network(pybind11::module_& module);
void register_runtime(pybind11::module_& module);
void register_sections(pybind11::module_& module);
void register_ufuncs(pybind11::module_& module);

}  // namespace rheoduct
