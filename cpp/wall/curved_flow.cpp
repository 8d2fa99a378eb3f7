#include "wall/curved_flow.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

constexpr double kLn64 = 6 * kLn2;
constexpr double kRoughStep = 0.3;   // It leaves less than the error of the estimated integral.
constexpr double kWarmReach = 0.25;  // Of a trial's unknown.
// Of ln τ and of the progress through transition: what a sketch of laminar flow may be off by.
constexpr double kMostSketchError = 0.3;
constexpr double kExactStep = 1e-12;  // Where a kink may lie within the step.

template <class T, class Head>
RHEODUCT_INLINE T progress_at(const Laminar<T>& point, const Head& ln_head) {
  return transition_progress(ln_head - point.ln_stress, log_normal(critical_reynolds(point.index)));
}

}  // namespace

void CurvedFlow::forget() {
  for (Track* track : {&laminar_, &onset_, &wall_, &saturated_wall_}) {
    if (!track->is_used) continue;
    track->integral.forget(), track->area.forget(), track->place = kInfinity;
    track->is_used = false;
  }
}

// In a round pipe or between plates.
RHEODUCT_INLINE LaminarPoint CurvedFlow::pipe_point(Track& track, const Cases& ln_rate,
                                                    Accuracy accuracy, const Flags& wanted) const {
  const int power = bore_->power;
  return laminar_point(track.integral.at(fluid_.curve, ln_rate, power, accuracy, wanted), ln_rate,
                       power);
}

RHEODUCT_NOINLINE void CurvedFlow::move_to_section(LaminarPoint& point) const {
  const Sloped& nominal = point.ln_nominal_rate;
  const Correction<Cases> c = bore_->series->at(
      nominal.value, point.ln_stress.value, point.index.value, point.index.slope / nominal.slope);
  point.ln_stress = point.ln_stress + Sloped{c.value, c.slope * nominal.slope};
  point.index = max(point.index + Sloped{c.slope, c.curvature * nominal.slope}, 0.0);
}

// The root of residual(accuracy), which reads the pipe's `point` and leaves it at its last place. A
// lane starts from the last trial's root if that was near, and otherwise from start(). Unless that
// `is_close`, it goes by way of an estimate of the integral.
template <class Start, class Function>
RHEODUCT_INLINE Root<Cases> CurvedFlow::find(Track& track, LaminarPoint& point, Start start,
                                             bool is_close, const Cases& least, const Flags& wanted,
                                             Function residual) {
  const Cases moved = place_ - track.place;
  const Flags warm = abs(moved) <= kWarmReach, cold = wanted & !warm;
  Cases from = select(warm, track.ln_rate.after(moved), 0.0);
  if (any(cold)) from = select(warm, from, start());
  track.is_used = true;
  for (bool rough = !is_close && !fluid_.closed_form && any(cold);; rough = false) {
    const Accuracy accuracy = rough ? Accuracy::kSlope : Accuracy::kLine;
    const Flags lanes = rough ? cold : wanted;
    if (!rough && !fluid_.closed_form && any(cold))
      from = select(warm, from, MooneyIntegral::cheap_rate(fluid_.curve, from, bore_->power));
    const auto at = [&](const Cases& ln_rate) RHEODUCT_INLINE_LAMBDA {
      point = pipe_point(track, ln_rate, accuracy, lanes);
      Residual<Cases> found = residual(accuracy);
      if (rough) found.trust = kRoughStep;
      return found;
    };
    const Root<Cases> root = rising_root<Cases, 2>(at, clamp(from, least, kMostLnRate), least,
                                                   kMostLnRate, !lanes, 16.0);
    if (!rough) return root;
    from = root.x();
  }
}

// `point` at the root, which is kept for the next trial.
template <class T>
RHEODUCT_INLINE Laminar<T> CurvedFlow::settle(Track& track, const LaminarPoint& point,
                                              const T& step, const Flags& wanted) const {
  const Laminar<T> root = point.after(step);
  track.ln_rate = select(wanted, Sloped(root.ln_wall_rate), track.ln_rate);
  if constexpr (kHasSlope<T>) track.place = select(wanted, place_, track.place);
  return root;
}

