#include "sections/evaluate.hpp"

#include "runtime/cases.hpp"
#include "sections/series.hpp"

namespace rheoduct::RHEODUCT_ISA {

RHEODUCT_EVALUATE_SERIES {
  using V = Vec<2>;
  Parameter<V> ln_rate(job, "ln_rate"), ln_stress(job, "ln_stress"), index(job, "index"),
      index_slope(job, "index_slope");

  CaseReader<V> reader;
  SectionSeries<V> law(job);
  for (std::ptrdiff_t at = first, end = first + count; at < end; at += V::kLanes) {
    reader.move_to(at, end - at < V::kLanes ? static_cast<int>(end - at) : V::kLanes);
    law.update(reader);
    update(reader, ln_rate, ln_stress, index, index_slope);
    if (!results[1]) {
      reader.write(results[0], law.at<0>(ln_rate, ln_stress, index, index_slope).value);
      continue;
    }
    const Correction<V> c = law.at(ln_rate, ln_stress, index, index_slope);
    reader.write(results[0], c.value);
    reader.write(results[1], c.slope);
    reader.write(results[2], c.curvature);
  }
}

}  // namespace rheoduct::RHEODUCT_ISA
