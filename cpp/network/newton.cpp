#include "network/newton.hpp"

#include "numerics/dual.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

constexpr int kPatientSteps = 40, kMostHalvings = 5, kMostRefinements = 2;
// So few links mostly find which of them stop sooner than smoothing would lead them there.
constexpr int kFewLinks = 64, kMostMixedSteps = 1500;
struct Attempt {
  int most_steps;
  int smooths_few, smooths_many;  // The step at which smoothing begins.
  double share;                   // Of each step but the first.
};
constexpr Attempt kPlans[Newton::kAttempts] = {
    {120, 12, 1, 1}, {120, 1, 6, 1}, {200, 5, 3, 0.7}, {400, 25, 15, 1}};
// Where links mix, steps are cut to this share once so many have not been enough.
constexpr int kBoldMixedSteps = 25;
constexpr double kMixedShare = 0.6;
constexpr double kTolerance = 2e-9;  // Of a link's own fall of head.
// Of the network's greatest head and its total flow:
constexpr double kHeadNoise = 1e-14, kNegligibleFlow = 1e-12, kFaintFlow = 1e-15;
// Conductances, in total flows per greatest head: of an idle link within its range and beyond it,
// and the most that rounding allows.
constexpr double kSlack = 1e-17, kTaut = 1e-13, kMostConductance = 1e19;
constexpr double kLeastFlow = 1e-90;

RHEODUCT_INLINE Cases with_sign(const Flags& negative, const Cases& size) {
  return select(negative, -size, size);
}

}  // namespace

Newton::Newton(const network::Job& job)
    : laws(job, 0, job.graph.core_links),
      links_(job.graph.core_links),
      first_model_{PerLink(links_), PerLink(links_), PerLink(links_)},
      model_(first_model_),
      first_conductance_(links_),
      lines_{PerLink(links_), PerLink(links_), PerLink(links_), PerLink(links_)},
      next_(lines_),
      smoothing_(laws, links_),
      move_(links_),
      fall_(links_),
      pumped_(links_),
      trial_(links_),
      answer_(links_) {}

void Newton::fit_typical_flows() {
  laws.evaluate(laws.typical, laws.typical);
  for (int k = 0; k < move_.vectors(); ++k) {
    const Cases least = max(0.1 * laws.lift[k], 1e-14);
    const Cases beyond = max(laws.head[k] - laws.ahead[k], laws.astern[k] - laws.head[k]);
    const Cases excess = max(max(beyond, 1e-3 * laws.loss[k]), least);
    const Cases hold = select(laws.typical[k] < 0.0, -laws.astern[k], laws.ahead[k] + laws.lift[k]);
    first_conductance_[k] = abs(laws.typical[k]) / (hold + excess);
    first_model_.flow[k] = abs(laws.typical[k]), first_model_.excess[k] = excess;
    first_model_.power[k] =
        clamp(laws.growth[k] / excess, select(laws.lift[k] > 0.0, Cases(0.01), 0.1), 4.0);
  }
}

// The first lines pass through rest, so no direction is favoured. A pump starts from its tangent
// far out on its curve, which leads to the greater of two duty points.
bool Newton::begin(std::ptrdiff_t index, double demand, double head, int attempt) {
  laws.keep_slurry_rising(true);
  if (laws.show(index) && !laws.has_nan()) fit_typical_flows();
  if (laws.has_nan()) return false;
  laws.forget();
  smoothing_.end();
  model_ = first_model_, tolerance = kTolerance, follower = nullptr;
  attempt_ = attempt;
  steps = refinements_ = mixed_steps_ = 0, demand_ = flow_scale_ = demand,
  fixed_head_ = head_scale_ = head, weakest_ = kInfinity;
  for (int k = 0; k < move_.vectors(); ++k) {
    const Cases &flow = model_.flow[k], &excess = model_.excess[k];
    const Flags pumps = laws.lift[k] > 0.0;
    lines_.flow[k] = select(pumps, flow, 0.0);
    lines_.head[k] = select(pumps, laws.ahead[k] + excess, 0.0);
    lines_.conductance[k] = select(pumps, flow / (excess * model_.power[k]), first_conductance_[k]);
    lines_.work[k] = 0.0;
  }
  for (int link = links_; link < move_.vectors() * Cases::kLanes; ++link) {
    lines_.conductance.links()[link] = 0;
  }
  return true;
}

