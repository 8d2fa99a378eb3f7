#include "runtime/dispatch.hpp"

#include <stdexcept>

#include "runtime/cpu.hpp"
#include "runtime/settings.hpp"

namespace rheoduct {

std::vector<std::string> built_isas() {
#define RHEODUCT_NAME_OF(isa, ...) #isa,
  return std::vector<std::string>{RHEODUCT_EACH_ISA(RHEODUCT_NAME_OF, )};
}

std::vector<std::string> available_isas() {
  std::vector<std::string> names = built_isas();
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
