// Where one number alone varies, the answer is a curve, which a large call tabulates once.
//
// The table gives ln |answer - offset| against ln |given - origin|, within 3e-11. It is cut into
// halves of halves of whole units, so a piece does not depend on the range of the call. A piece
// that will not fit, at a kink or where a remark begins, is left to the direct kernel.
#pragma once

#include <vector>

#include "line/kernel.hpp"
#include "numerics/chebyshev.hpp"
#include "wall/remarks.hpp"

namespace rheoduct::RHEODUCT_ISA {

class AnswerTable {
 public:
  using Function = std::function<Cases(const Cases& given, Remarks&)>;

  // The half of the axis above `origin`, or below it if `side` is -1, from `nearest` to `farthest`.
  AnswerTable(const Function& direct, double origin, double side, double offset, double nearest,
              double farthest);

  // About how many cases the direct kernel must compute to build it.
  static double cost(double nearest, double farthest);

  // Answers the lanes that it can, and tells which. Only those in `wanted` are tallied, as the
  // cases from `first` on.
  std::uint64_t answer(const Cases& given, std::uint64_t wanted, Cases& result, Tally& tally,
                       std::ptrdiff_t first, Examples& examples) const;

 private:
  struct Piece {
    double sign;       // Of the answer less the offset; 0 if it is left to the direct kernel.
    unsigned remarks;  // As Remarks::of_lane() gives them.
  };
  template <class T>
  struct Own {  // So that no container of plain numbers is compiled for this instruction set.
    T value;
  };

  void cover(const Function& direct, double start, double width);

  double origin_, side_, offset_, first_, last_;
  bool has_remarks_ = false;
  // For each piece: the line that maps it to t from -1 to 1, and its polynomial in t.
  std::vector<Own<double>> maps_, coefficients_;
  std::vector<Own<int>> piece_of_cell_;  // A cell is as wide as the narrowest piece.
  std::vector<Piece> pieces_;
};

}  // namespace rheoduct::RHEODUCT_ISA
