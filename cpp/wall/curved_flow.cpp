#include "wall/curved_flow.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

constexpr double kLn64 = 6 * kLn2;
constexpr double kRoughStep = 0.12;  // It leaves about the error of the estimated integral.
constexpr double kWarmReach = 0.25;  // Of a trial's unknown.
// ln Re on the stress at Γ, at no slope. The laminar stress is at most kMostLaminarExcess above it.
constexpr double kSurelyTurbulent = 9.25, kMostLaminarExcess = 0.3;
constexpr double kExactStep = 1e-12;  // Where a kink may lie within the step.

}  // namespace

void CurvedFlow::forget() {
  for (Track* track : {&laminar_, &onset_, &wall_, &saturated_wall_}) {
    track->integral.forget(), track->area.forget(), track->place = kInfinity;
  }
}

LaminarPoint CurvedFlow::point_at(Track& track, const Cases& ln_rate, Accuracy accuracy,
                                  const Flags& wanted) const {
  const int power = bore_->power;
  LaminarPoint point = laminar_point(
      track.integral.at(fluid_.curve, ln_rate, power, accuracy, wanted), ln_rate, power);
  if (bore_->series) {
    const Sloped& nominal = point.ln_nominal_rate;
    const Correction<Cases> c = bore_->series->at(
        nominal.value, point.ln_stress.value, point.index.value, point.index.slope / nominal.slope);
    point.ln_stress = point.ln_stress + Sloped{c.value, c.slope * nominal.slope};
    point.index = max(point.index + Sloped{c.slope, c.curvature * nominal.slope}, 0.0);
  }
  return point;
}

Sloped CurvedFlow::progress_at(const LaminarPoint& point, const Sloped& ln_speed) const {
  const Sloped ln_re = 2.0 * ln_speed + ln_inertia_ - point.ln_stress;
  return transition_progress(ln_re, ln(critical_reynolds(point.index)));
}

Flags CurvedFlow::is_warm(const Track& track) const {
  return abs(place_ - track.place) <= kWarmReach;
}

// The root of residual(point, accuracy), which leaves `point` at its last place. A lane starts from
// the last trial's root if that was near, and otherwise from `start` by way of the estimate.
template <class Function>
RHEODUCT_INLINE Root<Cases> CurvedFlow::find(Track& track, LaminarPoint& point, Cases start,
                                             const Cases& least, const Flags& wanted,
                                             Function residual) {
  const Flags warm = is_warm(track);
  start = clamp(select(warm, track.ln_rate.after(place_ - track.place), start), least, kMostLnRate);
  const bool estimates = !fluid_.closed_form && any(wanted & !warm);
  for (auto accuracy = estimates ? Accuracy::kEstimate : Accuracy::kLine;;
       accuracy = Accuracy::kLine) {
    const bool rough = accuracy == Accuracy::kEstimate;
    const Flags lanes = rough ? wanted & !warm : wanted;
    const auto at = [&](const Cases& ln_rate) RHEODUCT_INLINE_LAMBDA {
      point = point_at(track, ln_rate, accuracy, lanes);
      Residual<Cases> found = residual(accuracy);
      if (rough) found.trust = kRoughStep;
      return found;
    };
    const Root<Cases> root = rising_root<Cases>(at, start, least, kMostLnRate, !lanes, 16.0);
    if (!rough) return root;
    start = max(root.x(), least);
  }
}

// Moves `point` to the root, with slopes in the trial's unknown, and keeps that for the next trial.
void CurvedFlow::settle(Track& track, LaminarPoint& point, const Sloped& step,
                        const Flags& wanted) const {
  point = point.after(step);
  track.ln_rate = select(wanted, point.ln_wall_rate, track.ln_rate);
  track.place = select(wanted, place_, track.place);
}

