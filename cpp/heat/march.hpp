// Integrates the temperature along a stretch of pipe, and with it the loss and the fluid's weight:
//
//   dT/dx = -cooling (T - T_a) + heating,     x being the share of the pipe's length.
//
// The decay towards T_a is taken exactly, so a trickle costs no more than a flood. What is left is
// a polynomial through the five Lobatto points of a step. Each lane has steps of its own, and ends
// one wherever its regime changes or it passes a measured temperature, as the friction has a kink
// there.
#pragma once

#include <vector>

#include "wall/remarks.hpp"

namespace rheoduct::RHEODUCT_ISA {

// No pipe is followed beyond these, in kelvin.
constexpr double kColdest = 20, kHottest = 2000;

// Per length of the whole pipe.
struct Slopes {
  Cases loss, excess_weight;  // The second is the density over the inlet's, less 1.
  Cases heating, cooling;
  Cases per_re, index, progress;  // As in Flow.
};

class March {
 public:
  class Physics {
   public:
    virtual void find(Slopes&, const Cases& share, const Cases& kelvin, const Cases& ambient) = 0;

   protected:
    ~Physics() = default;
  };

  // At a place along the pipe. The weight is the integral of Slopes::excess_weight.
  struct State {
    Cases loss, weight, temperature;
  };

  State reached;
  Cases coldest, hottest;  // So far.
  Flags stirred;           // Whether it has been other than laminar.

  // `kinks` are temperatures, of which the first and the last do not count.
  March(Physics& physics, Table kinks) : physics_(physics), kinks_(kinks) {}

  // With a `looseness` of 1 the loss is right to about 1e-6. With `traced`, at() can be asked.
  void set_out(const Cases& kelvin, const Cases& ambient, const Cases& looseness, bool traced);
  // On to that share of the length, over which the ambient temperature is linear.
  void go_to(double share, const Cases& ambient, Remarks& remarks);
  // To the end, as if nothing changed on the way.
  void stay();
  // At rising shares within the last stretch.
  State at(double share, bool with_temperature);

  const Slopes& last_slopes() const { return nodes_[0]; }

  static constexpr int kNodes = 5;

 private:
  // The coefficients are those of polynomials in the share of the step.
  struct Step {
    Cases start, width, per_width, loss[kNodes], weight[kNodes];
    Cases decay, excess, forcing[kNodes];
  };

  Cases first_kink(const Cases (&kelvin)[kNodes], const Flags& lanes) const;

  Physics& physics_;
  const Table kinks_;
  Slopes nodes_[kNodes];
  Cases looseness_, step_, ambient_;
  double share_ = 0;

  bool traced_ = false;
  std::vector<Step> trace_;
  std::size_t behind_ = 0;  // The steps that all lanes of at() have left.
  State base_;              // Where those end.
  double trace_start_ = 0;
  Cases trace_ambient_, ambient_slope_;
};

}  // namespace rheoduct::RHEODUCT_ISA
