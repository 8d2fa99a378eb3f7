// Runs an operation over arrays: straight through, sorted by regime, or from a table.
#include "line/operation.hpp"
#include "line/table.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

constexpr int kLanes = Cases::kLanes;
constexpr int kBlock = 3072;  // Cases that are sorted together; their columns stay in cache.
constexpr double kLookupNanoseconds = 10;

int at_most(std::ptrdiff_t count, int most) { return count < most ? count : most; }

void run_straight(Operation& operation, std::ptrdiff_t first, std::ptrdiff_t count, Tally& tally) {
  for (std::ptrdiff_t done = 0; done < count; done += kLanes) {
    operation.load(first + done, nullptr, at_most(count - done, kLanes));
    operation.finish(nullptr, tally);
  }
}

// `picks` has room for a vector more than `count`.
void run_picked(Operation& operation, std::ptrdiff_t first, int* picks, int count,
                const double* starts, Tally& tally) {
  for (int k = count; count > 0 && k < count + kLanes; ++k) picks[k] = picks[count - 1];
  for (int done = 0; done < count; done += kLanes) {
    operation.load(first, picks + done, at_most(count - done, kLanes));
    if (!starts) {
      operation.finish(nullptr, tally);
    } else {
      const Cases start =
          Cases::pick(reinterpret_cast<const char*>(starts), sizeof(double), picks + done);
      operation.finish(&start, tally);
    }
  }
}

// A turbulent case costs twice what a laminar one does, and one in transition three times. A vector
// costs what its dearest lane does, so cases that are alike go together.
void run_sorted(Operation& operation, std::ptrdiff_t first, int count, Tally& tally) {
  constexpr int kBins = 16;
  double starts[kBlock];
  int bins[kBlock];
  for (int done = 0; done < count; done += kLanes) {
    operation.load(first + done, nullptr, at_most(count - done, kLanes));
    const Guess guess = operation.foresee();
    guess.place.store(reinterpret_cast<char*>(starts + done), sizeof(double));
    double bin[kLanes];
    clamp(fma(guess.progress, 8.0, 3.0), 0.0, kBins - 1)
        .store(reinterpret_cast<char*>(bin), sizeof(double));
    for (int k = 0; k < kLanes; ++k) bins[done + k] = bin[k];
  }
  // The cases keep their order within a bin, so that they share lines of the cache. Each quarter of
  // them has its own counters, so that one case need not wait for the last.
  constexpr int kParts = 4;
  const int part = (count + kParts - 1) / kParts;
  for (int k = count; k < kParts * part; ++k) bins[k] = kBins - 1;
  const auto each_case = [&](auto act) {
    for (int k = 0; k < part; ++k) {
      for (int j = 0; j < kParts; ++j) act(j * part + k, bins[j * part + k] * kParts + j);
    }
  };
  int ends[kBins * kParts + 1] = {}, picks[kBlock + kLanes];
  each_case([&](int, int counter) { ++ends[counter + 1]; });
  for (int counter = 0; counter < kBins * kParts; ++counter) ends[counter + 1] += ends[counter];
  each_case([&](int k, int counter) { picks[ends[counter]++] = k; });
  run_picked(operation, first, picks, count, starts, tally);
}

// The tables of a job in which one column alone varies, if they pay: for flows either way.
class Tables {
 public:
  Tables(const Record& job, Operation& operation, std::ptrdiff_t size, const Poll& poll) {
    constexpr std::ptrdiff_t kFewestCases = 8192;
    given_ = operation.given();
    if (!given_ || size < kFewestCases || job.part("line").varies()) return;
    const bool inverse = operation.kind == Operation::kFlowRate;
    operation.load(0, nullptr, 1);
    Line& line = operation.line;
    if (any(operation.reader.missing) || (!inverse && line.nanoseconds() < kLookupNanoseconds))
      return;

    const AnswerTable::Function direct = [&](const Cases& given, Remarks& remarks) {
      poll();
      if (!inverse) {
        remarks.unanswered = abs(given) > kLargestFlow;
        return line.pressure_drop(clamp(given, -kLargestFlow, kLargestFlow), remarks);
      }
      const FlowSearch search(line, given);
      return search.solve(search.guess().place, remarks, 1e-6);
    };
    for (const double side : {1.0, -1.0}) {
      const Flags backwards = Cases(side) < 0.0;
      Sum<Cases> start = line.starting_sum(backwards);
      if (!inverse) start.loss = start.gain = 0.0;
      const double at_rest =
                       (inverse ? line.drop(start, backwards) : line.full_drop(start, backwards))
                           .lane(0),
                   origin = inverse ? at_rest : 0;
      const auto [nearest, farthest] = reach(origin, side, size);
      if (farthest > 0 && 2 * AnswerTable::cost(nearest, farthest) < size) {
        tables_.emplace_back(direct, origin, side, inverse ? 0 : at_rest, nearest, farthest);
      }
    }
  }

