#include "network/job.hpp"

#include <cstring>

namespace rheoduct::network {
namespace {

double at(const Column& column, std::ptrdiff_t place) {
  double value;
  std::memcpy(&value, column.data + place * column.stride, sizeof value);
  return value;
}

}  // namespace

Column Source::of_case(std::ptrdiff_t index) const {
  const char* start = data;
  for (const Axis& axis : axes) start += index / axis.cases_per_step % axis.length * axis.stride;
  return {start, stride};
}

Column Stage::column(const Source& source) {
  if (source.axes.empty()) return source.of_case(0);
  const auto& values = staged_.emplace_back(&source, std::vector<double>(source.count)).second;
  return {reinterpret_cast<const char*>(values.data()),
          static_cast<std::ptrdiff_t>(source.stride == 0 ? 0 : sizeof(double))};
}

void Stage::show(std::ptrdiff_t index) {
  for (auto& [source, values] : staged_) {
    const Column column = source->of_case(index);
    for (std::ptrdiff_t k = 0; k < source->count; ++k) values[k] = at(column, k);
  }
}

Record::Value Stage::resolved(const Record::Value& value) const {
  const std::string* const name = std::get_if<std::string>(&value);
  if (!name || !supplied_.count(*name)) return value;
  return Column{reinterpret_cast<const char*>(supplied_.at(*name)), sizeof(double)};
}

Record Blueprint::on(Stage& stage) const {
  Record record;
  for (const auto& [name, value] : shared) record.set(name, stage.resolved(value));
  for (const auto& [name, source] : sources) record.set(name, stage.column(source));
  for (const auto& [name, blueprints] : parts) {
    std::vector<Record> records;
    for (const Blueprint& part : blueprints) records.push_back(part.on(stage));
    record.set(name, std::move(records));
  }
  return record;
}

void NodeValues::read(std::ptrdiff_t index, std::vector<double>& values) const {
  values.assign(usual, usual + values.size());
  for (const auto& [nodes, source] : exceptions) {
    const Column column = source.of_case(index);
    for (std::ptrdiff_t k = 0; k < source.count; ++k) values[nodes[k]] = at(column, k);
  }
}

}  // namespace rheoduct::network
