// The solver's only view of the fluid models, compiled once for each instruction set.
#include "duct/curve.hpp"
#include "fluids/flow_curve.hpp"
#include "numerics/root.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

using V = Vec<4>;

V read(const double* values, int count) {
  return V::load(reinterpret_cast<const char*>(values), sizeof(double), count);
}

RHEODUCT_INLINE void write(V lanes, double* values, int count) {
  lanes.store(reinterpret_cast<char*>(values), sizeof(double), count);
}

class Listed : public duct::Formula {
 public:
  Listed(const Record& fluid, std::ptrdiff_t index) : curve_(fluid) { curve_.broadcast(index); }

  void viscosities(double unit_rate, double scale, double* values, double* slopes,
                   int count) const override {
    const double ln_unit = scalar::log(unit_rate);
    const auto fill = [&](const auto& model, auto yields) {
      for (int first = 0; first < count; first += V::kLanes) {
        const int used = count - first < V::kLanes ? count - first : V::kLanes;
        const V squared = read(values + first, used), rate = unit_rate * sqrt(squared);
        const auto point = model.at({rate, fma(0.5, log_normal(squared), ln_unit)});
        // The slope of a curve with a yield stress has needed the stress already.
        write(scale * (yields ? point.stress / rate : point.viscosity), values + first, used);
        write(point.slope - 1.0, slopes + first, used);
      }
    };
    curve_.visit([&](const auto& model) {
      any(model.yield_stress() > 0.0) ? fill(model, std::true_type{})
                                      : fill(model, std::false_type{});
    });
  }

  void invert(double typical_rate, double* values, int count) const override {
    const double start = scalar::log(typical_rate);
    for (int first = 0; first < count; first += V::kLanes) {
      const int used = count - first < V::kLanes ? count - first : V::kLanes;
      const V stress = read(values + first, used);
      const auto rigid = stress <= yield_stress();
      const auto surplus = [&](const V& ln_rate) {
        const CurvePoint<V> point = at(ln_rate);
        return Residual<V>{log(point.stress / stress), point.slope, 1e-8};
      };
      // A stress that is not reached so far down belongs to a rate of next to nothing.
      const Root<V> root = rising_root<V>(surplus, start, start - 100, kInfinity, rigid);
      write(select(rigid | (root.last <= start - 100), 0.0, exp(root.x())), values + first, used);
    }
  }

  double yield_stress() const override {
    return curve_.visit([](const auto& model) { return model.yield_stress().lane(0); });
  }

 private:
  CurvePoint<V> at(const V& ln_rate) const {
    const auto rate = Rate<V>::of_log(ln_rate);
    return curve_.visit([&](const auto& model) { return model.at(rate); });
  }

  FlowCurve<V> curve_;
};

}  // namespace

RHEODUCT_NEW_FORMULA { return new Listed(fluid, index); }

}  // namespace rheoduct::RHEODUCT_ISA
