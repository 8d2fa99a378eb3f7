// Vec<N>: N registers of doubles that read like one number. The laws are long chains of dependent
// operations; working on several registers in step keeps the CPU's pipelines full.
#pragma once

#include <cstddef>
#include <cstring>
#include <limits>
#include <utility>

#include "runtime/register.hpp"

namespace rheoduct::RHEODUCT_ISA {

// Runs `statement` for each register i. Spelt out, as loops here triple the time to compile.
#define RHEODUCT_AT(index, statement)         \
  if constexpr (index < N) {                  \
    [[maybe_unused]] constexpr int i = index; \
    statement;                                \
  }
#define RHEODUCT_FOR_EACH(statement) \
  RHEODUCT_AT(0, statement)          \
  RHEODUCT_AT(1, statement) RHEODUCT_AT(2, statement) RHEODUCT_AT(3, statement)

// Returns a `Type` whose register i is `expression`.
#define RHEODUCT_EACH(Type, expression)     \
  Type each;                                \
  RHEODUCT_FOR_EACH(each.r[i] = expression) \
  return each

// The address may lie beyond the array, so it is reckoned as a number.
RHEODUCT_INLINE void prefetch_line(const char* data, std::ptrdiff_t ahead) {
  scalar::prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(data) + ahead));
}

template <int N>
struct Mask {
  reg::Flags r[N];

  friend RHEODUCT_INLINE Mask operator&(Mask a, Mask b) { RHEODUCT_EACH(Mask, a.r[i] & b.r[i]); }
  friend RHEODUCT_INLINE Mask operator|(Mask a, Mask b) { RHEODUCT_EACH(Mask, a.r[i] | b.r[i]); }
  friend RHEODUCT_INLINE Mask operator!(Mask a) { RHEODUCT_EACH(Mask, ~a.r[i]); }

  friend RHEODUCT_INLINE bool any(Mask m) {
    RHEODUCT_FOR_EACH(m.r[0] |= m.r[i])
    return reg::to_bits(m.r[0]) != 0;
  }
  friend RHEODUCT_INLINE bool all(Mask m) {
    RHEODUCT_FOR_EACH(m.r[0] &= m.r[i])
    return reg::to_bits(m.r[0]) == (1u << reg::kLanes) - 1;
  }
  // Bit k is lane k.
  RHEODUCT_INLINE std::uint64_t bits() const {
    std::uint64_t set = 0;
    RHEODUCT_FOR_EACH(set |= std::uint64_t{reg::to_bits(r[i])} << (i * reg::kLanes))
    return set;
  }
};

template <int N>
struct Vec {
  static_assert(N <= 4);
  using Flags = Mask<N>;
  static constexpr int kLanes = N * reg::kLanes;
  reg::Real r[N];

  Vec() = default;
  RHEODUCT_INLINE Vec(double x){RHEODUCT_FOR_EACH(r[i] = reg::splat(x))}

  RHEODUCT_INLINE double lane(int k) const {
    return r[k / reg::kLanes][k % reg::kLanes];
  }

  friend RHEODUCT_INLINE Vec operator+(Vec a, Vec b) { RHEODUCT_EACH(Vec, a.r[i] + b.r[i]); }
  friend RHEODUCT_INLINE Vec operator-(Vec a, Vec b) { RHEODUCT_EACH(Vec, a.r[i] - b.r[i]); }
  friend RHEODUCT_INLINE Vec operator*(Vec a, Vec b) { RHEODUCT_EACH(Vec, a.r[i] * b.r[i]); }
  friend RHEODUCT_INLINE Vec operator/(Vec a, Vec b) { RHEODUCT_EACH(Vec, a.r[i] / b.r[i]); }
  friend RHEODUCT_INLINE Vec operator-(Vec a) { RHEODUCT_EACH(Vec, -a.r[i]); }

