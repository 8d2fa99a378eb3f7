// A quarter of an ellipse, as the image of the triangle (0, 0), (1, 0), (0, 1) under
//   (x, y) -> (a x, b y) / sqrt(1 - 2 x y).
// On the side x + y = 1 the root is the distance from the origin, so that side becomes the wall.
#include <algorithm>

#include "duct/mesher.hpp"

namespace rheoduct::duct {
namespace {

class EllipseChart : public Chart {
 public:
  EllipseChart(double a, double b) : a_(a), b_(b) {}

  Tangents tangents(Point p) const override {
    const double squared = 1 / (1 - 2 * p.x * p.y), cubed = squared * std::sqrt(squared);
    const double straight = 1 - p.x * p.y;
    return {cubed * Point{a_ * straight, b_ * p.y * p.y},
            cubed * Point{a_ * p.x * p.x, b_ * straight}};
  }

  Point to_mesh(Point p) const override {
    p = {p.x / a_, p.y / b_};
    return 1 / std::sqrt(1 + 2 * p.x * p.y) * p;
  }

 private:
  double a_, b_;
};

// The perimeter for half axes 1 and b, by the arithmetic-geometric mean of Gauss.
double perimeter(double b) {
  double a = 1, sum = (1 + b * b) / 2;
  for (double weight = 1; a - b > 1e-9 * a; weight *= 2) {
    const double half_gap = (a - b) / 2;
    sum -= weight * half_gap * half_gap;
    b = std::sqrt(a * b);
    a -= half_gap;
  }
  return 4 * kPi * sum / (a + b);
}

}  // namespace

Domain mesh_ellipse(double width, double height) {
  const double longer = std::max(width, height);
  const double ratio = std::max(std::min(width, height) / longer, kThinnest);
  const double a = perimeter(ratio) / (4 * kPi * ratio), diameter = longer / (2 * a);

  Mesh mesh;
  for (Point p : {Point{0, 0}, {1, 0}, {0, 1}}) mesh.vertices.push_back({p, p});
  mesh.triangles.push_back({{0, 1, 2}, {}, 0, 3});
  mesh.connect();
  mesh.make_mirror(&Point::x, 0);
  mesh.make_mirror(&Point::y, 0);
  mesh.bisect();
  const Point axis = 1 / diameter * (height > width ? Point{0, 1} : Point{1, 0});
  Domain domain{std::move(mesh), {{}, axis, true, true, {}}};
  domain.chart = std::make_shared<EllipseChart>(a, a * ratio);
  return domain;
}

}  // namespace rheoduct::duct
