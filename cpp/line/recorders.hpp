// Write down a walk: a row for each element of a report, or for each point of a profile.
#pragma once

#include <cstring>
#include <stdexcept>

#include "line/line.hpp"

namespace rheoduct::RHEODUCT_ISA {

// results[field][row][case], for the cases from `first` on.
class Sheet {
 public:
  Sheet(double* results, std::ptrdiff_t rows, std::ptrdiff_t cases, std::ptrdiff_t first,
        std::uint64_t present)
      : results_(results + first), rows_(rows), cases_(cases), present_(present) {}

  void choose(const Flags& lanes) { lanes_ = lanes.bits() & present_; }
  std::ptrdiff_t rows() const { return rows_; }

  template <int count>
  void write(std::ptrdiff_t row, const Cases (&fields)[count]) const {
    for (int field = 0; field < count; ++field) {
      double* const place = results_ + (field * rows_ + row) * cases_;
      const double* const values = reinterpret_cast<const double*>(fields + field);
      for (std::uint64_t left = lanes_; left != 0; left &= left - 1) {
        std::memcpy(place + scalar::lowest_bit(left), values + scalar::lowest_bit(left),
                    sizeof(double));
      }
    }
  }

 private:
  double* results_;
  std::ptrdiff_t rows_, cases_;
  std::uint64_t present_, lanes_ = 0;
};

// The fields are kReportFields.
class ReportRecorder final : public Observer {
 public:
  explicit ReportRecorder(const Sheet& sheet) : Observer(false), sheet_(sheet) {}

  void set_out(bool, const Flags& lanes, const Passengers<Cases>&) override {
    sheet_.choose(lanes);
  }

  void pass_element(int place, const Arrival& at, const Sum<Cases>& sum,
                    const Leg<Cases>& leg) override {
    const Cases fields[std::size(kReportFields)] = {sum.loss,
                                                    sum.kinetic,
                                                    sum.gain,
                                                    leg.deepest,
                                                    at.speed,
                                                    at.re,
                                                    at.friction,
                                                    at.index,
                                                    at.progress,
                                                    at.share,
                                                    at.dose,
                                                    at.wall_rate,
                                                    at.wall_re,
                                                    at.wall_index,
                                                    at.density,
                                                    at.rate,
                                                    at.last_progress,
                                                    at.temperature,
                                                    at.warming,
                                                    at.duty.power,
                                                    at.duty.best_share,
                                                    at.duty.npsh_required,
                                                    at.duty.derating};
    sheet_.write(place, fields);
  }

 private:
  Sheet sheet_;
};

// The fields are kProfileFields, and the rows run from the inlet to the outlet.
class ProfileRecorder final : public Observer {
 public:
  explicit ProfileRecorder(const Sheet& sheet) : Observer(true), sheet_(sheet) {}

  void set_out(bool reversed, const Flags& lanes, const Passengers<Cases>& carried) override {
    sheet_.choose(lanes);
    step_ = reversed ? -1 : 1, row_ = reversed ? sheet_.rows() - 1 : 0, fallen_ = 0.0;
    pass_point(0.0, carried);
  }

  void pass_point(const Cases& fall, const Passengers<Cases>& carried) override {
    if (row_ < 0 || row_ >= sheet_.rows()) throw std::logic_error("a profile has too few rows");
    const Cases fields[std::size(kProfileFields)] = {fallen_ + fall, between_, carried.dose,
                                                     carried.temperature};
    sheet_.write(row_, fields);
    row_ += step_, between_ = -kInfinity;
  }

  void pass_between(const Cases& fall) override { between_ = max(between_, fallen_ + fall); }

  void pass_element(int, const Arrival&, const Sum<Cases>&, const Leg<Cases>& leg) override {
    fallen_ = fallen_ + leg.fall;
  }

 private:
  Sheet sheet_;
  std::ptrdiff_t row_ = 0, step_ = 1;
  Cases fallen_, between_ = -kInfinity;
};

}  // namespace rheoduct::RHEODUCT_ISA
