// Several fluids in a line, with sharp fronts. Each has a Line of its own, as if it filled all of
// it, and counts between its fronts. A fitting belongs to the fluid that stands at its place.
#include "line/line.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

class Batches final : public Change {
 public:
  Batches(Line& line, const Record& from) : starts_(line.element_count() + 1) {
    batches_.resize(from.count("batches") + 1);
    batches_[0].line = &line;
    for (int k = 0; k < from.count("batches"); ++k) {
      const Record& next = from.part("batches", k);
      batches_[k + 1].line = others_.emplace_back(std::make_unique<Line>(next)).get();
      volumes_.emplace_back(next, "volume_before");
    }
  }

  void update(CaseReader<Cases>& reader) override {
    for (const auto& other : others_) other->update(reader);
    for (Parameter<Cases>& volume : volumes_) RHEODUCT_ISA::update(reader, volume);
  }

  void resize(const Cases& diameter) override {
    for (const auto& other : others_) other->resize(diameter);
  }

  void set_out(const Departure<Cases>&, bool, Passengers<Cases>&) override {
    Line& line = *batches_[0].line;
    starts_[0] = 0.0, stirred = {};
    for (int place = 0; place < line.element_count(); ++place) {
      const elements::Pipe* const pipe = line.pipe_at(place);
      starts_[place + 1] = starts_[place];
      if (pipe) starts_[place + 1] = starts_[place] + pipe->length() / line.bore_at(place).per_area;
    }
    Cases front = 0.0;
    for (std::size_t k = 0; k < batches_.size(); ++k) {
      Batch& batch = batches_[k];
      batch.back = front;
      batch.front = front = k < volumes_.size() ? front + volumes_[k] : Cases(kInfinity);
      batch.weight = batch.line->fluid.density / line.fluid.density;
      batch.supplied.dose = batch.line->dosing() ? Cases(batch.line->dosing()->dose) : Cases(0.0);
      batch.carried = batch.supplied, batch.bore = nullptr;
    }
  }

  void pass(const Passage& passage) override {
    const elements::Pipe* const pipe = batches_[0].line->pipe_at(passage.place);
    const Cases start = starts_[passage.place];
    const Cases per_volume = 1.0 / max(starts_[passage.place + 1] - start, kTiny);
    for (Batch& batch : batches_) {
      const Flags is_first = (batch.back <= start) & (start < batch.front);
      batch.is_present = is_first;
      if (pipe) {
        const auto share = [&](const Cases& volume) {
          return clamp((volume - start) * per_volume, 0.0, 1.0);
        };
        const Cases back = share(batch.back), front = share(batch.front);
        batch.ends[0].share = passage.reversed ? 1.0 - front : back;
        batch.ends[1].share = passage.reversed ? 1.0 - back : front;
        batch.is_present = is_first | (front > back);
      }
      if (any(batch.is_present) || batch.line->dosing()) pass_with(batch, passage, is_first);
    }
    if (pipe) follow(*pipe, passage);
  }

 private:
  // Where a batch begins or ends in the pipe at hand, in the direction of flow.
  struct End {
    Cases share, height, loss;  // The last is what the batch would lose up to there.
  };

  struct Batch {
    Line* line;
    Cases back, front;  // As volumes from the inlet.
    Cases weight;       // Its density over the first one's.
    Passengers<Cases> supplied, carried;
    // The flow in the bore that it last met.
    const Bore* bore;
    Developed<Cases> developed;
    Remarks remarks;
    // In the element at hand.
    Flags is_present;
    End ends[2];
    Cases whole_loss, entering_dose;
  };

