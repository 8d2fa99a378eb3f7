// The kernels that become ufuncs, in the build that is in use.
#pragma once

#include "runtime/kernel_info.hpp"

namespace rheoduct {

int kernel_count();
const KernelInfo& kernel(int index);

}  // namespace rheoduct
