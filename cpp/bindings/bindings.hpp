// The parts of _core. The build finds each file <name>.cpp here, and calls its register_<name>().
//
// These files are compiled as one, so the names in their unnamed namespaces must differ.
#pragma once

#include <pybind11/pybind11.h>

#include "registered.hpp"

namespace rheoduct {

#define RHEODUCT_DECLARE_BINDING(name) void register_##name(pybind11::module_& module);
RHEODUCT_BINDINGS(RHEODUCT_DECLARE_BINDING)

}  // namespace rheoduct
