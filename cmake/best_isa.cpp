// Prints the best vector path that this CPU runs, for RHEODUCT_VECTOR_PATHS=native.
#include <cstdio>

#include "runtime/cpu.hpp"

int main() {
  using rheoduct::cpu_runs;
  std::fputs(cpu_runs("avx512") ? "avx512" : cpu_runs("avx2") ? "avx2" : "baseline", stdout);
}
