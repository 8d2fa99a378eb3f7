// With AVX2, runs the usual cases of a kernel a stage at a time over a tile of vectors.
//
// A law in one piece is a chain too long for the CPU to overlap with the next, and sixteen
// registers cannot hold more chains in step. Short stages do overlap. A kernel opts in with
// `Stages<V>`, which gives the bits of its evaluate_usual() and has
//   start(first, second, ...), advance<k>() for each k below kAdvances, and finish().
// If some lanes need much more work than the others, kHasRest is true and it also has
//   skips(first, second, ...)  whether evaluate_usual() is quicker for the whole vector,
//   unfinished(), rest_argument()  those lanes, and what is needed to go on with them, and
//   rest_first(argument, value), rest_second(argument, value)  the two stages that take them,
//   packed
//     into full vectors, from what finish() gave to their results.
#pragma once

#include <type_traits>
#include <utility>

#include "runtime/kernel_info.hpp"
#include "runtime/vector.hpp"

namespace rheoduct::RHEODUCT_ISA::detail {

template <class K, class = void>
constexpr bool kInStages = false;

template <class K>
class Staged;

#if defined(__AVX2__) && !defined(__AVX512F__)

template <class K>
constexpr bool kInStages<K, std::void_t<typename K::template Stages<Vec<4>>>> = true;

// Whether every lane surely lies from `low` ≥ 0 to `high`. Such doubles are in the order of their
// bits, whose upper halves take fewer operations to compare; a lane very near `high` fails.
RHEODUCT_INLINE bool surely_within(Vec<4> x, std::ptrdiff_t stride, double low, double high) {
  if (stride == 0) return low <= x.r[0][0] && x.r[0][0] <= high;
  if (low == high) return all(x == low);
  const auto first = (reg::Bits)reg::splat(low), span = (reg::Bits)reg::splat(high) - first;
  __m256i most = (__m256i)((reg::Bits)x.r[0] - first);
  for (int i = 1; i < 4; ++i) most = _mm256_max_epu32(most, (__m256i)((reg::Bits)x.r[i] - first));
  return reg::to_bits(
             (reg::Flags)_mm256_cmpeq_epi32(_mm256_max_epu32(most, (__m256i)span), most)) == 0;
}

// For each set of four lanes, the permutation that moves them to the front, and their numbers.
struct Packings {
  alignas(32) std::int32_t halves[16][8] = {};
  alignas(32) std::uint64_t lanes[16][4] = {};
  constexpr Packings() {
    for (int set = 0; set < 16; ++set) {
      for (int half = 0, next = 0; half < 8; ++half) {
        if ((set >> (half / 2)) & 1) {
          lanes[set][next / 2] = half / 2;
          halves[set][next++] = half;
        }
      }
    }
  }
};
constexpr Packings kPackings;

template <class K>
class Staged {
  using V = Vec<4>;
  using Stages = typename K::template Stages<V>;
  static constexpr int kTile = 128, kVectors = kTile / V::kLanes;

 public:
  // Runs the whole vectors among `count` elements, and gives the number of elements in those.
  // otherwise(first) runs a vector that is not usual.
  template <class Otherwise, std::size_t... a>
  RHEODUCT_INLINE std::ptrdiff_t run(char* const* data, const std::ptrdiff_t* strides,
                                     std::ptrdiff_t count, Otherwise otherwise,
                                     std::index_sequence<a...>) {
    constexpr int inputs = sizeof...(a);
    static_assert(((K::usual[a].low >= 0) && ...));
    char* const results = data[inputs];
    const std::ptrdiff_t stride = strides[inputs];
    std::ptrdiff_t done = 0;
    while (done + V::kLanes <= count) {
      Stages stages[kVectors];
      std::ptrdiff_t firsts[kVectors];
      int size = 0;
      for (; size < kVectors && done + V::kLanes <= count; done += V::kLanes) {
        for (int k = 0; k <= inputs; ++k) prefetch<V>(data[k] + done * strides[k]);
        const V x[] = {V::load(data[a] + done * strides[a], strides[a])...};
        bool staged = (surely_within(x[a], strides[a], K::usual[a].low, K::usual[a].high) && ...);
        if constexpr (Stages::kHasRest) staged = staged && !Stages::skips(x[a]...);
        if (RHEODUCT_LIKELY(staged)) {
          stages[size].start(x[a]...);
          firsts[size++] = done;
        } else {
          otherwise(done);
        }
      }
      advance(stages, size, std::make_index_sequence<Stages::kAdvances>{});
      for (int k = 0; k < size; ++k) {
        const V y = stages[k].finish();
        y.store(results + firsts[k] * stride, stride);
        if constexpr (Stages::kHasRest) set_aside(stages[k], y, firsts[k]);
      }
      if constexpr (Stages::kHasRest) {
        if (waiting_ >= kTile) finish_rest(results, stride, waiting_ % V::kLanes);
      }
    }
    if constexpr (Stages::kHasRest) finish_rest(results, stride, 0);
    return done;
  }

