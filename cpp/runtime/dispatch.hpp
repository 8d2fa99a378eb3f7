// Chooses, at run time, among the builds of the kernels for each instruction set.
#pragma once

#include <string>
#include <vector>

#include "runtime/kernel_info.hpp"

namespace rheoduct {

// The instruction sets that this build and this CPU share, slowest first.
std::vector<std::string> available_isas();
// An index into available_isas(); the last one at first.
int current_isa();
void select_isa(int index);

// Declares something in the namespace of each build, and lists those builds in index order.
#if defined(__x86_64__)
#define RHEODUCT_DECLARE_PER_ISA(declaration) \
  namespace baseline {                        \
  declaration;                                \
  }                                           \
  namespace avx2 {                            \
  declaration;                                \
  }                                           \
  namespace avx512 {                          \
  declaration;                                \
  }
#define RHEODUCT_PER_ISA(name) {baseline::name, avx2::name, avx512::name}
#else
#define RHEODUCT_DECLARE_PER_ISA(declaration) \
  namespace baseline {                        \
  declaration;                                \
  }
#define RHEODUCT_PER_ISA(name) {baseline::name}
#endif

// The build of a function that is in use.
#define RHEODUCT_IN_USE(name)                                          \
  [] {                                                                 \
    const decltype(&baseline::name) builds[] = RHEODUCT_PER_ISA(name); \
    return builds[current_isa()];                                      \
  }()

}  // namespace rheoduct
