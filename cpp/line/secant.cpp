#include "line/secant.hpp"

#include "line/guess.hpp"

namespace rheoduct::RHEODUCT_ISA::secant {
namespace {

constexpr double kRough = 300;  // The looseness of a rough walk.
constexpr double kMostLnFlow = constant_log(kLargestFlow);

// About ln of what the line loses over what `drop` lets it lose, but finite if that is nothing.
Cases surplus_of(const Line& line, const Sum<Cases>& sum, const Flags& backwards,
                 const Cases& drop) {
  // Backwards, it is the outlet that has to get the flow over every crest.
  Cases excess = line.drop(sum, backwards) - drop;
  excess = select(backwards, -excess, excess);
  if (line.may_run_slack()) excess = select(backwards, max(excess, line.crest_drop(sum)), excess);
  const Cases share = excess / max((sum.loss + abs(sum.kinetic)) * line.fluid.density, kTiny);
  const Cases beyond = ln(fma(max(share, 0.9), 10.0, -8.0));
  return beyond - ln(1.0 - clamp(share, -1e200, 0.9));
}

// `surplus(x, remarks)` rises, by about `slope` at first. Its root is found with rough walks, and
// then again from there. `most_step` may bound the steps down towards it, until one has passed it.
template <class Surplus, class Bound>
Root<Cases> solve(Line& line, Surplus surplus, const Cases& start, Cases slope,
                  double laminar_slope, const Cases& least, const Cases& most, const Flags& skip,
                  Bound most_step, Remarks& remarks, const Flags& folds = {}) {
  Cases& looseness = line.change->looseness;
  Cases last = start, last_value = 0.0;
  Cases before_dip = start;
  Flags has_passed{}, dips{};
  bool is_fine = false, is_first = true;
  const auto residual = [&](const Cases& x) RHEODUCT_NOINLINE {
    // A lane that is done stays where it is. It is walked in earnest only for its pressures.
    const Flags moved = is_first ? !skip : !(x == last);
    looseness = !is_fine ? kRough : line.ends ? 1.0 : select(moved, Cases(1.0), kRough);
    Remarks heard, kept = remarks;
    const Cases value = surplus(x, heard);
    heard.keep_only(moved), kept.keep_only(!moved);
    remarks.forget(), remarks.add_all(heard), remarks.add_all(kept);

    Cases trust = is_fine ? 1e-9 : 0.012;
    if (is_first && !is_fine) slope = select(line.change->stirred, slope, laminar_slope);
    if (!std::exchange(is_first, false)) {
      const Cases run = select(moved, x - last, 1.0);
      slope =
          select(moved & (is_fine ? moved : abs(run) > 4e-3), (value - last_value) / run, slope);
      // The error of a secant's step goes with the product of the last two.
      if (is_fine) trust = clamp(2e-7 / abs(run), 1e-9, 3e-5);
    }
    // A rough walk cannot tell whether a shallow dip reaches zero.
    const Flags is_shallow =
        !is_fine ? folds & moved & !has_passed & (value < 0.03) & (value > 0.0) & (slope < 0.3)
                 : Flags{};
    before_dip = select(is_shallow & (slope <= 0.0), last, select(is_shallow, x, before_dip));
    dips = dips | is_shallow, slope = select(is_shallow, 0.3, slope);
    last = x, last_value = value, has_passed = has_passed | (value < 0.0);
    return Residual<Cases>{select(is_shallow, 0.0, value),
                           select(has_passed, slope, max(slope, value / most_step(value))), trust};
  };
  const Root<Cases> rough = rising_root<Cases>(residual, start, least, most, skip, 1.0);
  is_fine = is_first = true, has_passed = has_passed & !dips;
  const Cases near = select(dips, before_dip, clamp(rough.x(), least, most));
  const Root<Cases> root = rising_root<Cases>(residual, near, least, most, skip, 0.1);
  looseness = 1.0;
  return root;
}

constexpr auto kAnyStep = [](const Cases&) { return Cases(kInfinity); };

class FlowSearch {
 public:
  FlowSearch(Line& line, const Cases& drop) : line_(line), drop_(drop) {
    Cases gain = 0.0;
    for (int place = 0; place < line.element_count(); ++place) {
      line.visit(place, [&](const auto& element) { element.add_peak(gain, peak_flow_); });
    }
    room_ = max(abs(drop / line.fluid.density - line.static_head + gain), 1e-6);
    folds = line.change->may_fold(room_);
  }

