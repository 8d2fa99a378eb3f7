// The allocator gives large blocks back to the system, and faulting their pages in again would be a
// fifth of a small solve. So each thread keeps a few megabytes for the next.
#include "duct/aligned.hpp"

#include <cstdint>
#include <vector>

namespace rheoduct::duct {
namespace {

constexpr std::uintptr_t kAlignment = 64 / sizeof(double);
constexpr std::int64_t kLeastKept = 1 << 11;
#ifdef RHEODUCT_SANITIZE
constexpr std::int64_t kMostKept = 0;  // A block that is used again would hide mistakes.
#else
constexpr std::int64_t kMostKept = 1 << 19;
#endif

struct Spare {
  struct Block {
    double* data;
    std::int64_t size;
  };

  // Never grown, so that freeing an array cannot fail.
  Spare() { blocks.reserve(kMostKept / kLeastKept + 1); }
  ~Spare() {
    while (!blocks.empty()) drop_oldest();
  }

  void drop_oldest() { delete[] take(blocks.begin()).data; }

  Block take(std::vector<Block>::iterator place) {
    const Block block = *place;
    total -= block.size;
    blocks.erase(place);
    return block;
  }

  std::vector<Block> blocks;
  std::int64_t total = 0;
};

thread_local Spare spare;

// Aligned by hand, as the allocator's own way costs a tenth of a small solve.
AlignedArray array_in(Spare::Block block) {
  const std::uintptr_t place = reinterpret_cast<std::uintptr_t>(block.data) / sizeof(double);
  return {block.data + (kAlignment - place % kAlignment) % kAlignment,
          AlignedFree{block.data, block.size}};
}

}  // namespace

void AlignedFree::operator()(double*) const {
  if (size < kLeastKept || size > kMostKept) return delete[] block;
  while (spare.total + size > kMostKept) spare.drop_oldest();
  spare.blocks.push_back({block, size});
  spare.total += size;
}

AlignedArray aligned_array(std::int64_t size) {
  if (size >= kLeastKept) {
    for (auto place = spare.blocks.begin(); place != spare.blocks.end(); ++place) {
      if (place->size < size || place->size > 2 * size) continue;
      return array_in(spare.take(place));
    }
  }
  return array_in({new double[size + kAlignment - 1], size});
}

}  // namespace rheoduct::duct
