// Developed flow of any fluid in any section: the regime, its law, and the friction factor.
#pragma once

#include "friction/darcy.hpp"
#include "friction/deborah.hpp"
#include "friction/polymeric.hpp"
#include "friction/seyer_metzner.hpp"
#include "kernels/cases.hpp"
#include "kernels/laminar.hpp"
#include "kernels/root.hpp"

namespace rheoduct::RHEODUCT_ISA {

struct FluidCases {
  FluidModel model;
  bool power_law, newtonian;
  Polymer polymer;
  FluidParameters<Cases> curve;
  Cases per_scale, density, polymer_scale, slope_increment;
  Cases polymer_factor;  // u* at the onset; or ln(θⁿ ρ / 2K), with which De follows from φ V².
  Transition<Cases> transition;  // Of a power-law fluid.

  // Tells whether the density or the flow curve has changed.
  bool update(const LineSpec& line, LineCaseReader& reader) {
    model = line.model, power_law = line.power_law, polymer = line.polymer;
    bool changed = reader.update(curve.n, line.fluid.n);
    if (changed) {
      newtonian = power_law && all(curve.n == 1.0);
      transition = Transition<Cases>(curve.n);
    }
    changed |= reader.update(curve.scale, line.fluid.scale);
    changed |= reader.update(curve.shape, line.fluid.shape);
    changed |= reader.update(curve.floor, line.fluid.floor, 0);
    changed |= reader.update(density, line.density);
    if (changed) per_scale = 1.0 / curve.scale;

    reader.update(slope_increment, line.slope_increment);
    if (reader.update(polymer_scale, line.polymer_scale) || changed) {
      if (polymer == Polymer::kOnset) polymer_factor = sqrt(polymer_scale * reciprocal(density));
      if (polymer == Polymer::kRelaxation) {
        polymer_factor = fma(curve.n, log(polymer_scale), log(0.5 * density * per_scale));
      }
    }
    return changed;
  }

  // Where n′ climbs steeply with the stress, just above a yield stress or on the way to a second
  // plateau, Dodge and Metzner's law would let the loss fall as the flow rises. This floor under
  // its n′ prevents that; it lies at or below the law's checked range.
  Cases least_turbulent_index() const {
    if (model == FluidModel::kHerschelBulkley) return kLeastCheckedIndex * min(curve.n, 1.0);
    return select(curve.floor > 0.0, kLeastCheckedIndex - curve.n, 0.0);
  }
};

struct PipeFlow {
  Cases re;      // 64 / f of laminar flow at this speed
  Cases law_re;  // The same, unless K′ and n′ differ at the turbulent wall stress.
  Cases f;
  Cases index;     // n′
  Cases progress;  // From 0 in laminar flow to 1 in turbulent flow; exact if `wants_share`.
  Cases share;     // Of maximum drag reduction, if `wants_share`.
  Flags outside;   // Of the law's checked range.
};

class PipeCases {
 public:
  Cases diameter, per_diameter, relative_roughness;
  bool wants_share;

  // Tells whether the diameter has changed.
  bool update(const PipeSpec& pipe, const FluidCases& fluid, bool fluid_changed,
              LineCaseReader& reader) {
    spec_ = &pipe, fluid_ = &fluid, reader_ = &reader;
    if (pipe.terms > 0) {
      Cases first_term;  // Only its NaN matters here.
      reader.update(first_term, pipe.series[0]);
      reader.update(offset_, pipe.offset);
      reader.update(scale_, pipe.scale);
    }
    const bool rougher = reader.update(roughness_, pipe.roughness, 0);
    const bool reshaped = reader.update(f_re_, pipe.f_re, 64);
    const bool resized = reader.update(diameter, pipe.diameter);
    if (reshaped) re_per_plain_re_ = 64.0 / f_re_;
    if (resized) {
      set_diameter(diameter);
      return true;
    }
    if (rougher) scale_roughness();
    if (reshaped || fluid_changed) scale_reynolds();
    return false;
  }

