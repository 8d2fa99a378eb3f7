#include "duct/slivers.hpp"

#include <algorithm>

namespace rheoduct::duct {
namespace {

// A sliver also weakens the jump that shows it. This is fitted to pipes, slots and narrow annuli,
// whose plugs run along the mesh.
constexpr double kSafety = 12;
constexpr int kSamples = 2, kCount = 3 * kSamples;  // On a side, and on a triangle.
constexpr double kAlong[kSamples] = {0.25, 0.75};

struct Sample {
  Point gradient, side;  // `side` is the direction of the side.
  double area;
};
using Samples = std::array<std::array<Sample, kSamples>, 3>;

// On the side opposite each sorted vertex, from its lower vertex to its higher.
Point place(int opposite, int k) {
  const Point corner[3] = {{0, 0}, {1, 0}, {0, 1}};
  const Point from = corner[opposite == 0 ? 1 : 0], to = corner[opposite == 2 ? 1 : 2];
  return from + kAlong[k] * (to - from);
}

std::vector<Samples> sample_sides(const Domain& domain, const Flow& flow) {
  Jet shapes[3][kSamples][kMaxFunctions];
  for (int side = 0; side < 3; ++side) {
    for (int k = 0; k < kSamples; ++k) {
      shape_functions(flow.basis->order, place(side, k).x, place(side, k).y, shapes[side][k]);
    }
  }
  std::vector<Samples> samples(domain.mesh.size());
  for (int t = 0; t < domain.mesh.size(); ++t) {
    const auto corner = domain.mesh.sorted_points(t);
    const Tangents flat{corner[1] - corner[0], corner[2] - corner[0]};
    const Lane velocity = flow.velocity[t];
    double x[kCount], y[kCount], parts[4 * kCount];
    for (int j = 0; j < kCount; ++j) {
      const Point p = corner[0] + flat * place(j / kSamples, j % kSamples);
      x[j] = p.x, y[j] = p.y;
    }
    if (domain.chart) domain.chart->tangents(x, y, kCount, parts);
    for (int side = 0; side < 3; ++side) {
      for (int k = 0; k < kSamples; ++k) {
        Point slopes;
        for (int i = 0; i < flow.basis->size; ++i) {
          slopes = slopes + velocity[i] * Point{shapes[side][k][i].dx, shapes[side][k][i].dy};
        }
        const auto part = [&](int row) { return parts[row * kCount + side * kSamples + k]; };
        const Tangents own =
            domain.chart ? Tangents{{part(0), part(1)}, {part(2), part(3)}} * flat : flat;
        samples[t][side][k] = {own.gradient(slopes), own * (place(side, 1) - place(side, 0)),
                               std::abs(cross(own.x, own.y)) / 2};
      }
    }
  }
  return samples;
}

int sorted_index(const Mesh& mesh, Side side) {
  const auto& vertex = mesh.triangles[side.triangle].vertex;
  return (vertex[side.index] > vertex[next(side.index)]) +
         (vertex[side.index] > vertex[previous(side.index)]);
}

}  // namespace

std::vector<double> hidden_in_slivers(const Domain& domain, const Flow& flow) {
  const Mesh& mesh = domain.mesh;
  const std::vector<Samples> samples = sample_sides(domain, flow);
  // A sliver is at most this fraction of its triangle's height, and the velocity across it
  // is half the jump times its thickness.
  const double thickness = 2.0 / (flow.basis->order * flow.basis->order);
  std::vector<double> hidden(mesh.size());
  for (int t = 0; t < mesh.size(); ++t) {
    for (int i = 0; i < 3; ++i) {
      const int across = mesh.triangles[t].neighbour[i];
      if (across == kWall) continue;
      for (int k = 0; k < kSamples; ++k) {
        const Sample& own = samples[t][sorted_index(mesh, {t, i})][k];
        const Point other =
            across == kMirror ? dot(own.gradient, own.side) / dot(own.side, own.side) * own.side
                              : samples[across][sorted_index(mesh, mesh.twin({t, i}))][k].gradient;
        // Between two sheared triangles a jump is an ordinary error, which the orders do show.
        const double jump =
            length(own.gradient - other) - 2 * std::min(length(own.gradient), length(other));
        if (jump > 0) hidden[t] += kSafety * jump * thickness * own.area / (2 * kSamples);
      }
    }
  }
  return hidden;
}

}  // namespace rheoduct::duct
