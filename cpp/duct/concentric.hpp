// Laminar flow between concentric cylinders. Lengths are in hydraulic diameters: the gap is 1/2.
#pragma once

#include "duct/solve.hpp"

namespace rheoduct::duct {

// To 1e-10 for a smooth flow curve, and well within `rtol` for any other.
Solution solve_concentric(double inner_radius, const Curve& curve, double rtol);

}  // namespace rheoduct::duct
