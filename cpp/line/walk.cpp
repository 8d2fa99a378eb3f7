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

template <class T>
RHEODUCT_NOINLINE void add_any(const elements::AnyElement& any, Sum<T>& sum,
                               const Stream<T>& stream) {
  std::visit([&](const auto& element) RHEODUCT_INLINE_LAMBDA { element.add(sum, stream); }, any);
}

}  // namespace

template <class T>
Sum<T> Line::sum(const T& rate, const Flags& backwards, const Trial& trial, Remarks& remarks) {
  Sum<T> sum;  // The one result, so that it is built in place.
  Developed<T> few[kFewBores];
  Developed<T>* const flows = bore_count() <= kFewBores ? few : room_for_flows<T>();
  for (int k = 0; k < bore_count() && !change; ++k) {
    flows[k].speed = growing<T>(value_of(rate) * bores[k].per_area, 1 - trial.of_diameter);
    bores[k].flow(flows[k].flow, flows[k].speed, trial, remarks);
  }
  if (!dosing_ && !ends && !observer && !change) {
    // The stream carries nothing, so the order is free. Copying a Departure would cost a third
    // more.
    Passengers<T> none{0.0};
    for (const Placed& placed : elements_) {
      const Developed<T>& in_bore = flows[placed.bore];
      add_any<T>(placed.element, sum,
                 {in_bore.flow, in_bore.speed, rate, backwards, trial, nullptr, none, none, remarks,
                  nullptr});
    }
  } else if (!kHasSlope<T> || !change) {
    Departure<T> departure{rate, backwards, trial, dosing(), {0.0}};
    if (dosing_) departure.supplied.dose = dosing_->dose;
    sum = walk(flows, departure, remarks);
  } else if constexpr (kHasSlope<T>) {
    sum = sum_by_differences(rate.value, backwards, remarks);
  }
  if constexpr (kHasSlope<T>) {
    for (int k = 0; k < bore_count() && !change; ++k)
      sum.margin = min(sum.margin, flows[k].flow.margin);
  }
  return sum;
}

// With the slopes in ln Q.
Sum<Sloped> Line::sum_by_differences(const Cases& rate, const Flags& backwards, Remarks& remarks) {
  constexpr double kStep = 1e-4;
  Remarks unused;
  const Sum<Cases> less = sum<Cases>(rate * (1 - kStep), backwards, {}, unused);
  const Sum<Cases> more = sum<Cases>(rate * (1 + kStep), backwards, {}, unused);
  const Sum<Cases> at = sum<Cases>(rate, backwards, {}, remarks);
  const auto sloped = [&](Cases Sum<Cases>::* part) {
    return Sloped{at.*part, (more.*part - less.*part) * (0.5 / kStep)};
  };
  return {sloped(&Sum<Cases>::loss),
          sloped(&Sum<Cases>::kinetic),
          sloped(&Sum<Cases>::gain),
          0.0,
          0.0,
          sloped(&Sum<Cases>::deepest)};
}

Sum<Cases> Line::starting_sum(const Flags& backwards, Remarks* remarks) {
  if (!fluid.may_yield && !has_pump && !ends && !change) return {};
  Developed<Cases> few[kFewBores];
  Developed<Cases>* const flows = bore_count() <= kFewBores ? few : room_for_flows<Cases>();
  for (int k = 0; k < bore_count() && !change; ++k) {
    flows[k].speed = kLeastSpeed;
    bores[k].starting_flow(flows[k].flow);
  }
  Remarks unused;
  // A line that cools has run before it stood, and its dose with it.
  const Departure<Cases> departure{
      0.0, backwards, {}, change ? dosing() : nullptr, {dosing_ ? Cases(dosing_->dose) : 0.0},
      true};
  Sum<Cases> sum = walk<Cases>(flows, departure, remarks && change ? *remarks : unused);
  if (!change) sum.loss = select(fluid.yield_stress > 0.0, sum.loss, 0.0);
  sum.kinetic = 0.0;
  return sum;
}

