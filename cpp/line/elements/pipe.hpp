// A run of pipe, straight or along a survey: f L/D velocity heads (Darcy and Weisbach).
#pragma once

#include "line/element.hpp"
#include "line/terrain.hpp"

namespace rheoduct::RHEODUCT_ISA::elements {

class Pipe : public Element {
 public:
  static constexpr const char* name = "pipe";

  Pipe(const Record& from, const Setting& around)
      : bore_(around.bore), dosing_(around.dosing), length_(from, "length") {
    if (around.bed) solids_.emplace(from, *around.bed);
    if (from.has("height")) height_.emplace(from, "height");
    if (from.has("rating")) rating_.emplace(from, "rating");
    for (int way = 0; from.has("terrain") && way < 2; ++way) {
      terrain_[way] = Terrain(from.part("terrain", way));
    }
  }

  void update(CaseReader<Cases>& reader, bool dosing_changed) {
    if ((RHEODUCT_ISA::update(reader, length_) || dosing_changed) && dosing_) {
      decay_ = Decay(length_ / dosing_->decay_length);
    }
    if (solids_) solids_->update(reader, length_);
    if (height_) RHEODUCT_ISA::update(reader, *height_);
    if (rating_) RHEODUCT_ISA::update(reader, *rating_);
  }

  template <class T>
  RHEODUCT_INLINE void add(Sum<T>& sum, const Stream<T>& stream) const {
    const T diameters = growing<T>(length_ * bore_.per_diameter, -stream.trial.of_diameter);
    const T loss = stream.energy(mean_friction(stream, decay_) * diameters);
    sum.loss = sum.loss + loss;
    if (stream.gauge) follow(*stream.gauge, loss, diameters, stream);
    if (stream.dosing) stream.carried.dose = stream.carried.dose * decay_.left;
  }

  void inspect(Inspection& at) const {
    if (rating_) at.least_margin = min(at.least_margin, *rating_ + (kAtmosphere - at.highest));
  }

  void sketch(Sketch& sketch, const Flags&) const {
    const Cases length = solids_ ? length_ * solids_->bed.liquid_share() : Cases(length_);
    sketch.diameters = fma(length, bore_.per_diameter, sketch.diameters);
  }

  void add_settling(Sloped& loss, const Cases& rate, const Trial& trial) const {
    if (!solids_) return;
    const Sloped ln_speed{ln(rate * bore_.per_area), 1 - trial.of_diameter};
    loss = loss + solids_->bed.gradient(ln_speed, trial) * (length_ * solids_->level);
  }

  Cases deposit_flow(Remarks& remarks) const {
    return solids_ ? solids_->bed.least_flow(solids_->can_bed, remarks) : 0.0;
  }

  Cases friction(const Stream<Cases>& stream) const { return mean_friction(stream, decay_); }

  // For a walk on which the fluid changes along the pipe, which then has its terrain:
  const Cases& length() const { return length_; }
  const Cases& height() const { return *height_; }
  const Terrain& terrain(bool reversed) const { return terrain_[reversed]; }
  Cases dose_at(const Cases& entering, const Cases& share) const {
    return dosing_ && dosing_->fades ? entering * expo(-decay_.lengths * share) : entering;
  }
  Cases local_friction(const Stream<Cases>& stream) const {
    return stream.dosing ? mean_friction(stream, Decay(0.0)) : stream.flow.f;
  }
  // Of the whole pipe, if it had that friction throughout.
  Cases loss_at(const Stream<Cases>& stream, const Cases& f) const {
    return stream.energy(f * length_ * bore_.per_diameter);
  }
  Cases loss_until(const Stream<Cases>& stream, const Cases& share) const {
    return share * loss_at(stream, mean_friction(stream, Decay(decay_.lengths * share)));
  }

 private:
  // From the upstream end, over a stretch in which the dose decays by that much.
  template <class T>
  RHEODUCT_INLINE T mean_friction(const Stream<T>& stream, const Decay& decay) const {
    const Flow<T>& flow = stream.flow;
    if (solids_) return solids_->bed.friction(stream, solids_->level, solids_->can_bed);
    if (!stream.dosing) return flow.f;
    const T weight = stream.dosing->mean_weight(stream.carried.dose, flow.most_gain, decay);
    stream.remarks.add(kBeyondLaw, flow.saturated_outside & (value_of(weight) >= 1.0) &
                                       (value_of(flow.progress) > 0.0));
    return flow.f - weight * max(flow.f - flow.saturated_f, T(0.0));
  }

  template <class T>
  RHEODUCT_NOINLINE void follow(Gauge<T>& gauge, const T& loss, const T& diameters,
                                const Stream<T>& stream) const {
    const Terrain& terrain = terrain_[gauge.reversed];
    const Cases lift = kGravity * *height_;
    const bool fades = stream.dosing && stream.dosing->fades;
    if (terrain.points.count == 0 || !(terrain.is_survey() || fades)) {
      return gauge.reach(loss + (gauge.reversed ? -lift : lift), stream.carried);
    }
    if (!fades && !gauge.observer) {
      gauge.leg.fall = loss + lift * terrain.rise();
      gauge.leg.deepest = terrain.deepest.most(loss, lift);
      if (rating_) {
        gauge.leg.above_end = terrain.above_end.most(value_of(loss), lift);
        gauge.leg.above_later = terrain.above_later.most(value_of(loss), lift);
      }
      return;
    }
    // As a dose fades the friction only grows, so no point under the hull can be the deepest.
    const bool all_count = gauge.observer || rating_ || !terrain.is_survey();
    const Points& points = all_count ? terrain.points : terrain.deepest.corners;
    Passengers<T> carried = stream.carried;
    for (std::ptrdiff_t k = 1; k < points.count; ++k) {
      T whole = loss;
      if (fades) {
        const Decay decay(decay_.lengths * points.x(k));
        whole = stream.energy(mean_friction(stream, decay) * diameters);
        carried.dose = stream.carried.dose * decay.left;
      }
      gauge.reach(whole * points.x(k) + lift * points.z(k), carried);
    }
  }

  const Bore& bore_;
  const std::optional<Dosing>& dosing_;
  Parameter<Cases> length_;
  Decay decay_{0.0};
  std::optional<SolidsInPipe> solids_;
  // Where the pressure is followed: the metres in a unit of the terrain's z, or the whole rise.
  std::optional<Parameter<Cases>> height_;
  std::optional<Parameter<Cases>> rating_;
  Terrain terrain_[2];  // For a forward and a backward flow.
};

}  // namespace rheoduct::RHEODUCT_ISA::elements
