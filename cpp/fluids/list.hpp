// The one list of fluid models.
#pragma once

#include <variant>

#include "fluids/bingham.hpp"
#include "fluids/carreau.hpp"
#include "fluids/casson.hpp"
#include "fluids/cross.hpp"
#include "fluids/custom.hpp"
#include "fluids/herschel_bulkley.hpp"
#include "fluids/modified_power_law.hpp"
#include "fluids/newtonian.hpp"
#include "fluids/power_law.hpp"
#include "fluids/sutterby.hpp"

namespace rheoduct::RHEODUCT_ISA::fluids {

template <class V>
using AnyModel = std::variant<Newtonian<V>, PowerLaw<V>, HerschelBulkley<V>, Bingham<V>, Casson<V>,
                              ModifiedPowerLaw<V>, Cross<V>, Carreau<V>, Sutterby<V>, Custom<V>>;

}  // namespace rheoduct::RHEODUCT_ISA::fluids
