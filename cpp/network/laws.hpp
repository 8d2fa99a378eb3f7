// The laws of a run of links for one case, with a link in each lane.
//
// A head is a piezometric pressure over the density, p/ρ + g z in J/kg, so no link has a rise.
#pragma once

#include <memory>
#include <optional>

#include "network/carriage.hpp"

namespace rheoduct::RHEODUCT_ISA {

class Line;
struct Remarks;

class Laws {
 public:
  // At rest a link takes any fall of head from `astern` to `ahead`: a yield stress holds that much
  // either side of `still`. That is less `lift`, its pumps' shut-off head, and any buoyancy. A
  // one-way link holds any the other way.
  PerLink ahead, astern, lift, still;
  PerLink typical;  // A flow that suits it, in a direction that it lets pass.
  // Of the last evaluation: the fall of head, its slope in ln |q| in the flow's own direction, and
  // the part of it that is lost.
  PerLink head, growth, loss;
  std::optional<Carriage> carriage;  // If the network mixes.

  Laws(const network::Job& job, int first_link, int links);
  ~Laws();

  // Turns to a case, and tells whether that may have changed the laws.
  bool show(std::ptrdiff_t index);
  bool has_nan() const { return has_nan_; }
  // Drops what the last flows left for the next to start from.
  void forget();

  // See Solids::only_rises. Tells whether that has changed any law.
  bool keep_slurry_rising(bool only_rises);

  // No flow may be zero. Remarks are kept for the links whose `noted` is not zero.
  void evaluate(const PerLink& flow, const PerLink& noted);
  // Of the links with pumps: the flow that a fall of head gives, or 0.
  void invert_pumps(const PerLink& fall, PerLink& flow);
  // Once the flows are known, and the falls of head to within `noise`. A fall of NaN is passed
  // over.
  void remark_on_pumps(const PerLink& flow, const PerLink& fall, double noise);
  // Adds the remarks since the last evaluation began to each group's and each link's, and tells
  // whether all its laws converged.
  bool add_remarks(std::uint32_t* remarks) const;

 private:
  struct Run;
  struct Noted;
  class Carrier;
  void evaluate_carrying(const PerLink& flow, const PerLink& noted);
  void note(const Run& run, const Remarks& remarks, std::uint64_t lanes, int first,
            const Cases& fall);
  template <class Each>
  void each_vector(Run& run, bool reads, Each each);
  template <class Each>
  void each_vector_of_outlets(Run& run, Each each);

  const network::Job& job_;
  const int first_link_;
  network::Stage stage_;
  std::vector<std::unique_ptr<Run>> runs_;
  std::vector<Noted> noted_;
  bool converged_ = true, shown_ = false, has_nan_ = false;
};

}  // namespace rheoduct::RHEODUCT_ISA
