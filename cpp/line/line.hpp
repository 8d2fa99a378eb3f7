// A line and its fluid, for a vector of cases: the sum over its elements.
#pragma once

#include <vector>

#include "line/elements/list.hpp"
#include "line/kernel.hpp"

namespace rheoduct::RHEODUCT_ISA {

class Line {
 public:
  LineFluid fluid;
  std::vector<Bore> bores;
  Parameter<Cases> static_head;  // g times the whole rise
  const bool has_pump, has_step;
  std::vector<Flow<Sloped>> kept_flows;  // Room for a solver that holds each bore's flow.

  // `line` must outlive this.
  explicit Line(const Record& line);
  Line(const Line&) = delete;

  // Reads what differs from the last vector of cases, and recomputes what follows from it.
  void update(CaseReader<Cases>& reader);
  // Before the first trial of new cases.
  void forget();
  void resize(const Cases& diameter);

  // At a flow of zero or more, which runs from the outlet to the inlet in the lanes `backwards`.
  // With slopes, the unknown is ln Q, or -ln D if the trial moves the diameter.
  template <class T>
  Sum<T> sum(const T& rate, const Flags& backwards, const Trial& trial, Remarks& remarks);

  // The same for the least flow that moves: its loss is what a yield stress holds.
  Sum<Cases> starting_sum(const Flags& backwards);

  // Inlet minus outlet, in Pa.
  template <class T>
  RHEODUCT_INLINE T drop(const Sum<T>& sum, const Flags& backwards) const {
    return (select(backwards, -sum.loss, sum.loss) + (sum.kinetic + (static_head - sum.gain))) *
           fluid.density;
  }

  RHEODUCT_INLINE Cases pressure_drop(const Cases& flow, Remarks& remarks) {
    forget();
    return drop(sum<Cases>(abs(flow), flow < 0.0, {}, remarks), flow < 0.0);
  }

  // Calls each(element, its place in the line, its Stream) for the elements of one bore, whose
  // `flow` is known. `own_dose` stands for the fluid's.
  template <class T, class Each>
  RHEODUCT_INLINE void visit_bore(int bore, Stream<T>& stream, const T& own_dose, Each each) const {
    for (int k = first_of_bore_[bore]; k < first_of_bore_[bore + 1]; ++k) {
      const int place = by_bore_[k];
      if (stream.dosing) {
        const Dose &ahead = doses_[2 * place], &astern = doses_[2 * place + 1];
        stream.dose = own_dose * select(stream.backwards, astern.own, ahead.own) +
                      select(stream.backwards, astern.added, ahead.added);
      }
      std::visit([&](const auto& element) { each(element, place); }, elements_[place].element);
    }
  }

  template <class Each>
  void visit_elements(int bore, Each each) const {
    for (int k = first_of_bore_[bore]; k < first_of_bore_[bore + 1]; ++k) {
      std::visit(each, elements_[by_bore_[k]].element);
    }
  }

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
  };

  void carry_doses();

  std::optional<Dosing> dosing_;
  std::vector<Placed> elements_;
  std::vector<int> by_bore_, first_of_bore_;
  std::vector<Dose> doses_;  // For each element: as a forward and a backward flow reach it.
  int inlet_, outlet_;       // Their bores, or -1 for a tank.
};

}  // namespace rheoduct::RHEODUCT_ISA