  // From that of the warmest fluid, which lies above every root but for the heat of friction.
  Root<Cases> greatest(const Flags& backwards, const Flags& skip, Remarks& remarks) {
    line_.change->warm_up();
    Cases start = guess_flow(line_, room_ * (line_.fluid.may_yield ? 1.3 : 1.03), backwards).place;
    if (line_.has_pump) start = max(start, ln(peak_flow_));
    line_.change->restore();
    start = clamp(select(start == start, start, 0.0), -100.0, kMostLnFlow);
    // The friction of transitional flow rises so steeply that the curve may have a narrow notch.
    const auto most_step = [&](const Cases& value) {
      return select(line_.change->stirred & folds, max(value * (1 / 3.2), 0.15), kInfinity);
    };
    const auto at = [&](const Cases& ln_flow, Remarks& heard) {
      return surplus(ln_flow, backwards, heard);
    };
    return solve(line_, at, start, 2.0, 1.05, start - 90.0, kMostLnFlow, skip, most_step, remarks,
                 folds);
  }

  // Whether a lesser flow needs as much as `drop`, so that the curve crosses it again.
  Flags has_others(const Cases& ln_flow, const Flags& backwards, Flags open) {
    Change& change = *line_.change;
    Remarks unused;
    Flags found{}, was_laminar{};
    Cases place = ln_flow, old = 0.0, old_slope = kNaN, old_step = 0.0;
    change.looseness = kRough;
    for (int steps = 1; any(open) && steps < 40; ++steps) {
      const Cases step = clamp(fma(old, -0.8, 0.5), 0.5, 1.2);
      place = select(open, place - step, place);
      // No flow below this one loses more than it does with the fluid as cold as it can be.
      change.is_settled = true;
      open = open & (surplus(fma(step, 0.5, place), backwards, unused) > 0.0);
      change.is_settled = false;
      if (!any(open)) break;
      const Cases value = surplus(place, backwards, unused), slope = (old - value) / step;
      // The top of the parabola through the last three.
      const Cases bend = (slope - old_slope) / (step + old_step);
      const Cases peak = old + square(fma(bend, -step, slope)) / (4.0 * bend);
      found = found | (open & ((value > 0.0) | ((old_slope < 0.0) & (slope > 0.0) & (peak > 0.0))));
      // A laminar curve that steepens again has left its fold behind.
      const Flags is_past = was_laminar & (slope > max(old_slope, 0.0) + 0.02);
      open = open & !found & !is_past;
      if (steps > 1) was_laminar = !change.stirred;
      old = value, old_slope = slope, old_step = step;
    }
    change.looseness = 1.0;
    return found;
  }

  Cases rate;  // Of the last trial.
  Flags folds;

 private:
  Cases surplus(const Cases& ln_flow, const Flags& backwards, Remarks& remarks) {
    rate = expo(ln_flow);
    return surplus_of(line_, line_.sum<Cases>(rate, backwards, {}, remarks), backwards, drop_);
  }

