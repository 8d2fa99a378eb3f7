#include "duct/field.hpp"

#include <algorithm>
#include <cstdint>
#include <numeric>

namespace rheoduct::duct {
namespace {

// A point this few hydraulic diameters outside the wall counts as on it.
constexpr double kWallThickness = 1e-8;
constexpr double kSurveyPatches = 50'000;

// Negative inside the triangle.
double distance_outside(const std::array<Point, 3>& corner, Point p) {
  const auto weight = barycentric(corner, p);
  const double twice_area = std::abs(cross(corner[1] - corner[0], corner[2] - corner[0]));
  double distance = -HUGE_VAL;
  for (int i = 0; i < 3; ++i) {
    const double height = twice_area / length(corner[next(i)] - corner[previous(i)]);
    distance = std::max(distance, -weight[i] * height);
  }
  return distance;
}

}  // namespace

Field::Field(const Domain& domain, Polynomials polynomials)
    : frame_(domain.frame),
      chart_(domain.chart),
      flow_(std::move(polynomials)),
      order_(flow_.triangles.size()),
      boxes_(4 * order_.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  build(0, 0, static_cast<int>(order_.size()));
}

void Field::build(int node, int first, int last) {
  Box box{{HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, -HUGE_VAL}};
  for (int k = first; k < last; ++k) {
    for (Point p : flow_.triangles[order_[k]]) {
      box = {{std::min(box.low.x, p.x), std::min(box.low.y, p.y)},
             {std::max(box.high.x, p.x), std::max(box.high.y, p.y)}};
    }
  }
  const Point margin{kWallThickness, kWallThickness}, extent = box.high - box.low;
  boxes_[node] = {box.low - margin, box.high + margin};
  if (last - first == 1) return;
  const auto key = [&](int t) {
    const auto& corner = flow_.triangles[t];
    const Point sum = corner[0] + corner[1] + corner[2];
    return extent.x > extent.y ? sum.x : sum.y;
  };
  const int middle = (first + last) / 2;
  std::nth_element(order_.begin() + first, order_.begin() + middle, order_.begin() + last,
                   [&](int a, int b) { return key(a) < key(b); });
  build(2 * node + 1, first, middle);
  build(2 * node + 2, middle, last);
}

void Field::search(int node, int first, int last, Point p, Nearest& nearest) const {
  const auto& [low, high] = boxes_[node];
  if (nearest.outside <= 0 || !(p.x >= low.x && p.x <= high.x && p.y >= low.y && p.y <= high.y)) {
    return;
  }
  if (last - first == 1) {
    const double outside = distance_outside(flow_.triangles[order_[first]], p);
    if (outside < nearest.outside) nearest = {order_[first], outside};
    return;
  }
  search(2 * node + 1, first, (first + last) / 2, p, nearest);
  search(2 * node + 2, (first + last) / 2, last, p, nearest);
}

Jet Field::operator()(Point p) const {
  p = frame_.to_mesh(p);
  if (chart_) p = chart_->to_mesh(p);
  Nearest nearest{-1, kWallThickness};
  search(0, 0, static_cast<int>(order_.size()), p, nearest);
  if (nearest.triangle < 0) return {NAN, NAN, NAN};

  auto weight = barycentric(flow_.triangles[nearest.triangle], p);
  for (double& w : weight) w = std::max(w, 0.0);
  const double total = weight[0] + weight[1] + weight[2];
  return evaluate(nearest.triangle, {weight[1] / total, weight[2] / total}).velocity;
}

std::vector<Field::Patch> Field::survey(const Poll& poll) const {
  const int triangles = static_cast<int>(order_.size());
  const int rows = std::max(3, static_cast<int>(std::sqrt(kSurveyPatches / triangles)));
  std::vector<Patch> patches;
  for (int t = 0; t < triangles; ++t, poll()) {
    for (int i = 0; i < rows; ++i) {
      // Each row of small triangles has one more that points up than down.
      for (int j = 0; j < 2 * (rows - i) - 1; ++j) {
        const double shift = (1 + j % 2) / 3.0;
        patches.push_back(evaluate(t, {(i + shift) / rows, (j / 2 + shift) / rows}));
        patches.back().area /= rows * rows;
      }
    }
  }
  return patches;
}

Field::Patch Field::evaluate(int triangle, Point place) const {
  Jet shape[kMaxFunctions], sum;
  shape_functions(flow_.order, place.x, place.y, shape);
  const std::int64_t size = packed_size(flow_.order + 1);
  for (std::int64_t i = 0; i < size; ++i) {
    const double c = flow_.coefficients[triangle * size + i];
    sum = {sum.value + c * shape[i].value, sum.dx + c * shape[i].dx, sum.dy + c * shape[i].dy};
  }
  const auto& corner = flow_.triangles[triangle];
  Tangents tangents{corner[1] - corner[0], corner[2] - corner[0]};
  if (chart_) tangents = chart_->tangents_at(corner[0] + tangents * place) * tangents;
  const Point gradient = tangents.gradient({sum.dx, sum.dy});
  return {std::abs(cross(tangents.x, tangents.y)) / 2, {sum.value, gradient.x, gradient.y}};
}

}  // namespace rheoduct::duct
