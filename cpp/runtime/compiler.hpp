// The one home of the compilers' dialect: attributes, pragmas and builtins.
#pragma once

#include <cstdint>

#if defined(RHEODUCT_SANITIZE)
// Instrumented code that is inlined everywhere takes too long to build.
#define RHEODUCT_INLINE inline
#define RHEODUCT_INLINE_LAMBDA
#else
#define RHEODUCT_INLINE inline __attribute__((always_inline))
#define RHEODUCT_INLINE_LAMBDA __attribute__((always_inline))
#endif
#define RHEODUCT_NOINLINE __attribute__((noinline))
#define RHEODUCT_PURE __attribute__((pure))

#define RHEODUCT_PRAGMA(text) _Pragma(#text)
#define RHEODUCT_UNROLL(times) RHEODUCT_PRAGMA(GCC unroll times)
#define RHEODUCT_LIKELY(condition) __builtin_expect(static_cast<bool>(condition), 1)
#define RHEODUCT_UNLIKELY(condition) __builtin_expect(static_cast<bool>(condition), 0)

#if defined(__clang__)
#define RHEODUCT_COMPILER "Clang " __clang_version__
#else
#define RHEODUCT_COMPILER "GCC " __VERSION__
#endif

// After the name in a typedef: a vector of so many bytes, and one that may lie anywhere among
// doubles.
#define RHEODUCT_VECTOR(bytes) __attribute__((vector_size(bytes)))
#define RHEODUCT_VECTOR_IN_MEMORY(bytes) __attribute__((vector_size(bytes), aligned(8), may_alias))
#define RHEODUCT_SHUFFLE __builtin_shufflevector
#define RHEODUCT_CPU_SUPPORTS(feature) (__builtin_cpu_init(), __builtin_cpu_supports(feature))

// Functions of one number. Unlike those of the standard library, they leave no copy in an object
// file, which the linker might hand to the code of another instruction set.
namespace rheoduct::scalar {

#define RHEODUCT_SCALAR static inline __attribute__((always_inline))
RHEODUCT_SCALAR double abs(double x) { return __builtin_fabs(x); }
RHEODUCT_SCALAR double min(double a, double b) { return __builtin_fmin(a, b); }
RHEODUCT_SCALAR double max(double a, double b) { return __builtin_fmax(a, b); }
RHEODUCT_SCALAR double floor(double x) { return __builtin_floor(x); }
RHEODUCT_SCALAR double ceil(double x) { return __builtin_ceil(x); }
RHEODUCT_SCALAR double sqrt(double x) { return __builtin_sqrt(x); }
RHEODUCT_SCALAR double log(double x) { return __builtin_log(x); }
RHEODUCT_SCALAR double exp(double x) { return __builtin_exp(x); }
RHEODUCT_SCALAR double cos(double x) { return __builtin_cos(x); }
RHEODUCT_SCALAR double sinh(double x) { return __builtin_sinh(x); }
RHEODUCT_SCALAR double cosh(double x) { return __builtin_cosh(x); }
RHEODUCT_SCALAR bool is_nan(double x) { return __builtin_isnan(x); }
RHEODUCT_SCALAR int count_bits(std::uint64_t bits) { return __builtin_popcountll(bits); }
RHEODUCT_SCALAR int lowest_bit(std::uint64_t bits) { return __builtin_ctzll(bits); }
RHEODUCT_SCALAR void prefetch(const void* address) { __builtin_prefetch(address); }
[[noreturn]] RHEODUCT_SCALAR void trap() { __builtin_trap(); }
#undef RHEODUCT_SCALAR

}  // namespace rheoduct::scalar
