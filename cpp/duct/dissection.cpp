// Nested dissection from the bottom up: always join the neighbours that leave the shortest rim.
#include "duct/dissection.hpp"

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <queue>

namespace rheoduct::duct {
namespace {

struct RimNode {
  int node;
  int inside;  // How many of the node's triangles the patch holds.
};

struct Stretch {
  int first, end;
};

// A triangle, or two patches together.
struct Patch {
  std::array<int, 2> halves;
  Stretch rim, closed;  // In the tree's lists of them. A rim is by rising node.
};

struct Tree {
  std::vector<Patch> patches;  // The triangles come first, and the whole mesh last.
  std::vector<RimNode> rims;
  std::vector<int> closed;

  // `visit` may add to the rims.
  template <class Visit>
  void visit_union(int a, int b, Visit visit) const {
    auto [i, i_end] = patches[a].rim;
    auto [j, j_end] = patches[b].rim;
    while (i < i_end && j < j_end) {
      const RimNode x = rims[i], y = rims[j];
      const int in_x = x.node <= y.node, in_y = y.node <= x.node;
      visit(RimNode{std::min(x.node, y.node), in_x * x.inside + in_y * y.inside});
      i += in_x, j += in_y;
    }
    while (i < i_end) visit(rims[i++]);
    while (j < j_end) visit(rims[j++]);
  }
};

template <class T>
int size_of(const std::vector<T>& items) {
  return static_cast<int>(items.size());
}

// Returns the two triangles of each edge; an edge on a mirror has the same one twice.
std::vector<std::array<int, 2>> number_nodes(const Mesh& mesh,
                                             std::vector<std::array<int, 6>>& nodes) {
  const int vertex_count = static_cast<int>(mesh.vertices.size());
  std::vector<std::array<int, 2>> edges;
  edges.reserve(2 * mesh.triangles.size() + 1);
  std::vector<std::array<int, 3>> side_node(mesh.size());
  std::vector<bool> on_wall(vertex_count);
  for (int t = 0; t < mesh.size(); ++t) {
    const Triangle& triangle = mesh.triangles[t];
    for (int i = 0; i < 3; ++i) {
      const int other = triangle.neighbour[i];
      if (other == kWall) {
        side_node[t][i] = kWall;
        on_wall[triangle.vertex[next(i)]] = on_wall[triangle.vertex[previous(i)]] = true;
      } else if (other >= 0 && other < t) {
        side_node[t][i] = side_node[other][mesh.twin({t, i}).index];
      } else {
        side_node[t][i] = vertex_count + static_cast<int>(edges.size());
        edges.push_back({t, std::max(other, t)});
      }
    }
  }
  nodes.resize(mesh.size());
  for (int t = 0; t < mesh.size(); ++t) {
    const auto sorted = mesh.sorted_vertices(t);
    for (int k = 0; k < 3; ++k) {
      nodes[t][k] = on_wall[sorted[k]] ? kWall : sorted[k];
      for (int i = 0; i < 3; ++i) {
        if (mesh.triangles[t].vertex[i] == sorted[k]) nodes[t][5 - k] = side_node[t][i];
      }
    }
  }
  return edges;
}

Tree pair_patches(const Dissection& dissection, const std::vector<std::array<int, 2>>& edges) {
  const int triangles = size_of(dissection.triangle_nodes), vertices = dissection.vertex_count;
  std::vector<int> touching(dissection.node_count), owner(2 * triangles - 1);
  std::iota(owner.begin(), owner.end(), 0);
  Tree tree;
  tree.patches.reserve(owner.size());
  tree.rims.reserve(10 * owner.size());
  tree.closed.reserve(touching.size());
  for (auto nodes : dissection.triangle_nodes) {
    const int first = size_of(tree.rims);
    std::sort(nodes.begin(), nodes.end());
    for (int node : nodes) {
      if (node == kWall) continue;
      tree.rims.push_back({node, 1});
      ++touching[node];
    }
    tree.patches.push_back({{}, {first, size_of(tree.rims)}, {}});
  }

  // An offer is its cost and two patches, packed so that one comparison ranks it.
  constexpr int kBits = 23, kMask = (1 << kBits) - 1;
  std::priority_queue<std::uint64_t, std::vector<std::uint64_t>, std::greater<>> offers;
  const auto offer = [&](std::uint64_t a, std::uint64_t b) {
    std::uint64_t cost = 0;
    tree.visit_union(a, b, [&](RimNode n) {
      cost += (n.inside < touching[n.node]) * (n.node < vertices ? 1 : 6);
    });
    offers.push((cost << kBits | a) << kBits | b);
  };
  const auto patch_of = [&](int patch) {
    while (owner[patch] != patch) patch = owner[patch] = owner[owner[patch]];
    return patch;
  };
  for (const auto& [a, b] : edges) {
    if (a != b) offer(a, b);
  }

  std::vector<int> offered_to(owner.size(), -1);
  while (tree.patches.size() < owner.size()) {
    const int a = offers.top() >> kBits & kMask, b = offers.top() & kMask;
    offers.pop();
    if (owner[a] != a || owner[b] != b) continue;
    const int patch = size_of(tree.patches), rim = size_of(tree.rims),
              closed = size_of(tree.closed);
    tree.visit_union(a, b, [&](RimNode n) {
      n.inside < touching[n.node] ? tree.rims.push_back(n) : tree.closed.push_back(n.node);
    });
    tree.patches.push_back({{a, b}, {rim, size_of(tree.rims)}, {closed, size_of(tree.closed)}});
    owner[a] = owner[b] = offered_to[patch] = patch;
    for (int k = rim; k < size_of(tree.rims); ++k) {
      if (tree.rims[k].node < vertices) continue;
      for (int t : edges[tree.rims[k].node - vertices]) {
        const int neighbour = patch_of(t);
        if (offered_to[neighbour] != patch) offer(neighbour, patch);
        offered_to[neighbour] = patch;
      }
    }
  }
  return tree;
}

// Lists the joins from the last to the first, and returns the triangles in that order too.
std::vector<int> list_joins(const Tree& tree, Dissection& dissection) {
  struct Pending {
    int patch, later, side;
  };
  std::vector<Pending> pending{{size_of(tree.patches) - 1, kNoJoin, 0}};
  std::vector<int> triangles;
  auto& nodes = dissection.nodes;
  auto& joins = dissection.joins;
  nodes.reserve(tree.rims.size() + tree.closed.size());
  joins.reserve(tree.patches.size() / 2);
  while (!pending.empty()) {
    const auto [whole, later, side] = pending.back();
    pending.pop_back();
    Join join{0, {kNoJoin, kNoJoin}, 0, size_of(nodes), 0, 0};
    if (later != kNoJoin) {
      joins[later].earlier[side] = size_of(joins);
      join.depth = joins[later].depth + 1;
    }
    const Patch& patch = tree.patches[whole];
    for (int k = 0; k < 2; ++k) {
      if (patch.halves[k] < size_of(dissection.triangle_nodes)) {
        triangles.push_back(patch.halves[k]);
        ++join.triangles;
      } else {
        pending.push_back({patch.halves[k], size_of(joins), k});
      }
    }
    for (int k = patch.closed.first; k < patch.closed.end; ++k) nodes.push_back(tree.closed[k]);
    join.rim = size_of(nodes);
    for (int k = patch.rim.first; k < patch.rim.end; ++k) nodes.push_back(tree.rims[k].node);
    join.end = size_of(nodes);
    joins.push_back(join);
  }
  return triangles;
}

// Puts the nodes of every join in the order of their elimination. A rim is then in the same order
// in the join that leaves it as in the one that takes it.
void sort_rims(Dissection& dissection) {
  std::vector<int> turn(dissection.node_count);
  int count = 0, *nodes = dissection.nodes.data();
  for (const Join& join : dissection.joins) {
    for (int k = join.first; k < join.rim; ++k) turn[nodes[k]] = count++;
  }
  for (const Join& join : dissection.joins) {
    std::sort(nodes + join.rim, nodes + join.end, [&](int a, int b) { return turn[a] < turn[b]; });
  }
}

}  // namespace

Dissection dissect(Mesh& mesh) {
  Dissection dissection{size_of(mesh.vertices), 0, {}, {}, {}};
  const auto edges = number_nodes(mesh, dissection.triangle_nodes);
  dissection.node_count = dissection.vertex_count + size_of(edges);
  std::vector<int> order = list_joins(pair_patches(dissection, edges), dissection);

  std::reverse(order.begin(), order.end());
  std::reverse(dissection.joins.begin(), dissection.joins.end());
  for (Join& join : dissection.joins) {
    for (int& earlier : join.earlier) {
      if (earlier != kNoJoin) earlier = size_of(dissection.joins) - 1 - earlier;
    }
  }
  sort_rims(dissection);

  mesh.renumber(order);
  const auto nodes = dissection.triangle_nodes;
  for (int t = 0; t < mesh.size(); ++t) dissection.triangle_nodes[t] = nodes[order[t]];
  return dissection;
}

}  // namespace rheoduct::duct
