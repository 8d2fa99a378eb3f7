#include "fluids/evaluate.hpp"

#include "fluids/mooney.hpp"
#include "runtime/notes.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

// The point of the laminar curve at which ln Γ is `target`.
LaminarPoint at_nominal_rate(Notes<Cases>& notes, const FlowCurve<Cases>& curve, int power,
                             const Cases& target) {
  MooneyIntegral integral;
  LaminarPoint point;
  const auto surplus = [&](const Cases& ln_rate) {
    const auto full = MooneyIntegral::Accuracy::kFull;
    point = laminar_point(integral.at(curve, ln_rate, power, full, !Flags{}), ln_rate, power);
    return Residual<Cases>{point.ln_nominal_rate.value - target, point.ln_nominal_rate.slope, 1e-8};
  };
  const Root<Cases> root = rising_root<Cases>(surplus, target + 0.15, -kInfinity, kInfinity);
  notes.unconverged(!root.found);
  point.ln_stress.value = point.ln_stress.after(root.step);
  point.index.value = point.index.after(root.step);
  return point;
}

}  // namespace

RHEODUCT_EVALUATE_FLUID {
  FlowCurve<Cases> curve(job.part("fluid"));
  const Column rates = job.column("rate");
  const bool wall = job.says("quantity", "wall"), stress = job.says("quantity", "stress");
  const bool slope = job.says("quantity", "slope");
  if (!(wall || stress || slope || job.says("quantity", "viscosity"))) job.refuse("quantity");
  const int power = wall ? job.integer("power") : 0;

  CaseReader<Cases> reader;
  for (const std::ptrdiff_t end = first + count; first < end; first += Cases::kLanes) {
    reader.move_to(first, end - first < Cases::kLanes ? end - first : Cases::kLanes);
    if (reader.changing()) curve.update(reader);
    const Cases signed_rate = reader.read(rates);
    Notes<Cases> notes(reader.count());
    const Flags infinite = abs(signed_rate) > kHuge;
    tally.invalid += notes.count(infinite);
    reader.missing = reader.missing | infinite;
    notes.keep_only(!reader.missing);
    const Cases rate = select(infinite, 1.0, abs(signed_rate));

    Cases result;
    if (wall) {
      const Flags at_rest = rate == 0.0;
      const auto point = at_nominal_rate(notes, curve, power, log(select(at_rest, 1e-100, rate)));
      result = select(at_rest, 0.0, exp(point.ln_stress.value));
      reader.write(results[1], point.index.value);
    } else {
      result = curve.visit([&](const auto& model) {
        const auto at = Rate<Cases>::of(rate);
        return stress ? model.at(at).stress : slope ? model.at(at).slope : model.at(at).viscosity;
      });
    }
    reader.write(results[0], wall || stress ? select(signed_rate < 0.0, -result, result) : result);
    notes.add_to(tally);
  }
}

}  // namespace rheoduct::RHEODUCT_ISA