// Well into turbulent flow the laminar stress is only a place to start from. So in the lanes of
// `sketched` that are that far, an estimate from the tangent at Γ stands in for it.
template <class T>
Laminar<T> CurvedFlow::laminar_flow(const Givens<T>& givens, Flags& sketched, const Flags& wanted) {
  const T& target = givens.ln_nominal_rate;
  const Laminar<Cases> guess = tangent_->laminar(bore_->power);
  const Laminar<T> sketch{guess.ln_stress, target, guess.index, guess.ln_wall_rate};
  sketched = sketched & (rough_progress(guess, value_of(givens.ln_head)) > 1 + kMostSketchError) &
             (tangent_->viscous.slope <= 1.0);
  if (all(sketched)) return sketch;

  LaminarPoint point;
  const Sloped& nominal = point.ln_nominal_rate;
  const Root<Cases> root = find(
      laminar_, point, [&] { return guess.ln_wall_rate; }, true, -kMostLnRate, wanted & !sketched,
      [&](Accuracy) {
        return Residual<Cases>{nominal.value - value_of(target), nominal.slope, kTrustedStep};
      });
  remarks_->notes.unconverged(!root.found);
  if (bore_->series) move_to_section(point);
  T step = root.step;
  if constexpr (kHasSlope<T>) step.slope = target.slope / nominal.slope;
  const Laminar<T> exact = settle(laminar_, point, step, wanted & !sketched);
  return any(sketched) ? select(sketched, sketch, exact) : exact;
}

template <class T>
Laminar<T> CurvedFlow::end_of_transition(const Laminar<T>& laminar, const T& progress,
                                         const Givens<T>& givens, const Flags& wanted) {
  const Cases least = value_of(laminar.ln_wall_rate);
  const auto start = [&] {
    const Cases of_re = max(2.0 - value_of(laminar.index), 0.1);
    return least + (1.0 - value_of(progress)) * kLnTransitionWidth / of_re;
  };
  const T ln_scale = givens.ln_head - 2.0 * givens.ln_nominal_rate;  // It is the same at any speed.
  LaminarPoint point;
  Sloped surplus;
  const Root<Cases> root = find(onset_, point, start, true, least, wanted, [&](Accuracy) {
    if (bore_->series) move_to_section(point);
    surplus = progress_at(point, 2.0 * point.ln_nominal_rate + value_of(ln_scale)) - 1.0;
    return Residual<Cases>{surplus.value, surplus.slope, kTrustedStep};
  });
  remarks_->notes.unconverged(!(root.found | (root.last <= least)));
  T step = root.step;
  if constexpr (kHasSlope<T>) step.slope = ln_scale.slope / (-kLnTransitionWidth * surplus.slope);
  return settle(onset_, point, step, wanted);
}

// ln γ̇ at the trial stress. Where that stress is a mean round the wall, its rate has to be found.
Sloped CurvedFlow::wall_rate(const LaminarPoint& point, const Flags& wanted) const {
  if (!bore_->series) return point.ln_wall_rate;
  Cases slope;
  const Cases viscous =
      max(expo(point.ln_stress.value) - fluid_.yield_stress, 1e-14 * fluid_.yield_stress);
  const auto surplus = [&](const Cases& at) {
    const ViscousPart<Cases> part = fluid_.curve.viscous_part(at);
    slope = part.slope * viscous / (viscous + fluid_.yield_stress);
    return Residual<Cases>{ln(part.stress / viscous), part.slope, 1e-7};
  };
  const Root<Cases> root =
      rising_root<Cases>(surplus, point.ln_wall_rate.value, -kMostLnRate, kMostLnRate, !wanted);
  return {root.x(), point.ln_stress.slope / slope};
}

// Adds to `wall` what a law with kReadsCurve needs.
void CurvedFlow::read_curve(Track& track, const LaminarPoint& point, const Sloped& ln_rate,
                            const Sloped& ln_nominal_rate, Accuracy accuracy, const Flags& wanted,
                            Wall& wall) const {
  const Sloped remainder =
      sloped_remainder(track.area.at(fluid_.curve, ln_rate.value, 1, accuracy, wanted), 1);
  wall.area_ratio = 2.0 - 2.0 * Sloped{remainder.value, remainder.slope * ln_rate.slope};
  wall.yield_ratio = min(fluid_.yield_stress * expo(-point.ln_stress), 1 - 1e-14);
  // ρ u* D / μ_w = D γ̇w √(ρ/τw). In a round pipe D γ̇w = 8V (3n′ + 1) / 4n′, with the V of laminar
  // flow at τw. Taking that in any section gives a Newtonian fluid its laminar-equivalent Re.
  const bool round = !bore_->series && bore_->power == 3;
  const Sloped ln_pipe_rate =
      round ? ln_rate : point.ln_nominal_rate + ln(0.75 + 0.25 / max(point.index, 1e-12));
  wall.ln_friction_re = ln_pipe_rate - ln_nominal_rate - 0.5 * wall.ln_f + 4.5 * kLn2;
}

