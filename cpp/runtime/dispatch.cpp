#include "runtime/dispatch.hpp"

#include <stdexcept>

#include "runtime/settings.hpp"

namespace rheoduct {

std::vector<std::string> available_isas() {
  std::vector<std::string> names{"baseline"};
#if defined(__x86_64__)
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return names;
  names.emplace_back("avx2");
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
      __builtin_cpu_supports("avx512vl")) {
    names.emplace_back("avx512");
  }
#endif
  return names;
}

int current_isa() { return settings->isa.load(std::memory_order_relaxed); }

void select_isa(int index) {
  if (index < 0 || index >= static_cast<int>(available_isas().size())) {
    throw std::invalid_argument("this CPU lacks that instruction set");
  }
  settings->isa = index;
}

}  // namespace rheoduct