  bool any_built() const { return !tables_.empty(); }

  void run(Operation& operation, double* results, std::ptrdiff_t first, int count, Tally& tally,
           Examples& examples) const {
    int picks[kBlock + kLanes], left = 0;
    for (int done = 0; done < count; done += kLanes) {
      const int lanes = at_most(count - done, kLanes);
      const Cases given =
          Cases::load(given_->data + (first + done) * given_->stride, given_->stride, lanes);
      std::uint64_t open = (std::uint64_t{1} << lanes) - 1;
      Cases result = 0.0;
      for (const AnswerTable& table : tables_) {
        open &= ~table.answer(given, open, result, tally, first + done, examples);
      }
      result.store(reinterpret_cast<char*>(results + first + done), sizeof(double), lanes);
      for (; open != 0; open &= open - 1) picks[left++] = done + scalar::lowest_bit(open);
    }
    run_picked(operation, first, picks, left, nullptr, tally);
  }

 private:
  struct Reach {
    double nearest, farthest;
  };

  // Of the finite cases on one side of `origin`, down to 1e-20 of the farthest.
  Reach reach(double origin, double side, std::ptrdiff_t size) const {
    Cases nearest = kInfinity, farthest = 0.0;
    for (std::ptrdiff_t first = 0; first < size; first += kLanes) {
      const Cases given = Cases::load(given_->data + first * given_->stride, given_->stride,
                                      at_most(size - first, kLanes));
      const Cases distance = (given - origin) * side;
      const Flags counts = (distance > 1e-250) & (distance < 1e250);
      nearest = min(nearest, select(counts, distance, kInfinity));
      farthest = max(farthest, select(counts, distance, 0.0));
    }
    Reach whole{kInfinity, 0};
    for (int lane = 0; lane < kLanes; ++lane) {
      whole = {scalar::min(whole.nearest, nearest.lane(lane)),
               scalar::max(whole.farthest, farthest.lane(lane))};
    }
    return {scalar::max(whole.nearest, 1e-20 * whole.farthest), whole.farthest};
  }

  const Column* given_;
  std::vector<AnswerTable> tables_;
};

}  // namespace

RHEODUCT_RUN_LINE {
  if (size == 0) return {};
  Operation own(job, results, size, examples);
  const Tables tables(job, own, size, poll);
  const bool inverse = own.kind == Operation::kFlowRate || own.kind == Operation::kDiameter;
  const bool sorts = (own.line.change || !own.line.fluid.direct) &&
                     !own.line.fluid.follows_one_law_throughout() &&
                     (inverse || own.kind == Operation::kPressureDrop);

  const auto run = [&](Operation& operation, std::ptrdiff_t first, std::ptrdiff_t count,
                       Tally& tally) {
    if (!tables.any_built() && !(sorts && count > 2 * kLanes))
      return run_straight(operation, first, count, tally);
    for (std::ptrdiff_t done = 0; done < count; done += kBlock) {
      const int block = at_most(count - done, kBlock);
      tables.any_built() ? tables.run(operation, results, first + done, block, tally, examples)
                         : run_sorted(operation, first + done, block, tally);
    }
  };
  const double nanoseconds =
      tables.any_built() ? kLookupNanoseconds
                         : own.line.nanoseconds() * (own.kind == Operation::kPressureDrop ? 1 : 3);
  if (size * nanoseconds < kWorkPerThread || size <= kLanes) {
    Tally tally;
    run(own, 0, size, tally);
    return tally;
  }
  const auto body = [&](std::ptrdiff_t first, std::ptrdiff_t count, Tally& tally) {
    Operation operation(job, results, size, examples);
    run(operation, first, count, tally);
  };
  return parallel_for(size, nanoseconds, body, poll);
}

}  // namespace rheoduct::RHEODUCT_ISA
