// A fluid whose temperature changes along the line, at a constant mass flow. Its surroundings,
// heaters and every loss change it. The acceleration that its expansion causes is left out.
#include "heat/film.hpp"
#include "heat/march.hpp"
#include "heat/surroundings.hpp"
#include "heat/thermal_fluid.hpp"
#include "line/line.hpp"

namespace rheoduct::RHEODUCT_ISA {
namespace {

class Warming final : public Change, March::Physics {
 public:
  Warming(Line& line, const Record& from)
      : line_(line),
        fluid_(from.part("heat")),
        march_(*this, fluid_.measured),
        wall_curve_(from.part("fluid")),
        local_(CaseReader<Cases>::of_locals(fluid_.locals())),
        surroundings_(line.element_count()),
        weight_varies_(from.part("heat").integer("density_varies")) {
    const Record& heat = from.part("heat");
    if (heat.has("stood")) stood_.emplace(heat, "stood"), ran_.emplace(heat, "ran", 0);
    // A polymer's onset and the like are kinks that the march has to find by halving its steps.
    strictness_ = heat.number("looseness");
    if (line.fluid.has_polymer || line.fluid.follows_one_law_throughout()) strictness_ *= 0.05;
    for (int place = 0; place < line.element_count(); ++place) {
      const Record& element = from.part("elements", place);
      is_heated_ |= element.says("kind", elements::Heater::name);
      if (!element.has("surroundings")) continue;
      surroundings_[place] = std::make_unique<Surroundings>(element.part("surroundings"));
      if (surroundings_[place]->include_film()) continue;
      has_film_ = line.bore_at(place).wants_wall_rate = line.bore_at(place).wants_laminar = true;
    }
    if (has_film_) strictness_ = scalar::min(strictness_, 0.15 * heat.number("looseness"));
  }

  void update(CaseReader<Cases>& reader) override {
    fluid_.update(reader);
    fluid_.move_to(fluid_.temperature);
    reader.locals = fluid_.locals();
    if (stood_) RHEODUCT_ISA::update(reader, *stood_, *ran_);
    if (has_film_) wall_curve_.update(reader);
    for (const auto& around : surroundings_) {
      if (around) around->update(reader);
    }
  }

  void set_out(const Departure<Cases>& departure, bool, Passengers<Cases>& carried) override {
    carried.temperature = fluid_.temperature;
    per_inlet_density_ = 1.0 / line_.fluid.density;
    // A line that is restarted has stood, for ever unless it is told otherwise.
    stands_ = departure.at_rest;
    mass_flow_ = line_.fluid.density * (stands_ && ran_ ? abs(*ran_) : departure.rate);
    per_heat_flow_ = fluid_.per_heat_capacity / max(mass_flow_, 1e-60);
    age_ = 0.0, standing_ = fluid_.temperature, stirred = {};
    enters_measured_ = !fluid_.is_extrapolated(fluid_.temperature);
  }

  void pass(const Passage& passage) override {
    passage_ = &passage;
    if (const elements::Pipe* const pipe = line_.pipe_at(passage.place)) {
      pass_pipe(*pipe);
    } else {
      pass_point();
    }
  }

  void restore() override { move_line_to(fluid_.temperature); }
  void stand_for(const Cases& time) override { static_cast<Cases&>(stood_.value()) = time; }

  // The curve of a power law folds once the cold fluid is some e^4n times as thick as the warm.
  Flags may_fold(const Cases& energy) override {
    if (!line_.fluid.power_law || line_.fluid.has_polymer) return !Flags{};
    Cases coldest = fluid_.temperature;
    Flags is_plain = !Flags{};
    for (int place = 0; place < line_.element_count(); ++place) {
      const Surroundings* const around = surroundings_[place].get();
      const elements::Pipe* const pipe = line_.pipe_at(place);
      if (is_heated_ || (around && around->follow_terrain())) return !Flags{};
      if (around) coldest = min(coldest, around->temperature(0, 0.0));
      if (pipe && weight_varies_) is_plain = is_plain & (pipe->height() == 0.0);
    }
    Cases stresses[2][2], least_index = 1.0;
    for (int warm = 0; warm < 2; ++warm) {
      move_line_to(warm ? fma(energy, fluid_.per_heat_capacity, fluid_.temperature) : coldest);
      for (int fast = 0; fast < 2; ++fast)
        stresses[warm][fast] = line_.fluid.curve.at(8.0 * fast - 2).stress;
      least_index = min(least_index, line_.fluid.n);
    }
    restore();
    const Cases ratio = max(stresses[0][0] / stresses[1][0], stresses[0][1] / stresses[1][1]);
    return !(is_plain & (ln(ratio) < 3.0 * least_index));
  }

