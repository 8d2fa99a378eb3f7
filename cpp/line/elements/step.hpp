// A sudden change of bore, in velocity heads of the narrow pipe; σ is its area over the wide one's,
// or 0 at a tank. Turbulent flow loses 0.55 (1 - σ) on the way in (from Kim and Ryu's measurements)
// and (1 - σ)² on the way out (Borda and Carnot). The laminar losses are rheoduct's own fit to
// finite-element solutions, and the two are mixed by the progress of transition:
//
//   α = 3 (3n + 1)² / ((2n + 1)(5n + 3)),    the kinetic energy of the developed profile
//   c = 6π (1 - σ)(1 + 0.45σ - 1.25σ²) exp(k (1 - n)) / Re,    k = (1.3 - 1.9σ) / (1 + σ)
//   in:   c + 0.3 (α - 1)(1 - σ)
//   out:  √(c² + m c b + b²),    b = α (1 - σ)² w / (w + 2√σ),    w = 1 + 4n²,
//                                m = 2t - 0.35 (1 - σ)⁴ (1 - t),   t = max(1 - 2n, 0)².
#pragma once

#include "line/element.hpp"

namespace rheoduct::RHEODUCT_ISA::elements {

class Step : public Element {
 public:
  static constexpr const char* name = "step";
  static constexpr bool kMixes = true;

  Step(const Record& from, const Setting& around)
      : narrow_(around.bore),
        wide_(from.has("wide_bore") ? around.bores + from.integer("wide_bore") : nullptr),
        narrows_(from.integer("narrows")),
        inward_loss_(from.number("inward_loss")),
        polymer_rise_(around.fluid.has_polymer ? from.number("polymer_ratio") - 1 : 0) {
    if (from.has("area_ratio")) checked_ratio_.emplace(from, "area_ratio", 0.5);
    around.bore.wants_share |= around.fluid.has_polymer;
  }

  // The ratio is read for its NaN alone, which marks a step that goes the wrong way.
  void update(CaseReader<Cases>& reader, bool) {
    if (checked_ratio_) RHEODUCT_ISA::update(reader, *checked_ratio_);
  }

  template <class T>
  void add(Sum<T>& sum, const Stream<T>& stream) const {
    const Flow<T>& flow = stream.flow;
    const Cases ratio = area_ratio(), open = 1.0 - ratio;
    const Flags inwards = is_inwards(stream.backwards);
    T heads = turbulent_heads(open, inwards) * flow.progress;
    if (polymer_rise_ != 0) {
      heads = heads + select(inwards, polymer_rise_ * inward_loss_ * open, 0.0) * stream.share();
    }
    const Cases speeding = open * (1.0 + ratio);
    T profile = 1.0;  // The kinetic energy, over that of a flat profile.
    if (any(value_of(flow.progress) < 1.0)) {
      const T n = flow.index, laminar = 1.0 - flow.progress;
      const T alpha = 3.0 * square(3.0 * n + 1.0) / ((2.0 * n + 1.0) * (5.0 * n + 3.0));
      heads = heads + laminar * laminar_heads(flow, alpha, ratio, inwards);
      profile = 1.0 + laminar * (alpha - 1.0);
    }
    sum.kinetic = sum.kinetic + stream.energy(profile * (narrows_ ? speeding : -speeding));
    sum.loss = sum.loss + stream.energy(heads);
    if constexpr (kHasSlope<T>) {
      sum.recoverable =
          sum.recoverable + select(inwards, 0.0, 0.7 * speeding * square(stream.speed.value));
    }
  }

  void sketch(Sketch& sketch, const Flags& backwards) const {
    const Cases open = 1.0 - area_ratio();
    sketch.heads = sketch.heads + turbulent_heads(open, is_inwards(backwards));
    sketch.laminar = fma(open, 6 * kPi, sketch.laminar);
  }

 private:
  Cases area_ratio() const {
    return wide_ ? min(wide_->per_area / narrow_.per_area, 1.0) : Cases(0.0);
  }
  Flags is_inwards(const Flags& backwards) const { return narrows_ ? !backwards : backwards; }
  Cases turbulent_heads(const Cases& open, const Flags& inwards) const {
    return open * select(inwards, inward_loss_, open);
  }

  template <class T>
  static T laminar_heads(const Flow<T>& flow, const T& alpha, const Cases& ratio,
                         const Flags& inwards) {
    const T& n = flow.index;
    const Cases open = 1.0 - ratio, root = sqrt(ratio);
    const T creeping = expo((1.0 - n) * (fma(ratio, -1.9, 1.3) / (1.0 + ratio))) * flow.per_re *
                       (6 * kPi * open * fma(ratio, fma(ratio, -1.25, 0.45), 1.0));
    const T in = creeping + (alpha - 1.0) * (0.3 * open);
    if (all(inwards)) return in;
    const T w = 1.0 + 4.0 * square(n), t = square(max(1.0 - 2.0 * n, T(0.0)));
    const T jet = alpha * w / (w + 2.0 * root) * square(open);
    const T m = 2.0 * t - (1.0 - t) * (0.35 * square(square(open)));
    // Over the greater term, whose square could overflow.
    const Cases size = max(max(value_of(creeping), value_of(jet)), 1e-100), per_size = 1.0 / size;
    const T c = creeping * per_size, b = jet * per_size;
    return select(inwards, in, sqrt(max(c * (c + m * b) + b * b, T(1e-100))) * size);
  }

  const Bore& narrow_;
  const Bore* wide_;
  std::optional<Parameter<Cases>> checked_ratio_;
  bool narrows_;
  double inward_loss_, polymer_rise_;
};

}  // namespace rheoduct::RHEODUCT_ISA::elements
