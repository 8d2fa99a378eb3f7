#include "line/inverse.hpp"

#include "numerics/greatest_root.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

constexpr double kExactStep = 1e-11;  // Where a kink may lie within the step.
constexpr double kMostLnFlow = constant_log(kLargestFlow), kMostLnDiameter = 100, kWidest = 1e10;

RHEODUCT_INLINE Residual<Cases> balance(const Sloped& spent, const Sloped& room,
                                        const Cases& margin, double last_step) {
  const Cases trust = clamp(margin * 0.03, kExactStep, last_step);
  // ln(spent / room), which near the root needs no logarithm.
  const Cases per_sum = 1.0 / (spent.value + room.value),
              half = (spent.value - room.value) * per_sum;
  Residual<Cases> found{
      2.0 * half,
      2.0 * per_sum * (fma(-half, spent.slope, spent.slope) - fma(half, room.slope, room.slope)),
      trust};
  if (const Flags far = !(abs(half) < 1e-5); any(far)) {
    found.value = select(far, ln(spent.value) - ln(room.value), found.value);
    found.slope = select(far, log_slope(spent) - log_slope(room), found.slope);
  }
  return found;
}

// Whichever of the ends and the deepest point is nearer to its limit. Which that is may change
// within any step, so none is trusted.
Residual<Cases> or_crest(const Residual<Cases>& ends, const Sloped& deepest, const Crest& crest) {
  const Residual<Cases> own = balance(max(deepest - crest.least, 0.0), crest.room, 0.0, kExactStep);
  const Flags governs = own.value > ends.value;
  return {max(own.value, ends.value), select(governs, own.slope, ends.slope), kExactStep};
}

// e^x for a last step.
RHEODUCT_INLINE Cases grown(const Cases& step) { return fma(step, fma(step, 0.5, 1.0), 1.0); }

// How far solids move a guess at which the liquid alone loses all the `energy`. Either loss is
// taken for a power of the unknown, and the step ends a little before the least of their sum.
Cases step_for_solids(const Line& line, const Cases& energy, const Guess& guess, const Cases& rate,
                      const Trial& trial) {
  Sloped solids = 0.0;
  for (int k = 0; k < line.bore_count(); ++k) {
    line.visit_elements(k, [&](const auto& element) { element.add_settling(solids, rate, trial); });
  }
  const Cases share = clamp(solids.value / energy, 1e-30, 1e30);
  const Cases rises = rough_reciprocal(clamp(guess.per_growth, 0.1, 10.0));
  const Cases falls = clamp(-log_slope(solids), 0.1, 10.0);
  const Cases least = rough_log(share * falls / rises) * rough_reciprocal(rises + falls);
  const Cases depth = -fma(rises, least, rough_log(1.0 + rises / falls));
  const Cases floor = min(least + 0.03, 0.0);
  Cases step = clamp(least + sqrt(max(2.0 * depth / (rises * falls), 0.0)), floor, 0.0);
  for (int k = 0; k < 3; ++k) {
    const Cases liquid = rough_exp(rises * step), settling = share * rough_exp(-falls * step);
    const Cases slope = max(rises * liquid - falls * settling, 1e-6), sum = liquid + settling;
    step = clamp(step - rough_log(sum) * sum * rough_reciprocal(slope), floor, 0.0);
  }
  return select(solids.value > 0.0, step, 0.0);
}

double last_step_of(const Line& line) {
  return line.fluid.direct && !line.has_pump ? kInverseStep : kCurvedInverseStep;
}

}  // namespace