  void warm_up() override {
    Cases warmest = fluid_.temperature;
    for (int place = 0; place < line_.element_count(); ++place) {
      line_.visit(place,
                  [&](const auto& element) { element.raise_to_outlet(warmest, fluid_.warmest()); });
    }
    move_line_to(warmest);
  }

 private:
  // The stream in the element at hand, where the fluid has some temperature.
  struct Here {
    Developed<Cases> developed;
    Cases rate, weight;  // The second is the density over the inlet's.
  };

  void move_line_to(const Cases& kelvin) {
    fluid_.move_to(kelvin);
    line_.follow_fluid(local_);
  }

  Stream<Cases> meet(Here& here, const Cases& kelvin, Passengers<Cases>& carried, bool at_rest) {
    const Passage& passage = *passage_;
    fluid_.move_to(kelvin);
    line_.follow_fluid(local_, passage.place);
    here.weight = line_.fluid.density * per_inlet_density_;
    here.rate = at_rest ? Cases(0.0) : mass_flow_ / line_.fluid.density;
    // What is said of a flow that has stopped does not concern the restart.
    Remarks& remarks = stands_ && !at_rest ? unheard_ : passage.remarks;
    line_.develop(passage.place, here.developed, here.rate, at_rest, remarks);
    return stream_of(here.developed, here.rate, passage.departure, carried, remarks);
  }

  void note_range(const Cases& kelvin) const {
    passage_->remarks.add(kBeyondMeasured, fluid_.is_extrapolated(kelvin) & enters_measured_);
  }

  void pass_point() {
    const Passage& passage = *passage_;
    Passengers<Cases>& carried = passage.carried;
    Here here;
    Sum<Cases>& sum = passage.sum;
    const Stream<Cases> stream = meet(here, carried.temperature, carried, false);
    if (passage.arrival) *passage.arrival = line_.arrival(passage.place, stream);
    line_.add(passage.place, sum, stream);
    const Cases before = carried.temperature;
    line_.visit(passage.place, [&](const auto& element) {
      const Cases per_flow = select(mass_flow_ > 0.0, per_heat_flow_, 0.0);
      element.warm({carried.temperature, stream, sum, fluid_.per_heat_capacity, per_flow});
      if (element.kMixes) age_ = 0.0;
    });
    carried.temperature = clamp(carried.temperature, kColdest, kHottest);
    if (stands_) {
      Passengers<Cases> unused = carried;
      sum = {};
      line_.add(passage.place, sum, meet(here, standing_, unused, true));
    } else {
      note_range(carried.temperature);
    }
    sum.scale(here.weight);
    if (!passage.arrival) return;
    finish_arrival(before);
    passage.arrival->duty.power = passage.arrival->duty.power * here.weight;
  }

  void finish_arrival(const Cases& entered) const {
    Arrival& arrival = *passage_->arrival;
    arrival.temperature = passage_->carried.temperature;
    arrival.warming = arrival.temperature - entered;
  }

