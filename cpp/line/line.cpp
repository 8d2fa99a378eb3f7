#include "line/line.hpp"

namespace rheoduct::RHEODUCT_ISA {

Ends::Ends(const Record& from) : vapour(from, "vapour_pressure", 0) {
  if (from.has("inlet_pressure")) inlet.emplace(from, "inlet_pressure", kAtmosphere);
  if (from.has("outlet_pressure")) outlet.emplace(from, "outlet_pressure", kAtmosphere);
}

void Ends::update(CaseReader<Cases>& reader) {
  RHEODUCT_ISA::update(reader, vapour);
  if (inlet) RHEODUCT_ISA::update(reader, *inlet);
  if (outlet) RHEODUCT_ISA::update(reader, *outlet);
}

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
  if (line.has("solids")) slurry.emplace(line.part("solids"), bores);

  first_of_bore_.assign(bore_total + 2, 0);
  for (int k = 0; k < element_total; ++k) {
    const Record& element = line.part("elements", k);
    const int bore = element.integer("bore");
    const Setting around{bores.at(bore), bores.data(), fluid, dosing_,
                         slurry ? &slurry->beds[bore] : nullptr};
    elements_.push_back(
        {make_chosen<elements::AnyElement>(element, "kind", element, around), bore});
    ++first_of_bore_[bore + 2];
  }
  for (int k = 2; k < bore_total + 2; ++k) first_of_bore_[k] += first_of_bore_[k - 1];
  by_bore_.resize(element_total);
  for (int k = 0; k < element_total; ++k) by_bore_[first_of_bore_[elements_[k].bore + 1]++] = k;
  first_of_bore_.pop_back();

#ifndef RHEODUCT_NARROW_COPY_OF  // A line that is kept for single cases has one fluid.
  if (line.has("heat")) change = follow_temperature(*this, line);
  if (line.has("batches")) change = follow_batches(*this, line);
#endif
  if (!line.has("ends")) return;
  ends.emplace(line.part("ends"));
  if (line.part("ends").integer("inspects_elements")) {
    for (Trail& trail : trails_) trail.legs.resize(element_total);
  }
}

void Line::update(CaseReader<Cases>& reader) {
  if (change) change->update(reader);
  const bool fluid_changed = fluid.update(reader);
  const bool dosing_changed = dosing_ && dosing_->update(reader);
  RHEODUCT_ISA::update(reader, static_head);
  if (ends) ends->update(reader);
  for (Bore& bore : bores) bore.update(reader, fluid_changed);
  if (slurry) slurry->update(reader, fluid, fluid_changed);
  for (Placed& placed : elements_) {
    std::visit([&](auto& element) { element.update(reader, dosing_changed); }, placed.element);
  }
}

void Line::follow_fluid(CaseReader<Cases>& locals, int place) {
  fluid.update(locals);
  if (dosing_) dosing_->update(locals);
  bore_at(place).update(locals, true);
  if (pipe_at(place)) return;
  std::visit([&](auto& element) { element.update(locals, false); }, elements_[place].element);
}

void Line::follow_fluid(CaseReader<Cases>& locals) {
  follow_fluid(locals, 0);
  for (Bore& bore : bores) {
    if (&bore != &bore_at(0)) bore.update(locals, true);
  }
}

void Line::prepare_reports() {
  for (Bore& bore : bores) bore.wants_share = bore.wants_wall_rate = bore.wants_laminar = true;
}

void Line::forget() {
  if (fluid.direct) return;
  for (Bore& bore : bores) bore.forget();
}

void Line::resize(const Cases& diameter) {
  for (Bore& bore : bores) bore.resize(diameter);
  if (slurry) slurry->resize();
  if (change) change->resize(diameter);
}

Cases Line::acceleration() const {
  const auto at = [&](int bore) { return bore < 0 ? Cases(0.0) : square(bores[bore].per_area); };
  return at(outlet_) - at(inlet_);
}

double Line::nanoseconds() const {
  double bore = fluid.direct ? 6 : fluid.closed_form ? 100 : 250;
  if (fluid.direct && (fluid.has_polymer || !fluid.newtonian)) bore = 24;
  if (slurry) bore += 15;
  if (change) return 30 * bore * element_count();
  return bore * bore_count() + element_count() * (dosing_ || ends ? 4 : 1);
}

}  // namespace rheoduct::RHEODUCT_ISA
