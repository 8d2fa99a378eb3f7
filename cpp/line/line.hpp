// A line and its fluid, for a vector of cases. A stream is walked through its elements in the
// direction of flow, and the pressure is then found from the downstream end back.
#pragma once

#include <tuple>
#include <vector>

#include "line/change.hpp"
#include "line/elements/list.hpp"
#include "line/kernel.hpp"

namespace rheoduct::RHEODUCT_ISA {

// The absolute pressures that are known, in Pa. With the outlet's, the line may run slack.
struct Ends {
  std::optional<Parameter<Cases>> inlet, outlet;
  Parameter<Cases> vapour;

  explicit Ends(const Record& from);
  void update(CaseReader<Cases>& reader);
};

class Line {
 public:
  LineFluid fluid;
  std::vector<Bore> bores;
  std::optional<Slurry> slurry;
  Parameter<Cases> static_head;  // g times the whole rise
  const bool has_pump, has_step;
  std::unique_ptr<Change> change;  // If the fluid is not the same all along.
  std::optional<Ends> ends;        // If the pressure along the line is followed.
  Observer* observer = nullptr;    // Of every walk without slopes.
  Cases least_margin = kInfinity;  // Below a rating, in Pa, as inspect() found it last.

  // `line` must outlive this.
  explicit Line(const Record& line);
  Line(const Line&) = delete;

  // Reads what differs from the last vector of cases, and recomputes what follows from it.
  void update(CaseReader<Cases>& reader);
  // Before the first trial of new cases.
  void forget();
  void resize(const Cases& diameter);

  // Finds the flow in each bore, and walks the line. With slopes, the unknown is ln Q, or -ln D if
  // the trial moves the diameter.
  template <class T>
  Sum<T> sum(const T& rate, const Flags& backwards, const Trial& trial, Remarks& remarks);
  // The same for the least flow that moves: its loss is what a yield stress holds.
  Sum<Cases> starting_sum(const Flags& backwards, Remarks* remarks = nullptr);
  // The walk alone, for a caller that has the bores' `flows`.
  template <class T>
  Sum<T> walk(const Developed<T>* flows, const Departure<T>& departure, Remarks& remarks);
  // Room for them, until the next call that finds them itself.
  template <class T>
  Developed<T>* room_for_flows() {
    auto& flows = std::get<std::vector<Developed<T>>>(flows_);
    flows.resize(bores.size());
    return flows.data();
  }

  bool may_run_slack() const { return ends && ends->outlet; }

  // Inlet minus outlet, in Pa, if the line is full.
  template <class T>
  RHEODUCT_INLINE T full_drop(const Sum<T>& sum, const Flags& backwards) const {
    return (select(backwards, -sum.loss, sum.loss) + (sum.kinetic + (static_head - sum.gain))) *
           fluid.density;
  }

  // The drop at which a forward flow has the vapour pressure at its deepest point.
  template <class T>
  RHEODUCT_INLINE T crest_drop(const Sum<T>& sum) const {
    return sum.deepest * fluid.density + (ends->vapour - *ends->outlet);
  }

  template <class T>
  RHEODUCT_INLINE T drop(const Sum<T>& sum, const Flags& backwards) const {
    const T full = full_drop(sum, backwards);
    return may_run_slack() ? select(backwards, full, max(full, crest_drop(sum))) : full;
  }

  // With slopes, that in ln |Q|.
  template <class T = Cases>
  RHEODUCT_INLINE T pressure_drop(const Cases& flow, Remarks& remarks) {
    const Flags backwards = flow < 0.0;
    forget();
    const Sum<T> spent = sum<T>(growing<T>(abs(flow), 1.0), backwards, {}, remarks);
    const T found = drop(spent, backwards);
    if (ends) inspect(abs(flow), backwards, value_of(found), remarks);
    if (may_run_slack()) {
      // The outlet's pressure drives a backward flow, and has to get it over every crest.
      const Flags stalls = backwards & (value_of(crest_drop(spent)) > 1e-8 * *ends->outlet);
      remarks.unanswered = remarks.unanswered | stalls;
    }
    return found;
  }

  // Remarks on the pressures along the last walk, whose ends differ by `drop`.
  void inspect(const Cases& rate, const Flags& backwards, const Cases& drop, Remarks& remarks);

  template <class Each>
  void visit_elements(int bore, Each each) const {
    for (int k = first_of_bore_[bore]; k < first_of_bore_[bore + 1]; ++k) {
      std::visit(each, elements_[by_bore_[k]].element);
    }
  }

  template <class Each>
  void change_elements(Each each) {
    for (Placed& placed : elements_) std::visit(each, placed.element);
  }

  // What the stream carried out of the line on the last walk, if it has a dose or a change.
  Passengers<Cases> leaving(const Flags& backwards) const;

  // One element at a time, for a Change:
  template <class Each>
  void visit(int place, Each each) const {
    std::visit(each, elements_[place].element);
  }
  const elements::Pipe* pipe_at(int place) const {
    return std::get_if<elements::Pipe>(&elements_[place].element);
  }
  Bore& bore_at(int place) { return bores[elements_[place].bore]; }
  // Lets one element and its bore, or all, follow the local columns of the fluid.
  void follow_fluid(CaseReader<Cases>& locals, int place);
  void follow_fluid(CaseReader<Cases>& locals);
  void develop(int place, Developed<Cases>& developed, const Cases& rate, bool at_rest, Remarks&);
  void add(int place, Sum<Cases>& sum, const Stream<Cases>& stream) const;
  Arrival arrival(int place, const Stream<Cases>& stream);

  void prepare_reports();
  void supply_dose(const Cases& dose) { static_cast<Cases&>(dosing_->dose) = dose; }
  const Dosing* dosing() const { return dosing_ ? &*dosing_ : nullptr; }
  int bore_count() const { return first_of_bore_.size() - 1; }
  int element_count() const { return elements_.size(); }
  // 1/A² at the outlet less that at the inlet; a tank's is zero.
  Cases acceleration() const;
  bool accelerates() const { return inlet_ != outlet_; }
  bool has_kinetic_terms() const { return has_step || accelerates(); }
  // The rough cost of a pressure drop.
  double nanoseconds() const;

 private:
  struct Placed {
    elements::AnyElement element;
    int bore;
  };

  // The pressure along the last walk in one direction.
  struct Trail {
    Cases fall, deepest;
    Passengers<Cases> leaving{0.0};
    std::vector<Leg<Cases>> legs;  // Of each element, if one of them has pressures to inspect.
  };

  template <class T>
  Sum<T> walk_one_way(bool reversed, const Developed<T>* flows, const Departure<T>& departure,
                      Remarks& remarks);
  Sum<Sloped> sum_by_differences(const Cases& rate, const Flags& backwards, Remarks& remarks);
  Cases inspect_one_way(bool reversed, const Cases& rate, const Cases& drop, Remarks& remarks);

  std::optional<Dosing> dosing_;
  std::vector<Placed> elements_;
  std::vector<int> by_bore_, first_of_bore_;
  int inlet_, outlet_;  // Their bores, or -1 for a tank.
  std::tuple<std::vector<Developed<Cases>>, std::vector<Developed<Sloped>>> flows_;
  Trail trails_[2];
};

}  // namespace rheoduct::RHEODUCT_ISA
