// Storage for one record of numbers for each triangle, laid out in the kernels' batches.
#pragma once

#include <algorithm>
#include <cstdint>

#include "duct/aligned.hpp"
#include "duct/kernels.hpp"

namespace rheoduct::duct {

// The numbers of one triangle.
struct Lane {
  double* first;
  std::int64_t stride;
  double& operator[](std::int64_t item) const { return first[item * stride]; }
};

class LaneArray {
 public:
  struct Uninitialised {};

  LaneArray(int triangles, std::int64_t items, Uninitialised)
      : width_(kernels().width),
        batch_size_(items * width_),
        size_((triangles + width_ - 1) / width_ * batch_size_),
        data_(aligned_array(size_)) {}

  LaneArray(int triangles, std::int64_t items) : LaneArray(triangles, items, Uninitialised{}) {
    std::fill(begin(), begin() + size_, 0.0);
  }

  std::int64_t size() const { return size_; }
  double* begin() const { return data_.get(); }
  double* batch(int b) const { return begin() + b * batch_size_; }
  Lane operator[](int triangle) const {
    return {batch(triangle / width_) + triangle % width_, width_};
  }

  // Becomes a * x + b * y. Either may be this array.
  void combine(double a, const LaneArray& x, double b, const LaneArray& y) {
    for (std::int64_t i = 0; i < size_; ++i) data_[i] = a * x.data_[i] + b * y.data_[i];
  }

  double dot(const LaneArray& other) const {
    double even = 0, odd = 0;
    for (std::int64_t i = 0; i < size_; i += 2) {
      even += data_[i] * other.data_[i];
      odd += data_[i + 1] * other.data_[i + 1];
    }
    return even + odd;
  }

 private:
  int width_;
  std::int64_t batch_size_, size_;
  AlignedArray data_;
};

}  // namespace rheoduct::duct
