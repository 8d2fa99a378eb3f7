// A section with its roughness, and the developed flow in it. Pipes that are alike share one.
#pragma once

#include <memory>

#include "numerics/piecewise.hpp"
#include "sections/series.hpp"
#include "wall/flow.hpp"
#include "wall/fluid.hpp"
#include "wall/remarks.hpp"

namespace rheoduct::RHEODUCT_ISA {

class CurvedFlow;

class Bore {
 public:
  Parameter<Cases> diameter;  // Hydraulic.
  Cases per_diameter = 1.0, per_area = 1.0, relative_roughness = 0.0;
  // Of a power law: γ̇w / V in laminar flow, and Re / V when γ̇w is 1/s.
  Cases rate_per_speed = 1.0, re_factor = 1.0;
  Sloped size_factor = 1.0;  // NPS^-0.3 with its slope in ln D, if `wants_size`.
  bool wants_share = false, wants_size = false, wants_wall_rate;
  bool wants_laminar = false;  // Flow::per_re and Flow::index in turbulent flow too.
  const bool is_slot;
  const int power;                // Of the laminar integral: 2 between plates, otherwise 3.
  const double nominal_per_mean;  // Γ / (V/Dₕ)
  std::unique_ptr<SectionSeries<Cases>> series;  // Where the section is neither round nor plates.

  Bore(const Record& from, const Record& line, const LineFluid& fluid);
  Bore(Bore&&);
  ~Bore();

  void update(CaseReader<Cases>& reader, bool fluid_changed);
  // After the fluid's follow_parameters(), which update() covers. The series stays as it is.
  void follow_fluid() { rescale(), forget(); }
  // To a round bore, for a trial of a diameter.
  void resize(const Cases& round_diameter);
  const Cases& roughness() const { return roughness_; }

  // Before the first trial of new cases.
  void forget();

  template <class T>
  RHEODUCT_INLINE void flow(Flow<T>& flow, const T& speed, const Trial& trial, Remarks& remarks);

  // Of the flow that was found last.
  LocalLaw local_law(const Flow<Cases>& flow);
  // The limit in which a yield stress just gives way.
  void starting_flow(Flow<Cases>& flow);
  // The speed at which laminar flow ends.
  Cases critical_speed(Remarks& remarks);
  // A quick estimate of Flow::progress, not held between 0 and 1.
  Cases rough_progress(const Cases& speed) const;

 private:
  void follow_diameter();
  void follow_roughness();
  void rescale();
  template <class T>
  RHEODUCT_INLINE void power_law_flow(Flow<T>& flow, const Trial& trial, Remarks& remarks) const;
  template <class T>
  void reduce_power_law(Flow<T>& flow, const T& re, const T& law_re, const T& roughness, T& law_f,
                        T& saturated_f, Remarks& remarks) const;
  template <class T>
  void follow_tung(Flow<T>& flow, const Trial& trial) const;
  template <class T>
  void any_flow(Flow<T>& flow, const Trial& trial, Remarks& remarks);
  template <class T>
  void whole_law_flow(Flow<T>& flow, const Trial& trial, Remarks& remarks) const;

  const LineFluid& fluid_;
  Parameter<Cases> roughness_;
  std::optional<Parameter<Cases>> area_;
  Piecewise nominal_sizes_{};
  std::unique_ptr<CurvedFlow> curved_;
};

template <class T>
RHEODUCT_INLINE void Bore::power_law_flow(Flow<T>& flow, const Trial& trial,
                                          Remarks& remarks) const {
  const Cases& n = fluid_.n;
  const Transition<Cases>& transition = fluid_.transition;
  const Cases speed = value_of(flow.speed);
  Cases plain_re = re_factor * speed;
  if (!fluid_.newtonian) plain_re = plain_re * expo((1.0 - n) * ln(rate_per_speed * speed));
  T re = plain_re;
  flow.per_re = 1.0 / plain_re;
  if constexpr (kHasSlope<T>) {
    const Cases of_re = fma(2.0 - n, 1 - trial.of_diameter, n * trial.of_diameter);
    re.slope = plain_re * of_re, flow.per_re.slope = -of_re * flow.per_re.value;
    flow.margin = min(abs(fma(transition.critical, flow.per_re.value, -1.0)),
                      abs(fma(transition.turbulent, flow.per_re.value, -1.0)));
  }
  flow.index = n, flow.share = 0.0, flow.outside = flow.saturated_outside = {};

  const Flags laminar = plain_re <= transition.critical;
  if (all(laminar)) {
    flow.progress = 0.0, flow.f = 64.0 * flow.per_re;
    if (fluid_.is_dosed) flow.saturated_f = flow.f, flow.most_gain = 1.0;
  } else {
    flow.progress = transition.progress(re);
    const T law_re = max(re, T(transition.turbulent));
    const T roughness = growing<T>(relative_roughness, -trial.of_diameter);
    const T laminar_f = 64.0 * flow.per_re;
    T law_f = fluid_.newtonian
                  ? turbulent_colebrook(law_re, roughness)
                  : power_law_friction(remarks.notes, law_re, roughness, max(n, kLeastLawIndex));
    if (fluid_.has_polymer) {
      T saturated_f;
      reduce_power_law(flow, re, law_re, roughness, law_f, saturated_f, remarks);
      if (fluid_.is_dosed) flow.saturated_f = joined(laminar_f, flow.progress, saturated_f, law_re);
    } else {
      flow.outside = outside_darcy_range(relative_roughness, n);
    }
    flow.outside = flow.outside & !laminar;
    flow.f = joined(laminar_f, flow.progress, law_f, law_re);
    if constexpr (kHasSlope<T>) {
      const Cases above_laminar = abs(fma(law_f.value * law_re.value, 1.0 / 64, -1.0));
      flow.margin = select(laminar, flow.margin,
                           fluid_.has_polymer ? Cases(0.0) : min(flow.margin, above_laminar));
    }
  }
  if (wants_wall_rate) {
    const Cases gain = value_of(flow.f) * plain_re * (1.0 / 64);
    flow.wall_rate = rate_per_speed * speed * expo(ln(gain) / n);
  }
}

template <class T>
RHEODUCT_INLINE void Bore::flow(Flow<T>& flow, const T& speed, const Trial& trial,
                                Remarks& remarks) {
  flow.speed = max(speed, T(kLeastSpeed));
  if (fluid_.direct) {
    power_law_flow(flow, trial, remarks);
  } else {
    any_flow(flow, trial, remarks);
  }
  if (fluid_.reaches_tung) follow_tung(flow, trial);
  remarks.add(kBeyondLaw, flow.outside);
  if (fluid_.fitted) {
    const Flags beyond = (flow.wall_rate < fluid_.least_rate) | (flow.wall_rate > fluid_.most_rate);
    remarks.add(kBeyondFit, beyond & (value_of(speed) > 0.0));
  }
}

}  // namespace rheoduct::RHEODUCT_ISA
