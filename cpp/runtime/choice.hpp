// One of a list of kinds, chosen by name. An unknown name throws: no kind stands in for another.
#pragma once

#include <utility>
#include <variant>

#include "runtime/record.hpp"

namespace rheoduct::RHEODUCT_ISA {

template <class T>
struct Kind {
  using Type = T;
};

// `List` is a std::variant of classes that have a `name`. Gives make(Kind<T>) for the one that the
// entry `key` of `record` names.
template <class List, class Make, std::size_t index = 0>
auto choose(const Record& record, const char* key, Make make) {
  using T = std::variant_alternative_t<index, List>;
  if constexpr (index + 1 < std::variant_size_v<List>) {
    if (!record.says(key, T::name)) return choose<List, Make, index + 1>(record, key, make);
  } else {
    if (!record.says(key, T::name)) record.refuse(key);
  }
  return make(Kind<T>{});
}

// That kind, constructed from `arguments`.
template <class List, class... Arguments>
List make_chosen(const Record& record, const char* key, Arguments&&... arguments) {
  return choose<List>(record, key, [&](auto kind) {
    return List(std::in_place_type<typename decltype(kind)::Type>, arguments...);
  });
}

}  // namespace rheoduct::RHEODUCT_ISA
