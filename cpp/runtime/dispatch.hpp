// Chooses, at run time, among the builds of the kernels for each instruction set.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "isas.hpp"
#include "runtime/kernel_info.hpp"

namespace rheoduct {

// The instruction sets of this build, slowest first, and those of them that this CPU runs.
std::vector<std::string> built_isas();
std::vector<std::string> available_isas();
// An index into available_isas(); the last one at first.
int current_isa();
void select_isa(int index);

// Declares something in the namespace of each build, and lists those builds in index order.
#define RHEODUCT_DECLARE_IN(isa, ...) \
  namespace isa {                     \
  __VA_ARGS__;                        \
  }
#define RHEODUCT_DECLARE_PER_ISA(declaration) RHEODUCT_EACH_ISA(RHEODUCT_DECLARE_IN, declaration)
#define RHEODUCT_ADDRESS_IN(isa, name) &isa::name,
#define RHEODUCT_PER_ISA(name) {RHEODUCT_EACH_ISA(RHEODUCT_ADDRESS_IN, name)}

// The build of a function that is in use.
#define RHEODUCT_IN_USE(name) std::array RHEODUCT_PER_ISA(name)[current_isa()]

}  // namespace rheoduct
