// Nested dissection from the bottom up: always join the neighbours that leave the shortest rim.
#include "duct/dissection.hpp"

#include <algorithm>
#include <numeric>
#include <queue>

namespace rheoduct::duct {
namespace {

struct RimNode {
  int node;
  int inside;  // How many of the node's triangles the patch holds.
};
using Rim = std::vector<RimNode>;  // By rising node.

template <class Visit>
void visit_union(const Rim& a, const Rim& b, Visit visit) {
  size_t i = 0, j = 0;
  while (i < a.size() || j < b.size()) {
    if (j == b.size() || (i < a.size() && a[i].node < b[j].node)) {
      visit(a[i++]);
    } else if (i == a.size() || b[j].node < a[i].node) {
      visit(b[j++]);
    } else {
      visit(RimNode{a[i].node, a[i].inside + b[j].inside});
      ++i, ++j;
    }
  }
}

// Returns the two triangles of each edge; an edge on a mirror has the same one twice.
std::vector<std::array<int, 2>> number_nodes(const Mesh& mesh,
                                             std::vector<std::array<int, 6>>& nodes) {
  const int vertex_count = static_cast<int>(mesh.vertices.size());
  std::vector<std::array<int, 2>> edges;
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

// Renumbers the joins depth first, so that few patches wait for their partners at any time.
std::vector<Join> depth_first(std::vector<Join> joins, int triangles) {
  std::vector<int> position(joins.size()), pending{static_cast<int>(joins.size()) - 1};
  for (int place = pending[0]; !pending.empty(); --place) {
    const int j = pending.back();
    pending.pop_back();
    position[j] = place;
    for (int patch : joins[j].patches) {
      if (patch >= triangles) pending.push_back(patch - triangles);
    }
  }
  std::vector<Join> ordered(joins.size());
  for (size_t j = 0; j < joins.size(); ++j) {
    for (int& patch : joins[j].patches) {
      if (patch >= triangles) patch = triangles + position[patch - triangles];
    }
    ordered[position[j]] = std::move(joins[j]);
  }
  return ordered;
}

// Puts the nodes of every join in the order of their elimination. A rim is then in the same order
// in the join that leaves it as in the one that takes it.
void sort_nodes(std::vector<Join>& joins, int node_count) {
  std::vector<int> turn(node_count);
  int count = 0;
  for (const Join& join : joins) {
    for (int k = 0; k < join.closed; ++k) turn[join.nodes[k]] = count++;
  }
  for (Join& join : joins) {
    std::sort(join.nodes.begin() + join.closed, join.nodes.end(),
              [&](int a, int b) { return turn[a] < turn[b]; });
  }
}

}  // namespace

Dissection::Dissection(const Mesh& mesh) : vertex_count(static_cast<int>(mesh.vertices.size())) {
  const auto edges = number_nodes(mesh, triangle_nodes);
  node_count = vertex_count + static_cast<int>(edges.size());
  std::vector<int> touching(node_count), owner(2 * mesh.size() - 1);
  std::iota(owner.begin(), owner.end(), 0);
  std::vector<Rim> rims(owner.size());
  for (int t = 0; t < mesh.size(); ++t) {
    auto nodes = triangle_nodes[t];
    std::sort(nodes.begin(), nodes.end());
    rims[t].reserve(nodes.size());
    for (int node : nodes) {
      if (node == kWall) continue;
      rims[t].push_back({node, 1});
      ++touching[node];
    }
  }

  using Offer = std::array<int, 3>;  // The cost, and two patches.
  std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers;
  const auto offer = [&](int a, int b) {
    int cost = 0;
    visit_union(rims[a], rims[b], [&](RimNode n) {
      if (n.inside < touching[n.node]) cost += n.node < vertex_count ? 1 : 6;
    });
    offers.push({cost, a, b});
  };
  const auto patch_of = [&](int patch) {
    while (owner[patch] != patch) patch = owner[patch] = owner[owner[patch]];
    return patch;
  };
  for (const auto& [a, b] : edges) {
    if (a != b) offer(a, b);
  }

  std::vector<int> offered_to(owner.size(), -1);
  while (!offers.empty()) {
    const int a = offers.top()[1], b = offers.top()[2];
    offers.pop();
    if (owner[a] != a || owner[b] != b) continue;
    const int patch = mesh.size() + static_cast<int>(joins.size());
    Join join{{a, b}, {}, 0};
    Rim& rim = rims[patch];
    rim.reserve(rims[a].size() + rims[b].size());
    join.nodes.reserve(rim.capacity());
    visit_union(rims[a], rims[b], [&](RimNode n) {
      n.inside < touching[n.node] ? rim.push_back(n) : join.nodes.push_back(n.node);
    });
    join.closed = static_cast<int>(join.nodes.size());
    owner[a] = owner[b] = offered_to[patch] = patch;
    rims[a] = Rim();
    rims[b] = Rim();
    for (RimNode n : rim) {
      join.nodes.push_back(n.node);
      if (n.node < vertex_count) continue;
      for (int t : edges[n.node - vertex_count]) {
        const int neighbour = patch_of(t);
        if (offered_to[neighbour] != patch) offer(neighbour, patch);
        offered_to[neighbour] = patch;
      }
    }
    joins.push_back(std::move(join));
  }
  joins = depth_first(std::move(joins), mesh.size());
  sort_nodes(joins, node_count);
}

}  // namespace rheoduct::duct