Tangents Newton::tangents() {
  return {lines_.flow.links(),
          lines_.head.links(),
          lines_.conductance.links(),
          move_.links(),
          0,
          nullptr};
}

RHEODUCT_INLINE Flags Newton::is_barred(int k, const Cases& flow) const {
  return select(flow < 0.0, -laws.astern[k], laws.ahead[k]) > kHuge;
}

// How far the fall of head lies outside the range that the link holds at rest.
RHEODUCT_INLINE Cases Newton::beyond(int k) const {
  return max(fall_[k] - laws.ahead[k], laws.astern[k] - fall_[k]);
}

RHEODUCT_INLINE Flags Newton::is_held(int k) const {
  return beyond(k) <= fma(abs(fall_[k]), kTolerance, kHeadNoise * head_scale_);
}

// Finds the scales, and tells whether the step stands clear of the rounding of the heads' change.
bool Newton::measure(double shift) {
  Cases heads = 0.0, moves = 0.0, driven_flows = 0.0, flows = 0.0, conductances = 0.0;
  for (int k = 0; k < move_.vectors(); ++k) {
    const Cases fall = fall_[k] = lines_.head[k] + move_[k];
    heads = max(heads, max(select(is_barred(k, fall), 0.0, abs(fall)), laws.lift[k]));
  }
  head_scale_ = std::max({greatest(heads), fixed_head_, 1e-200});
  for (int k = 0; k < move_.vectors(); ++k) {
    const Cases flow = fma(lines_.conductance[k], move_[k], lines_.flow[k]);
    const Flags driven = (!is_held(k)) | (laws.lift[k] > 0.0);
    driven_flows = max(driven_flows, select(driven & !is_barred(k, flow), abs(flow), 0.0));
    moves = max(moves, abs(move_[k])), flows = max(flows, abs(flow)),
    conductances = max(conductances, lines_.conductance[k]);
  }
  flow_scale_ = std::max(demand_, greatest(driven_flows)), greatest_flow_ = greatest(flows);
  greatest_move_ = greatest(moves);
  // Where all comes to rest, the scale would otherwise follow the flows down into their noise.
  if (steps == 0) first_flow_ = greatest_flow_;
  if (attempt_ > 0 && demand_ == 0 && flow_scale_ > 0) {
    flow_scale_ = std::max(flow_scale_, 1e-6 * first_flow_);
  }
  if (shift <= kHeadNoise * head_scale_) return true;
  return shift <= 100 * head_scale_ &&
         1e-16 * shift * greatest(conductances) <= 1e-7 * greatest_flow_;
}

// Where the model has that excess, but at no flow far beyond any that there is.
RHEODUCT_INLINE Newton::Reach Newton::reach(int k, const Cases& excess, const Cases& flow) const {
  const Cases &known = model_.flow[k], &power = model_.power[k];
  const Cases ln_gain = ln(excess / model_.excess[k]) / power;
  const Cases found = known * expo(ln_gain);
  const Cases most =
      max(4.0 * flow, min(first_model_.flow[k] * 10.0, std::max(flow_scale_, kLeastFlow)));
  const Flags far = found > most;
  if (!any(far)) return {found, excess};
  return {min(found, most), select(far, model_.excess[k] * expo(power * ln(most / known)), excess)};
}

// They are of use only while a pump is at rest or far from its answer.
void Newton::find_pumped_flows() {
  Flags far{};
  for (int k = 0; k < move_.vectors(); ++k) {
    const Cases step = abs(lines_.conductance[k] * move_[k]);
    far = far | ((laws.lift[k] > 0.0) & !(step < 0.1 * lines_.flow[k]));
    pumped_[k] = kNaN;
  }
  if (any(far) && !follower) laws.invert_pumps(fall_, pumped_);
}

// Cutting a one-way link's backward flow to zero upsets the balance, and several such links may
// then open and shut by turns for ever. A step that ends where the first of them stops does not.
double Newton::share_to_first_stop() const {
  Cases most = 1.0;
  for (int k = 0; k < move_.vectors(); ++k) {
    const Cases step = lines_.conductance[k] * move_[k], whole = lines_.flow[k] + step;
    const Flags stops = is_barred(k, whole) & (abs(whole) > kNegligibleFlow * flow_scale_);
    most = max(most, select(stops, abs(step) / max(abs(lines_.flow[k]), kLeastFlow), 1.0));
  }
  return std::max(1 / greatest(most), 1e-3);
}