void Line::develop(int place, Developed<Cases>& developed, const Cases& rate, bool at_rest,
                   Remarks& remarks) {
  Bore& bore = bore_at(place);
  developed.speed = at_rest ? kLeastSpeed : rate * bore.per_area;
  bore.forget();
  at_rest ? bore.starting_flow(developed.flow)
          : bore.flow(developed.flow, developed.speed, {}, remarks);
}

void Line::add(int place, Sum<Cases>& sum, const Stream<Cases>& stream) const {
  add_any(elements_[place].element, sum, stream);
}

Arrival Line::arrival(int place, const Stream<Cases>& stream) {
  const Flow<Cases>& flow = stream.flow;
  const LocalLaw wall = bore_at(place).local_law(flow);
  Arrival found{0.0,
                1.0 / flow.per_re,
                0.0,
                flow.index,
                flow.progress,
                stream.share(),
                stream.carried.dose,
                flow.wall_rate,
                wall.re,
                wall.index,
                fluid.density,
                stream.rate,
                flow.progress};
  visit(place, [&](const auto& element) {
    found.speed = element.speed(stream), found.friction = element.friction(stream);
    found.duty = element.duty(stream);
  });
  return found;
}

Passengers<Cases> Line::leaving(const Flags& backwards) const {
  const Passengers<Cases>&ahead = trails_[0].leaving, &astern = trails_[1].leaving;
  return {select(backwards, astern.dose, ahead.dose),
          select(backwards, astern.temperature, ahead.temperature)};
}

template <class T>
Sum<T> Line::walk(const Developed<T>* flows, const Departure<T>& departure, Remarks& remarks) {
  const bool order_matters = departure.dosing || ends || observer || change;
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
  const auto pass = [&](const Placed& placed, Sum<T>& sum, Gauge<T>* gauge) {
    add_any(placed.element, sum,
            stream_of(flows[placed.bore], departure.rate, departure, carried, remarks, gauge));
  };

  Sum<T> sum;
  Trail& trail = trails_[reversed];
  const int count = element_count(), first = reversed ? count - 1 : 0, step = reversed ? -1 : 1;
  if (!ends && !shown && !change) {
    for (int k = 0; k < count; ++k) pass(elements_[first + k * step], sum, nullptr);
    if (departure.dosing) trail.leaving.dose = value_of(carried.dose);
    return sum;
  }

  if constexpr (!kHasSlope<T>) {
    const Flags& backwards = departure.backwards;
    if (change) change->set_out(departure, reversed, carried);
    if (shown) shown->set_out(reversed, reversed ? backwards : !backwards, carried);
  }
  std::optional<Arrival> report;
  T fallen = 0.0;
  for (int k = 0; k < count; ++k) {
    const int place = first + k * step;
    const Placed& placed = elements_[place];
    Sum<T> own;
    Gauge<T> gauge{reversed, shown && shown->wants_points ? shown : nullptr, {}};
    Gauge<T>* const followed = ends ? &gauge : nullptr;
    if constexpr (!kHasSlope<T>) {
      if (shown) report.emplace();
      if (change) {
        change->pass({place, reversed, departure, carried, own, followed,
                      shown ? &*report : nullptr, remarks});
      } else if (shown) {
        report = arrival(
            place, stream_of(flows[placed.bore], departure.rate, departure, carried, remarks));
      }
    }
    if (!change) pass(placed, own, followed);
    if (followed && !pipe_at(place)) {
      const T onwards = own.kinetic - own.gain;
      gauge.reach(own.loss + (reversed ? -onwards : onwards), carried);
    }
    const Leg<T>& leg = gauge.leg;
    sum.add(own), sum.deepest = max(sum.deepest, fallen + leg.deepest), fallen = fallen + leg.fall;
    if (!trail.legs.empty()) {
      trail.legs[place] = {value_of(leg.fall), value_of(leg.deepest), leg.above_end,
                           leg.above_later};
    }
    if constexpr (!kHasSlope<T>) {
      if (shown) shown->pass_element(place, *report, own, leg);
    }
  }
  if (change) change->restore();
  trail.fall = value_of(fallen), trail.deepest = value_of(sum.deepest);
  trail.leaving = {value_of(carried.dose), carried.temperature};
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
    // A forward flow towards a known outlet runs slack instead.
    if (ends->inlet || reversed)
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