  friend RHEODUCT_INLINE Flags operator<(Vec a, Vec b) {
    RHEODUCT_EACH(Flags, reg::less(a.r[i], b.r[i]));
  }
  friend RHEODUCT_INLINE Flags operator<=(Vec a, Vec b) {
    RHEODUCT_EACH(Flags, reg::at_most(a.r[i], b.r[i]));
  }
  friend RHEODUCT_INLINE Flags operator==(Vec a, Vec b) {
    RHEODUCT_EACH(Flags, reg::equal(a.r[i], b.r[i]));
  }
  friend RHEODUCT_INLINE Flags operator>(Vec a, Vec b) { return b < a; }
  friend RHEODUCT_INLINE Flags operator>=(Vec a, Vec b) { return b <= a; }

  friend RHEODUCT_INLINE Vec select(Flags m, Vec a, Vec b) {
    RHEODUCT_EACH(Vec, reg::select(m.r[i], a.r[i], b.r[i]));
  }
  friend RHEODUCT_INLINE Vec fma(Vec a, Vec b, Vec c) {
    RHEODUCT_EACH(Vec, reg::fma(a.r[i], b.r[i], c.r[i]));
  }
  friend RHEODUCT_INLINE Vec min(Vec a, Vec b) { RHEODUCT_EACH(Vec, reg::min(a.r[i], b.r[i])); }
  friend RHEODUCT_INLINE Vec max(Vec a, Vec b) { RHEODUCT_EACH(Vec, reg::max(a.r[i], b.r[i])); }
  friend RHEODUCT_INLINE Vec clamp(Vec x, Vec low, Vec high) { return min(max(x, low), high); }
  friend RHEODUCT_INLINE Vec sqrt(Vec x) { RHEODUCT_EACH(Vec, reg::sqrt(x.r[i])); }
  friend RHEODUCT_INLINE Vec abs(Vec x) {
    RHEODUCT_EACH(Vec, (reg::Real)((reg::Bits)x.r[i] & 0x7fffffffffffffff));
  }
  // Faster than a division, for 1e-307 < |x| < 1e307; the rough one is good to 4e-9.
  friend RHEODUCT_INLINE Vec reciprocal(Vec x) { RHEODUCT_EACH(Vec, reg::reciprocal<4>(x.r[i])); }
  friend RHEODUCT_INLINE Vec quotient(double a, Vec x) {
    return reg::kLanes == 8 ? a * reciprocal(x) : a / x;
  }
  friend RHEODUCT_INLINE Vec rough_reciprocal(Vec x) {
    RHEODUCT_EACH(Vec, reg::reciprocal<2>(x.r[i]));
  }
  // Whether low ≤ x ≤ high in every lane, as a running total over several vectors.
  RHEODUCT_INLINE reg::Flags and_within(reg::Flags so_far, double low, double high) const {
    RHEODUCT_FOR_EACH(so_far = reg::and_within(so_far, r[i], low, high))
    return so_far;
  }
  // The nearest integer, for |x| < 2^51.
  friend RHEODUCT_INLINE Vec nearest(Vec x) { return (x + reg::kRounder) - reg::kRounder; }
  // table[index] for a whole index from 0 to 15.
  friend RHEODUCT_INLINE Vec lookup(const double (&table)[16], Vec index) {
    RHEODUCT_EACH(Vec, reg::lookup(table, (reg::Bits)(index.r[i] + reg::kRounder)));
  }

  // Reads `count` doubles that lie `stride` bytes apart; further lanes repeat the last one.
  static RHEODUCT_INLINE Vec load(const char* data, std::ptrdiff_t stride, int count = kLanes) {
    if (stride == 0) return Vec(read<double>(data));
    reg::Real staged[N];
    if (stride != sizeof(double) || count != kLanes) {
      gather(staged, data, stride, count);
      data = reinterpret_cast<const char*>(staged);
    }
    RHEODUCT_EACH(Vec, read<reg::Real>(data + i * sizeof(reg::Real)));
  }

  // Lane k is read `picks[k]` strides from `data`.
  static RHEODUCT_INLINE Vec pick(const char* data, std::ptrdiff_t stride, const int* picks) {
    Vec picked;
    for (int i = 0; i < N; ++i) {
      reg::Real part{};
      for (int lane = 0; lane < reg::kLanes; ++lane)
        part[lane] = read<double>(data + *picks++ * stride);
      picked.r[i] = part;
    }
    return picked;
  }

