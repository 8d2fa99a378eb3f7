#include "surge/response.hpp"

#include <stdexcept>

namespace rheoduct::RHEODUCT_ISA::surge {

Losses::Losses(const Conditions& conditions) : count(conditions.ratios.size) {
  if (count > kMostSamples) throw std::logic_error("too many samples of a loss");
  for (int k = 0; k < count; ++k) at[0][k] = at[1][k] = 0.0;
}

void Losses::add(const Record& part, int zone, const Lanes& weight, const Batch& batch) {
  const bool differ = part.has("backward");
  const Table forward = part.table("forward"), backward = differ ? part.table("backward") : forward;
  if (differ) sides = 2;
  for (int k = 0; k < count; ++k) {
    const Lanes ahead = batch.read(forward, zone * count + k);
    at[0][k] = fma(weight, ahead, at[0][k]);
    at[1][k] = fma(weight, differ ? batch.read(backward, zone * count + k) : ahead, at[1][k]);
  }
}

void Curve::fit(const Lanes* sizes, const Lanes* values, int count) {
  Lanes slopes[Losses::kMostSamples];
  slopes[0] = 0.0;
  for (int k = 1; k < count; ++k)
    slopes[k] = (values[k] - values[k - 1]) / max(sizes[k] - sizes[k - 1], 1e-300);
  for (int lane = 0; lane < kLanes; ++lane) {
    int k = 0;
    const auto value_at = [&](double size) {
      while (sizes[k].lane(lane) < size) ++k;
      return values[k].lane(lane) + slopes[k].lane(lane) * (size - sizes[k].lane(lane));
    };
    double *piece = pieces_[lane], size = kLeast, value = value_at(size);
    while (size < kMost) {
      const double width = size / kPerOctave, per_width = 1 / width;
      for (int j = 0; j < kPerOctave; ++j, size += width) {
        const double next = value_at(size + width), slope = (next - value) * per_width;
        *piece++ = value - slope * size, *piece++ = slope;
        value = next;
      }
    }
  }
}

Response::Response(const Lanes& impedance, const Losses& losses, const Conditions& conditions) {
  const Lanes* const forward = losses.at[0];
  const Lanes steady =
      fma(impedance, conditions.unit_flow, forward[conditions.unit_sample] - forward[0]);
  band = {select(forward[0] > 1e-16 * steady, forward[0], 0.0), (1 - Curve::kLeast) / steady};
  Losses rates(conditions);
  for (int k = 1; k < losses.count; ++k)
    rates.at[0][k] = rates.at[1][k] = conditions.unit_flow * conditions.ratios.data[k];
  flows = curves_of(rates, impedance, losses, conditions);
}

Curves Response::curves_of(const Losses& part, const Lanes& impedance, const Losses& whole,
                           const Conditions& conditions) const {
  Curves curves;
  for (int side = 0; side < whole.sides; ++side) {
    const Lanes *const loss = whole.at[side], *const values = part.at[side];
    const int last = whole.count - 1;
    Lanes sizes[Losses::kMostSamples], ratios[Losses::kMostSamples], excess = 1e-200;
    for (int k = 0; k < last; ++k) {
      const Lanes flow = conditions.unit_flow * conditions.ratios.data[k + 1];
      // Near the speed of sound, a widening would recover more than the impedance takes.
      excess = max(fma(impedance, flow, loss[k + 1] - loss[0]), 1.000001 * excess);
      sizes[k] = fma(excess, band.scale, Curve::kLeast);
      ratios[k] = (values[k + 1] - values[0]) / excess;
    }
    sizes[last] = 1e300, ratios[last] = ratios[last - 1];
    curves.of_side[side].reset(new Curve);
    curves.of_side[side]->fit(sizes, ratios, whole.count);
  }
  return curves;
}

}  // namespace rheoduct::RHEODUCT_ISA::surge