FlowSearch::FlowSearch(Line& line, const Cases& drop) : line_(line), drop_(drop) {
  const Cases& density = line.fluid.density;
  backwards_ = line.has_pump ? Flags{} : drop < density * line.static_head;
  const Sum<Cases> start = line.starting_sum(backwards_);
  hold_ = start.loss;
  // In pascals, and by the very sum that gives the restart pressure, so that it is exactly held.
  const Cases beyond = drop - line.full_drop(start, backwards_);
  room_ = select(backwards_, -beyond, beyond) / density;
  Flags impossible{};
  if (line.may_run_slack()) {
    crest_ = {start.deepest, (select(backwards_, 0.0, drop) - line.crest_drop(start)) / density};
    impossible = drop < line.ends->vapour - *line.ends->outlet;
  }
  const Cases at_rest = min(room_, crest_.room);
  stuck_ = held_ = at_rest <= 0.0;
  if (line.has_pump) {
    for (int k = 0; k < line.bore_count(); ++k) {
      line.visit_elements(k,
                          [&](const auto& element) { element.add_peak(peak_gain_, peak_flow_); });
    }
    held_ = stuck_ & (at_rest >= -2.0 * hold_);
    const Cases hump = max(peak_gain_ - start.gain, 0.0);
    room_ = room_ + hump, crest_ = {crest_.least - hump, crest_.room + hump};
    peak_gain_ = max(peak_gain_, start.gain);
  }
  held_ = held_ & !impossible;
  hopeless_ = (min(room_, crest_.room) <= 0.0) | impossible;
  room_ = select(hopeless_, 1.0, room_), crest_.room = select(hopeless_, 1.0, crest_.room);
}

Guess FlowSearch::guess() const {
  const Cases energy = min(room_, 2.0 * crest_.room) + hold_;
  Guess guess = guess_flow(line_, energy, backwards_);
  if (line_.slurry)
    guess.place = guess.place + step_for_solids(line_, energy, guess, expo(guess.place), {});
  // From beyond the hump of a pump's curve, Newton's method finds the larger of two duty points.
  if (line_.has_pump) guess.place = max(guess.place, ln(peak_flow_));
  return guess;
}

Cases FlowSearch::solve(const Cases& start, Remarks& remarks, double last_step) const {
  Flags recovers = !Flags{}, risky{};
  Cases rate;
  const auto surplus = [&](const Cases& ln_flow) RHEODUCT_NOINLINE {
    remarks.forget();
    rate = expo(ln_flow);
    const Sum<Sloped> sum = line_.sum<Sloped>({rate, rate}, backwards_, {0, ln_flow}, remarks);
    Sloped spent = sum.loss - hold_, room = room_;
    if (line_.has_pump) spent = spent + max(peak_gain_ - sum.gain, 0.0);
    Cases margin = sum.margin;
    if (line_.has_kinetic_terms()) {
      const Sloped kinetic = select(backwards_, -sum.kinetic, sum.kinetic);
      risky = sum.recoverable + max(-kinetic.value, 0.0) > 0.2 * spent.value;
      spent = spent + max(kinetic, 0.0), room = room + select(recovers, max(-kinetic, 0.0), 0.0);
      margin = select(risky, 0.0, margin);
    }
    const auto ends = balance(spent, room, margin, scalar::min(last_step, last_step_of(line_)));
    return line_.may_run_slack() ? or_crest(ends, sum.deepest, crest_) : ends;
  };

  line_.forget();
  const Cases least = line_.fluid.may_yield || line_.has_pump || line_.slurry ? -200.0 : -690.0;
  const Cases first = clamp(start, least, kMostLnFlow);
  Root<Cases> root = rising_root<Cases>(surplus, first, least, kMostLnFlow, hopeless_);

  // The flow without any recovery is too small, so a search upwards from it finds the smallest.
  if (const Flags careful = (risky | !root.found) & !hopeless_ & (root.last > least);
      line_.has_kinetic_terms() && !line_.has_pump && any(careful)) {
    line_.forget();  // How many trials it took so far depends on the other lanes.
    recovers = !careful;
    const Root<Cases> low = rising_root<Cases>(surplus, select(careful, first, root.last), least,
                                               kMostLnFlow, !careful);
    line_.forget();
    recovers = !Flags{};
    const Root<Cases> high =
        rising_root<Cases>(surplus, low.last, low.last - 1.0, low.last + 15.0, !careful, 0.125);
    root = {high.last, select(careful, high.step, root.step),
            (careful & low.found & high.found) | (root.found & !careful)};
  }

  // Where a pump's curve rises or a slurry's loss falls, there may be a greater flow that fits.
  const Flags settles = line_.slurry ? line_.slurry->solids.settle : Flags{};
  if (const Flags rises = peak_flow_ > 0.0; any(rises | settles)) {
    const Cases falls_from = ln(peak_flow_), reached = select(root.found, root.x(), least);
    const Flags doubt = (rises & (reached < falls_from)) | (settles & (reached < first - 1.0));
    if (any(doubt & !hopeless_)) {
      line_.forget();
      const Cases top = select(settles, max(falls_from, first + 1.0), falls_from);
      root = greatest_root<Cases>(surplus, root, top, kMostLnFlow, doubt & !hopeless_);
    }
  }

  const Flags runs = root.found & !hopeless_;
  const Flags vanishes = (root.last <= least) & !root.found & !settles;
  const Flags still = (held_ & !runs) | (line_.has_pump ? Flags{} : vanishes);
  if (line_.ends) line_.inspect(rate, backwards_, drop_, remarks);
  remarks.unanswered = !(runs | still);
  remarks.keep_only(!still);
  if (line_.has_pump) {
    remarks.add(kWeakPump, still & (hold_ > 0.0));
    remarks.add(kNoRestart, runs & stuck_);
  }
  rate = rate * grown(root.step);
  return select(still, 0.0, select(backwards_, -rate, rate));
}

