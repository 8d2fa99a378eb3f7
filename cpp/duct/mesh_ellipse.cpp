// A quarter of an ellipse, as the image of the triangle (0, 0), (1, 0), (0, 1) under
//   (x, y) -> (a x, b y) / sqrt(1 - 2 x y).
// On the side x + y = 1 the root is the distance from the origin, so that side becomes the wall.
#include <algorithm>

#include "duct/mesher.hpp"
#include "runtime/dispatch.hpp"

namespace rheoduct {
RHEODUCT_DECLARE_PER_ISA(RHEODUCT_NEW_ELLIPSE_CHART)
}

namespace rheoduct::duct {
namespace {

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
  domain.chart.reset(RHEODUCT_IN_USE(new_ellipse_chart)(a, a * ratio));
  return domain;
}

}  // namespace rheoduct::duct