// Well into turbulent flow the laminar stress is only a place to start from. So in the lanes of
// `sketched` that are that far, the stress at Γ itself stands in for it: it is a little less.
LaminarPoint CurvedFlow::laminar_flow(const Givens& givens, Flags& sketched, const Flags& wanted) {
  const Sloped target = givens.ln_speed + givens.ln_rate_per_speed;
  LaminarPoint sketch{0.0, target, 0.0, target}, point;
  if (any(sketched)) {
    const CurvePoint<Cases> at = fluid_.curve.at(target.value);
    sketch.ln_stress = ln(at.stress), sketch.index = at.slope;
    const Cases ln_re = fma(givens.ln_speed.value, 2.0, ln_inertia_) - sketch.ln_stress.value;
    sketched = sketched & (ln_re > kSurelyTurbulent - 0.5 * min(at.slope, 0.8)) & (at.slope <= 1.0);
    if (all(sketched)) return sketch;
  }
  const Root<Cases> root =
      find(laminar_, point, target.value + 0.2, -kMostLnRate, wanted & !sketched, [&](Accuracy) {
        return Residual<Cases>{point.ln_nominal_rate.value - target.value,
                               point.ln_nominal_rate.slope, kTrustedStep};
      });
  remarks_->notes.unconverged(!root.found);
  settle(laminar_, point, {root.step, target.slope / point.ln_nominal_rate.slope},
         wanted & !sketched);
  return any(sketched) ? select(sketched, sketch, point) : point;
}

LaminarPoint CurvedFlow::end_of_transition(const LaminarPoint& laminar, const Sloped& progress,
                                           const Givens& givens, const Flags& wanted) {
  const Cases least = laminar.ln_wall_rate.value;
  const Cases start =
      least + (1.0 - progress.value) * kLnTransitionWidth / max(2.0 - laminar.index.value, 0.1);
  LaminarPoint point;
  Sloped surplus;
  const Root<Cases> root = find(onset_, point, start, least, wanted, [&](Accuracy) {
    surplus = progress_at(point, point.ln_nominal_rate - givens.ln_rate_per_speed.value) - 1.0;
    return Residual<Cases>{surplus.value, surplus.slope, kTrustedStep};
  });
  remarks_->notes.unconverged(!(root.found | (root.last <= least)));
  const Cases push = givens.ln_rate_per_speed.slope * (2 / kLnTransitionWidth);
  settle(onset_, point, {root.step, push / surplus.slope}, wanted);
  return point;
}

// The flow curve at the trial stress. Where that stress is a mean round the wall, its rate is
// found.
void CurvedFlow::read_curve(Track& track, const LaminarPoint& point, const Givens& givens,
                            Accuracy accuracy, const Flags& wanted, Sloped& ln_rate,
                            Wall* wall) const {
  ln_rate = point.ln_wall_rate;
  if (bore_->series) {
    Cases slope;
    const Cases viscous =
        max(expo(point.ln_stress.value) - fluid_.yield_stress, 1e-14 * fluid_.yield_stress);
    const auto surplus = [&](const Cases& at) {
      const ViscousPart<Cases> part = fluid_.curve.viscous_part(at);
      slope = part.slope * viscous / (viscous + fluid_.yield_stress);
      return Residual<Cases>{ln(part.stress / viscous), part.slope, 1e-7};
    };
    const Root<Cases> root =
        rising_root<Cases>(surplus, ln_rate.value, -kMostLnRate, kMostLnRate, !wanted);
    ln_rate = {root.x(), point.ln_stress.slope / slope};
  }
  if (!wall) return;
  const Sloped remainder =
      sloped_remainder(track.area.at(fluid_.curve, ln_rate.value, 1, accuracy, wanted), 1);
  wall->area_ratio = 2.0 - 2.0 * Sloped{remainder.value, remainder.slope * ln_rate.slope};
  wall->yield_ratio = min(fluid_.yield_stress * expo(-point.ln_stress), 1 - 1e-14);
  // ρ u* D / μ_w = D γ̇w √(ρ/τw). In a round pipe D γ̇w = 8V (3n′ + 1) / 4n′, with the V of laminar
  // flow at τw. Taking that in any section gives a Newtonian fluid its laminar-equivalent Re.
  const bool round = !bore_->series && bore_->power == 3;
  const Sloped ln_pipe_rate =
      round ? ln_rate : point.ln_nominal_rate + ln(0.75 + 0.25 / max(point.index, 1e-12));
  wall->ln_friction_re =
      ln_pipe_rate - givens.ln_rate_per_speed + 0.5 * (ln_inertia_ - point.ln_stress) + 1.5 * kLn2;
}

