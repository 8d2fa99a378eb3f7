// The inverses of a line whose fluid changes along it. Its walk has no slopes, so they go by
// secants, and far from the root by rough walks. A case with no answer is Remarks::unanswered.
#pragma once

#include "line/line.hpp"

namespace rheoduct::RHEODUCT_ISA::secant {

// Through transition at the inlet, at that flow, or if none is given at about that of the drop.
Cases rough_progress(Line& line, const Cases& flow, const Cases& drop);
// The greatest forward flow, or failing that the greatest backward one.
Cases flow_rate(Line& line, const Cases& drop, Remarks& remarks);
Cases diameter(Line& line, const Cases& flow, const Cases& drop, Remarks& remarks);
Cases dose(Line& line, const Cases& flow, const Cases& drop, Remarks& remarks);
// The longest that it may stand, if `drop` is to restart it.
Cases shutdown_time(Line& line, const Cases& drop, Remarks& remarks);
Cases transition_flow_rate(Line& line, const Cases& at_inlet);

}  // namespace rheoduct::RHEODUCT_ISA::secant
