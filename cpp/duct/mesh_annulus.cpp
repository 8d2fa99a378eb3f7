// Half of an eccentric annulus, as the image of the unit square. Seen from the inner circle's
// centre, x is the angle from the wide side over pi, and ln(radius) is linear in y from the inner
// wall to the outer. Unlike bipolar coordinates, these survive the touching of the two walls.
#include <algorithm>

#include "duct/control.hpp"
#include "duct/mesher.hpp"
#include "runtime/dispatch.hpp"

namespace rheoduct {
RHEODUCT_DECLARE_PER_ISA(RHEODUCT_NEW_ANNULUS_CHART)
}

namespace rheoduct::duct {

double inner_radius_of(double inner_diameter, double outer_diameter) {
  const double gap = std::max(outer_diameter - inner_diameter, kThinnest * outer_diameter);
  return kMeanGap * (inner_diameter / gap);
}

Domain mesh_annulus(double inner_diameter, double outer_diameter, double eccentricity) {
  const double inner = inner_radius_of(inner_diameter, outer_diameter);
  if (inner < 1e-100) throw ConvergenceError("the inner pipe is too thin to mesh");
  const double depth = std::log1p(kMeanGap / inner);
  // The fastest fluid, where a flow curve is not smooth, is near that of a concentric Newtonian
  // flow: the rows meet there.
  const double peak =
      depth < 1e-3 ? 0.5 : std::log(std::expm1(2 * depth) / (2 * depth)) / (2 * depth);
  const int inner_rows = static_cast<int>(std::ceil(depth * peak / 1.3));
  std::vector<double> rows;
  for (int k = 0; k <= inner_rows; ++k) rows.push_back(peak * k / inner_rows);
  rows.push_back(1);

  std::vector<double> columns{0, 0.5, 1};
  // Bisection keeps the cells' proportions. A flow that varies less along the gap wants longer
  // ones.
  if (eccentricity < 0.3) columns = {0, 1};
  // A cusp carries no flow, but its shear rate is a small velocity over a smaller gap.
  if (eccentricity > 0.99) columns.insert(columns.end() - 1, {0.85, 0.97});
  // A nearly concentric flow varies little along the gap, so bisection should cut it lengthwise.
  const double logical_width = std::min(1.0, 0.1 + 20 * eccentricity);
  const int count = static_cast<int>(rows.size());
  Mesh mesh;
  for (int c = 0; c < static_cast<int>(columns.size()); ++c) {
    for (int r = 0; r < count; ++r) {
      mesh.vertices.push_back({{columns[c], rows[r]}, {logical_width * c, 1.0 * r}});
      if (c == 0 || r == 0) continue;
      const int v = c * count + r;
      mesh.triangles.push_back({{v - count - 1, v - 1, v}, {}});
      mesh.triangles.push_back({{v - count - 1, v, v - count}, {}});
    }
  }
  mesh.connect();
  mesh.make_mirror(&Point::x, 0);
  if (eccentricity < 1) mesh.make_mirror(&Point::x, 1);

  // The inner circle lies below the outer one's centre.
  const double diameter = outer_diameter / (2 * (inner + kMeanGap));
  const Point centre{0, -eccentricity * kMeanGap * diameter};
  Domain domain{std::move(mesh), {centre, {0, 1 / diameter}, false, true, {}}};
  domain.chart.reset(RHEODUCT_IN_USE(new_annulus_chart)(inner, eccentricity));
  return domain;
}

}  // namespace rheoduct::duct
