// The flow curve that a Record describes, for a vector of cases.
#pragma once

#include <iterator>
#include <new>

#include "fluids/list.hpp"
#include "runtime/cases.hpp"
#include "runtime/choice.hpp"

namespace rheoduct::RHEODUCT_ISA {

template <class V>
class FlowCurve {
 public:
  // `fluid` has the model's name as "model", and its parameters. It must outlive this.
  explicit FlowCurve(const Record& fluid) : fluid_(&fluid), model_(fluids::Newtonian<V>(1.0)) {
    choose<fluids::AnyModel<V>>(fluid, "model", [&](auto kind) {
      using Chosen = typename decltype(kind)::Type;
      static_assert(std::size(Chosen::parameters) <= kMostParameters);
      for (const char* name : Chosen::parameters) columns_[count_++] = fluid.column(name);
      for (V& value : values_) value = 1.0;
      build_ = build<Chosen>;
      build_(*this);
    });
  }

  // Reads the reader's cases, and tells whether the curve has changed.
  bool update(CaseReader<V>& reader) {
    bool changed = false;
    for (int k = 0; k < count_; ++k) changed |= reader.update(values_[k], columns_[k]);
    if (changed) build_(*this);
    return changed;
  }

  // For code that sets the parameters itself, in the order of the model's `parameters`. The curve
  // follows them on rebuild().
  V& parameter(int k) { return values_[k]; }
  void rebuild() { build_(*this); }

  // Puts one case in every lane.
  void broadcast(std::ptrdiff_t index) {
    for (int k = 0; k < count_; ++k) {
      values_[k] = V::load(columns_[k].data + index * columns_[k].stride, 0);
    }
    build_(*this);
  }

  // Calls `function` with the model as its own type, so that its formulas are inlined there.
  template <class Function>
  RHEODUCT_INLINE auto visit(Function function) const {
    return std::visit(function, model_);
  }

  // For code to which a call costs little.
  RHEODUCT_NOINLINE CurvePoint<V> at(const V& ln_rate) const {
    return visit([&](const auto& model) { return model.at(Rate<V>::of_log(ln_rate)); });
  }

  RHEODUCT_NOINLINE ViscousPart<V> viscous_part(const V& ln_rate) const {
    return visit([&](const auto& model) -> ViscousPart<V> {
      if constexpr (std::decay_t<decltype(model)>::kYields) {
        return model.viscous_part(Rate<V>::of_log(ln_rate));
      } else {
        const CurvePoint<V> point = model.at(Rate<V>::of_log(ln_rate));
        return {point.stress, point.slope};
      }
    });
  }

 private:
  static constexpr int kMostParameters = 6;

  template <class Chosen>
  static void build(FlowCurve& curve) {
    curve.template emplace<Chosen>(std::make_index_sequence<std::size(Chosen::parameters)>{});
  }

  template <class Chosen, std::size_t... k>
  RHEODUCT_INLINE void emplace(std::index_sequence<k...>) {
    // The variant's own emplace() copies the size of its largest model twice.
    static_assert(std::is_trivially_destructible_v<fluids::AnyModel<V>>);
    if constexpr (Chosen::kTabulated) {
      new (&model_) fluids::AnyModel<V>(std::in_place_type<Chosen>, *fluid_, values_[k]...);
    } else {
      new (&model_) fluids::AnyModel<V>(std::in_place_type<Chosen>, values_[k]...);
    }
  }

  const Record* fluid_;
  fluids::AnyModel<V> model_;
  void (*build_)(FlowCurve&) = nullptr;
  int count_ = 0;
  Column columns_[kMostParameters];
  V values_[kMostParameters];
};

}  // namespace rheoduct::RHEODUCT_ISA