// Takes a share of the step. An idle link is tried at the flow that its fall of head would give.
void Newton::place(double share) {
  for (int k = 0; k < move_.vectors(); ++k) {
    const Cases &ahead = laws.ahead[k], &astern = laws.astern[k];
    const Cases whole = fma(share * lines_.conductance[k], move_[k], lines_.flow[k]);
    // What is negligible has some play, lest a link on the border go back and forth.
    Cases scale = min(first_model_.flow[k], flow_scale_);
    if (steps > kPatientSteps) scale = flow_scale_;
    const Cases negligible =
        select(lines_.flow[k] == 0.0, Cases(5.0), 1.0) * kNegligibleFlow * scale;
    const Flags small = abs(whole) <= (flow_scale_ > 0 ? negligible : kInfinity), held = is_held(k);
    const Flags idle = ((ahead > astern) & small) | is_barred(k, whole) | (abs(whole) < kLeastFlow);
    Cases flow = whole, trial = whole;
    if (any(idle)) {
      flow = select(idle, 0.0, flow);
      trial = select(idle, with_sign(ahead > kHuge, model_.flow[k]), trial);
      if (const Flags pressed = idle & !held; any(pressed)) {
        const Cases found = select(pumped_[k] > 0.0, pumped_[k], reach(k, beyond(k), 0.0).flow);
        trial = select(pressed, with_sign(fall_[k] < astern, max(found, kLeastFlow)), trial);
      }
    }
    // A flow far too small to upset any balance may as well be that which its fall of head gives.
    if (steps > kPatientSteps) {
      const Flags faint = (abs(whole) < kFaintFlow * flow_scale_) & !(idle | held);
      const Cases own = max(reach(k, beyond(k), 0.0).flow, kLeastFlow);
      const Flags follows = faint & (own < kFaintFlow * flow_scale_);
      trial = select(follows, with_sign(fall_[k] < astern, own), trial),
      flow = select(follows, trial, flow);
    }
    if (smoothing_.is_on()) {
      const Flags smoothed = smoothing_.applies(k);
      flow = select(smoothed, whole, flow);
      trial = select(smoothed, with_sign(whole < 0.0, smoothing_.size(k, whole)), trial);
    }
    next_.flow[k] = flow, trial_[k] = clamp(trial, -kLargestFlow, kLargestFlow);
    answer_[k] = select(held & (idle | small), 0.0, trial);
  }
}

// Fits the model to the point just evaluated, and gives the conductance of a link that flows.
RHEODUCT_INLINE Cases Newton::flowing_conductance(int k, const Cases& threshold) {
  const Cases &flow = next_.flow[k], &head = laws.head[k], &growth = laws.growth[k];
  const Cases &lift = laws.lift[k], rate = abs(trial_[k]), miss = fall_[k] - head;
  const Cases excess = with_sign(trial_[k] < 0.0, head - threshold), size = laws.loss[k] + lift;
  const Flags flows = !(flow == 0.0), pumps = lift > 0.0;

  // A widening that recovers pressure, or the hump of a pump's curve, is no rising power.
  const Flags rises = (excess > 1e-9 * size) & (growth > 0.01 * excess);
  model_.flow[k] = select(rises, rate, model_.flow[k]);
  model_.excess[k] = select(rises, excess, model_.excess[k]);
  model_.power[k] = select(rises, min(growth / excess, 8.0), model_.power[k]);

  Cases conductance = rate / growth;
  if (!all(rises)) {
    const Cases friction = max(laws.loss[k] - abs(threshold - laws.still[k]), 1e-9 * size);
    const Cases least =
        max(0.02 * friction / rate, 1e-3 * first_model_.excess[k] / first_model_.flow[k]);
    conductance = select(rises, conductance, 1.0 / max(growth / rate, least));
  }
  const Flags faint = (abs(excess) <= 1e-9 * size) & (size > 0.0) & (beyond(k) < -1e-8 * size);
  const Flags far = ((rises & (abs(miss) > 0.03 * growth) & !pumps) | faint) & flows;
  if (steps == 1) {  // The first heads say little.
    conductance = select(rises & !pumps, min(conductance, rate / abs(head)), conductance);
  } else if (any(smoothing_.is_on() ? far & !smoothing_.applies(k) : far)) {
    const Reach aim = reach(k, max(beyond(k), 0.0), rate);
    const Flags reversed = fall_[k] < laws.astern[k], within = beyond(k) <= 0.0;
    const Cases outside = select(reversed, laws.astern[k] - aim.excess, laws.ahead[k] + aim.excess);
    const Cases chord = (select(within, 0.0, with_sign(reversed, aim.flow)) - flow) /
                        (select(within, fall_[k], outside) - head);
    conductance = select(far & (chord > 0.0), chord, conductance);
  }
  if (any(pumps)) {
    // On a hyperbola the chord towards a greater flow would be far too flat.
    const Cases chord =
        min((pumped_[k] - flow) / miss, select(growth > 0.0, 2.0 * rate / growth, kInfinity));
    const Flags apart = abs(pumped_[k] - flow) > 0.03 * rate;
    // Far out on a hyperbola of constant power, the true slope is well below the least one above.
    conductance = select(pumps & flows & !apart & (growth > 0.0), rate / growth, conductance);
    conductance = select(pumps & flows & apart & (chord > 0.0), chord, conductance);
  }
  return follower ? guarded(k, conductance) : conductance;
}