  void pass_with(Batch& batch, const Passage& passage, const Flags& is_first) {
    Line& line = *batch.line;
    const Departure<Cases>& general = passage.departure;
    const Bore* const bore = &line.bore_at(passage.place);
    if (std::exchange(batch.bore, bore) != bore) {
      batch.remarks.forget();
      if (passage.arrival) line.prepare_reports();
      line.develop(passage.place, batch.developed, general.rate, general.at_rest, batch.remarks);
    }
    Remarks remarks = batch.remarks;
    const Departure<Cases> departure{general.rate, general.backwards, general.trial,
                                     general.at_rest ? nullptr : line.dosing(), batch.supplied};
    const Stream<Cases> stream =
        stream_of(batch.developed, general.rate, departure, batch.carried, remarks);
    if (passage.arrival) {
      Arrival arrival = line.arrival(passage.place, stream);
      arrival.duty.power = arrival.duty.power * batch.weight;
      passage.arrival->take(is_first, arrival);
    }
    batch.entering_dose = batch.carried.dose;
    Sum<Cases> own;
    line.add(passage.place, own, stream);
    if (general.at_rest) own.loss = select(line.fluid.yield_stress > 0.0, own.loss, 0.0);
    own.scale(select(batch.is_present, batch.weight, 0.0));
    batch.whole_loss = own.loss;
    if (line.pipe_at(passage.place)) {
      stirred = stirred | (batch.is_present & (stream.flow.progress > 0.0));
    } else {
      passage.sum.add(own);
    }
    remarks.keep_only(batch.is_present);
    passage.remarks.add_all(remarks);
  }

  Cases loss_until(Batch& batch, const Cases& share, const Passage& passage) const {
    const Dosing* const dosing = batch.line->dosing();
    if (!dosing || !dosing->fades || passage.departure.at_rest) return batch.whole_loss * share;
    const Departure<Cases>& general = passage.departure;
    const Departure<Cases> departure{general.rate, general.backwards, general.trial, dosing,
                                     batch.supplied};
    Passengers<Cases> carried{batch.entering_dose};
    Remarks unused;
    const Stream<Cases> stream =
        stream_of(batch.developed, general.rate, departure, carried, unused);
    const Cases loss = batch.line->pipe_at(passage.place)->loss_until(stream, share);
    return select(batch.is_present, loss * batch.weight, 0.0);
  }

  void follow(const elements::Pipe& pipe, const Passage& passage) {
    const Points& points = pipe.terrain(passage.reversed).points;
    const Cases lift = kGravity * pipe.height();
    present_.clear();
    for (std::size_t k = 0; k < batches_.size(); ++k) {
      Batch& batch = batches_[passage.reversed ? batches_.size() - 1 - k : k];
      if (!any(batch.is_present)) continue;
      present_.push_back(&batch);
      for (End& end : batch.ends) {
        end.height = points.z_at(end.share), end.loss = loss_until(batch, end.share, passage);
      }
      const Cases heavier =
          lift * (batch.weight - 1.0) * (batch.ends[1].height - batch.ends[0].height);
      passage.sum.loss = passage.sum.loss + (batch.ends[1].loss - batch.ends[0].loss);
      passage.sum.gain = passage.sum.gain + (passage.reversed ? heavier : -heavier);
    }
    if (passage.arrival) {
      passage.arrival->take_mean(
          passage.sum.loss * batches_[0].line->fluid.density,
          pipe.length() * batches_[0].line->bore_at(passage.place).per_diameter,
          passage.arrival->progress);
    }
    if (!passage.gauge) return;

    const auto fall_to = [&](const Cases& share, const Cases& height) {
      Cases fall = 0.0;
      for (Batch* batch : present_) {
        const auto& [from, to] = batch->ends;
        const Cases z = select(share >= to.share, to.height, height) - from.height;
        const Cases loss = loss_until(*batch, min(share, to.share), passage) - from.loss;
        fall = fall + select(share > from.share, fma(lift * batch->weight, z, loss), 0.0);
      }
      return fall;
    };
    for (std::ptrdiff_t k = 1; k < points.count; ++k) {
      for (const Batch* batch : present_) {
        const End& front = batch->ends[1];
        const Flags inside = (front.share > points.x(k - 1)) & (front.share < points.x(k));
        if (!any(inside)) continue;
        const Cases fall = fall_to(front.share, front.height);
        passage.gauge->pass_between(select(inside, fall, passage.gauge->leg.fall));
      }
      passage.gauge->reach(fall_to(points.x(k), points.z(k)), passage.carried);
    }
  }

  std::vector<Batch> batches_;
  std::vector<std::unique_ptr<Line>> others_;
  std::vector<Parameter<Cases>> volumes_;
  std::vector<Cases> starts_;    // The volume from the inlet to each element.
  std::vector<Batch*> present_;  // In the pipe at hand, in the direction of flow.
};

}  // namespace

std::unique_ptr<Change> follow_batches(Line& line, const Record& from) {
  return std::make_unique<Batches>(line, from);
}

}  // namespace rheoduct::RHEODUCT_ISA