  void pass_pipe(const elements::Pipe& pipe) {
    const Passage& passage = *passage_;
    const Bore& bore = line_.bore_at(passage.place);
    const Points& points = pipe.terrain(passage.reversed).points;
    const Cases entered = passage.carried.temperature;
    pipe_ = &pipe, around_ = surroundings_[passage.place].get();
    perimeter_ = 4.0 * bore.per_diameter / bore.per_area;
    conductance_ = around_ ? around_->conductance(perimeter_) : 0.0;
    computes_film_ = around_ && !around_->include_film();
    aging_ = fluid_.conductivity * pipe.length() * per_heat_flow_ * square(bore.per_diameter) /
             bore.per_area;
    layer_counts_ = {};
    if (passage.arrival) {
      Here here;
      Passengers<Cases> carried = passage.carried;
      *passage.arrival = line_.arrival(passage.place, meet(here, entered, carried, false));
    }

    const auto ambient = [&](std::ptrdiff_t k) {
      if (!around_) return entered;
      // A terrain's heights start from the upstream end.
      const double z = points.z(k) - (passage.reversed ? points.z(points.count - 1) : 0);
      const Cases own =
          around_->temperature(passage.reversed ? points.count - 1 - k : k, z * pipe.height());
      return clamp(own, kColdest, kHottest);
    };
    const std::ptrdiff_t last = points.count - 1;
    const bool is_survey = pipe.terrain(passage.reversed).is_survey();
    const bool bends = is_survey && around_ && around_->follow_terrain();
    const bool visits = bends || (last > 1 && (passage.gauge || (is_survey && weight_varies_)));
    const Cases lift = kGravity * pipe.height();
    const bool settles = is_settled && around_;
    march_.set_out(settles ? ambient(0) : entered, ambient(0),
                   looseness * strictness_ * (stands_ ? 0.01 : 1), visits && !bends);
    if (settles && !visits && !around_->follow_terrain()) {
      march_.stay();
    } else if (!bends) {
      march_.go_to(1, ambient(last), passage.remarks);
    }

    Passengers<Cases> carried = passage.carried;
    Cases heavier = 0.0, weight_before = 0.0;  // The lift that the excess weight adds.
    for (std::ptrdiff_t k = visits ? 1 : last, before = 0; k <= last; before = k++) {
      const double share = points.x(k), run = share - points.x(before);
      if (bends) march_.go_to(share, ambient(k), passage.remarks);
      const bool is_shown = passage.gauge && passage.gauge->observer;
      const March::State state = bends || k == last ? march_.reached : march_.at(share, is_shown);
      const double slope = run > 0 ? (points.z(k) - points.z(before)) / run : 0;
      heavier = fma(lift * slope, state.weight - weight_before, heavier);
      weight_before = state.weight;
      if (is_shown || k == last) {
        carried.temperature = state.temperature;
        carried.dose = pipe.dose_at(passage.carried.dose, share);
      }
      if (passage.gauge)
        passage.gauge->reach(fma(lift, points.z(k), state.loss + heavier), carried);
    }
    passage.sum.loss = march_.reached.loss,
    passage.sum.gain = passage.reversed ? heavier : -heavier;
    if (any(layer_counts_)) check_layer(entered, ambient(0));
    passage.carried = carried;
    if (!stands_) note_range(march_.coldest), note_range(march_.hottest);
    age_ = age_ + aging_, stirred = stirred | march_.stirred;
    if (passage.arrival) {
      finish_arrival(entered);
      passage.arrival->take_mean(passage.sum.loss / per_inlet_density_,
                                 pipe.length() * bore.per_diameter, march_.last_slopes().progress);
    }
  }

  void find(Slopes& slopes, const Cases& share, const Cases& kelvin,
            const Cases& ambient) override {
    Passengers<Cases> carried = passage_->carried;
    carried.dose = pipe_->dose_at(carried.dose, share);
    Here here;
    const Stream<Cases> stream = meet(here, kelvin, carried, false);
    Cases f = pipe_->local_friction(stream), conductance = conductance_;
    slopes.per_re = stream.flow.per_re, slopes.index = stream.flow.index;
    slopes.progress = stream.flow.progress;
    if (computes_film_) add_film(stream, share, kelvin, ambient, f, conductance);
    const Cases loss = pipe_->loss_at(stream, f);
    slopes.loss = loss * here.weight, slopes.excess_weight = here.weight - 1.0;
    slopes.heating = loss * fluid_.per_heat_capacity;
    slopes.cooling = conductance * pipe_->length() * per_heat_flow_;
    // Far beyond any liquid the heat of friction fades, so that an absurd flow still has an answer.
    if (any(kelvin > kHottest / 2)) {
      slopes.heating = slopes.heating * expo(-square(max(kelvin - kHottest / 2, 0.0) * 0.02));
    }
    if (stands_) stand(slopes, here, kelvin, ambient);
  }

  // In place of the flow's loss and weight, those after it has stood. The fluid is taken to be
  // stirred by convection, so that it has no film and cools as fast as it can.
  void stand(Slopes& slopes, Here& here, const Cases& kelvin, const Cases& ambient) {
    slopes.cooling = select(mass_flow_ > 0.0, slopes.cooling, 0.0);  // It was filled at once.
    const Cases mass = here.weight / (per_inlet_density_ * line_.bore_at(passage_->place).per_area);
    const Cases time = stood_ ? min(*stood_, 1e100) : 1e100;
    const Cases left = expo(-conductance_ * fluid_.per_heat_capacity * time / mass);
    standing_ = fma(kelvin - ambient, left, ambient);
    note_range(standing_);
    Passengers<Cases> carried = passage_->carried;
    const Stream<Cases> stream = meet(here, standing_, carried, true);
    const Cases held = pipe_->loss_at(stream, stream.flow.f) * here.weight;
    slopes.loss = select(line_.fluid.yield_stress > 0.0, held, 0.0);
    slopes.excess_weight = here.weight - 1.0;
  }

