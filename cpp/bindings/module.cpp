#include "bindings/bindings.hpp"

PYBIND11_MODULE(_core, module) {
  rheoduct::register_runtime(module);
  rheoduct::register_ufuncs(module);
  rheoduct::register_fluids(module);
  rheoduct::register_line(module);
  rheoduct::register_network(module);
  rheoduct::register_sections(module);
}
