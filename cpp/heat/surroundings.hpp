// What lies around a pipe, and the heat that a metre of it conducts there.
#pragma once

#include <optional>
#include <vector>

#include "numerics/dual.hpp"
#include "runtime/cases.hpp"

namespace rheoduct::RHEODUCT_ISA {

class Surroundings {
 public:
  explicit Surroundings(const Record& from) : temperature_(from, "temperature", 300) {
    const auto read = [&](std::optional<Parameter<Cases>>& parameter, const char* name) {
      if (from.has(name)) parameter.emplace(from, name);
    };
    read(gradient_, "gradient"), read(overall_, "overall_coefficient");
    read(outside_, "outside_coefficient"), read(depth_, "burial_depth");
    read(soil_, "soil_conductivity");
    if (from.has("offsets")) offsets_ = from.table("offsets");
    for (int k = 0; from.has("layers") && k < from.count("layers"); ++k) {
      const Record& layer = from.part("layers", k);
      layers_.push_back({{layer, "thickness"}, {layer, "conductivity"}});
    }
  }

  void update(CaseReader<Cases>& reader) {
    RHEODUCT_ISA::update(reader, temperature_);
    for (auto* given : {&gradient_, &overall_, &outside_, &depth_, &soil_}) {
      if (*given) RHEODUCT_ISA::update(reader, **given);
    }
    for (Layer& layer : layers_) RHEODUCT_ISA::update(reader, layer.thickness, layer.conductivity);
  }

  // Whether the temperature is linear only from one point of the terrain to the next.
  bool follow_terrain() const { return gradient_ || offsets_.size > 0; }
  // At a point that is counted from the pipe's inlet, and lies so high above it.
  Cases temperature(std::ptrdiff_t point, const Cases& height) const {
    const Cases own = temperature_ + (offsets_.size > 0 ? offsets_.data[point] : 0.0);
    return gradient_ ? own - *gradient_ * height : own;
  }

  // Otherwise the conductance leaves out the film inside, which is then to be computed.
  bool include_film() const { return overall_.has_value(); }

  // In W/(m K). The layers lie on the round pipe that has this wetted perimeter.
  Cases conductance(const Cases& perimeter) const {
    if (overall_) return *overall_ * perimeter;
    Cases diameter = perimeter * (1 / kPi), resistance = 1e-30;
    for (const Layer& layer : layers_) {
      const Cases outer = fma(2.0, layer.thickness, diameter);
      resistance = resistance + ln(outer / diameter) / layer.conductivity, diameter = outer;
    }
    if (outside_) return 2 * kPi / (resistance + 2.0 / (diameter * *outside_));
    const Cases ratio = max(2.0 * *depth_ / diameter, 1.0);
    return 2 * kPi / (resistance + ln(ratio + sqrt(fma(ratio, ratio, -1.0))) / *soil_);
  }

 private:
  struct Layer {
    Parameter<Cases> thickness, conductivity;
  };

  Parameter<Cases> temperature_;
  std::optional<Parameter<Cases>> gradient_, overall_, outside_, depth_, soil_;
  std::vector<Layer> layers_;
  Table offsets_{};  // From `temperature_`, at each point of a survey.
};

}  // namespace rheoduct::RHEODUCT_ISA