  Line& line_;
  const Cases drop_;
  Cases room_, peak_flow_ = 0.0;
};

}  // namespace

Cases rough_progress(Line& line, const Cases& flow, const Cases& drop) {
  if (all(flow == 0.0)) {
    return guess_flow(line, max(abs(drop / line.fluid.density - line.static_head), 1e-6), {})
        .progress;
  }
  Bore& bore = line.bores[0];
  const Cases speed = max(abs(flow) * bore.per_area, kLeastSpeed);
  if (!line.fluid.direct) return bore.rough_progress(speed);
  Flow<Cases> found;
  Remarks unused;
  bore.flow(found, speed, {}, unused);
  return transition_progress(-ln(found.per_re), line.fluid.transition.ln_critical);
}

Cases flow_rate(Line& line, const Cases& drop, Remarks& remarks) {
  FlowSearch search(line, drop);
  Flags impossible{}, backwards{}, held{};
  if (line.may_run_slack()) impossible = drop < line.ends->vapour - *line.ends->outlet;
  Root<Cases> root = search.greatest(backwards, impossible, remarks);
  Flags runs = root.found & !impossible;

  Cases hold = 0.0;
  Flags stuck{};
  if (line.fluid.may_yield || line.has_pump || !all(runs)) {
    const Sum<Cases> start = line.starting_sum({});
    hold = start.loss, stuck = drop <= line.drop(start, {});
    const Flags other_way = !Flags{};
    const Sum<Cases> back = line.has_pump || all(runs) ? start : line.starting_sum(other_way);
    held = stuck & !runs & !impossible & (drop >= line.full_drop(back, other_way));
    if (!line.has_pump) backwards = stuck & !runs & !impossible & !held;
    if (any(backwards)) {
      const Root<Cases> astern = search.greatest(backwards, !backwards, remarks);
      root.last = select(backwards, astern.last, root.last);
      root.step = select(backwards, astern.step, root.step);
      runs = runs | (backwards & astern.found);
    }
    // The walks in between have left their own pressures.
    Remarks unused;
    if (line.ends) line.sum<Cases>(search.rate = expo(root.last), backwards, {}, unused);
  }
  if (line.ends) line.inspect(search.rate, backwards, drop, remarks);
  remarks.keep_only(runs);
  remarks.unanswered = !(runs | held);
  if (line.has_pump) {
    remarks.add(kWeakPump, held & (hold > 0.0));
    remarks.add(kNoRestart, runs & stuck);
  }
  if (const Flags open = runs & search.folds; any(open)) {
    const Flags gels = open & stuck & !backwards;
    if (!line.has_pump) remarks.add(kOtherFlows, gels);
    remarks.add(kOtherFlows, search.has_others(root.last, backwards, open & !gels));
  }
  const Cases rate = expo(root.x());
  return select(runs, select(backwards, -rate, rate), 0.0);
}

Cases diameter(Line& line, const Cases& flow, const Cases& drop, Remarks& remarks) {
  const auto surplus = [&](const Cases& narrowness, Remarks& heard) {
    line.resize(expo(-narrowness));
    return surplus_of(line, line.sum<Cases>(flow, {}, {}, heard), {}, drop);
  };
  Cases roughest = 0.0;
  for (const Bore& bore : line.bores) roughest = max(roughest, bore.roughness());
  const Cases most = min(-rough_log(max(2.0 * roughest, kTiny)), 100.0);
  const Cases room = abs(drop / line.fluid.density - line.static_head);
  // With pumps, or a heavy batch that falls, the ends say little: start from 1.5 m/s.
  Cases start = select((room > 0.0) & (line.has_pump ? Flags{} : !Flags{}),
                       guess_diameter(line, max(room, kTiny), flow).place, 0.08 - 0.5 * ln(flow));
  start = clamp(start, -100.0, most);
  const Root<Cases> root =
      solve(line, surplus, start, 4.8, 4.0, start - 15.0, most, {}, kAnyStep, remarks);
  if (line.ends) line.inspect(flow, {}, drop, remarks);
  remarks.unanswered = !root.found;
  return expo(-root.x());
}

// The unknown is c / (c + c_half).
Cases dose(Line& line, const Cases& flow, const Cases& drop, Remarks& remarks) {
  const Flags backwards = flow < 0.0;
  const Cases half = line.dosing()->half_dose;
  const auto dose_at = [&](const Cases& fullness) { return half * fullness / (1.0 - fullness); };
  Cases needed;
  const auto surplus = [&](const Cases& fullness, Remarks& heard) {
    line.supply_dose(dose_at(fullness));
    const Sum<Cases> sum = line.sum<Cases>(abs(flow), backwards, {}, heard);
    needed = line.drop(sum, backwards);
    return -surplus_of(line, sum, backwards, drop);
  };
  const Root<Cases> root =
      solve(line, surplus, 0.0, 1.0, 1.0, 0.0, 1 - 1e-13, {}, kAnyStep, remarks);
  const Flags needless = root.last <= 0.0;
  if (line.ends) line.inspect(abs(flow), backwards, needed, remarks);
  remarks.unanswered = !(root.found | needless);
  return select(needless, 0.0, dose_at(clamp(root.x(), 0.0, 1 - 1e-13)));
}

Cases shutdown_time(Line& line, const Cases& drop, Remarks& remarks) {
  constexpr double kShortest = -5, kLongest = 30;
  const auto surplus = [&](const Cases& ln_time, Remarks& heard) {
    line.change->stand_for(expo(ln_time));
    return surplus_of(line, line.starting_sum({}, &heard), {}, drop);
  };
  const Root<Cases> root =
      solve(line, surplus, 11.0, 1.0, 1.0, kShortest, kLongest, {}, kAnyStep, remarks);
  return select(root.found, expo(root.x()), select(root.last > 0.0, kInfinity, Cases(0.0)));
}

Cases transition_flow_rate(Line& line, const Cases& at_inlet) {
  const auto is_stirred = [&](const Cases& ln_flow) {
    Remarks unused;
    line.sum<Cases>(expo(ln_flow), {}, {}, unused);
    return Residual<Cases>{select(line.change->stirred, Cases(1.0), -1.0), 0.0, 0.0};
  };
  const Cases start = clamp(ln(at_inlet), -100.0, 20.0);
  const Root<Cases> root = rising_root<Cases>(is_stirred, start, -200.0, 30.0, {}, 0.5);
  return select(root.found, expo(root.last), select(root.last > 0.0, kInfinity, Cases(0.0)));
}

}  // namespace rheoduct::RHEODUCT_ISA::secant
