// Where the inverses start. The whole line is taken for its most telling bore and the fluid for a
// power law, and that is solved in rough arithmetic: to about 1e-5 where both are true.
#pragma once

#include "line/line.hpp"

namespace rheoduct::RHEODUCT_ISA {

struct Guess {
  Cases place;             // ln Q, or -ln D
  Cases progress;          // Of transition, not held between 0 and 1.
  Cases per_growth = 0.0;  // d ln Q / d ln loss, in a guess of the flow.
};

// `energy` is what a kilogram may lose.
Guess guess_flow(Line& line, const Cases& energy, const Flags& backwards);
Guess guess_diameter(Line& line, const Cases& energy, const Cases& rate);

}  // namespace rheoduct::RHEODUCT_ISA
