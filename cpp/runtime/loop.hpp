// The one loop that runs a kernel over strided arrays, checking its arguments on the way.
//
// A kernel derives from Kernel and has `name`, `arguments` and
//   template <class V> static V evaluate(Notes<V>&, V first, V second, ...);
// It sees possible values only, and no lane may affect the result of another.
#pragma once

#include <type_traits>
#include <utility>

#include "runtime/kernel_info.hpp"
#include "runtime/notes.hpp"
#include "runtime/stages.hpp"
#include "runtime/vector.hpp"

namespace rheoduct::RHEODUCT_ISA {

struct Kernel {
  static constexpr const char* checked_range = "";
  static constexpr int outputs = 1;    // With more, evaluate() returns Results<V, outputs>.
  static constexpr int registers = 4;  // Worked on in step.
  static constexpr double nanoseconds = 3;
  // A kernel may add `usual`, an Interval for each argument within which there is nothing to
  // remark, and evaluate_usual(first, second, ...), which gives the same bits there with no tests
  // of its own; and then `Stages`, as runtime/stages.hpp describes.
  static constexpr std::nullptr_t usual = nullptr;
};

struct Interval {
  double low, high;
};

template <class V, int count>
struct Results {
  V value[count];
};

namespace detail {

template <class V>
RHEODUCT_INLINE Results<V, 1> as_results(V value) {
  return {{value}};
}

template <class V, int count>
RHEODUCT_INLINE Results<V, count> as_results(Results<V, count> values) {
  return values;
}

template <class V>
RHEODUCT_INLINE typename V::Flags within(V x, const Domain& domain) {
  return (x >= domain.low) & (x <= domain.high);
}

template <class... V>
RHEODUCT_INLINE bool all_within(const Interval (&intervals)[sizeof...(V)], V... x) {
  Mask<1> inside = !Mask<1>{};
  const Interval* interval = intervals;
  ((inside.r[0] = x.and_within(inside.r[0], interval->low, interval->high), ++interval), ...);
  return all(inside);
}

template <class K, class V, std::size_t... a>
RHEODUCT_INLINE void run_block(char* const* data, const std::ptrdiff_t* strides,
                               std::ptrdiff_t first, int count, Tally& tally,
                               std::index_sequence<a...>) {
  constexpr int inputs = sizeof...(a);
  V x[] = {V::load(data[a] + first * strides[a], strides[a], count)...};
  if constexpr (!std::is_null_pointer_v<decltype(K::usual)>) {
    if (RHEODUCT_LIKELY(all_within({K::usual[a]...}, x[a]...))) {
      K::evaluate_usual(x[a]...).store(data[inputs] + first * strides[inputs], strides[inputs],
                                       count);
      return;
    }
  }
  const bool ordinary =
      all_within({{K::arguments[a].domain.low, K::arguments[a].domain.high}...}, x[a]...);
  typename V::Flags possible{};

  Notes<V> notes(count);
  if (RHEODUCT_UNLIKELY(!ordinary)) {
    possible = (within(x[a], K::arguments[a].domain) & ...);
    tally.invalid += notes.count(
        (((x[a] < K::arguments[a].domain.low) | (x[a] > K::arguments[a].domain.high)) | ...));
    notes.keep_only(possible);
    ((x[a] = select(possible, x[a], K::arguments[a].domain.typical)), ...);
  }

  const Results<V, K::outputs> results = as_results(K::evaluate(notes, x[a]...));
  notes.add_to(tally);
  for (int k = 0; k < K::outputs; ++k) {
    V y = results.value[k];
    if (RHEODUCT_UNLIKELY(!ordinary)) y = select(possible, y, kNaN);
    y.store(data[inputs + k] + first * strides[inputs + k], strides[inputs + k], count);
  }
}

template <class K>
constexpr int kInputs = sizeof K::arguments / sizeof(Argument);

template <class K>
void run(char* const* data, const std::ptrdiff_t* strides, std::ptrdiff_t count, Tally& tally) {
  using Wide = Vec<K::registers>;
  using Narrow = Vec<1>;
  constexpr std::make_index_sequence<kInputs<K>> arguments;
  std::ptrdiff_t done = 0;
  if constexpr (kInStages<K>) {
    const auto otherwise = [&](std::ptrdiff_t first) {
      run_block<K, Wide>(data, strides, first, Wide::kLanes, tally, arguments);
    };
    static_assert(K::registers == 4);
    Staged<K> staged;
    done = staged.run(data, strides, count, otherwise, arguments);
  } else if constexpr (K::registers > 1) {
    for (; done + Wide::kLanes <= count; done += Wide::kLanes) {
      for (int k = 0; k < kInputs<K> + K::outputs; ++k) prefetch<Wide>(data[k] + done * strides[k]);
      run_block<K, Wide>(data, strides, done, Wide::kLanes, tally, arguments);
    }
  }
  for (; done < count; done += Narrow::kLanes) {
    const int lanes = count - done < Narrow::kLanes ? count - done : Narrow::kLanes;
    run_block<K, Narrow>(data, strides, done, lanes, tally, arguments);
  }
}

}  // namespace detail

// A file <subject>_table.cpp defines `KernelTable <subject>_table()` with this.
template <class... K>
KernelTable table_of() {
  static_assert(((detail::kInputs<K> + K::outputs <= kMaxOperands) && ...));
  static constexpr KernelInfo kernels[] = {{K::name, K::checked_range, K::arguments,
                                            detail::kInputs<K>, K::outputs, K::nanoseconds,
                                            detail::run<K>}...};
  return {kernels, sizeof...(K)};
}

}  // namespace rheoduct::RHEODUCT_ISA
