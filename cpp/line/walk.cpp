// The walk of a stream through a line, and the way back that gives its pressures.
#include "line/line.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

// The flows of so many bores stand on the stack, which is in the cache already.
constexpr int kFewBores = 2;

// Calls way(reversed, remarks) for each direction that some lane takes, and joins the results.
template <class Way, class Join>
RHEODUCT_INLINE auto each_way(const Flags& backwards, Remarks& remarks, Way way, Join join) {
  if (!any(backwards) || all(backwards)) return way(any(backwards), remarks);
  Remarks ahead, astern;
  const auto forward = way(false, ahead), backward = way(true, astern);
  ahead.keep_only(!backwards), astern.keep_only(backwards);
  remarks.add_all(ahead), remarks.add_all(astern);
  return join(backward, forward);
}

}  // namespace

template <class T>
Sum<T> Line::sum(const T& rate, const Flags& backwards, const Trial& trial, Remarks& remarks) {
  Developed<T> few[kFewBores];
  Developed<T>* const flows = bore_count() <= kFewBores ? few : room_for_flows<T>();
  for (int k = 0; k < bore_count(); ++k) {
    flows[k].speed = growing<T>(value_of(rate) * bores[k].per_area, 1 - trial.of_diameter);
    bores[k].flow(flows[k].flow, flows[k].speed, trial, remarks);
  }
  Departure<T> departure{rate, backwards, trial, dosing(), {0.0}};
  if (dosing_) departure.supplied.dose = dosing_->dose;
  Sum<T> sum = walk(flows, departure, remarks);
  if constexpr (kHasSlope<T>) {
    for (int k = 0; k < bore_count(); ++k) sum.margin = min(sum.margin, flows[k].flow.margin);
  }
  return sum;
}

Sum<Cases> Line::starting_sum(const Flags& backwards) {
  if (!fluid.may_yield && !has_pump && !ends) return {};
  Developed<Cases> few[kFewBores];
  Developed<Cases>* const flows = bore_count() <= kFewBores ? few : room_for_flows<Cases>();
  for (int k = 0; k < bore_count(); ++k) {
    flows[k].speed = kLeastSpeed;
    bores[k].starting_flow(flows[k].flow);
  }
  Remarks unused;
  Sum<Cases> sum = walk<Cases>(flows, {0.0, backwards, {}, nullptr, {0.0}}, unused);
  sum.loss = select(fluid.yield_stress > 0.0, sum.loss, 0.0), sum.kinetic = 0.0;
  return sum;
}

template <class T>
Sum<T> Line::walk(const Developed<T>* flows, const Departure<T>& departure, Remarks& remarks) {
  const bool order_matters = departure.dosing || ends || observer;
  if (!order_matters) return walk_one_way(false, flows, departure, remarks);
  const Flags& backwards = departure.backwards;
  return each_way(
      backwards, remarks,
      [&](bool reversed, Remarks& own) { return walk_one_way(reversed, flows, departure, own); },
      [&](const Sum<T>& a, const Sum<T>& b) -> Sum<T> {
        const auto pick = [&](auto part) { return select(backwards, a.*part, b.*part); };
        return {pick(&Sum<T>::loss),        pick(&Sum<T>::kinetic), pick(&Sum<T>::gain),
                pick(&Sum<T>::recoverable), pick(&Sum<T>::margin),  pick(&Sum<T>::deepest)};
      });
}

