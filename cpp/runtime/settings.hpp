// The user's choice of instruction set and threads, which all the extensions share.
#pragma once

#include <atomic>

namespace rheoduct {

struct Settings {
  std::atomic<int> isa, threads;
  int& (*local_thread_limit)();  // Of the calling thread; 0 for none.
};

// Each extension links its own; all but _core point this at _core's.
extern Settings* settings;

}  // namespace rheoduct
