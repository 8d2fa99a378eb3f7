// The laws of links whose fluid is that of their upstream nodes.
//
// A flow is a mass flow over the density of the fluid as it is given, and a head is a pressure over
// that density too. A walk that follows the temperature has no slopes of its own, so they are found
// by differences, and kept while the flow stays near.
#include "heat/march.hpp"
#include "network/run.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

using network::kDose, network::kPassengers, network::kTemperature;

constexpr double kTrickle = 1e-18;  // Of a typical flow.
constexpr double kFlowNudge = 1e-3, kNudges[kPassengers] = {0.05, 1e-4};
// How far a flow may move from where each kind of slope was found.
constexpr double kNearForFlow = 0.03, kNearForEntry = 0.25;

Flags has_moved(const Cases& flow, const Cases& from, double share) {
  return abs(flow - from) > share * abs(flow);
}

}  // namespace

// One vector of links.
class Laws::Carrier {
 public:
  Carrier(Laws& laws, Run& run, Line& line, int first, int count)
      : laws_(laws),
        carriage_(*laws.carriage),
        run_(run),
        line_(line),
        first_(first),
        count_(count),
        rise_(run.reader.read(run.record.column("rise_head"), 0)) {}

  void evaluate(const Cases& flow, const Flags& flows) {
    backwards_ = flow < 0.0;
    Remarks remarks;
    const Outcome at = walk(abs(flow), remarks);
    laws_.note(run_, remarks, flows.bits() & lanes_of(count_), first_, at.fall.value);
    put(laws_.head, at.fall.value), put(laws_.loss, at.loss), put(carriage_.flow, flow);
    for (int p = 0; p < kPassengers; ++p) put(carriage_.of[p].leaving, at.leaving[p]);

    const bool is_new = read(carriage_.probed_flow, first_, 1).lane(0) == 0;
    const auto is_due = [&](PerLink& probed, double near) {
      const bool due = is_new || in_any(flows & has_moved(flow, get(probed), near));
      if (due) put(probed, flow);
      return due;
    };
    Cases slope = at.fall.slope;
    if (is_due(carriage_.probed_flow, line_.has_pump ? 0 : kNearForFlow) && line_.change) {
      slope = probe_flow(abs(flow), at);
    } else if (line_.change) {
      slope = get(carriage_.steepness) * at.loss + select(at.loss > 0.0, 0.0, signed_growth());
    }
    put(laws_.growth, select(backwards_, -slope, slope));
    if (is_due(carriage_.probed_entry, kNearForEntry)) probe_entry(abs(flow), at);
    if (!line_.change) return;
    if (in_any((!flows) & !(get(carriage_.standing[0].leaving) >= 0.0))) probe_trickle();
    refresh_thresholds(!flows, is_new);
  }

 private:
  struct Outcome {
    Sloped fall;
    Cases loss, leaving[kPassengers];
  };

  Cases get(const PerLink& from) const { return read(from, first_, count_); }
  void put(PerLink& to, const Cases& values) const { write(to, first_, count_, values); }
  bool in_any(const Flags& flags) const { return flags.bits() & lanes_of(count_); }
  Cases signed_growth() const { return select(backwards_, -get(laws_.growth), get(laws_.growth)); }

  // Gives the line another fluid for as long as `action` takes.
  template <class Action>
  void with_entering(const Cases (&values)[kPassengers], Action action) {
    Cases kept[kPassengers];
    for (int p = 0; p < kPassengers; ++p) {
      kept[p] = get(carriage_.of[p].entering), put(carriage_.of[p].entering, values[p]);
    }
    line_.update(run_.reader);
    action();
    for (int p = 0; p < kPassengers; ++p) put(carriage_.of[p].entering, kept[p]);
  }

  // The entering fluid's density over the given one's.
  Cases weight() const { return line_.fluid.density * (1 / carriage_.density); }

  template <class T>
  T fall_of(const Sum<T>& sum, const Flags& backwards) const {
    const T own = select(backwards, -sum.loss, sum.loss) + (sum.kinetic - sum.gain);
    return own * weight() + (weight() - 1.0) * rise_;
  }

  Outcome walk(const Cases& flow, Remarks& remarks) {
    const Cases rate = flow / weight();
    Sum<Sloped> sum;
    line_.forget();
    if (line_.change) {
      const Sum<Cases> plain = line_.sum<Cases>(rate, backwards_, {}, remarks);
      sum.loss = plain.loss, sum.kinetic = plain.kinetic, sum.gain = plain.gain;
    } else {
      sum = line_.sum<Sloped>({rate, rate}, backwards_, {0, ln(rate)}, remarks);
    }
    if (run_.curve) sum.loss = sum.loss + run_.curve->loss(rate);
    const Passengers<Cases> left = line_.leaving(backwards_);
    return {fall_of(sum, backwards_),
            sum.loss.value * weight(),
            {line_.change ? left.temperature : get(carriage_.of[kTemperature].entering),
             line_.dosing() ? left.dose : get(carriage_.of[kDose].entering)}};
  }