DiameterSearch::DiameterSearch(Line& line, const Cases& flow, const Cases& drop)
    : line_(line), flow_(flow), drop_(drop) {
  room_ = drop / line.fluid.density - line.static_head;
  if (line.has_pump || line.may_run_slack()) {
    Remarks unused;
    line.resize(kWidest), line.forget();
    Sum<Cases> widest = line.sum<Cases>(flow, {}, {}, unused);
    room_ = room_ + widest.gain;
    if (line.may_run_slack()) {
      widest.deepest = widest.deepest - widest.loss;  // What loses in any bore may lose less.
      crest_ = {widest.deepest, (drop - line.crest_drop(widest)) / line.fluid.density};
    }
  }
  hopeless_ = !(min(room_, crest_.room) > 0.0);
  room_ = select(hopeless_, 1.0, room_), crest_.room = select(hopeless_, 1.0, crest_.room);
}

Guess DiameterSearch::guess() const {
  const Cases energy = min(room_, 2.0 * crest_.room);
  Guess guess = guess_diameter(line_, energy, flow_);
  if (!line_.slurry) return guess;
  line_.resize(expo(-guess.place));
  guess.place = guess.place + step_for_solids(line_, energy, guess, flow_, {-1});
  return guess;
}

Cases DiameterSearch::solve(const Cases& start, Remarks& remarks) const {
  const auto surplus = [&](const Cases& narrowness) RHEODUCT_NOINLINE {
    remarks.forget();
    line_.resize(expo(-narrowness));
    const Sum<Sloped> sum = line_.sum<Sloped>(flow_, {}, {-1, narrowness}, remarks);
    const auto ends = balance(sum.loss + sum.kinetic, room_, sum.margin, last_step_of(line_));
    return line_.may_run_slack() ? or_crest(ends, sum.deepest, crest_) : ends;
  };
  Cases roughest = 0.0;
  for (const Bore& bore : line_.bores) roughest = max(roughest, bore.roughness());
  const Cases most = min(-rough_log(max(2.0 * roughest, kTiny)), kMostLnDiameter);
  line_.forget();
  const Cases first = clamp(start, -kMostLnDiameter, most);
  Root<Cases> root = rising_root<Cases>(surplus, first, -kMostLnDiameter, most, hopeless_);

  // A valve in viscous flow can lose more in a wider body, and Newton's method may leap over the
  // dip. The loss goes at most as D^-5, so steps of a fifth of the surplus cannot.
  if (const Flags again = !root.found; any(again)) {
    const auto cautious = [&](const Cases& narrowness) {
      Residual<Cases> at = surplus(narrowness);
      at.slope = max(at.slope, min(at.value * 500.0, 5.0));
      return at;
    };
    line_.forget();
    const Root<Cases> next = rising_root<Cases>(cautious, select(again, first, root.last),
                                                -kMostLnDiameter, most, !again);
    root = {next.last, select(again, next.step, root.step), next.found};
  }
  // Near the least of a slurry's loss, the search may have started beyond the narrower bore.
  if (line_.slurry) {
    const Flags doubt = line_.slurry->solids.settle & ((!root.found) | (root.x() < first - 0.2));
    if (any(doubt & !hopeless_)) {
      line_.forget();
      root = greatest_root<Cases>(surplus, root, min(first + 0.5, most), most, doubt & !hopeless_);
    }
  }
  if (line_.ends) line_.inspect(flow_, {}, drop_, remarks);
  remarks.unanswered = hopeless_ | !root.found;
  return line_.bores[0].diameter * grown(-root.step);
}