  RHEODUCT_INLINE void store(char* data, std::ptrdiff_t stride, int count = kLanes) const {
    const bool direct = stride == sizeof(double) && count == kLanes;
    reg::Real staged[N];
    char* target = direct ? data : reinterpret_cast<char*>(staged);
    RHEODUCT_FOR_EACH(write(target + i * sizeof(reg::Real), r[i]))
    if (!direct) scatter(target, data, stride, count);
  }

 private:
  template <class T>
  static RHEODUCT_INLINE T read(const char* data) {
    T value;
    std::memcpy(&value, data, sizeof value);
    return value;
  }

  static RHEODUCT_INLINE void write(char* data, reg::Real part) {
    std::memcpy(data, &part, sizeof part);
  }

  // Whole registers are written, as a register load cannot be forwarded from narrower stores.
  RHEODUCT_NOINLINE static void gather(reg::Real* staged, const char* data, std::ptrdiff_t stride,
                                       int count) {
    if (count == kLanes) {
      RHEODUCT_UNROLL(4)
      for (int i = 0; i < N; ++i, data += reg::kLanes * stride) {
        for (int lane = 0; lane < reg::kLanes; lane += 4)
          prefetch_line(data, (256 + lane) * stride);
        staged[i] = strided(data, stride, std::make_index_sequence<reg::kLanes>{});
      }
      return;
    }
    for (int i = 0, k = 0; i < N; ++i) {
      reg::Real part{};
      for (int lane = 0; lane < reg::kLanes; ++lane) {
        part[lane] = read<double>(data);
        if (++k < count) data += stride;
      }
      staged[i] = part;
    }
  }

  // From braces the register is joined in pairs, which is quicker than lane after lane.
  template <std::size_t... lane>
  static RHEODUCT_INLINE reg::Real strided(const char* data, std::ptrdiff_t stride,
                                           std::index_sequence<lane...>) {
    return reg::Real{read<double>(data + static_cast<std::ptrdiff_t>(lane) * stride)...};
  }

  RHEODUCT_NOINLINE static void scatter(const char* staged, char* data, std::ptrdiff_t stride,
                                        int count) {
    for (int k = 0; k < count; ++k) {
      std::memcpy(data + k * stride, staged + k * sizeof(double), sizeof(double));
    }
  }
};

// Hardware prefetchers stop at page boundaries; this reaches across them.
constexpr std::ptrdiff_t kPrefetchBytes = 2048;

template <class V>
RHEODUCT_INLINE void prefetch(const char* data, std::ptrdiff_t offset = 0) {
  for (std::size_t byte = 0; byte < sizeof(V); byte += 64)
    prefetch_line(data, offset + kPrefetchBytes + byte);
}

// 1/x with a relative error of 6e-5 to the power `order`.
template <int order, int N>
RHEODUCT_INLINE Vec<N> reciprocal_of_order(Vec<N> x) {
  RHEODUCT_EACH(Vec<N>, reg::reciprocal<order>(x.r[i]));
}

// c[0] + c[1] x + c[2] x² + ...
template <class V, std::size_t size>
RHEODUCT_INLINE V polynomial(V x, const double (&c)[size]) {
  if constexpr (size >= 6) {  // Even and odd terms apart, which halves the chain of dependencies.
    const V x2 = x * x;
    V last = c[size - 1], other = c[size - 2];
    RHEODUCT_UNROLL(24)
    for (std::size_t k = size - 1; k >= 2; k -= 2) {
      last = fma(last, x2, c[k - 2]);
      if (k >= 3) other = fma(other, x2, c[k - 3]);
    }
    return size % 2 == 0 ? fma(last, x, other) : fma(other, x, last);
  }
  V sum = c[size - 1];
  RHEODUCT_UNROLL(24)
  for (std::size_t k = size - 1; k > 0; --k) sum = fma(sum, x, c[k - 1]);
  return sum;
}

template <class V>
RHEODUCT_INLINE V square(V x) {
  return x * x;
}

}  // namespace rheoduct::RHEODUCT_ISA