  // ln of the stress at that temperature over the bulk's, at one shear rate.
  Cases thickening(const Cases& kelvin, const Cases& ln_rate, const Cases& stress) {
    fluid_.move_to(kelvin);
    wall_curve_.update(local_);
    return ln(wall_curve_.at(ln_rate).stress / stress);
  }

  void add_film(const Stream<Cases>& stream, const Cases& share, const Cases& kelvin,
                const Cases& ambient, Cases& f, Cases& conductance) {
    const Flow<Cases>& flow = stream.flow;
    const Bore& bore = line_.bore_at(passage_->place);
    const Cases ln_rate = clamp(ln(flow.wall_rate), -200.0, 200.0);
    const CurvePoint<Cases> bulk = line_.fluid.curve.at(ln_rate);
    const Cases per_nusselt = fluid_.conductivity * bore.per_diameter * perimeter_;
    const Film::Givens givens{flow.progress,
                              flow.index,
                              line_.fluid.density * flow.speed * bore.diameter / bulk.viscosity,
                              bulk.viscosity / (fluid_.conductivity * fluid_.per_heat_capacity),
                              f,
                              fma(aging_, share, age_),
                              conductance / per_nusselt};
    const Film film(givens);
    const Cases wall_share = film.wall_share();
    const Cases s = thickening(fma(ambient - kelvin, wall_share, kelvin), ln_rate, bulk.stress);
    const Film::Effect effect = film.with(s);
    f = f * effect.friction;
    conductance = conductance * effect.nusselt / (effect.nusselt + givens.biot);

    const Flags counts = (flow.progress <= 0.0) & (abs(s) > 0.02) & (stream.rate > 0.0);
    layer_counts_ = layer_counts_ | counts;
    const Flags other = (flow.index < kLeastLayerIndex - 1e-9) | (flow.index > 1 + 1e-9);
    stream.remarks.add(kBeyondLayer, counts & other);
    if (line_.fluid.has_polymer) {
      stream.remarks.add(kPolymerFilm, (flow.progress > 0.0) & (wall_share > 0.03));
    }
  }

  void check_layer(const Cases& entered, const Cases& ambient) {
    Here here;
    Passengers<Cases> carried = passage_->carried;
    const Stream<Cases> stream = meet(here, entered, carried, false);
    const Cases ln_rate = clamp(ln(stream.flow.wall_rate), -200.0, 200.0);
    const Cases ratio = expo(thickening(ambient, ln_rate, line_.fluid.curve.at(ln_rate).stress));
    const Flags beyond = (ratio < 0.99 * kLeastLayerRatio) | (ratio > 1.01 * kMostLayerRatio);
    stream.remarks.add(kBeyondLayer, layer_counts_ & beyond);
  }

  Line& line_;
  ThermalFluid fluid_;
  March march_;
  FlowCurve<Cases> wall_curve_;
  CaseReader<Cases> local_;
  std::vector<std::unique_ptr<Surroundings>> surroundings_;  // Of each element.
  std::optional<Parameter<Cases>> stood_, ran_;  // Before a restart: the time, and the flow rate.
  const bool weight_varies_;
  bool has_film_ = false, is_heated_ = false;
  double strictness_;

  // Of the walk at hand.
  Cases mass_flow_, per_inlet_density_, per_heat_flow_;
  Cases age_;       // Of the thermal layer, as the element is reached.
  Cases standing_;  // The temperature at rest, where that was last found.
  Flags enters_measured_;
  bool stands_ = false;
  Remarks unheard_;

  // Of the element at hand.
  const Passage* passage_ = nullptr;
  const elements::Pipe* pipe_ = nullptr;
  const Surroundings* around_ = nullptr;
  Cases perimeter_, conductance_, aging_;
  Flags layer_counts_;
  bool computes_film_ = false;
};

}  // namespace

std::unique_ptr<Change> follow_temperature(Line& line, const Record& from) {
  return std::make_unique<Warming>(line, from);
}

}  // namespace rheoduct::RHEODUCT_ISA