 private:
  template <std::size_t... stage>
  static RHEODUCT_INLINE void advance(Stages* stages, int size, std::index_sequence<stage...>) {
    (advance<stage>(stages, size), ...);
  }

  template <int stage>
  static RHEODUCT_INLINE void advance(Stages* stages, int size) {
    for (int k = 0; k < size; ++k) stages[k].template advance<stage>();
  }

  RHEODUCT_INLINE void set_aside(const Stages& stages, V y, std::ptrdiff_t first) {
    const Mask<4> unfinished = stages.unfinished();
    if (!any(unfinished)) return;
    int waiting = waiting_;
    reg::Bits place = reg::Bits{} + static_cast<std::uint64_t>(first);
    for (int i = 0; i < 4; ++i) {
      const unsigned set = reg::to_bits(unfinished.r[i]);
      const auto order = *reinterpret_cast<const __m256i*>(kPackings.halves[set]);
      const auto append = [&](auto* list, auto part) {
        _mm256_storeu_si256(reinterpret_cast<__m256i*>(list + waiting),
                            _mm256_permutevar8x32_epi32((__m256i)part, order));
      };
      append(arguments_, stages.rest_argument().r[i]);
      append(values_, y.r[i]);
      reg::Bits lanes;
      std::memcpy(&lanes, kPackings.lanes[set], sizeof lanes);
      _mm256_storeu_si256(reinterpret_cast<__m256i*>(places_ + waiting), (__m256i)(lanes + place));
      place += 4;
      waiting += scalar::count_bits(set);
    }
    waiting_ = waiting;
  }

  // Finishes the lanes that were set aside, but for the first `kept`.
  RHEODUCT_NOINLINE void finish_rest(char* results, std::ptrdiff_t stride, int kept) {
    const int end = waiting_;
    if (end == kept) return;
    for (int k = end; (k - kept) % V::kLanes != 0; ++k) {
      arguments_[k] = arguments_[kept], values_[k] = values_[kept];
    }
    rest_stage(kept, end, [](V x, V y) RHEODUCT_INLINE_LAMBDA { return Stages::rest_first(x, y); });
    rest_stage(kept, end,
               [](V x, V y) RHEODUCT_INLINE_LAMBDA { return Stages::rest_second(x, y); });
    RHEODUCT_UNROLL(4)
    for (int k = kept; k < end; ++k) {
      std::memcpy(results + places_[k] * stride, values_ + k, sizeof(double));
    }
    waiting_ = kept;
  }

  template <class Stage>
  RHEODUCT_INLINE void rest_stage(int first, int end, Stage stage) {
    for (int k = first; k < end; k += V::kLanes) {
      char* values = reinterpret_cast<char*>(values_ + k);
      const V argument = V::load(reinterpret_cast<const char*>(arguments_ + k), sizeof(double));
      stage(argument, V::load(values, sizeof(double))).store(values, sizeof(double));
    }
  }

  static constexpr int kRoom = 2 * kTile + V::kLanes;
  double arguments_[kRoom], values_[kRoom];
  std::int64_t places_[kRoom];
  int waiting_ = 0;
};

#endif

}  // namespace rheoduct::RHEODUCT_ISA::detail
