#include "line/line.hpp"

namespace rheoduct::RHEODUCT_ISA {

Line::Line(const Record& line)
    : fluid(line),
      static_head(line, "static_head", 0),
      has_pump(line.integer("has_pump")),
      has_step(line.integer("has_step")),
      inlet_(line.integer("inlet_bore")),
      outlet_(line.integer("outlet_bore")) {
  if (fluid.is_dosed) dosing_.emplace(line.part("polymer").part("dosing"));
  const int bore_total = line.count("bores"), element_total = line.count("elements");
  bores.reserve(bore_total), elements_.reserve(element_total);
  for (int k = 0; k < bore_total; ++k) bores.emplace_back(line.part("bores", k), line, fluid);

  first_of_bore_.assign(bore_total + 2, 0);
  for (int k = 0; k < element_total; ++k) {
    const Record& element = line.part("elements", k);
    const Surroundings around{bores.at(element.integer("bore")), bores.data(), fluid, dosing_};
    elements_.push_back({make_chosen<elements::AnyElement>(element, "kind", element, around)});
    ++first_of_bore_[element.integer("bore") + 2];
  }
  for (int k = 2; k < bore_total + 2; ++k) first_of_bore_[k] += first_of_bore_[k - 1];
  by_bore_.resize(element_total);
  for (int k = 0; k < element_total; ++k) {
    by_bore_[first_of_bore_[line.part("elements", k).integer("bore") + 1]++] = k;
  }
  first_of_bore_.pop_back();
  if (dosing_) doses_.resize(2 * element_total);
}

void Line::update(CaseReader<Cases>& reader) {
  const bool fluid_changed = fluid.update(reader);
  const bool dosing_changed = dosing_ && dosing_->update(reader);
  RHEODUCT_ISA::update(reader, static_head);
  for (Bore& bore : bores) bore.update(reader, fluid_changed);
  for (Placed& placed : elements_) {
    std::visit([&](auto& element) { element.update(reader, dosing_changed); }, placed.element);
  }
  if (dosing_) carry_doses();
}

void Line::carry_doses() {
  const int count = element_count();
  for (int backwards = 0; backwards < 2; ++backwards) {
    Dose dose;
    for (int k = 0; k < count; ++k) {
      const int place = backwards ? count - 1 - k : k;
      doses_[2 * place + backwards] = dose;
      std::visit([&](const auto& element) { element.carry(dose); }, elements_[place].element);
    }
  }
}

void Line::forget() {
  if (fluid.direct) return;
  for (Bore& bore : bores) bore.forget();
}

void Line::resize(const Cases& diameter) {
  for (Bore& bore : bores) bore.resize(diameter);
}

Cases Line::acceleration() const {
  const auto at = [&](int bore) { return bore < 0 ? Cases(0.0) : square(bores[bore].per_area); };
  return at(outlet_) - at(inlet_);
}

double Line::nanoseconds() const {
  double bore = fluid.direct ? 6 : fluid.closed_form ? 100 : 250;
  if (fluid.direct && (fluid.has_polymer || !fluid.newtonian)) bore = 24;
  return bore * bore_count() + element_count() * (dosing_ ? 4 : 1);
}

template <class T>
Sum<T> Line::sum(const T& rate, const Flags& backwards, const Trial& trial, Remarks& remarks) {
  Sum<T> sum;
  for (int k = 0; k < bore_count(); ++k) {
    Bore& bore = bores[k];
    const T speed = growing<T>(value_of(rate) * bore.per_area, 1 - trial.of_diameter);
    Flow<T> flow;
    bore.flow(flow, speed, trial, remarks);
    if constexpr (kHasSlope<T>) sum.margin = min(sum.margin, flow.margin);
    Stream<T> stream{flow, rate, speed, backwards, trial, remarks, dosing(), 0.0};
    visit_bore(k, stream, dosing_ ? T(dosing_->dose) : T(0.0),
               [&](const auto& element, int) RHEODUCT_INLINE_LAMBDA { element.add(sum, stream); });
  }
  if (accelerates()) {
    const Cases gained = 0.5 * acceleration() * square(value_of(rate));
    sum.kinetic = sum.kinetic + growing<T>(gained, 2 - 2 * trial.of_diameter);
    if constexpr (kHasSlope<T>) {
      sum.recoverable = sum.recoverable + max(select(backwards, gained, -gained), 0.0);
    }
  }
  return sum;
}

template Sum<Cases> Line::sum(const Cases&, const Flags&, const Trial&, Remarks&);
template Sum<Sloped> Line::sum(const Sloped&, const Flags&, const Trial&, Remarks&);

Sum<Cases> Line::starting_sum(const Flags& backwards) {
  Sum<Cases> sum;
  if (!fluid.may_yield) {
    for (int k = 0; has_pump && k < bore_count(); ++k)
      visit_elements(k, [&](const auto& element) { element.add_at_rest(sum.gain); });
    return sum;
  }
  const Cases rate = 0.0, speed = kLeastSpeed;
  const Trial trial;
  Remarks unused;
  for (int k = 0; k < bore_count(); ++k) {
    Flow<Cases> flow;
    bores[k].starting_flow(flow);
    Stream<Cases> stream{flow, rate, speed, backwards, trial, unused, nullptr, 0.0};
    visit_elements(k, [&](const auto& element) { element.add(sum, stream); });
  }
  sum.loss = select(fluid.yield_stress > 0.0, sum.loss, 0.0), sum.kinetic = 0.0;
  return sum;
}

}  // namespace rheoduct::RHEODUCT_ISA
