#include "network/graph.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace rheoduct::network {

Graph::Graph(std::vector<int> from_nodes, std::vector<int> to_nodes, std::vector<int> link_ways,
             std::vector<int> stem_links, int free_count, int fixed_count,
             const std::vector<std::pair<int, int>>& valves)
    : from(std::move(from_nodes)),
      to(std::move(to_nodes)),
      ways(std::move(link_ways)),
      stems(std::move(stem_links)),
      free_nodes(free_count),
      core_nodes(free_count + fixed_count),
      nodes(core_nodes + stems.size()),
      core_links(from.size() - stems.size()),
      links(from.size()) {
  for (const auto& [link, kind] : valves) {
    const int held = (kind == kSustaining ? from : to).at(link);
    Regulator regulator{link, ValveKind(kind), held, from[link] + to[link] - held, false};
    holds_nodes |= regulator.can_hold = regulator.holds_a_node() && held < free_nodes;
    regulators.push_back(regulator);
  }
  find_pattern();
  const int size = rows.size();
  for (int link = 0; link < core_links; ++link) {
    const auto [low, high] = std::minmax(from[link], to[link]);
    if (high >= free_nodes) {
      slots.push_back(size + std::min(low, free_nodes));
    } else {
      const int* const column = rows.data() + column_start[low];
      const int* const end = rows.data() + column_start[low + 1];
      slots.push_back(std::lower_bound(column, end, high) - rows.data());
    }
  }
}

// A row's entries are the paths up the elimination tree from the node's earlier neighbours.
void Graph::find_pattern() {
  std::vector<std::vector<int>> earlier(free_nodes);
  for (int link = 0; link < core_links; ++link) {
    const auto [low, high] = std::minmax(from[link], to[link]);
    if (high < free_nodes) earlier[high].push_back(low);
  }
  std::vector<int> parent(free_nodes, -1), seen(free_nodes);
  const auto each_entry = [&](auto visit) {
    for (int row = 0; row < free_nodes; ++row) {
      seen[row] = row;
      for (int column : earlier[row]) {
        for (; seen[column] != row; column = parent[column]) {
          if (parent[column] < 0) parent[column] = row;
          seen[column] = row;
          visit(row, column);
        }
      }
    }
  };

  column_start.assign(free_nodes + 1, 0), row_start.assign(free_nodes + 1, 0);
  std::ptrdiff_t size = 0;
  each_entry([&](int row, int column) {
    if (++size > kMostEntries) throw std::length_error("the factor is too large");
    multiplications += ++column_start[column + 1];
    ++row_start[row + 1];
  });
  std::partial_sum(column_start.begin(), column_start.end(), column_start.begin());
  std::partial_sum(row_start.begin(), row_start.end(), row_start.begin());

  rows.resize(size), entries.reserve(size);
  std::vector<int> next = column_start;
  each_entry([&](int row, int column) {
    entries.push_back({column, next[column]});
    rows[next[column]++] = row;
  });
}

}  // namespace rheoduct::network
