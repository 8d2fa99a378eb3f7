// Fittings by Darby's 3-K method (K_d) or Hooper's 2-K (d), with Yoo and Kim's (1979) rise for a
// polymer:
//
//   K = K₁/Re + K∞ (1 + K_d / NPS^0.3 + d / D) (1 + share · (polymer ratio - 1)).
#pragma once

#include "line/element.hpp"

namespace rheoduct::RHEODUCT_ISA::elements {

class Fitting : public Element {
 public:
  static constexpr const char* name = "fitting";

  Fitting(const Record& from, const Setting& around)
      : bore_(around.bore),
        count_(from, "count"),
        k_(from, "k"),
        polymer_ratio_(from, "polymer_ratio"),
        laminar_(from.number("laminar_constant")),
        size_constant_(from.number("size_constant")),
        bore_constant_(from.number("bore_constant")),
        largest_bore_(from.number("largest_bore")),
        feels_polymer_(around.fluid.has_polymer && from.integer("feels_polymer")) {
    if (from.has("diameter")) diameter_.emplace(from, "diameter");
    around.bore.wants_share |= feels_polymer_;
    around.bore.wants_laminar |= laminar_ != 0;
    around.bore.wants_size |= size_constant_ != 0;
  }

  void update(CaseReader<Cases>& reader, bool) {
    RHEODUCT_ISA::update(reader, count_, k_, polymer_ratio_);
    if (diameter_) RHEODUCT_ISA::update(reader, *diameter_);
  }

  template <class T>
  RHEODUCT_INLINE void add(Sum<T>& sum, const Stream<T>& stream) const {
    const double of_diameter = stream.trial.of_diameter;
    T heads = k_;
    if (size_constant_ != 0) {
      T factor = bore_.size_factor.value;
      if constexpr (kHasSlope<T>) factor.slope = bore_.size_factor.slope * of_diameter;
      heads = (1.0 + size_constant_ * factor) * k_;
      if (of_diameter != 0) sum.margin = 0.0;
    } else if (bore_constant_ != 0) {
      heads = (1.0 + growing<T>(bore_constant_ * bore_.per_diameter, -of_diameter)) * k_;
    }
    if (feels_polymer_) heads = heads * (1.0 + stream.share() * (polymer_ratio_ - 1.0));
    if (diameter_) {
      heads = on_own_bore(heads, stream);
    } else if (laminar_ != 0) {
      heads = heads + laminar_ * stream.flow.per_re;
    }
    sum.loss = sum.loss + stream.energy(heads * count_);
    if (largest_bore_ < kInfinity) {
      const Flags used = (value_of(stream.rate) > 0.0) & (count_ > 0.0);
      stream.remarks.add(kBeyondFitting,
                         ((diameter_ ? *diameter_ : bore_.diameter) > largest_bore_) & used);
    }
  }

  // A valve that is given by its k is taken for a globe valve. In a slack pipe nothing throttles.
  void inspect(Inspection& at) const {
    const Cases speed = at.rate * (diameter_ ? per_area() : bore_.per_area);
    const Flags throttles = (count_ > 0.0) & (at.downstream > at.vapour);
    at.check_throttle(select(throttles, 0.5 * k_ * square(speed), 0.0), 0.9);
  }

  void sketch(Sketch& sketch, const Flags&) const {
    if (diameter_) {
      sketch.per_flow_squared = fma(0.5 * count_ * k_, square(per_area()), sketch.per_flow_squared);
    } else {
      sketch.heads =
          fma(count_ * k_, fma(bore_.size_factor.value, size_constant_, 1.0), sketch.heads);
      sketch.laminar = fma(count_, laminar_, sketch.laminar);
    }
  }

  Cases speed(const Stream<Cases>& stream) const {
    return diameter_ ? stream.rate * per_area() : stream.speed;
  }

 private:
  Cases per_area() const { return 4 / kPi / square<Cases>(*diameter_); }

  // In heads of the pipe. Re goes as V^(2 - n′) D^n′.
  template <class T>
  T on_own_bore(const T& heads, const Stream<T>& stream) const {
    const double of_diameter = stream.trial.of_diameter;
    const T faster = growing<T>(per_area() / bore_.per_area, 2 * of_diameter);
    if (laminar_ == 0) return heads * square(faster);
    const T narrower = growing<T>(bore_.diameter / *diameter_, of_diameter);
    const T more_stress = expo(stream.flow.index * ln(faster * narrower));
    return heads * square(faster) + laminar_ * stream.flow.per_re * more_stress;
  }

  const Bore& bore_;
  Parameter<Cases> count_, k_, polymer_ratio_;
  std::optional<Parameter<Cases>> diameter_;
  double laminar_, size_constant_, bore_constant_, largest_bore_;
  bool feels_polymer_;
};

}  // namespace rheoduct::RHEODUCT_ISA::elements