  Cases probe_flow(const Cases& flow, const Outcome& at) {
    Remarks unused;
    const Outcome more = walk(flow * (1 + kFlowNudge), unused);
    const Cases slope = (more.fall.value - at.fall.value) * (1 / kFlowNudge);
    put(carriage_.steepness, select(at.loss > 0.0, slope / max(at.loss, kTiny), 0.0));
    put(carriage_.of[kTemperature].per_ln_flow,
        (more.leaving[kTemperature] - at.leaving[kTemperature]) * (1 / kFlowNudge));
    return slope;
  }

  void probe_entry(const Cases& flow, const Outcome& at) {
    Cases nudged[kPassengers];
    for (int p = 0; p < kPassengers; ++p) nudged[p] = get(carriage_.of[p].entering) + kNudges[p];
    with_entering(nudged, [&] {
      Remarks unused;
      const Outcome more = walk(flow, unused);
      for (int p = 0; p < kPassengers; ++p) {
        const Cases slope = (more.leaving[p] - at.leaving[p]) * (1 / kNudges[p]);
        put(carriage_.of[p].per_entering, clamp(slope, 0.0, 1.0));
      }
    });
  }

  void probe_trickle() {
    const Flags backwards = backwards_;
    const auto leaving = [&](bool reversed, double warmer) {
      Cases found;
      const Cases kelvin = get(carriage_.of[kTemperature].entering) + warmer;
      with_entering({kelvin, get(carriage_.of[kDose].entering)}, [&] {
        Remarks unused;
        backwards_ = reversed ? !Flags{} : Flags{};
        found = walk(kTrickle * abs(get(laws_.typical)), unused).leaving[kTemperature];
      });
      return found;
    };
    const Cases ahead = leaving(false, 0);
    const Flags forgets = (abs(leaving(false, 1) - ahead) < 0.5) & (ahead < kHottest);
    put(carriage_.standing[0].leaving, select(forgets, ahead, 0.0));
    put(carriage_.standing[1].leaving, select(forgets, leaving(true, 0), 0.0));
    backwards_ = backwards;
  }

  // What a link holds at rest follows from how cold and how heavy the fluid stands in it. Only the
  // links that do rest need that exactly.
  void refresh_thresholds(const Flags& rests, bool is_new) {
    const Carried& heat = carriage_.of[kTemperature];
    const Cases ends[2] = {get(heat.at_start), get(heat.at_end)};
    Flags stale{};
    for (int side = 0; side < 2; ++side) {
      const Cases entered = get(carriage_.standing[side].entering);
      const Flags forgets = get(carriage_.standing[side].leaving) > 0.0;
      stale =
          stale | ((!(abs(ends[side] - entered) < 1e-8)) & (line_.has_pump ? !Flags{} : !forgets));
    }
    const bool may_hold = line_.fluid.may_yield || line_.has_pump || in_any(!(rise_ == 0.0));
    const bool matters = in_any(stale & rests);
    if (!matters && !(may_hold && (is_new || (carriage_.is_careful && in_any(stale))))) return;

    Cases falls[2], still;
    for (int side = 0; side < 2; ++side) {
      const Flags backwards = side == 1 ? !Flags{} : Flags{};
      with_entering({ends[side], get(carriage_.of[kDose].entering)}, [&] {
        Sum<Cases> sum = line_.starting_sum(backwards);
        if (run_.curve) sum.loss = sum.loss + run_.curve->loss(0.0).value;
        falls[side] = fall_of(sum, backwards), sum.loss = 0.0;
        if (side == 0) still = fall_of(sum, backwards);
        put(carriage_.standing[side].entering, ends[side]);
      });
    }
    // With the heavier fluid on top a link holds nothing, and may run either way.
    const Cases ahead = get(laws_.ahead), astern = get(laws_.astern);
    const Flags two_way = (ahead < kHuge) & (astern > -kHuge);
    const Flags holds = (falls[0] - falls[1] > 1e-10 * abs(rise_)) | !two_way;
    const Cases either = select(backwards_, falls[1], falls[0]);
    put(laws_.ahead, select(ahead < kHuge, select(holds, falls[0], either), ahead));
    put(laws_.astern, select(astern > -kHuge, select(holds, falls[1], either), astern));
    put(laws_.still, select(holds, still, either));
    carriage_.thresholds_moved |= matters;
  }

  Laws& laws_;
  Carriage& carriage_;
  Run& run_;
  Line& line_;
  const int first_, count_;
  const Cases rise_;  // g times the height of the link's end above its start.
  Flags backwards_;
};

void Laws::evaluate_carrying(const PerLink& flow, const PerLink& noted) {
  carriage->thresholds_moved = false;
  for (Carried& each : carriage->of) {
    for (int k = 0; k < flow.vectors(); ++k) {
      each.entering[k] = select(flow[k] < 0.0, each.at_end[k], each.at_start[k]);
    }
  }
  for (const auto& run : runs_) {
    each_vector(*run, false, [&](Line& line, int first, int count) {
      Carrier(*this, *run, line, first, count)
          .evaluate(read(flow, first, count), !(read(noted, first, count) == 0.0));
    });
  }
}

}  // namespace rheoduct::RHEODUCT_ISA
