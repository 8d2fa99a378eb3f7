#include "runtime/dispatch.hpp"

#include <stdexcept>

#include "runtime/settings.hpp"

namespace rheoduct {

namespace {

bool cpu_runs([[maybe_unused]] const std::string& isa) {
#if defined(__x86_64__)
  if (isa != "baseline" && !(RHEODUCT_CPU_SUPPORTS("avx2") && RHEODUCT_CPU_SUPPORTS("fma")))
    return false;
  if (isa == "avx512") {
    return RHEODUCT_CPU_SUPPORTS("avx512f") && RHEODUCT_CPU_SUPPORTS("avx512dq") &&
           RHEODUCT_CPU_SUPPORTS("avx512vl");
  }
#endif
  return true;
}

}  // namespace

std::vector<std::string> available_isas() {
#define RHEODUCT_NAME_OF(isa, ...) #isa,
  std::vector<std::string> names{RHEODUCT_EACH_ISA(RHEODUCT_NAME_OF, )};
  while (!names.empty() && !cpu_runs(names.back())) names.pop_back();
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
