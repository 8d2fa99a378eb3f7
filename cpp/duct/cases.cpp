#include "duct/cases.hpp"

#include <algorithm>
#include <atomic>
#include <cstring>

#include "duct/concentric.hpp"

namespace rheoduct::duct {
namespace {

double value_of(const Record& record, const char* name, std::ptrdiff_t index) {
  const Column column = record.column(name);
  double value;
  std::memcpy(&value, column.data + index * column.stride, sizeof value);
  return value;
}

std::vector<Point> vertices_of(const Record& shape) {
  const Table table = shape.table("vertices");
  std::vector<Point> outline;
  for (std::ptrdiff_t k = 0; k + 1 < table.size; k += 2) {
    outline.push_back({table.data[k], table.data[k + 1]});
  }
  return outline;
}

Solution solve_shape(const Record& shape, std::ptrdiff_t index, const Curve& curve,
                     const Options& options, const Poll& poll) {
  if (shape.says("name", "annulus") && value_of(shape, "eccentricity", index) == 0) {
    return solve_concentric(inner_radius_of(value_of(shape, "inner_diameter", index),
                                            value_of(shape, "outer_diameter", index)),
                            curve, options.rtol);
  }
  return solve(first_mesh(shape, index, curve.componentwise), curve, options, poll);
}

}  // namespace

Domain first_mesh(const Record& shape, std::ptrdiff_t index, bool keep_axes) {
  const auto is = [&](const char* name) { return shape.says("name", name); };
  const auto its = [&](const char* name) { return value_of(shape, name, index); };
  if (is("rectangle")) return mesh_rectangle(its("width"), its("height"));
  if (is("isosceles")) return mesh_isosceles(its("half_base"), its("height"));
  if (is("ellipse")) return mesh_ellipse(its("width"), its("height"));
  if (is("annulus")) {
    return mesh_annulus(its("inner_diameter"), its("outer_diameter"), its("eccentricity"));
  }
  if (is("polygon")) return mesh_polygon(vertices_of(shape), keep_axes);
  shape.refuse("name");
}

Solution solve_case(const Record& job, std::ptrdiff_t index, const Options& options,
                    const Poll& poll) {
  Curve curve(job.part("fluid"), index, value_of(job, "rate", index));
  curve.componentwise = options.componentwise;
  Solution solution = solve_shape(job.part("shape"), index, curve, options, poll);
  solution.wall_stress *= curve.unit_stress;
  return solution;
}

void solve_cases(const Record& job, std::ptrdiff_t count, double* results, const Poll& poll) {
  std::atomic<std::ptrdiff_t> next{0};
  const auto work = [&](const Poll& own_poll) {
    for (std::ptrdiff_t k; (k = next++) < count; own_poll()) {
      const bool missing = std::isnan(value_of(job, "rate", k));
      results[k] =
          missing ? NAN : solve_case(job, k, {value_of(job, "rtol", k)}, own_poll).wall_stress;
    }
  };
  on_threads(std::min<std::ptrdiff_t>(thread_count(), count / 2), work, poll);
}

}  // namespace rheoduct::duct