CurvedFlow::Judged CurvedFlow::judge_polymer(const Wall& wall, const Sloped& ln_base,
                                             const Sloped& ln_head, const Sloped& ln_re_gain,
                                             const Sloped& ln_wall_rate,
                                             const Flags& wanted) const {
  // The laws' own iterations must find sound numbers in every lane.
  const Sloped re = select(wanted, expo(clamp(wall.ln_re, 0.0, 300.0)), 1e4);
  const Sloped index = select(wanted, wall.index, 1.0);
  const Sloped base_f = fluid_.follows_darcy()
                            ? power_law_friction(remarks_->notes, re, wall.roughness, index)
                            : select(wanted, expo(ln_base), 0.03);
  const polymers::Turbulence<Sloped> turbulence{
      re,
      wall.roughness,
      expo(select(wanted, 0.5 * (ln_head - ln(8.0 * fluid_.density)), 0.0)),
      base_f,
      select(wanted, ln_re_gain, 0.0),
      select(wanted, ln_wall_rate, 0.0),
      fluid_.density,
      0.0,
      Flags{},
      true,
      bore_->wants_share};
  const polymers::Reduced<Sloped> reduced = fluid_.reduce(remarks_->notes, turbulence);
  return {wall.ln_f - ln(reduced.f), reduced.share, reduced.outside};
}

// The slopes are those of `point`, or those of `givens`.
template <class T>
RHEODUCT_INLINE CurvedFlow::Judged CurvedFlow::judge(Track& track, const LaminarPoint& point,
                                                     const Givens<T>& givens, bool with_polymer,
                                                     Accuracy accuracy, const Flags& wanted) {
  Wall wall;
  wall.index = clamp(point.index, fluid_.least_index, 1.999);
  const Sloped ln_local_stress =  // K′ Γ^n′
      point.ln_stress + wall.index * (givens.ln_nominal_rate - point.ln_nominal_rate);
  wall.ln_re = givens.ln_head - ln_local_stress;
  wall.ln_f = point.ln_stress - (givens.ln_head - kLn64);
  wall.roughness = givens.roughness;

  return std::visit(
      [&](const auto& law) RHEODUCT_INLINE_LAMBDA -> Judged {
        using Law = std::decay_t<decltype(law)>;
        if constexpr (Law::kEveryRegime) {
          scalar::trap();
        } else {
          Sloped ln_rate = 0.0;
          if (Law::kReadsCurve || (with_polymer && fluid_.polymer_reads_wall_rate()))
            ln_rate = wall_rate(point, wanted);
          if (Law::kReadsCurve)
            read_curve(track, point, ln_rate, givens.ln_nominal_rate, accuracy, wanted, wall);
          if (!with_polymer) return {wall.ln_f - law.ln_friction(wall), 0.0, {}};
          return judge_polymer(wall, Law::kDarcy ? 0.0 : law.ln_friction(wall), givens.ln_head,
                               givens.ln_laminar_stress - ln_local_stress, ln_rate, wanted);
        }
      },
      fluid_.law);
}

// The tangent is moved to the wall. A yield stress is no part of it, so one move mostly does there.
Cases CurvedFlow::turbulent_start(const Cases& ln_laminar_rate, const Givens<Cases>& givens,
                                  bool with_polymer) const {
  Cases ln_head = givens.ln_head;
  if (bore_->series) {  // What the shape of the section adds to the stress is taken out.
    const Cases in_pipe =
        fma(tangent_->slope, ln_laminar_rate - tangent_->ln_rate, tangent_->ln_stress);
    ln_head = ln_head + in_pipe - givens.ln_laminar_stress;
  }
  const auto from = [&](const Tangent& tangent) RHEODUCT_NOINLINE {
    return tangent.turbulent_rate(fluid_, givens.ln_nominal_rate, ln_head, givens.roughness);
  };
  const Cases first = from(*tangent_);
  // With a polymer the root lies lower, and a very flat curve may have others at higher stresses.
  if (with_polymer) return fma(first - ln_laminar_rate, 0.85, ln_laminar_rate);
  if (fluid_.may_yield && !fluid_.is_tabulated) return first;
  return from(Tangent(fluid_, clamp(first, ln_laminar_rate, kMostLnRate)));
}

