// The order in which the unknowns on a mesh's vertices and edges are eliminated.
#pragma once

#include <array>
#include <vector>

#include "duct/mesh.hpp"

namespace rheoduct::duct {

// Joins two patches of triangles, and eliminates the nodes that this closes in.
struct Join {
  std::array<int, 2> patches;  // A triangle's number, or the triangle count plus a join's.
  std::vector<int> nodes;      // As they are eliminated: the closed ones, then the new patch's rim.
  int closed;
};

// Nodes are the mesh's vertices, then its edges.
struct Dissection {
  explicit Dissection(const Mesh& mesh);

  int vertex_count, node_count;
  // Each triangle's vertices and edges in the basis's order; kWall for those on a wall.
  std::vector<std::array<int, 6>> triangle_nodes;
  std::vector<Join> joins;  // Each after the joins that it uses.
};

}  // namespace rheoduct::duct