CurvedFlow::Judged CurvedFlow::judge(Track& track, const LaminarPoint& point, const Givens& givens,
                                     bool with_polymer, Accuracy accuracy, const Flags& wanted) {
  Wall wall;
  const Sloped ln_head = 2.0 * givens.ln_speed + ln_inertia_;
  wall.index = clamp(point.index, fluid_.least_index, 1.999);
  const Sloped ln_local_stress =  // K′ Γ^n′
      point.ln_stress +
      wall.index * (givens.ln_speed + givens.ln_rate_per_speed - point.ln_nominal_rate);
  wall.ln_re = ln_head - ln_local_stress;
  wall.ln_f = point.ln_stress - ln_head + kLn64;
  wall.roughness = givens.roughness;

  Sloped ln_wall_rate = 0.0, ln_base = 0.0;
  bool is_darcy = false;
  std::visit(
      [&](const auto& law) {
        using Law = std::decay_t<decltype(law)>;
        is_darcy = Law::kDarcy;
        if (Law::kReadsCurve || (with_polymer && fluid_.polymer_reads_wall_rate())) {
          read_curve(track, point, givens, accuracy, wanted, ln_wall_rate,
                     Law::kReadsCurve ? &wall : nullptr);
        }
        if constexpr (!Law::kEveryRegime) {
          if (!(with_polymer && is_darcy)) ln_base = law.ln_friction(wall);
        }
      },
      fluid_.law);
  if (!with_polymer) return {wall.ln_f - ln_base, 0.0, point.index.value, {}};

  // The laws' own iterations must find sound numbers in every lane.
  const Sloped re = select(wanted, expo(clamp(wall.ln_re, 0.0, 300.0)), 1e4);
  const Sloped index = select(wanted, wall.index, 1.0);
  const Sloped base_f = is_darcy ? power_law_friction(remarks_->notes, re, wall.roughness, index)
                                 : select(wanted, expo(ln_base), 0.03);
  const polymers::Turbulence<Sloped> turbulence{
      re,
      wall.roughness,
      expo(select(wanted, givens.ln_speed, 0.0)),
      base_f,
      select(wanted, givens.ln_laminar_stress - ln_local_stress, 0.0),
      select(wanted, ln_wall_rate, 0.0),
      fluid_.density,
      0.0,
      Flags{},
      true,
      bore_->wants_share};
  const polymers::Reduced<Sloped> reduced = fluid_.reduce(remarks_->notes, turbulence);
  return {wall.ln_f - ln(reduced.f), reduced.share, point.index.value, reduced.outside};
}

