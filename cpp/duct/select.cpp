#include <utility>

#include "duct/kernels.hpp"
#include "runtime/dispatch.hpp"

namespace rheoduct {
RHEODUCT_DECLARE_PER_ISA(const duct::Kernels& duct_kernels())
}

namespace rheoduct::duct {
namespace {

thread_local const Kernels* held = nullptr;

}  // namespace

const Kernels& kernels() { return *held; }

HeldKernels::HeldKernels() : outer_(std::exchange(held, &RHEODUCT_IN_USE(duct_kernels)())) {}

HeldKernels::~HeldKernels() { held = outer_; }

}  // namespace rheoduct::duct
