// How a solve ends early.
#pragma once

#include <stdexcept>

#include "runtime/threads.hpp"

namespace rheoduct::duct {

struct ConvergenceError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace rheoduct::duct