// A link that cools, or whose fluid is buoyant, may lose less as it flows faster. Its tangent then
// says little. If its fall of head is far too small and would hold it at rest, it is led there.
// Otherwise its flow may change only so much in one step.
RHEODUCT_INLINE Cases Newton::guarded(int k, const Cases& conductance) const {
  const Cases &flow = next_.flow[k], rate = abs(flow);
  const Cases lack = with_sign(flow < 0.0, laws.head[k] - fall_[k]);
  const Flags stalls = (laws.ahead[k] > laws.astern[k]) & (beyond(k) < 0.0) &
                       (lack > max(laws.growth[k], 0.03 * laws.loss[k]));
  const Flags wild = (conductance * abs(lack) > 2.0 * rate) & (rate > 1e-6 * flow_scale_);
  return select(stalls & (rate > 0.0), rate / lack,
                select(wild, 2.0 * rate / abs(lack), conductance));
}

// Gives the idle links their lines, and tells which were taut at the same threshold before.
RHEODUCT_INLINE Flags Newton::steady(int k, double usual, Cases& head, Cases& conductance) const {
  const Cases &ahead = laws.ahead[k], &astern = laws.astern[k], &fall = fall_[k];
  const Cases unit = min(first_conductance_[k], usual);
  const Cases edge = select(fall - ahead < astern - fall, astern, ahead);
  const Flags idle = next_.flow[k] == 0.0, holds = ahead > astern;
  const Flags was_taut = (lines_.flow[k] == 0.0) & (lines_.head[k] == edge);
  // A taut line runs on into the range, where it would pass a flow that the link does not.
  const Flags leaks =
      was_taut & (lines_.conductance[k] * beyond(k) < -kNegligibleFlow * flow_scale_);
  const Flags within = holds & (leaks | (beyond(k) < -kTolerance * (laws.loss[k] + laws.lift[k])));
  // A taut link never softens, or two in a row would pass their surplus head back and forth.
  const Cases chord = select((answer_[k] == 0.0) & holds, 0.0, model_.flow[k] / model_.excess[k]);
  const Cases taut =
      max(max(chord, kTaut * unit), select(was_taut & holds, lines_.conductance[k], 0.0));
  const Cases slack = min(kSlack * unit, unfelt_conductance());
  conductance = select(idle, select(within, slack, taut), conductance);
  head = select(idle, select(within, fall, edge), head);
  return was_taut;
}

// ∫ (H - h) dq over the step: by the trapezium if that is short, and otherwise by the model.
RHEODUCT_INLINE Cases Newton::energy_gained(int k, const Cases& threshold) {
  const Cases &flow = next_.flow[k], &head = laws.head[k], step = flow - lines_.flow[k];
  next_.work[k] = flow * (threshold + (head - threshold) / (1.0 + model_.power[k]));
  return select(abs(step) < 0.5 * abs(flow), (0.5 * (head + lines_.head[k]) - fall_[k]) * step,
                next_.work[k] - lines_.work[k] - fall_[k] * step);
}