// The unknown is c / (c + c_half), in which the loss is linear but for decay and the asymptote.
Cases required_dose(Line& line, const Cases& flow, const Cases& drop, Remarks& remarks) {
  constexpr double kFullest = 1 - 1e-13;
  const Flags backwards = flow < 0.0;
  const Sloped rate = abs(flow);
  const Trial trial;
  const Dosing& dosing = *line.dosing();

  // The dose changes nothing in the bores, so their flows are found once.
  Developed<Sloped>* const flows = line.room_for_flows<Sloped>();
  line.forget();
  for (int k = 0; k < line.bore_count(); ++k) {
    const Cases speed = rate.value * line.bores[k].per_area;
    Flow<Cases> found;
    line.bores[k].flow<Cases>(found, speed, trial, remarks);
    flows[k] = {
        {found.speed, found.per_re, found.f, found.index, found.progress, found.share,
         found.saturated_f, found.most_gain, 0.0, 0.0, found.outside, found.saturated_outside},
        speed};
  }

  const auto dose_at = [&](const Sloped& fullness) {
    return dosing.half_dose * fullness / (1.0 - fullness);
  };
  Remarks last;
  Sloped needed;
  const auto surplus = [&](const Cases& fullness) RHEODUCT_NOINLINE {
    last.forget();
    const Passengers<Sloped> supplied{dose_at({fullness, 1.0})};
    const Sum<Sloped> sum =
        line.walk<Sloped>(flows, {rate, backwards, trial, &dosing, supplied}, last);
    needed = line.drop(sum, backwards);
    const Sloped spare = (drop - needed) * select(backwards, Cases(-1.0), 1.0);
    const Cases per_size = 1.0 / max(abs(drop) + sum.loss.value * line.fluid.density, kTiny);
    return Residual<Cases>{spare.value * per_size, spare.slope * per_size,
                           1e-9 * fullness * (1.0 - fullness)};
  };

  // From no dose: the first root is the least, even if the fittings make a greater dose lose more.
  const Root<Cases> root = rising_root<Cases>(surplus, 1e-30, 1e-30, kFullest, {}, 0.9);
  const Flags needless = root.last <= 1e-30;
  remarks.add_all(last);
  if (line.ends) line.inspect(rate.value, backwards, needed.value, remarks);
  remarks.unanswered = !(root.found | needless);
  return select(needless, 0.0, dose_at(root.x()).value);
}

}  // namespace rheoduct::RHEODUCT_ISA