  void set_diameter(Cases hydraulic_diameter) {
    diameter = hydraulic_diameter;
    per_diameter = 1.0 / diameter;
    scale_roughness();
    scale_reynolds();
  }

  // `speed` is positive.
  RHEODUCT_INLINE PipeFlow at(Notes<Cases>& notes, Cases speed) const {
    return fluid_->power_law ? power_law_flow(notes, speed) : general_flow(notes, speed);
  }

  // The laminar curve of this section, for at_nominal_rate().
  struct SectionCurve {
    const PipeCases& pipe;
    LaminarCurve<Cases> round;
    LineLaminarPoint<Cases> at_wall_rate(Cases ln_rate) const;
  };

 private:
  struct Turbulent {
    Cases f, share;
    Flags outside;
  };

  struct Reduced {
    Cases f;
    Cases dormant;  // The same law's f with no effect of the polymer.
    Flags outside;
  };

  // A trial wall stress of a fluid whose K′ and n′ vary.
  struct Wall {
    Cases ln_shear_rate;
    Cases ln_re_gain;  // ln of the law's Re over that of laminar flow
  };

  void scale_roughness() { relative_roughness = min(roughness_ * per_diameter, 0.5); }

  void scale_reynolds() {
    if (!fluid_->power_law) return;
    Cases length_factor = diameter;
    if (!fluid_->newtonian) {
      length_factor = select(fluid_->curve.n == 1.0, diameter, pow(diameter, fluid_->curve.n));
    }
    re_at_unit_speed_ = fluid_->density * length_factor * re_per_plain_re_ * fluid_->per_scale;
  }

  RHEODUCT_INLINE PipeFlow power_law_flow(Notes<Cases>& notes, Cases speed) const {
    const Cases n = fluid_->curve.n;
    const Transition<Cases>& transition = fluid_->transition;
    Cases re = re_at_unit_speed_ * speed;
    if (!fluid_->newtonian) {
      re = select(n == 1.0, re, re_at_unit_speed_ * exp((2.0 - n) * log_normal(speed)));
    }
    const Flags laminar = re <= transition.critical, early = re < transition.turbulent;
    if (all(laminar)) return {re, re, 64.0 / re, n, 0.0, 0.0, {}};

    const Cases law_re = max(re, transition.turbulent);
    if (fluid_->polymer == Polymer::kNone && !wants_share) {
      return {re,  re,  transition.join(re, viscous_law(notes, law_re, n)),   n,
              1.0, 0.0, outside_darcy_range(relative_roughness, n) & !laminar};
    }
    Cases progress = 1.0;
    if (any(early)) {
      progress = select(laminar, 0.0, select(early, transition.progress(re), 1.0));
      speed = select(early, speed * pow(law_re / re, 1.0 / (2.0 - n)), speed);
    }
    const Turbulent law = turbulent_law(notes, law_re, n, speed);
    return {re,
            re,
            transition.join(re, law.f),
            n,
            progress,
            law.share * progress,
            law.outside & !laminar};
  }

  RHEODUCT_INLINE Cases viscous_law(Notes<Cases>& notes, Cases re, Cases n) const {
    if (fluid_->newtonian) return turbulent_colebrook(re, relative_roughness);
    return inelastic_law(notes, re, n);
  }

  Cases inelastic_law(Notes<Cases>& notes, Cases re, Cases n) const;
  // `wall` is null for a power-law fluid.
  Turbulent turbulent_law(Notes<Cases>& notes, Cases re, Cases n, Cases speed,
                          const Wall* wall = nullptr) const;
  Reduced onset_law(Notes<Cases>& notes, Cases re, Cases speed, const Wall* wall) const;
  Reduced relaxation_law(Notes<Cases>& notes, Cases re, Cases n, Cases speed,
                         const Wall* wall) const;
  PipeFlow general_flow(Notes<Cases>& notes, Cases speed) const;

  const PipeSpec* spec_;
  const FluidCases* fluid_;
  LineCaseReader* reader_;
  Cases f_re_, re_per_plain_re_, roughness_, re_at_unit_speed_, offset_, scale_;
};

}  // namespace rheoduct::RHEODUCT_ISA
