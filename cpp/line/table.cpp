#include "line/table.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

constexpr int kTerms = Chebyshev::kTerms;
constexpr int kSamples = 32;  // Those beyond the nodes check the fit; they include both ends.
constexpr double kTolerance = 3e-11, kNarrowest = 1.0 / 512;

struct Samples {
  double t[kSamples] = {};

  constexpr Samples() {
    for (int j = 0; j < kSamples; ++j) {
      t[j] = j < kTerms ? kChebyshev.nodes[j] : 2.0 * (j - kTerms) / (kSamples - kTerms - 1) - 1;
    }
  }
};
constexpr Samples kPlaces;

double first_edge(double nearest) { return scalar::floor(scalar::log(nearest) - 1e-9); }
double last_edge(double farthest) { return scalar::ceil(scalar::log(farthest) + 1e-9); }

}  // namespace

double AnswerTable::cost(double nearest, double farthest) {
  constexpr double kPiecesAtKinks = 80;
  return (2 * (last_edge(farthest) - first_edge(nearest)) + kPiecesAtKinks) * kSamples;
}

AnswerTable::AnswerTable(const Function& direct, double origin, double side, double offset,
                         double nearest, double farthest)
    : origin_(origin),
      side_(side),
      offset_(offset),
      first_(first_edge(nearest)),
      last_(last_edge(farthest)) {
  for (double start = first_; start < last_; ++start) cover(direct, start, 1);
  piece_of_cell_.push_back(piece_of_cell_.back());
}

void AnswerTable::cover(const Function& direct, double start, double width) {
  double values[kSamples];
  Piece piece{};
  bool alike = true;
  int answered = 0;
  for (int first = 0; first < kSamples; first += Cases::kLanes) {
    const Cases t = Cases::load(reinterpret_cast<const char*>(kPlaces.t + first), sizeof(double));
    Remarks remarks;
    const Cases answer =
        direct(fma(expo(fma(t + 1.0, width / 2, start)), side_, origin_), remarks) - offset_;
    ln(abs(answer)).store(reinterpret_cast<char*>(values + first), sizeof(double));
    const Flags sound = (abs(answer) > 1e-290) & (abs(answer) < 1e290) & !remarks.unanswered;
    const std::uint64_t good = sound.bits() & ~remarks.notes.unconverged_lanes();
    for (int lane = 0; lane < Cases::kLanes; ++lane) {
      const Piece own{answer.lane(lane) > 0 ? 1.0 : -1.0, remarks.of_lane(lane)};
      if (first + lane == 0) piece = own;
      alike &= own.sign == piece.sign && own.remarks == piece.remarks;
      answered += good >> lane & 1;
    }
  }

  double coefficients[kTerms];
  kChebyshev.to_powers(values, coefficients);
  double error = 0;
  for (int j = kTerms; j < kSamples; ++j) {
    double fitted = 0;
    for (int k = kTerms - 1; k >= 0; --k) fitted = fitted * kPlaces.t[j] + coefficients[k];
    error = scalar::max(error, scalar::abs(fitted - values[j]));
  }

  const bool fits = alike && answered == kSamples && error <= kTolerance;
  // Near the origin or the offset rounding is all that a finer piece would see.
  const double size = scalar::exp(values[0]), distance = scalar::exp(start);
  const bool noisy = size < 1e-4 * scalar::abs(offset_) || distance < 1e-4 * scalar::abs(origin_);
  if (!fits && answered > 0 && width > kNarrowest && !noisy) {
    cover(direct, start, width / 2);
    return cover(direct, start + width / 2, width / 2);
  }
  maps_.push_back({-1 - 2 * start / width}), maps_.push_back({2 / width});
  piece_of_cell_.insert(piece_of_cell_.end(), width / kNarrowest,
                        {static_cast<int>(pieces_.size())});
  has_remarks_ |= fits && piece.remarks != 0;
  pieces_.push_back(fits ? piece : Piece{0, 0});
  for (const double coefficient : coefficients) coefficients_.push_back({fits ? coefficient : 0});
}

std::uint64_t AnswerTable::answer(const Cases& given, std::uint64_t wanted, Cases& result,
                                  Tally& tally, std::ptrdiff_t first, Examples& examples) const {
  const Cases distance = (given - origin_) * side_, x = ln(distance);
  const Flags inside = (distance > 0.0) & (x >= first_) & (x <= last_);
  if ((inside.bits() & wanted) == 0) return 0;
  const Cases place = select(inside, x, first_);
  double cells[Cases::kLanes];
  ((place - first_) * (1 / kNarrowest)).store(reinterpret_cast<char*>(cells), sizeof(double));
  int piece[Cases::kLanes];
  for (int lane = 0; lane < Cases::kLanes; ++lane) {
    piece[lane] = piece_of_cell_[static_cast<int>(cells[lane])].value;
  }
  const Cases t = polynomials(&maps_[0].value, 2, piece, place).value;
  const Cases size = expo(polynomials(&coefficients_[0].value, kTerms, piece, t).value);
  const Cases sign =
      Cases::pick(reinterpret_cast<const char*>(&pieces_[0].sign), sizeof(Piece), piece);
  const Flags known = inside & !(sign == 0.0);
  result = select(known, fma(sign, size, offset_), result);

  const std::uint64_t answered = known.bits() & wanted;
  for (int lane = 0; has_remarks_ && lane < Cases::kLanes; ++lane) {
    unsigned remarks = answered >> lane & 1 ? pieces_[piece[lane]].remarks : 0;
    for (; remarks != 0; remarks &= remarks - 1) {
      ++tally.remarks[scalar::lowest_bit(remarks)];
      examples.note(scalar::lowest_bit(remarks), first + lane);
    }
  }
  return answered;
}

}  // namespace rheoduct::RHEODUCT_ISA
