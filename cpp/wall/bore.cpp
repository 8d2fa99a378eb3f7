#include "wall/bore.hpp"

#include "wall/curved_flow.hpp"
#include "wall/tangent.hpp"

namespace rheoduct::RHEODUCT_ISA {

Bore::Bore(const Record& from, const Record& line, const LineFluid& fluid)
    : diameter(from, "diameter"),
      wants_wall_rate(fluid.fitted),
      is_slot(from.integer("is_slot")),
      power(from.integer("power")),
      nominal_per_mean(power == 2 ? 12 : 8),
      fluid_(fluid),
      roughness_(from, "roughness", 0) {
  if (from.has("area")) area_.emplace(from, "area");
  if (line.has("nominal_edges")) {
    const Table edges = line.table("nominal_edges");
    nominal_sizes_ = {static_cast<int>(edges.size) - 1, edges.data,
                      line.table("nominal_sizes").data, 2};
  }
  if (from.has("series")) series = std::make_unique<SectionSeries<Cases>>(from.part("series"));
  if (!fluid.direct) curved_ = std::make_unique<CurvedFlow>(fluid);
}

Bore::Bore(Bore&&) = default;
Bore::~Bore() = default;

void Bore::update(CaseReader<Cases>& reader, bool fluid_changed) {
  const bool resized = RHEODUCT_ISA::update(reader, diameter);
  if (resized) follow_diameter();
  if (RHEODUCT_ISA::update(reader, roughness_) || resized) follow_roughness();
  bool changed = resized || fluid_changed;
  if (area_ && RHEODUCT_ISA::update(reader, *area_)) per_area = 1.0 / *area_;
  if (series) changed |= series->update(reader);
  if (changed) rescale();
}

void Bore::resize(const Cases& round_diameter) {
  static_cast<Cases&>(diameter) = round_diameter;
  follow_diameter(), follow_roughness(), rescale();
}

void Bore::follow_diameter() {
  per_diameter = 1.0 / diameter;
  if (!area_) per_area = 4 / kPi * square(per_diameter);
  if (wants_size) {
    const Sloped size = nominal_sizes_(static_cast<const Cases&>(diameter));
    size_factor = expo(-0.3 * ln(Sloped{size.value, size.slope * diameter}));
  }
}

void Bore::follow_roughness() { relative_roughness = min(roughness_ * per_diameter, 0.5); }

void Bore::rescale() {
  if (fluid_.power_law) {
    // Re = 8ρV² / (K γ̇wⁿ), and γ̇w = Γ (p n + 1) / ((p + 1) n).
    Cases wall_per_mean = nominal_per_mean;
    re_factor = fluid_.density_per_consistency * diameter * (8 / nominal_per_mean);
    if (!fluid_.newtonian) {
      const Cases correction = fma(fluid_.n, power, 1.0) / (fluid_.n * (power + 1.0));
      wall_per_mean = wall_per_mean * correction, re_factor = re_factor / correction;
    }
    rate_per_speed = wall_per_mean * per_diameter;
    if (series) re_factor = re_factor * expo(-series->constant());
  }
}

void Bore::forget() {
  if (curved_) curved_->forget();
}

template <class T>
void Bore::reduce_power_law(Flow<T>& flow, const T& re, const T& law_re, const T& roughness,
                            T& law_f, T& saturated_f, Remarks& remarks) const {
  const Cases& n = fluid_.n;
  polymers::Turbulence<T> turbulence;  // From braces, GCC would first clear all of it, slowly.
  turbulence.re = law_re, turbulence.roughness = roughness, turbulence.speed = flow.speed;
  turbulence.base_f = law_f, turbulence.density = fluid_.density, turbulence.newtonian = n == 1.0;
  turbulence.ln_re_gain = turbulence.ln_wall_rate = 0.0, turbulence.rate_power = 0.0;
  turbulence.on_trial = false, turbulence.wants_share = wants_share;
  if (const Flags early = value_of(re) < value_of(law_re); !fluid_.is_dosed && any(early)) {
    // The speed at which turbulent flow begins, if that is greater.
    T gain = law_re / re;
    if (!fluid_.newtonian) gain = select(n == 1.0, gain, expo(ln(gain) * (1.0 / (2.0 - n))));
    turbulence.speed = flow.speed * select(early, gain, T(1.0));
  }
  if (fluid_.polymer_reads_wall_rate()) {
    turbulence.rate_power = 1.0 / n;
    turbulence.ln_wall_rate =
        ln(fluid_.density_per_consistency * 0.125 * square(turbulence.speed)) *
        turbulence.rate_power;
  }
  const polymers::Reduced<T> reduced = fluid_.reduce(remarks.notes, turbulence);
  if (fluid_.is_dosed) {
    const T least = 64.0 / law_re;
    saturated_f = min(reduced.f, law_f);
    flow.most_gain = max(1.0 - max(saturated_f, least) / max(law_f, least), T(1e-12));
    flow.outside = outside_darcy_range(relative_roughness, n);
    flow.saturated_outside = reduced.outside;
  } else {
    law_f = reduced.f, flow.share = reduced.share * flow.progress;
    flow.outside = reduced.outside | outside_darcy_range<Cases>(0.0, n);
  }
}

template void Bore::reduce_power_law(Flow<Cases>&, const Cases&, const Cases&, const Cases&, Cases&,
                                     Cases&, Remarks&) const;
template void Bore::reduce_power_law(Flow<Sloped>&, const Sloped&, const Sloped&, const Sloped&,
                                     Sloped&, Sloped&, Remarks&) const;

// Tung's asymptote crosses the laminar line by itself, so it takes no part in the join.
template <class T>
void Bore::follow_tung(Flow<T>& flow, const Trial& trial) const {
  const Flags beyond = value_of(flow.progress) > 0.0;
  if (!any(beyond)) return;
  const auto [own, outside] =
      tung(1.0 / flow.per_re, growing<T>(relative_roughness, -trial.of_diameter));
  T& f = fluid_.is_dosed ? flow.saturated_f : flow.f;
  const Flags holds = beyond & (value_of(own) <= value_of(f) * (1 + 1e-9));
  f = select(holds, own, f);
  if (!fluid_.is_dosed) flow.outside = (flow.outside & !holds) | (outside & holds);
}

template void Bore::follow_tung(Flow<Cases>&, const Trial&) const;
template void Bore::follow_tung(Flow<Sloped>&, const Trial&) const;

template <class T>
void Bore::any_flow(Flow<T>& flow, const Trial& trial, Remarks& remarks) {
  if (fluid_.follows_one_law_throughout()) return whole_law_flow(flow, trial, remarks);
  curved_->solve(*this, flow, trial, remarks);
}

template void Bore::any_flow(Flow<Cases>&, const Trial&, Remarks&);
template void Bore::any_flow(Flow<Sloped>&, const Trial&, Remarks&);

template <class T>
RHEODUCT_NOINLINE void Bore::whole_law_flow(Flow<T>& flow, const Trial& trial,
                                            Remarks& remarks) const {
  const Sloped bore = growing<Sloped>(static_cast<const Cases&>(diameter), trial.of_diameter);
  const Bulk bulk{fluid_.curve, fluid_.density, fluid_.yield_stress, flow.speed, bore, is_slot};
  EveryRegime found{};
  std::visit(
      [&](const auto& law) {
        if constexpr (std::decay_t<decltype(law)>::kEveryRegime) found = law.every_regime(bulk);
      },
      fluid_.law);
  const T re = as<T>(found.re);
  flow.f = as<T>(found.f), flow.per_re = 1.0 / re, flow.index = as<T>(found.index);
  flow.progress = as<T>(found.progress), flow.share = 0.0, flow.margin = 0.0;
  flow.wall_rate = nominal_per_mean * value_of(flow.speed) * per_diameter;
  flow.outside = found.outside, flow.saturated_outside = {};
  if (fluid_.is_dosed) {
    const T roughness = growing<T>(relative_roughness, -trial.of_diameter);
    const auto [f, outside] =
        fluid_.asymptote.at<T>(remarks.notes, max(re, T(100.0)), roughness, 0.0);
    flow.saturated_f = min(flow.f, max(64.0 * flow.per_re, f));
    flow.most_gain = max(1.0 - flow.saturated_f / flow.f, T(1e-12));
    flow.saturated_outside = outside;
  }
}

LocalLaw Bore::local_law(const Flow<Cases>& flow) {
  if (fluid_.power_law || fluid_.follows_one_law_throughout())
    return {1.0 / flow.per_re, flow.index};
  return curved_->local_law(flow);
}

void Bore::starting_flow(Flow<Cases>& flow) {
  Cases stress = fluid_.yield_stress;
  flow.index = 0.0;
  if (fluid_.follows_one_law_throughout()) {
    Remarks unused;
    this->flow<Cases>(flow, kLeastSpeed, {}, unused);
    stress =
        select(stress > 0.0, flow.per_re * kLeastSpeed * (8 * kLeastSpeed) * fluid_.density, 0.0);
  } else if (series) {
    stress = stress * expo(series->threshold());
  }
  flow.speed = kLeastSpeed, flow.per_re = stress / (8 * kLeastSpeed * kLeastSpeed * fluid_.density);
  flow.f = flow.saturated_f = 64.0 * flow.per_re, flow.most_gain = 1.0;
  flow.progress = flow.share = flow.wall_rate = 0.0;
  flow.outside = flow.saturated_outside = {};
}

Cases Bore::critical_speed(Remarks& remarks) {
  const auto surplus = [&](const Cases& ln_speed) {
    Flow<Sloped> state;
    const Trial trial{0, ln_speed};
    flow(state, expo(Sloped{ln_speed, 1.0}), trial, remarks);
    const Sloped critical =
        std::visit([&](const auto& law) { return law.critical_re(state.index); }, fluid_.law);
    const Sloped ratio = -ln(state.per_re * critical);
    return Residual<Cases>{ratio.value, ratio.slope, 1e-7};
  };
  wants_laminar = true;
  forget();
  const Root<Cases> root = rising_root<Cases>(surplus, -2.0, -200.0, 200.0);
  remarks.forget();
  return select(root.found, expo(root.x()), select(root.last > 0.0, kInfinity, Cases(0.0)));
}

Cases Bore::rough_progress(const Cases& speed) const {
  const Tangent tangent(fluid_, coarse_log(nominal_per_mean * speed * per_diameter));
  return RHEODUCT_ISA::rough_progress(tangent.laminar(power),
                                      coarse_log(8.0 * fluid_.density * square(speed)));
}

}  // namespace rheoduct::RHEODUCT_ISA