template <class T>
CurvedFlow::Turbulent<T> CurvedFlow::turbulent_flow(Track& track, const Laminar<T>& laminar,
                                                    const Givens<T>& givens, bool with_polymer,
                                                    const Flags& wanted) {
  const Givens<Cases> fixed{value_of(givens.ln_nominal_rate), value_of(givens.ln_head),
                            value_of(givens.roughness), value_of(givens.ln_laminar_stress)};
  const Cases least = value_of(laminar.ln_wall_rate);
  LaminarPoint point;
  Judged judged;
  const Root<Cases> root = find(
      track, point, [&] { return turbulent_start(least, fixed, with_polymer); },
      !with_polymer && fluid_.follows_darcy(), least, wanted,
      [&](Accuracy accuracy) RHEODUCT_INLINE_LAMBDA {
        if (bore_->series) move_to_section(point);
        judged = judge(track, point, fixed, with_polymer, accuracy, wanted);
        const Flags smooth = abs(point.index.value - fluid_.least_index) > 10 * kTrustedStep;
        return Residual<Cases>{
            judged.surplus.value, judged.surplus.slope,
            with_polymer ? kExactStep : select(smooth, Cases(kTrustedStep), kExactStep)};
      });
  // The law may lie below the laminar line, which then holds.
  const Flags stays = root.x() <= least;
  remarks_->notes.unconverged(!(root.found | stays));

  T step = select(stays, 0.0, root.step), share = judged.share.value;
  if constexpr (kHasSlope<T>) {
    const LaminarPoint held{point.ln_stress.value, point.ln_nominal_rate.value, point.index.value,
                            point.ln_wall_rate.value};
    const Judged moved = judge(track, held, givens, with_polymer, Accuracy::kLine, wanted);
    step.slope =
        select(stays, laminar.ln_wall_rate.slope, -moved.surplus.slope / judged.surplus.slope);
    share.slope = fma(judged.share.slope, step.slope, moved.share.slope);
  }
  const Laminar<T> wall = settle(track, point, step, wanted);
  const T excess = select(stays, T(0.0), max(wall.ln_stress - laminar.ln_stress, T(0.0)));
  const Cases index = value_of(wall.index);
  Cases margin = 0.0;
  if (kHasSlope<T> && !with_polymer) {
    margin = min(select(stays, abs(judged.surplus.value), value_of(excess)),
                 abs(index - fluid_.least_index));
  }
  return {excess, share, value_of(wall.ln_wall_rate), margin,
          judged.outside | fluid_.outside_law(with_polymer ? Cases(0.0) : fixed.roughness,
                                              max(index, fluid_.least_index))};
}

template <class T>
void CurvedFlow::solve(const Bore& bore, Flow<T>& flow, const Trial& trial, Remarks& remarks) {
  bore_ = &bore, remarks_ = &remarks, place_ = trial.place;
  const Cases speed = value_of(flow.speed);
  const auto logarithm = [&](const Cases& x, [[maybe_unused]] double of_speed,
                             [[maybe_unused]] double slope) {
    const Cases value = log_normal(clamp(x, kTiny, kHuge));
    if constexpr (kHasSlope<T>)
      return Sloped{value, fma(log_slope(flow.speed), of_speed, slope)};
    else
      return value;
  };
  const Givens<T> givens{
      logarithm(bore.nominal_per_mean * bore.per_diameter * speed, 1, -trial.of_diameter),
      logarithm(8.0 * fluid_.density * square(speed), 2, 0),
      growing<T>(bore.relative_roughness, -trial.of_diameter), 0.0};

  tangent_.emplace(fluid_, value_of(givens.ln_nominal_rate));

  const bool may_sketch =
      !(bore.wants_laminar || bore.series || fluid_.has_polymer || fluid_.is_tabulated);
  const Flags doubtful = solve(flow, givens, may_sketch ? !Flags{} : Flags{}, !Flags{});
  if (!any(doubtful)) return;
  Flow<T> exact;
  solve(exact, givens, {}, doubtful);
  for (T Flow<T>::* part : {&Flow<T>::per_re, &Flow<T>::f, &Flow<T>::index, &Flow<T>::progress}) {
    flow.*part = select(doubtful, exact.*part, flow.*part);
  }
  flow.margin = select(doubtful, exact.margin, flow.margin);
  flow.wall_rate = select(doubtful, exact.wall_rate, flow.wall_rate);
  flow.outside = (flow.outside & !doubtful) | exact.outside;
}

