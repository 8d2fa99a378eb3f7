// Evaluates a solved velocity at any point of the section.
#pragma once

#include "duct/basis.hpp"
#include "duct/control.hpp"
#include "duct/mesher.hpp"

namespace rheoduct::duct {

// A piecewise polynomial velocity, as plain arrays.
struct Polynomials {
  int order;
  std::vector<std::array<Point, 3>> triangles;
  std::vector<double> coefficients;  // [triangle][function]
};

class Field {
 public:
  Field(const Domain& domain, Polynomials polynomials);

  // The velocity and its gradient along the mesh's axes; NaN outside the section.
  Jet operator()(Point p) const;

  // The whole mesh in small patches, each with the velocity at its centre.
  struct Patch {
    double area;
    Jet velocity;
  };
  std::vector<Patch> survey(const Poll& poll) const;

 private:
  struct Box {
    Point low, high;
  };
  struct Nearest {
    int triangle;
    double outside;  // How far the point lies outside it.
  };

  // At a point of the reference triangle.
  Patch evaluate(int triangle, Point place) const;

  // A binary tree of boxes: node i has the children 2i + 1 and 2i + 2, and halves its range of
  // order_ between them.
  void build(int node, int first, int last);
  void search(int node, int first, int last, Point p, Nearest& nearest) const;

  Frame frame_;
  std::shared_ptr<const Chart> chart_;
  Polynomials flow_;
  std::vector<int> order_;
  std::vector<Box> boxes_;
};

}  // namespace rheoduct::duct
