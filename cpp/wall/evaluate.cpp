#include "wall/evaluate.hpp"

#include "wall/bore.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

// With a slope, that is in ln V.
template <class T>
T wall_stress(const LineFluid& fluid, Bore& bore, const Cases& speed, const Cases& drag_reduction,
              Remarks& remarks) {
  Flow<T> flow;
  bore.flow(flow, growing<T>(speed, 1.0), {}, remarks);
  T f = flow.f;
  if (fluid.is_dosed) {
    const T weight = min(drag_reduction / flow.most_gain, T(1.0));
    remarks.add(kBeyondLaw, flow.saturated_outside & (value_of(weight) >= 1.0) &
                                (value_of(flow.progress) > 0.0));
    f = f - weight * max(f - flow.saturated_f, T(0.0));
  }
  return f * flow.speed * flow.speed * (0.125 * fluid.density);
}

}  // namespace

RHEODUCT_EVALUATE_WALL {
  LineFluid fluid(job);
  Bore bore(job.part("bore"), job, fluid);
  Parameter<Cases> velocity(job, "velocity"), drag_reduction(job, "drag_reduction", 0);

  CaseReader<Cases> reader;
  for (const std::ptrdiff_t end = first + count; first < end; first += Cases::kLanes) {
    reader.move_to(first, end - first < Cases::kLanes ? end - first : Cases::kLanes);
    update(reader, velocity, drag_reduction);
    bore.update(reader, fluid.update(reader));
    bore.forget();
    Remarks remarks;
    remarks.unanswered = abs(velocity) > kLargestSpeed;
    // A bore holds a speed of kLeastSpeed constant, which would lose the slope at rest.
    const Cases speed = select(remarks.unanswered, 1.0, max(abs(velocity), 2 * kLeastSpeed));
    Cases stress;
    if (results[1]) {
      const Sloped found = wall_stress<Sloped>(fluid, bore, speed, drag_reduction, remarks);
      stress = found.value;
      reader.write(results[1], select(remarks.unanswered, kNaN, found.slope / speed));
    } else {
      stress = wall_stress<Cases>(fluid, bore, speed, drag_reduction, remarks);
    }
    // Below the least speed, the stress falls linearly to zero.
    reader.write(results[0], select(remarks.unanswered, kNaN, stress * (velocity / speed)));
    const std::uint64_t present = ~std::uint64_t{0} >> (64 - reader.count());
    remarks.add_to(tally, present & ~reader.missing.bits(), stress);
  }
}

}  // namespace rheoduct::RHEODUCT_ISA