template void CurvedFlow::solve(const Bore&, Flow<Cases>&, const Trial&, Remarks&);
template void CurvedFlow::solve(const Bore&, Flow<Sloped>&, const Trial&, Remarks&);

template <class T>
Flags CurvedFlow::solve(Flow<T>& flow, Givens<T> givens, Flags sketched, const Flags& wanted) {
  const T zero = 0.0, one = 1.0;
  Laminar<T> laminar = laminar_flow(givens, sketched, wanted);
  T progress = 1 + kMostSketchError;
  if (!all(sketched)) progress = select(sketched, progress, progress_at(laminar, givens.ln_head));
  const Cases how_far = value_of(progress);
  flow.per_re = expo(laminar.ln_stress - givens.ln_head);
  flow.index = laminar.index, flow.progress = clamp(progress, zero, one);
  flow.f = 64.0 * flow.per_re, flow.share = 0.0;
  flow.margin = min(abs(how_far), abs(how_far - 1.0));
  flow.outside = flow.saturated_outside = {};
  if (fluid_.is_dosed) flow.saturated_f = flow.f, flow.most_gain = 1.0;
  Cases ln_wall_rate = value_of(laminar.ln_wall_rate);

  if (const Flags beyond = (how_far > 0.0) & wanted; any(beyond)) {
    if (const Flags between = beyond & (how_far < 1.0); any(between)) {
      const Laminar<T> end = end_of_transition(laminar, progress, givens, between);
      const T ln_speedup = select(between, end.ln_nominal_rate - givens.ln_nominal_rate, zero);
      givens.ln_nominal_rate = givens.ln_nominal_rate + ln_speedup;
      givens.ln_head = givens.ln_head + 2.0 * ln_speedup;
      laminar = select(between, end, laminar);
    }
    givens.ln_laminar_stress = laminar.ln_stress;
    const T laminar_f = flow.f;
    const auto join = [&](const Turbulent<T>& law) {
      return select(beyond, laminar_f * expo(ln_gain(flow.progress, law.excess)), laminar_f);
    };
    const Turbulent<T> law =
        turbulent_flow(wall_, laminar, givens, fluid_.has_polymer && !fluid_.is_dosed, beyond);
    flow.f = join(law), flow.share = select(beyond, law.share * flow.progress, zero);
    flow.margin = select(beyond, min(flow.margin, law.margin), flow.margin);
    flow.outside = law.outside & beyond;
    sketched = sketched & (value_of(law.excess) < kMostSketchError);
    ln_wall_rate =
        select(beyond, fma(value_of(flow.progress), law.ln_wall_rate - ln_wall_rate, ln_wall_rate),
               ln_wall_rate);
    if (fluid_.is_dosed) {
      Turbulent<T> saturated = turbulent_flow(saturated_wall_, laminar, givens, true, beyond);
      saturated.excess = min(saturated.excess, law.excess);
      flow.saturated_f = join(saturated), flow.saturated_outside = saturated.outside & beyond;
      flow.most_gain =
          select(beyond, max(1.0 - expo(saturated.excess - law.excess), T(1e-12)), one);
      flow.margin = select(beyond, 0.0, flow.margin);
    }
  }
  flow.wall_rate = bore_->wants_wall_rate ? expo(ln_wall_rate) : Cases(0.0);
  return sketched;
}

LocalLaw CurvedFlow::local_law(const Flow<Cases>& flow) {
  const Cases excess = ln(flow.f / (64.0 * flow.per_re)), ln_speed = ln(flow.speed);
  const Cases ln_stress = ln(flow.f * (0.125 * fluid_.density)) + 2.0 * ln_speed;
  const Flags beyond = (flow.progress > 0.0) & (excess > 0.0);
  const Cases least = laminar_.ln_rate.value;
  Track track;
  LaminarPoint point;
  const Root<Cases> root = find(
      track, point, [&] { return least; }, false, least, beyond,
      [&](Accuracy) {
        if (bore_->series) move_to_section(point);
        return Residual<Cases>{point.ln_stress.value - ln_stress, point.ln_stress.slope,
                               kTrustedStep};
      });
  const Laminar<Cases> wall = point.after(root.step);
  const Cases ln_rate = ln_speed + ln(bore_->nominal_per_mean * bore_->per_diameter);
  const Cases ln_gain = wall.index * (wall.ln_nominal_rate - ln_rate) - excess;
  return {select(beyond, expo(ln_gain), 1.0) / flow.per_re, select(beyond, wall.index, flow.index)};
}

}  // namespace rheoduct::RHEODUCT_ISA
