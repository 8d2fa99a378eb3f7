// The error that a comparison of two orders cannot see.
#pragma once

#include <vector>

#include "duct/discretisation.hpp"

namespace rheoduct::duct {

// Where the edge of a plug runs just inside a triangle, no quadrature point lies in the sliver
// between them, and both orders take the whole triangle for rigid, or for sheared. The shear rate
// then jumps across its side, where the true one is continuous. For each triangle, this gives the
// flow that such slivers can hide, times the pressure gradient and over the yield stress.
std::vector<double> hidden_in_slivers(const Domain& domain, const Flow& flow);

}  // namespace rheoduct::duct
