// Developed flow where K′ and n′ vary along the flow curve.
//
// The regime follows from laminar flow at the same speed. The turbulent law takes K′ and n′ at the
// wall stress that it gives itself. In between, as in darcy(), the excess of ln f over the laminar
// line grows with ln Re. Each of these is one Newton iteration on the wall's shear rate. They are
// nearly linear in its logarithm, so from the starts that tangent.hpp gives, two trials mostly do.
#pragma once

#include "wall/bore.hpp"
#include "wall/tangent.hpp"

namespace rheoduct::RHEODUCT_ISA {

// T is Cases, or Sloped for the slopes in the trial's unknown.
class CurvedFlow {
 public:
  explicit CurvedFlow(const LineFluid& fluid) : fluid_(fluid) {}

  void forget();
  // `flow` comes with its speed.
  template <class T>
  void solve(const Bore& bore, Flow<T>& flow, const Trial& trial, Remarks& remarks);
  LocalLaw local_law(const Flow<Cases>& flow);

 private:
  using Accuracy = MooneyIntegral::Accuracy;

  // One of the points of the laminar curve that a case needs, from one trial to the next.
  struct Track {
    MooneyIntegral integral, area;
    Sloped ln_rate = 0.0;     // With its slope in the trial's unknown.
    Cases place = kInfinity;  // Of the trial that found it.
    bool is_used = false;
  };

  // What an iteration holds fixed.
  template <class T>
  struct Givens {
    T ln_nominal_rate, ln_head;  // Γ and 8ρV²
    T roughness, ln_laminar_stress;
  };

  template <class T>
  struct Turbulent {
    T excess;  // Of ln f over the laminar line.
    T share;
    Cases ln_wall_rate, margin;
    Flags outside;
  };

  struct Judged {
    Sloped surplus;  // Of the trial's ln f over the law's.
    Sloped share;
    Flags outside;
  };

  LaminarPoint pipe_point(Track& track, const Cases& ln_rate, Accuracy accuracy,
                          const Flags& wanted) const;
  void move_to_section(LaminarPoint& point) const;
  template <class Start, class Function>
  Root<Cases> find(Track& track, LaminarPoint& point, Start start, bool is_close,
                   const Cases& least, const Flags& wanted, Function residual);
  template <class T>
  Laminar<T> settle(Track& track, const LaminarPoint& point, const T& step,
                    const Flags& wanted) const;

  // Tells which of the `sketched` lanes need the exact laminar flow after all.
  template <class T>
  Flags solve(Flow<T>& flow, Givens<T> givens, Flags sketched, const Flags& wanted);
  template <class T>
  Laminar<T> laminar_flow(const Givens<T>& givens, Flags& sketched, const Flags& wanted);
  template <class T>
  Laminar<T> end_of_transition(const Laminar<T>& laminar, const T& progress,
                               const Givens<T>& givens, const Flags& wanted);
  template <class T>
  Turbulent<T> turbulent_flow(Track& track, const Laminar<T>& laminar, const Givens<T>& givens,
                              bool with_polymer, const Flags& wanted);
  Cases turbulent_start(const Cases& ln_laminar_rate, const Givens<Cases>& givens,
                        bool with_polymer) const;
  template <class T>
  Judged judge(Track& track, const LaminarPoint& point, const Givens<T>& givens, bool with_polymer,
               Accuracy accuracy, const Flags& wanted);
  Sloped wall_rate(const LaminarPoint& point, const Flags& wanted) const;
  void read_curve(Track& track, const LaminarPoint& point, const Sloped& ln_rate,
                  const Sloped& ln_nominal_rate, Accuracy accuracy, const Flags& wanted,
                  Wall& wall) const;
  Judged judge_polymer(const Wall& wall, const Sloped& ln_base, const Sloped& ln_head,
                       const Sloped& ln_re_gain, const Sloped& ln_wall_rate,
                       const Flags& wanted) const;

  const LineFluid& fluid_;
  Track laminar_, onset_, wall_, saturated_wall_;
  // For the call at hand:
  const Bore* bore_ = nullptr;
  Remarks* remarks_ = nullptr;
  std::optional<Tangent> tangent_;  // At Γ.
  Cases place_ = 0.0;
};

}  // namespace rheoduct::RHEODUCT_ISA
