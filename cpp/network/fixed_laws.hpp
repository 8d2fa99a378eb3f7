// Laws that are given as heads, and take no account of the fluid. EPANET's files have them.
#pragma once

#include "numerics/dual.hpp"
#include "runtime/cases.hpp"

namespace rheoduct::RHEODUCT_ISA {

// An emitter, a leak or a demand that follows the pressure: q = flow · (h / head)^exponent.
struct OutletLaw {
  Parameter<Cases> flow, head, exponent;

  explicit OutletLaw(const Record& from)
      : flow(from, "flow"), head(from, "head"), exponent(from, "exponent") {}

  void update(CaseReader<Cases>& reader) { RHEODUCT_ISA::update(reader, flow, head, exponent); }

  // With its slope in ln q.
  Dual<Cases> loss(const Cases& rate) const {
    const Cases power = 1.0 / exponent, lost = head * expo(power * ln(rate / flow));
    return {lost, power * lost};
  }
};

// A loss that runs straight between points, and on beyond the first and the last.
struct LossCurve {
  Table flows, losses;

  explicit LossCurve(const Record& from)
      : flows(from.table("flows")), losses(from.table("losses")) {}

  // With its slope in ln q.
  Dual<Cases> loss(const Cases& rate) const {
    Cases lost = 0.0, slope = 0.0;
    for (std::ptrdiff_t k = 0; k + 1 < flows.size; ++k) {
      const Flags reached = k == 0 ? !Flags{} : rate > flows.data[k];
      const double own =
          (losses.data[k + 1] - losses.data[k]) / (flows.data[k + 1] - flows.data[k]);
      lost = select(reached, (rate - flows.data[k]) * own + losses.data[k], lost);
      slope = select(reached, own, slope);
    }
    return {lost, slope * rate};
  }
};

}  // namespace rheoduct::RHEODUCT_ISA
