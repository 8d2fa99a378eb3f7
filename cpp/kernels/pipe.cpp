#include "kernels/pipe.hpp"

namespace rheoduct::RHEODUCT_ISA {

Cases PipeCases::inelastic_law(Notes<Cases>& notes, Cases re, Cases n) const {
  return turbulent_darcy(notes, re, relative_roughness, n);
}

PipeCases::Reduced PipeCases::onset_law(Notes<Cases>& notes, Cases re, Cases speed,
                                        const Wall* wall) const {
  const Cases onset_re_tau = 0.5 * re * reciprocal(speed) * fluid_->polymer_factor;
  // The gain that is held beyond departure must not vary with a trial stress, or several stresses
  // could satisfy the law.
  const Cases shift = wall ? wall->ln_re_gain : 0.0;
  const auto [f, departed] =
      Polymeric<Cases>(re, onset_re_tau, fluid_->slope_increment, relative_roughness, shift)
          .solve(notes);
  if (!wants_share) return {f, f, departed};
  return {f, turbulent_colebrook(max(re, kTurbulentRe), relative_roughness), departed};
}

// De = θ u*²/ν, with the viscosity at the wall: θ times the wall's shear rate.
PipeCases::Reduced PipeCases::relaxation_law(Notes<Cases>& notes, Cases re, Cases n, Cases speed,
                                             const Wall* wall) const {
  // The table is for smooth pipes. Roughness scales its f as it does Colebrook's.
  Cases penalty = 1.0;
  if (const Flags rough = relative_roughness > 0.0; any(rough)) {
    const Cases b = quotient(kColebrookConstant * kNewtonianSlope, max(re, kTurbulentRe));
    const Cases ratio =
        solve_log_law_in_one_step<Cases>(0.0, b) *
        reciprocal(solve_log_law_in_one_step(relative_roughness * kRoughnessWeight, b));
    penalty = select(rough, square(ratio), 1.0);
  }
  const Cases ln_re = log_normal(max(re, 2400.0));
  DeborahSolution<Cases> solution;
  if (wall) {
    const Cases deborah = fluid_->polymer_scale * exp(min(wall->ln_shear_rate, 700.0));
    solution = {DeborahLaw<Cases>(deborah).ln_fanning(ln_re), deborah > kLastDeborah};
  } else {
    solution = solve_deborah(notes, ln_re,
                             fluid_->polymer_factor + log_normal(square(speed) * penalty), n);
  }
  const Cases first_row = exp_normal(fma(ln_re, -kDeborahTable.beta[0], kDeborahTable.ln_alpha[0]));
  return {4.0 * penalty * exp_normal(solution.ln_fanning), 4.0 * penalty * first_row,
          solution.beyond_table | (re < kLeastDeborahRe) | (re > kMostDeborahRe) |
              (relative_roughness > kRoughestChecked)};
}

PipeCases::Turbulent PipeCases::turbulent_law(Notes<Cases>& notes, Cases re, Cases n, Cases speed,
                                              const Wall* wall) const {
  const Cases rounded_n = min(n, max(n - 1e-9, 1.0));  // n′ on a plateau may round to above 1.
  if (fluid_->polymer == Polymer::kNone) {
    return {viscous_law(notes, re, n), 0.0, outside_darcy_range(relative_roughness, rounded_n)};
  }

  Turbulent law;
  if (fluid_->polymer == Polymer::kSaturated) {
    const auto [f, departed] = virk(notes, re, relative_roughness);
    law = {f, 1.0, departed};
  } else {
    const auto [f, dormant, outside] = fluid_->polymer == Polymer::kOnset
                                           ? onset_law(notes, re, speed, wall)
                                           : relaxation_law(notes, re, n, speed, wall);
    law = {f, 0.0, outside};
    if (wants_share) {
      const Cases most = max(dormant - virk<1>(notes, re, relative_roughness).f, 0.1 * dormant);
      law.share = clamp((dormant - f) * reciprocal(most), 0.0, 1.0);
    }
  }

  // The polymer laws start from a Newtonian solvent. A shear-thinning base may have less friction
  // than they give, and keeps it.
  if (const Flags thinned = !(n == 1.0); any(thinned)) {
    law.f = select(thinned, min(law.f, inelastic_law(notes, re, n)), law.f);
    law.outside = law.outside | outside_darcy_range<Cases>(0.0, rounded_n);
  }
  return law;
}

LineLaminarPoint<Cases> PipeCases::SectionCurve::at_wall_rate(Cases ln_rate) const {
  LineLaminarPoint<Cases> point = round.at_wall_rate(ln_rate);
  const PipeSpec& spec = *pipe.spec_;
  if (spec.terms == 0) return point;

  const Cases reach = fma(point.ln_nominal_rate, pipe.scale_, pipe.offset_);
  const Cases z = clamp(reach, -kSeriesReach, kSeriesReach), root = sqrt(fma(z, z, 1.0));
  const double per_width = 1 / __builtin_asinh(kSeriesReach);
  const Cases t = select(z < 0.0, Cases(-per_width), per_width) * log(abs(z) + root);
  Cases value = 0.0, later = 0.0, slope = 0.0, later_slope = 0.0;  // Clenshaw's recurrence
  for (int k = spec.terms - 1; k >= 0; --k) {
    const double twice = k > 0 ? 2 : 1;
    const Cases next_slope = fma(fma(t, slope, value), twice, -later_slope);
    const Cases next = fma(t * twice, value, pipe.reader_->read(spec.series[k], 0) - later);
    later = value, value = next, later_slope = slope, slope = next_slope;
  }
  const Cases index =
      fma(slope, select(z == reach, pipe.scale_ * per_width / root, 0.0), point.index);
  point.ln_stress = point.ln_stress + value;
  point.ln_mean_rate = ln_rate + value / point.slope;
  point.slope = point.slope * index / point.index;
  point.index = index;
  return point;
}

// K′ and n′ vary along the flow curve. The regime follows from the laminar solution at this speed.
// The turbulent law takes K′ and n′ at the wall stress that it gives itself. In between, as in
// darcy(), the excess of ln f over the laminar line grows with ln Re.
PipeFlow PipeCases::general_flow(Notes<Cases>& notes, Cases speed) const {
  constexpr double kTolerance = 1e-12;
  const FluidCases& fluid = *fluid_;
  const Flags plates = spec_->plates ? !Flags{} : Flags{};
  const SectionCurve curve{*this, {fluid.model, fluid.curve, plates}};
  const Cases ln_rate_per_speed = log((spec_->plates ? 12.0 : 8.0) / diameter);
  const Cases ln_inertia = log(8.0 * fluid.density);
  const auto ln_re = [&](Cases ln_speed, Cases ln_stress) {
    return fma(ln_speed, 2.0, ln_inertia) - ln_stress;
  };

  LineLaminarPoint<Cases> laminar;
  const auto progress_at = [&](Cases ln_speed) {
    laminar = at_nominal_rate(notes, curve, ln_speed + ln_rate_per_speed, kTolerance);
    return (ln_re(ln_speed, laminar.ln_stress) - log(critical_reynolds(laminar.index))) *
           (1 / kLnTransitionWidth);
  };

  Cases ln_speed = log(speed);
  const Cases progress = clamp(progress_at(ln_speed), 0.0, 1.0);
  const Cases re = exp(ln_re(ln_speed, laminar.ln_stress));
  PipeFlow flow{re, re, 64.0 / re, laminar.index, progress, 0.0, {}};
  const Flags still_laminar = progress <= 0.0;
  if (all(still_laminar)) return flow;

  if (const Flags between = (progress < 1.0) & !still_laminar; any(between)) {
    const Cases slope = (2.0 - laminar.index) * (1 / kLnTransitionWidth);
    const Cases guess = select(between, ln_speed + (1.0 - progress) / slope, ln_speed);
    const auto onset = secant_root<Cases>([&](Cases x) { return progress_at(x) - 1.0; }, guess,
                                          slope, ln_speed, ln_speed + 100.0, kTolerance, !between);
    notes.unconverged(!onset.found);
    ln_speed = onset.x;
  }

  const Cases law_speed = exp(ln_speed), least_index = fluid.least_turbulent_index();
  Cases law_re, law_index;
  Turbulent law;
  const auto stress_surplus = [&](const LineLaminarPoint<Cases>& wall) {
    law_index = max(wall.index, least_index);
    const Cases ln_rate_ratio = ln_speed + ln_rate_per_speed - wall.ln_nominal_rate;
    const Cases ln_local_stress = fma(law_index, ln_rate_ratio, wall.ln_stress);  // K′ Γ^n′
    law_re = exp(ln_re(ln_speed, ln_local_stress));
    const Wall trial{wall.ln_mean_rate, laminar.ln_stress - ln_local_stress};
    law = turbulent_law(notes, select(still_laminar, 1e4, law_re), law_index, law_speed, &trial);
    return log(64.0 / law.f) - ln_re(ln_speed, wall.ln_stress);
  };
  const Cases laminar_surplus = stress_surplus(laminar);
  const Flags stays = still_laminar | (laminar_surplus >= 0.0);
  const Cases slope = max(laminar.slope, 0.3);
  const auto wall =
      secant_root<Cases>([&](Cases ln_rate) { return stress_surplus(curve.at_wall_rate(ln_rate)); },
                         laminar.ln_wall_rate - select(stays, 0.0, laminar_surplus / slope), slope,
                         laminar.ln_wall_rate, laminar.ln_wall_rate + 2000.0, kTolerance, stays);
  notes.unconverged(!wall.found);

  const Cases excess = max(log(law.f * (1.0 / 64)) + ln_re(ln_speed, laminar.ln_stress), 0.0);
  const Flags turbulent = progress >= 1.0;
  flow.f = select(still_laminar, flow.f, flow.f * exp(progress * excess));
  flow.index = select(turbulent, law_index, flow.index);
  flow.law_re = select(turbulent, law_re, re);
  flow.share = select(still_laminar, 0.0, law.share * progress);
  flow.outside = law.outside & !still_laminar;
  return flow;
}

}  // namespace rheoduct::RHEODUCT_ISA