Newton::Verdict Newton::linearise() {
  const double head_noise = kHeadNoise * head_scale_,
               flow_noise = 10 * kNegligibleFlow * flow_scale_;
  const double usual = std::max({flow_scale_, greatest_flow_, kLeastFlow}) / head_scale_;
  const double stiff_enough = 1e7 * usual * head_scale_ / std::max(greatest_move_, head_noise);
  Cases energy = 0.0, weakest = kInfinity;
  Flags unsettled{};
  for (int k = 0; k < move_.vectors(); ++k) {
    const Cases threshold = select(trial_[k] < 0.0, laws.astern[k], laws.ahead[k]);
    Cases head = laws.head[k];
    Cases conductance = min(flowing_conductance(k, threshold), kMostConductance * usual);

    const Cases gain = min(laws.lift[k], fma(laws.lift[k], 1e-4, abs(head)));
    const Cases miss = abs(fall_[k] - head), allowed = tolerance * (laws.loss[k] + gain);
    // A link that loses nothing needs to be only so stiff that it does not slow the others. Any
    // stiffer, and each step would need refining.
    const Flags is_free = (laws.loss[k] == 0.0) & (laws.lift[k] == 0.0) & (head == 0.0);
    conductance = select(is_free, min(conductance, stiff_enough), conductance);
    Flags agrees = (miss <= max(allowed, 1e-15 * laws.growth[k])) |
                   ((miss <= head_noise) & (is_free | (miss * conductance <= flow_noise)));
    const Flags idle = next_.flow[k] == 0.0;
    if (any(idle)) {
      // A flow too small to matter is real only if being taut does not end it.
      const Flags was_taut = steady(k, usual, head, conductance);
      agrees = agrees & ((was_taut & (abs(trial_[k]) <= flow_noise)) | !idle);
    }
    const Flags open = !(agrees | (answer_[k] == 0.0));
    unsettled = unsettled | open;
    weakest = min(weakest, select(open & !idle, conductance, kInfinity));

    if (smoothing_.is_on()) smoothing_.linearise(k, next_.flow[k], head, conductance);
    next_.head[k] = head;
    next_.conductance[k] = clamp(conductance, 1e-150 * usual, kMostConductance * usual);
    // The rounding in links that have settled would drown the energy of far smaller ones.
    const Flags counts = open | (abs(move_[k]) > allowed + head_noise);
    energy = energy + select(counts, energy_gained(k, threshold), 0.0);
  }
  weakest_ = 1 / greatest(1.0 / weakest);
  return {!any(unsettled) && !smoothing_.is_on(), total(energy)};
}

bool Newton::accepts(double shift) {
  if (!measure(shift) && refinements_++ < kMostRefinements) return false;
  refinements_ = 0;
  return true;
}

Newton::Progress Newton::advance(double shift) {
  const Attempt& plan = kPlans[attempt_];
  ++steps, mixed_steps_ += bool(follower);
  if (follower ? mixed_steps_ > kMostMixedSteps : steps > plan.most_steps) return kLost;
  if (!(flow_scale_ < kLargestFlow && head_scale_ < 1e200)) return kLost;
  find_pumped_flows();
  if (!follower && steps == (links_ <= kFewLinks ? plan.smooths_few : plan.smooths_many))
    smoothing_.begin(greatest_flow_);
  // The first flows are the first that balance. A smoothed law has another energy, and laws that
  // follow the mixing have none.
  const bool takes_whole_step = steps == 1 || smoothing_.is_on() || follower;
  if (flow_scale_ == 0) smoothing_.end();  // These heads hold everything still.
  if (smoothing_.is_on()) smoothing_.follow(lines_.conductance, move_);

  Verdict verdict;
  double share = 1;
  if (follower) {
    // A whole step now and then lets a link come to rest.
    if (mixed_steps_ > kBoldMixedSteps && mixed_steps_ % 5 != 0) share = kMixedShare;
  } else if (steps > 1 && !smoothing_.is_on()) {
    share = steps % 5 == 0 ? 1 : plan.share;
    if (steps > kPatientSteps && attempt_ != 1) share = std::min(share, share_to_first_stop());
  }
  for (int halvings = 0;; ++halvings, share *= 0.5) {
    place(share);
    if (follower) follower(answer_);
    laws.evaluate(trial_, answer_);
    verdict = linearise();
    if (verdict.energy != verdict.energy) return kLost;
    if (verdict.settled || verdict.energy <= 0 || takes_whole_step || halvings == kMostHalvings)
      break;
  }
  std::swap(lines_, next_);
  if (verdict.settled && laws.keep_slurry_rising(false)) return kGoing;
  return verdict.settled && shift <= 100 * head_scale_ ? kSettled : kGoing;
}

}  // namespace rheoduct::RHEODUCT_ISA
