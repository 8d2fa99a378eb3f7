#include "runtime/settings.hpp"

#include "runtime/dispatch.hpp"

namespace rheoduct {
namespace {

int& local_thread_limit() {
  thread_local int limit = 0;
  return limit;
}

Settings own{{static_cast<int>(available_isas().size()) - 1}, {1}, local_thread_limit};

}  // namespace

Settings* settings = &own;

}  // namespace rheoduct
