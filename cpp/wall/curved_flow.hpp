// Developed flow where K′ and n′ vary along the flow curve.
//
// The regime follows from laminar flow at the same speed. The turbulent law takes K′ and n′ at the
// wall stress that it gives itself. In between, as in darcy(), the excess of ln f over the laminar
// line grows with ln Re. Each of these is one Newton iteration on the wall's shear rate.
#pragma once

#include "wall/bore.hpp"

namespace rheoduct::RHEODUCT_ISA {

class CurvedFlow {
 public:
  explicit CurvedFlow(const LineFluid& fluid) : fluid_(fluid) {}

  void forget();
  // `flow` comes with its speed.
  void solve(const Bore& bore, Flow<Sloped>& flow, const Trial& trial, bool with_slopes,
             Remarks& remarks);
  LocalLaw local_law(const Flow<Cases>& flow);
  Cases rough_progress(const Bore& bore, const Cases& speed);

 private:
  using Accuracy = MooneyIntegral::Accuracy;

  // One of the points of the laminar curve that a case needs, from one trial to the next.
  struct Track {
    MooneyIntegral integral, area;
    Sloped ln_rate = 0.0;     // With its slope in the trial's unknown.
    Cases place = kInfinity;  // Of the trial that found it.
  };

  // What an iteration holds fixed. Its slopes are in the trial's unknown.
  struct Givens {
    Sloped ln_speed, ln_rate_per_speed, roughness, ln_laminar_stress;
  };

  struct Turbulent {
    Sloped excess;  // Of ln f over the laminar line.
    Sloped share, ln_wall_rate;
    Cases margin;
    Flags outside;
  };

  struct Judged {
    Sloped surplus;  // Of the trial's ln f over the law's.
    Sloped share;
    Cases index;
    Flags outside;
  };

  LaminarPoint point_at(Track& track, const Cases& ln_rate, Accuracy accuracy,
                        const Flags& wanted) const;
  Sloped progress_at(const LaminarPoint& point, const Sloped& ln_speed) const;
  Flags is_warm(const Track& track) const;
  template <class Function>
  Root<Cases> find(Track& track, LaminarPoint& point, Cases start, const Cases& least,
                   const Flags& wanted, Function residual);
  void settle(Track& track, LaminarPoint& point, const Sloped& step, const Flags& wanted) const;

  LaminarPoint laminar_flow(const Givens& givens, Flags& sketched, const Flags& wanted);
  // Tells which of the `sketched` lanes need the exact laminar flow after all.
  Flags solve(Flow<Sloped>& flow, Givens givens, Flags sketched, const Flags& wanted);
  LaminarPoint end_of_transition(const LaminarPoint& laminar, const Sloped& progress,
                                 const Givens& givens, const Flags& wanted);
  Turbulent turbulent_flow(Track& track, const LaminarPoint& laminar, const Givens& givens,
                           bool with_polymer, const Flags& wanted);
  Judged judge(Track& track, const LaminarPoint& point, const Givens& givens, bool with_polymer,
               Accuracy accuracy, const Flags& wanted);
  void read_curve(Track& track, const LaminarPoint& point, const Givens& givens, Accuracy accuracy,
                  const Flags& wanted, Sloped& ln_rate, Wall* wall) const;

  const LineFluid& fluid_;
  Track laminar_, onset_, wall_, saturated_wall_;
  // For the call at hand:
  const Bore* bore_ = nullptr;
  Remarks* remarks_ = nullptr;
  bool with_slopes_ = false;
  Cases place_ = 0.0, ln_inertia_ = 0.0;  // ln 8ρ
};

}  // namespace rheoduct::RHEODUCT_ISA
