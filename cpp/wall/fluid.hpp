// The fluid in a line, with its drag reducer and the turbulent law that it is to follow.
#pragma once

#include <optional>

#include "fluids/mooney.hpp"
#include "friction/list.hpp"
#include "friction/polymers.hpp"

namespace rheoduct::RHEODUCT_ISA {

struct LineFluid {
  FlowCurve<Cases> curve;
  Parameter<Cases> density;
  laws::AnyLaw law;
  polymers::AnyPolymer polymer;
  polymers::Asymptote asymptote;
  double least_rate, most_rate;  // Beyond these shear rates a fitted curve is not to be trusted.

  bool power_law, closed_form, may_yield, is_tabulated, fitted, has_polymer;
  // Its friction lies between its own and that of the saturated solution, so both are found.
  bool is_dosed;
  bool direct;        // A power law under darcy(): there is no wall stress to iterate on.
  bool reaches_tung;  // It is saturated or dosed, down to Tung's asymptote.
  bool newtonian = false;

  Cases yield_stress = 0.0, least_index = 0.0;
  Cases n = 1.0, density_per_consistency = 1.0;  // Of a power law.
  Transition<Cases> transition;

  explicit LineFluid(const Record& line)
      : curve(line.part("fluid")),
        density(line, "density"),
        law(make_chosen<laws::AnyLaw>(line, "turbulent_law")),
        polymer(
            make_chosen<polymers::AnyPolymer>(line.part("polymer"), "kind", line.part("polymer"))),
        asymptote(line.part("polymer")),
        least_rate(line.number("least_rate")),
        most_rate(line.number("most_rate")),
        fitted(most_rate < kInfinity),
        has_polymer(!std::holds_alternative<polymers::None>(polymer)),
        is_dosed(line.part("polymer").has("dosing")) {
    curve.visit([&](const auto& model) {
      power_law = model.kPowerLaw, closed_form = model.kClosedForm, may_yield = model.kYields;
      is_tabulated = model.kTabulated;
    });
    reaches_tung = asymptote.is_tung && std::holds_alternative<polymers::Saturated>(polymer);
    direct = power_law && follows_darcy();
  }

  // Tells whether the density or the flow curve has changed.
  bool update(CaseReader<Cases>& reader) {
    if (has_polymer) std::visit([&](auto& chosen) { chosen.update(reader); }, polymer);
    const bool denser = RHEODUCT_ISA::update(reader, density);
    if (!curve.update(reader) && !denser) return false;
    follow_parameters();
    return true;
  }

  // Finds all that follows from `density` and `curve`. Each bore then needs its follow_fluid().
  RHEODUCT_INLINE void follow_parameters() {
    curve.visit([&](const auto& model) {
      if constexpr (std::decay_t<decltype(model)>::kPowerLaw) {
        density_per_consistency = density / model.consistency();
        if (newtonian && all(model.index() == 1.0)) return;
        n = model.index(), newtonian = all(n == 1.0), transition = Transition<Cases>(n);
      }
      yield_stress = model.yield_stress();
      least_index = max(model.least_turbulent_index(), kLeastLawIndex);
    });
  }

  bool follows_darcy() const {
    return std::visit([](const auto& chosen) { return chosen.kDarcy; }, law);
  }
  bool follows_one_law_throughout() const {
    return std::visit([](const auto& chosen) { return chosen.kEveryRegime; }, law);
  }

  template <class T>
  polymers::Reduced<T> reduce(Notes<Cases>& notes, const polymers::Turbulence<T>& flow) const {
    return std::visit([&](const auto& chosen) { return chosen.reduce(notes, flow, asymptote); },
                      polymer);
  }

  bool polymer_reads_wall_rate() const {
    return std::visit([](const auto& chosen) { return chosen.kReadsWallRate; }, polymer);
  }

  Flags outside_law(const Cases& roughness, const Cases& index) const {
    return std::visit([&](const auto& chosen) { return chosen.outside(roughness, index); }, law);
  }
};

}  // namespace rheoduct::RHEODUCT_ISA
