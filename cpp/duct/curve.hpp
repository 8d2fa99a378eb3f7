// A fluid's flow curve without dimensions. Shear rates are over V/D_h, and the viscosity is over
// its value at a rate that is typical of those that set the friction.
#pragma once

#include <memory>

#include "runtime/record.hpp"

namespace rheoduct::duct {

// One case of a model of fluids/list.hpp, built for one instruction set.
class Formula {
 public:
  virtual ~Formula();
  // Replaces squared rates, in units of `unit_rate`, by their viscosities times `scale`, and gives
  // d ln(viscosity) / d ln(rate).
  virtual void viscosities(double unit_rate, double scale, double* values, double* slopes,
                           int count) const = 0;
  // Replaces stresses in Pa by their shear rates in 1/s, which are sought from `typical_rate` on.
  virtual void invert(double typical_rate, double* values, int count) const = 0;
  virtual double yield_stress() const = 0;
};

#define RHEODUCT_NEW_FORMULA duct::Formula* new_formula(const Record& fluid, std::ptrdiff_t index)

// Shear rates are rounded off below this, where a power law's viscosity would be 0 or infinite.
inline constexpr double kLeastRest = 1e-8;

class Curve {
 public:
  // Case `index` of the fluid, which must outlive this. `nominal_rate` is V/D_h in 1/s.
  Curve(const Record& fluid, std::ptrdiff_t index, double nominal_rate);

  // Replaces squared shear rates by their viscosities, and gives d ln(viscosity) / d ln(rate).
  void viscosities(double* values, double* slopes, int count) const;
  // Replaces stresses in Pa by their shear rates, which are zero up to the yield stress.
  void shear_rates(double* values, int count) const;

  // Roughly, the shear rate at a wall, and d ln(stress) / d ln(rate) there.
  struct Wall {
    double rate, slope;
  };
  Wall wall() const;
  // d ln(stress - yield stress) / d ln(rate) at a wall.
  double viscous_index() const;

  double unit_stress;  // In Pa.
  double yield_stress;
  // The yield stress, or that of a stretch of the curve so flat that it acts as one; otherwise 0.
  double plateau;
  double least_slope;  // Of ln(stress) against ln(rate), over the rates that a solve can meet.
  bool newtonian;      // Over the same rates.
  // The viscosity is taken at sqrt(rate^2 + rest^2), and a plateau is smoothed over `rest`.
  double rest = kLeastRest;
  bool componentwise = false;

 private:
  std::shared_ptr<const Formula> formula_;
  double nominal_rate_, scale_;
};

}  // namespace rheoduct::duct
