#include <pybind11/stl.h>

#include "bindings/bindings.hpp"
#include "runtime/compiler.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/settings.hpp"
#include "runtime/threads.hpp"

namespace rheoduct {

void register_runtime(pybind11::module_& module) {
  module.def("available_isas", available_isas);
  module.def("current_isa", current_isa);
  module.def("select_isa", select_isa);
  module.def("thread_count", thread_count);
  module.def("set_thread_count", set_thread_count);
  module.def("set_local_thread_limit", set_local_thread_limit);
  module.attr("settings") = pybind11::capsule(settings, "rheoduct._core.settings");
  module.attr("compiler") = RHEODUCT_COMPILER;
}

}  // namespace rheoduct
