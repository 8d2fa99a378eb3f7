// The long, narrow stretches of a polygon, where the flow changes slowly along the walls.
#pragma once

#include <vector>

#include "duct/outline.hpp"

namespace rheoduct::duct {

// A line across a channel, where two of its cells meet.
struct Rung {
  std::array<double, 2> along;  // The fraction of the way along each of the two walls.
  Point squeeze;                // Its logical place less its true one, were the cells made short.
};

struct Channel {
  std::array<int, 2> walls;  // Edges of the outline, each by its first vertex.
  std::vector<Rung> rungs;   // Ever further apart, away from the ends.
};

std::vector<Channel> find_channels(const Outline& outline);

}  // namespace rheoduct::duct