template <class T>
RHEODUCT_NOINLINE Sum<T> Line::walk_one_way(bool reversed, const Developed<T>* flows,
                                            const Departure<T>& departure, Remarks& remarks) {
  Observer* const shown = kHasSlope<T> ? nullptr : observer;
  Passengers<T> carried = departure.supplied;
  const auto stream_in = [&](int bore, Gauge<T>* gauge) RHEODUCT_INLINE_LAMBDA {
    return Stream<T>{flows[bore].flow,
                     flows[bore].speed,
                     departure.rate,
                     departure.backwards,
                     departure.trial,
                     departure.dosing,
                     departure.supplied,
                     carried,
                     remarks,
                     gauge};
  };
  const auto pass = [&](const Placed& placed, Sum<T>& sum, Gauge<T>* gauge) RHEODUCT_NOINLINE {
    const Stream<T> stream = stream_in(placed.bore, gauge);
    std::visit(
        [&](const auto& element) RHEODUCT_INLINE_LAMBDA {
          element.add(sum, stream);
          if (!gauge || element.kHasLength) return;
          const T onwards = sum.kinetic - sum.gain;
          gauge->reach(sum.loss + (reversed ? -onwards : onwards), carried);
        },
        placed.element);
  };

  Sum<T> sum;
  const int count = element_count(), first = reversed ? count - 1 : 0, step = reversed ? -1 : 1;
  if (!ends && !shown) {
    for (int k = 0; k < count; ++k) pass(elements_[first + k * step], sum, nullptr);
    return sum;
  }

  if constexpr (!kHasSlope<T>) {
    const Flags& backwards = departure.backwards;
    if (shown) shown->set_out(reversed, reversed ? backwards : !backwards, carried);
  }
  Trail& trail = trails_[reversed];
  T fallen = 0.0;
  for (int k = 0; k < count; ++k) {
    const int place = first + k * step;
    const Placed& placed = elements_[place];
    Sum<T> own;
    Gauge<T> gauge{reversed, shown && shown->wants_points ? shown : nullptr, {}};
    [[maybe_unused]] Arrival arrival;
    if constexpr (!kHasSlope<T>) {
      const Stream<T> stream = stream_in(placed.bore, nullptr);
      const auto arrive = [&](const auto& element) {
        arrival = {element.speed(stream), element.friction(stream), stream.share(), carried,
                   element.duty(stream)};
      };
      if (shown) std::visit(arrive, placed.element);
    }
    pass(placed, own, ends ? &gauge : nullptr);
    const Leg<T>& leg = gauge.leg;
    sum.add(own), sum.deepest = max(sum.deepest, fallen + leg.deepest), fallen = fallen + leg.fall;
    if (!trail.legs.empty()) {
      trail.legs[place] = {value_of(leg.fall), value_of(leg.deepest), leg.above_end,
                           leg.above_later};
    }
    if constexpr (!kHasSlope<T>) {
      if (shown)
        shown->pass_element(place, placed.bore, flows[placed.bore].flow, arrival, own, leg);
    }
  }
  trail.fall = value_of(fallen), trail.deepest = value_of(sum.deepest);
  return sum;
}

template Sum<Cases> Line::sum(const Cases&, const Flags&, const Trial&, Remarks&);
template Sum<Sloped> Line::sum(const Sloped&, const Flags&, const Trial&, Remarks&);
template Sum<Sloped> Line::walk(const Developed<Sloped>*, const Departure<Sloped>&, Remarks&);

void Line::inspect(const Cases& rate, const Flags& backwards, const Cases& drop, Remarks& remarks) {
  least_margin = each_way(
      backwards, remarks,
      [&](bool reversed, Remarks& own) { return inspect_one_way(reversed, rate, drop, own); },
      [&](const Cases& a, const Cases& b) { return select(backwards, a, b); });
}

Cases Line::inspect_one_way(bool reversed, const Cases& rate, const Cases& drop, Remarks& remarks) {
  const Trail& trail = trails_[reversed];
  const Cases &density = fluid.density, &vapour = ends->vapour;
  const bool are_known = ends->inlet || ends->outlet;
  Cases pressure = kAtmosphere;  // At the downstream end.
  if (are_known) {
    const Cases inlet = ends->inlet ? Cases(*ends->inlet) : *ends->outlet + drop;
    const Cases outlet = ends->outlet ? Cases(*ends->outlet) : *ends->inlet - drop;
    const Cases upstream = reversed ? outlet : inlet, deepest = density * trail.deepest;
    remarks.add(kBoils, upstream - deepest < vapour - 1e-8 * (abs(upstream) + deepest));
    pressure = reversed ? inlet : outlet;
  } else {
    // Unless both ends are under pressure, no point can lie an atmosphere below the lower.
    const Cases dip = trail.deepest - max(trail.fall, 0.0);
    remarks.add(kCrest, density * dip > max(kAtmosphere - vapour, 1.0));
  }

  Inspection at{rate, density, vapour, 0.0, 0.0, 0.0, are_known, remarks, kInfinity};
  const Cases floor = ends->inlet ? Cases(-kInfinity) : vapour;
  const int count = trail.legs.size();
  for (int k = 0; k < count; ++k) {
    const int place = reversed ? k : count - 1 - k;
    const Leg<Cases>& leg = trail.legs[place];
    at.downstream = pressure;
    at.highest = max(fma(density, leg.above_end, pressure), fma(density, leg.above_later, floor));
    at.upstream = pressure =
        max(fma(density, leg.fall, pressure), fma(density, leg.deepest, floor));
    std::visit([&](const auto& element) { element.inspect(at); }, elements_[place].element);
  }
  remarks.add(kOverRating, at.least_margin < 0.0);
  return at.least_margin;
}

}  // namespace rheoduct::RHEODUCT_ISA
