// A network's nodes and links as numbers, and the pattern of its factor. It serves every case.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

namespace rheoduct::network {

// More would take gigabytes, and minutes for each step.
constexpr std::ptrdiff_t kMostEntries = 200'000'000;

// _network/valves.py has the same numbers. A plain link is among the valves if some cases shut it.
enum ValveKind { kPlain, kReducing, kSustaining, kFlowControl, kBreaking };

// A valve in a link of the core.
struct Regulator {
  int link;
  ValveKind kind;
  int held, other;  // The node whose pressure it watches, and that at the link's other end.
  bool can_hold;    // Not if that pressure is fixed.

  bool holds_a_node() const { return kind == kReducing || kind == kSustaining; }
};

// Python has set the branches apart: the trees that hang from the rest, whose flows follow from
// their demands alone. What remains is the core.
//
// Nodes are numbered: the core's free ones in the order of their elimination, then those of fixed
// pressure, then the branches'. Links are numbered: the core's, then the branches'.
struct Graph {
  // Throws std::length_error if the factor would have over kMostEntries.
  Graph(std::vector<int> from, std::vector<int> to, std::vector<int> ways, std::vector<int> stems,
        int free_nodes, int fixed_nodes, const std::vector<std::pair<int, int>>& valves);

  std::vector<int> from, to;
  std::vector<int> ways;   // The sign of the only flow that a link lets pass, or 0.
  std::vector<int> stems;  // The link by which each branch node hangs from a node numbered lower.
  int free_nodes, core_nodes, nodes, core_links, links;
  std::vector<Regulator> regulators;
  bool holds_nodes = false;  // Whether any of them can.

  // The factor below its diagonal, by columns, each with its rows rising.
  std::vector<int> column_start, rows;
  // The same by rows: each entry's column and its place in `rows`.
  struct Entry {
    int column, place;
  };
  std::vector<int> row_start;
  std::vector<Entry> entries;
  // Where a core link's conductance goes: an entry, or beyond them a free node's way to the fixed
  // ones, or beyond those nowhere.
  std::vector<int> slots;
  double multiplications = 0;  // Of one factorisation.

 private:
  void find_pattern();
};

}  // namespace rheoduct::network
