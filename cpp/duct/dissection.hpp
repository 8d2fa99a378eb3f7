// The order in which the unknowns on a mesh's vertices and edges are eliminated.
#pragma once

#include <array>
#include <vector>

#include "duct/mesh.hpp"

namespace rheoduct::duct {

// Joins two triangles or patches into one patch, and eliminates the nodes that this closes in.
struct Join {
  int triangles;               // How many it takes, after those of the earlier joins.
  std::array<int, 2> earlier;  // The joins whose patches it takes, or kNoJoin.
  int depth;                   // How many joins its patch has yet to pass through.
  int first, rim, end;         // In `nodes`: the closed ones, then the new patch's rim.
};
inline constexpr int kNoJoin = -1;

// Nodes are the mesh's vertices, then its edges.
struct Dissection {
  int vertex_count, node_count;
  // Each triangle's vertices and edges in the basis's order; kWall for those on a wall.
  std::vector<std::array<int, 6>> triangle_nodes;
  std::vector<Join> joins;  // Depth first, so that few patches wait for their partners at a time.
  std::vector<int> nodes;   // Those of each join, in the order of their elimination.
};

// It also renumbers the triangles as the joins take them, so that memory is read in its order.
Dissection dissect(Mesh& mesh);

}  // namespace rheoduct::duct
