// The one list of turbulent laws.
#pragma once

#include <variant>

#include "friction/api_13d.hpp"
#include "friction/dodge_metzner_law.hpp"
#include "friction/wilson_thomas.hpp"

namespace rheoduct::RHEODUCT_ISA::laws {

using AnyLaw = std::variant<DodgeMetzner, WilsonThomas, Api13d>;

}  // namespace rheoduct::RHEODUCT_ISA::laws
