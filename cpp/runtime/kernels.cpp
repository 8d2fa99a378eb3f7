#include "runtime/kernels.hpp"

#include "runtime/dispatch.hpp"
#include "subjects.hpp"

namespace rheoduct {

#define RHEODUCT_DECLARE_TABLE(subject) RHEODUCT_DECLARE_PER_ISA(KernelTable subject##_table())
RHEODUCT_SUBJECTS(RHEODUCT_DECLARE_TABLE)

namespace {

std::vector<KernelInfo> collect_kernels(int isa) {
  std::vector<KernelInfo> kernels;
#define RHEODUCT_APPEND_TABLE(subject)                                        \
  {                                                                           \
    KernelTable (*const builds[])() = RHEODUCT_PER_ISA(subject##_table);      \
    const KernelTable table = builds[isa]();                                  \
    kernels.insert(kernels.end(), table.kernels, table.kernels + table.size); \
  }
  RHEODUCT_SUBJECTS(RHEODUCT_APPEND_TABLE)
  return kernels;
}

// Never freed: a daemon thread may still be inside a kernel while the process exits.
const auto& kernels_by_isa = *[] {
  auto* all = new std::vector<std::vector<KernelInfo>>(available_isas().size());
  for (std::size_t isa = 0; isa < all->size(); ++isa) (*all)[isa] = collect_kernels(isa);
  return all;
}();

}  // namespace

int kernel_count() { return kernels_by_isa.front().size(); }

const KernelInfo& kernel(int index) { return kernels_by_isa[current_isa()][index]; }

}  // namespace rheoduct