CurvedFlow::Turbulent CurvedFlow::turbulent_flow(Track& track, const LaminarPoint& laminar,
                                                 const Givens& givens, bool with_polymer,
                                                 const Flags& wanted) {
  const Givens fixed{givens.ln_speed.value, givens.ln_rate_per_speed.value, givens.roughness.value,
                     givens.ln_laminar_stress.value};
  const Cases least = laminar.ln_wall_rate.value;
  Cases start = least;
  if (any(wanted & !is_warm(track))) {
    // Blasius's law, bent for n′ as Dodge and Metzner's is, with room for roughness.
    const Cases ln_re = fma(fixed.ln_speed.value, 2.0, ln_inertia_) - laminar.ln_stress.value;
    const Cases n = clamp(laminar.index.value, 0.3, 1.5);
    const Cases smooth = fma(ln_re, fma(n, 0.12, 0.63), fma(n, -0.1, -5.2));
    const Cases rough = fma(rough_log(max(fixed.roughness.value, 1e-30)), 0.26, ln_re - 6.3);
    start = least + max(max(smooth, rough), 0.0) / (0.15 + n);
  }

  LaminarPoint point;
  Judged judged;
  const Root<Cases> root = find(track, point, start, least, wanted, [&](Accuracy accuracy) {
    judged = judge(track, point, fixed, with_polymer, accuracy, wanted);
    const Flags smooth = abs(judged.index - fluid_.least_index) > 10 * kTrustedStep;
    return Residual<Cases>{
        judged.surplus.value, judged.surplus.slope,
        with_polymer ? kExactStep : select(smooth, Cases(kTrustedStep), kExactStep)};
  });
  // The law may lie below the laminar line, which then holds.
  const Flags stays = root.x() <= least;
  remarks_->notes.unconverged(!(root.found | stays));

  Sloped step{select(stays, 0.0, root.step), 0.0}, share = judged.share.value;
  if (with_slopes_) {
    const LaminarPoint held{point.ln_stress.value, point.ln_nominal_rate.value, point.index.value,
                            point.ln_wall_rate.value};
    const Judged moved = judge(track, held, givens, with_polymer, Accuracy::kLine, wanted);
    step.slope =
        select(stays, laminar.ln_wall_rate.slope, -moved.surplus.slope / judged.surplus.slope);
    share.slope = fma(judged.share.slope, step.slope, moved.share.slope);
  }
  settle(track, point, step, wanted);
  const Sloped excess = select(stays, 0.0, max(point.ln_stress - laminar.ln_stress, 0.0));
  const Cases index = max(point.index.value, fluid_.least_index);
  const Cases margin = min(select(stays, abs(judged.surplus.value), excess.value),
                           abs(point.index.value - fluid_.least_index));
  return {excess, share, point.ln_wall_rate, with_polymer ? Cases(0.0) : margin,
          judged.outside |
              fluid_.outside_law(with_polymer ? Cases(0.0) : fixed.roughness.value, index)};
}

void CurvedFlow::solve(const Bore& bore, Flow<Sloped>& flow, const Trial& trial, bool with_slopes,
                       Remarks& remarks) {
  bore_ = &bore, remarks_ = &remarks, with_slopes_ = with_slopes, place_ = trial.place;
  ln_inertia_ = ln(8.0 * fluid_.density);
  const Givens givens{ln(flow.speed),
                      {ln(bore.nominal_per_mean * bore.per_diameter), -trial.of_diameter},
                      growing<Sloped>(bore.relative_roughness, -trial.of_diameter),
                      0.0};

  const bool may_sketch =
      !(bore.wants_laminar || bore.series || fluid_.has_polymer || fluid_.is_tabulated);
  const Flags doubtful = solve(flow, givens, may_sketch ? !Flags{} : Flags{}, !Flags{});
  if (!any(doubtful)) return;
  Flow<Sloped> exact;
  solve(exact, givens, {}, doubtful);
  for (Sloped Flow<Sloped>::* part :
       {&Flow<Sloped>::per_re, &Flow<Sloped>::f, &Flow<Sloped>::index, &Flow<Sloped>::progress}) {
    flow.*part = select(doubtful, exact.*part, flow.*part);
  }
  flow.margin = select(doubtful, exact.margin, flow.margin);
  flow.wall_rate = select(doubtful, exact.wall_rate, flow.wall_rate);
  flow.outside = (flow.outside & !doubtful) | exact.outside;
}

