#include "duct/chart.hpp"

namespace rheoduct::duct {

Chart::~Chart() = default;

Tangents Chart::tangents_at(Point p) const {
  double parts[4];
  tangents(&p.x, &p.y, 1, parts);
  return {{parts[0], parts[1]}, {parts[2], parts[3]}};
}

}  // namespace rheoduct::duct
