// The one list of elements.
#pragma once

#include <variant>

#include "line/elements/displacement_pump.hpp"
#include "line/elements/fitting.hpp"
#include "line/elements/heater.hpp"
#include "line/elements/injection.hpp"
#include "line/elements/pipe.hpp"
#include "line/elements/pump.hpp"
#include "line/elements/restriction.hpp"
#include "line/elements/step.hpp"
#include "line/elements/transition.hpp"

namespace rheoduct::RHEODUCT_ISA::elements {

using AnyElement = std::variant<Pipe, Fitting, Step, Transition, Nozzle, Valve, Pump,
                                DisplacementPump, Injection, Heater>;

}  // namespace rheoduct::RHEODUCT_ISA::elements
