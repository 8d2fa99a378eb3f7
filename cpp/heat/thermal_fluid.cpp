#include "heat/thermal_fluid.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

// ASTM D341's Z less 0.7, of a kinematic viscosity in cSt.
template <class T>
T walther(const T& nu) {
  return nu + expo(-1.47 - nu * (1.84 + 0.51 * nu));
}

Cases centistokes(const Cases& z) {
  const Flags thin = z < 7.0;
  if (!any(thin)) return z;
  Cases nu = z;
  for (int steps = 0; steps < 6; ++steps) {
    const Dual<Cases> at = walther(Dual<Cases>{nu, 1.0});
    nu = nu - (at.value - z) / at.slope;
  }
  return select(thin, nu, z);
}

}  // namespace

ThermalFluid::ThermalFluid(const Record& from)
    : temperature(from, "temperature", 300),
      conductivity(from, "conductivity"),
      measured(from.table("measured")),
      heat_capacity_(from, "heat_capacity", 1e3),
      values_(from.count("locals"), 1.0),
      beyond_(measured.size - 2) {
  constexpr const char* laws[] = {"linear", "arrhenius", "astm_d341", "logarithm", "parabolic"};
  for (int k = 0; k < from.count("locals"); ++k) {
    const Record& part = from.part("locals", k);
    int law = 0;
    while (law <= kParabolic && !part.says("law", laws[law])) ++law;
    if (law > kParabolic) part.refuse("law");
    Local local{Law(law), part.number("least"), part.number("most"), {}, {}};
    const int count = law == kParabolic ? 2 * measured.size - 1 : measured.size;
    for (int j = 0; j < count; ++j) local.samples.emplace_back(part.part("samples", j), "value");
    local.levels.resize(count);
    locals_.push_back(local);
  }
}

void ThermalFluid::update(CaseReader<Cases>& reader) {
  RHEODUCT_ISA::update(reader, temperature, conductivity);
  if (RHEODUCT_ISA::update(reader, heat_capacity_)) per_heat_capacity = 1.0 / heat_capacity_;
  for (Local& local : locals_) {
    bool changed = local.law == kWalther;  // It follows the density too.
    for (Parameter<Cases>& sample : local.samples) changed |= RHEODUCT_ISA::update(reader, sample);
    if (changed) find_levels(local);
  }
}

void ThermalFluid::find_levels(Local& local) const {
  local.has_zeros = false;
  for (std::size_t k = 0; k < local.samples.size(); ++k) {
    Cases level = local.samples[k];
    if (local.law == kArrhenius) {
      local.has_zeros |= any(level == 0.0);
      level = ln(max(level, kTiny));
    } else if (local.law == kWalther) {
      level = ln(ln(walther(1e6 * level / locals_[0].samples[k]) + 0.7));
    } else if (local.law == kLogarithm) {
      level = expo(level);
    }
    local.levels[k] = level;
  }
}

void ThermalFluid::move_to(const Cases& kelvin) {
  const double* const knots = measured.data;
  int passed = 0;
  Cases low = knots[0], high = knots[1], per_width = 1 / (knots[1] - knots[0]);
  for (; passed < measured.size - 2; ++passed) {
    const Flags beyond = beyond_[passed] = kelvin > knots[passed + 1];
    if (!any(beyond)) break;
    low = select(beyond, knots[passed + 1], low), high = select(beyond, knots[passed + 2], high);
    per_width = select(beyond, 1 / (knots[passed + 2] - knots[passed + 1]), per_width);
  }
  // Of the interval that each lane lies in.
  const auto pick = [&](const auto* entries, int stride = 1) RHEODUCT_INLINE_LAMBDA {
    Cases chosen = entries[0];
    for (int k = 0; k < passed; ++k) chosen = select(beyond_[k], entries[(k + 1) * stride], chosen);
    return chosen;
  };
  const auto between = [&](const auto* entries, const Cases& share) RHEODUCT_INLINE_LAMBDA {
    const Cases first = pick(entries);
    return fma(pick(entries + 1) - first, share, first);
  };
  const Cases share = (kelvin - low) * per_width;

  for (std::size_t k = 0; k < locals_.size(); ++k) {
    const Local& local = locals_[k];
    const Cases* const levels = local.levels.data();
    Cases value;
    switch (local.law) {
      case kLinear:
        value = between(levels, share);
        break;
      case kArrhenius:
        value = bounded_exp(between(levels, share * high * reciprocal(kelvin)));
        if (const auto* samples = local.samples.data(); local.has_zeros) {
          value =
              select(min(pick(samples), pick(samples + 1)) == 0.0, between(samples, share), value);
        }
        break;
      case kWalther:
        value = expo(expo(between(levels, ln(kelvin / low) / ln(high / low))));
        value = 1e-6 * values_[0] * centistokes(value - 0.7);
        break;
      case kLogarithm:
        value = ln(max(between(levels, share), kTiny));
        break;
      case kParabolic: {
        const Cases a = pick(levels, 2), b = pick(levels + 1, 2), c = pick(levels + 2, 2);
        value = fma(share, fma(2.0 * (share - 1.0), a + c - 2.0 * b, c - a), a);
      }
    }
    values_[k] = clamp(value, local.least, local.most);
  }
}

}  // namespace rheoduct::RHEODUCT_ISA
