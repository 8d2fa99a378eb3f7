// What the CPU can run. The build asks this too, in cmake/best_isa.cpp.
#pragma once

#include <string_view>

#include "runtime/compiler.hpp"

namespace rheoduct {

inline bool cpu_runs(std::string_view isa) {
#if defined(__x86_64__)
  const bool avx2 = RHEODUCT_CPU_SUPPORTS("avx2") && RHEODUCT_CPU_SUPPORTS("fma");
  if (isa == "avx2") return avx2;
  if (isa == "avx512") {
    return avx2 && RHEODUCT_CPU_SUPPORTS("avx512f") && RHEODUCT_CPU_SUPPORTS("avx512dq") &&
           RHEODUCT_CPU_SUPPORTS("avx512vl");
  }
#endif
  return isa == "baseline";
}

}  // namespace rheoduct