Flags CurvedFlow::solve(Flow<Sloped>& flow, Givens givens, Flags sketched, const Flags& wanted) {
  LaminarPoint laminar = laminar_flow(givens, sketched, wanted);
  const Sloped progress = progress_at(laminar, givens.ln_speed);
  flow.per_re = expo(laminar.ln_stress - 2.0 * givens.ln_speed - ln_inertia_);
  flow.index = laminar.index, flow.progress = clamp(progress, 0.0, 1.0);
  flow.f = 64.0 * flow.per_re, flow.share = 0.0;
  flow.margin = min(abs(progress.value), abs(progress.value - 1.0));
  flow.outside = flow.saturated_outside = {};
  if (fluid_.is_dosed) flow.saturated_f = flow.f, flow.most_gain = 1.0;
  Cases ln_wall_rate = laminar.ln_wall_rate.value;

  if (const Flags beyond = (progress.value > 0.0) & wanted; any(beyond)) {
    if (const Flags between = beyond & (progress.value < 1.0); any(between)) {
      const LaminarPoint end = end_of_transition(laminar, progress, givens, between);
      givens.ln_speed =
          select(between, end.ln_nominal_rate - givens.ln_rate_per_speed, givens.ln_speed);
      laminar = select(between, end, laminar);
    }
    givens.ln_laminar_stress = laminar.ln_stress;
    const Sloped laminar_f = flow.f;
    const auto join = [&](const Turbulent& law) {
      return select(beyond, laminar_f * expo(ln_gain(flow.progress, law.excess)), laminar_f);
    };
    const Turbulent law =
        turbulent_flow(wall_, laminar, givens, fluid_.has_polymer && !fluid_.is_dosed, beyond);
    flow.f = join(law), flow.share = select(beyond, law.share * flow.progress, 0.0);
    flow.margin = select(beyond, min(flow.margin, law.margin), flow.margin);
    flow.outside = law.outside & beyond;
    sketched = sketched & (law.excess.value < kMostLaminarExcess);
    ln_wall_rate = select(
        beyond, fma(flow.progress.value, law.ln_wall_rate.value - ln_wall_rate, ln_wall_rate),
        ln_wall_rate);
    if (fluid_.is_dosed) {
      Turbulent saturated = turbulent_flow(saturated_wall_, laminar, givens, true, beyond);
      saturated.excess = min(saturated.excess, law.excess);
      flow.saturated_f = join(saturated), flow.saturated_outside = saturated.outside & beyond;
      flow.most_gain = select(beyond, max(1.0 - expo(saturated.excess - law.excess), 1e-12), 1.0);
      flow.margin = select(beyond, 0.0, flow.margin);
    }
  }
  flow.wall_rate = bore_->wants_wall_rate ? expo(ln_wall_rate) : Cases(0.0);
  return sketched;
}

LocalLaw CurvedFlow::local_law(const Flow<Cases>& flow) {
  const Cases excess = ln(flow.f / (64.0 * flow.per_re)), ln_speed = ln(flow.speed);
  const Cases ln_stress = ln(flow.f * (1.0 / 64)) + ln_inertia_ + 2.0 * ln_speed;
  const Flags beyond = (flow.progress > 0.0) & (excess > 0.0);
  const Cases least = laminar_.ln_rate.value;
  Track track;
  LaminarPoint point;
  const Root<Cases> root = find(track, point, least, least, beyond, [&](Accuracy) {
    return Residual<Cases>{point.ln_stress.value - ln_stress, point.ln_stress.slope, kTrustedStep};
  });
  point = point.after(root.step);
  const Cases ln_rate = ln_speed + ln(bore_->nominal_per_mean * bore_->per_diameter);
  const Cases ln_gain = point.index.value * (point.ln_nominal_rate.value - ln_rate) - excess;
  return {select(beyond, expo(ln_gain), 1.0) / flow.per_re,
          select(beyond, point.index.value, flow.index)};
}

Cases CurvedFlow::rough_progress(const Bore& bore, const Cases& speed) {
  const Cases rate = bore.nominal_per_mean * 1.25 * speed * bore.per_diameter;
  const CurvePoint<Cases> point = fluid_.curve.at(rough_log(rate));
  const Cases re = 8.0 * fluid_.density * square(speed) / point.stress;
  return transition_progress(rough_log(clamp(re / critical_reynolds(point.slope), 1e-3, 1e6)), 0.0);
}

}  // namespace rheoduct::RHEODUCT_ISA
