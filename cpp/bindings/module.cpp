#include "bindings/bindings.hpp"
#include "runtime/dispatch.hpp"

PYBIND11_MODULE(_core, module) {
  if (rheoduct::available_isas().empty()) {
    throw pybind11::import_error(
        "This copy of rheoduct was built for a CPU with " + rheoduct::built_isas().front() +
        " instructions, which this CPU lacks. Build it again here with ./run, or install it with "
        "'pip install .', which builds it for every CPU.");
  }
#define RHEODUCT_REGISTER(name) rheoduct::register_##name(module);
  RHEODUCT_BINDINGS(RHEODUCT_REGISTER)
}
