#include "runtime/record.hpp"

#include <algorithm>
#include <stdexcept>

namespace rheoduct {

void Record::set(std::string name, Value value) {
  entries_.emplace_back(std::move(name), std::move(value));
}

const Record::Value* Record::find(const char* name) const {
  for (const auto& [key, value] : entries_) {
    if (key[0] == name[0] && key == name) return &value;
  }
  return nullptr;
}

template <class T>
const T& Record::get(const char* name) const {
  if (const T* value = std::get_if<T>(find(name))) return *value;
  throw std::invalid_argument(std::string("the kernel lacks a fitting entry named ") + name);
}

bool Record::has(const char* name) const { return find(name) != nullptr; }

Column Record::column(const char* name) const {
  if (const double* shared = std::get_if<double>(find(name))) {
    return {reinterpret_cast<const char*>(shared), 0};
  }
  if (std::get_if<std::vector<Record>>(find(name))) return {nullptr, part(name).integer("local")};
  return get<Column>(name);
}

double Record::number(const char* name) const { return get<double>(name); }
int Record::integer(const char* name) const { return static_cast<int>(number(name)); }
Table Record::table(const char* name) const { return get<Table>(name); }

bool Record::says(const char* name, const char* text) const {
  return get<std::string>(name) == text;
}

int Record::count(const char* name) const { return get<std::vector<Record>>(name).size(); }

const Record& Record::part(const char* name, int index) const {
  return get<std::vector<Record>>(name).at(index);
}

bool Record::varies() const {
  return std::any_of(entries_.begin(), entries_.end(), [](const auto& entry) {
    if (const auto* column = std::get_if<Column>(&entry.second)) return column->stride != 0;
    const auto* parts = std::get_if<std::vector<Record>>(&entry.second);
    return parts && std::any_of(parts->begin(), parts->end(),
                                [](const Record& part) { return part.varies(); });
  });
}

void Record::refuse(const char* name) const {
  throw std::invalid_argument(std::string("the kernel knows no ") + name + " called " +
                              get<std::string>(name));
}

}  // namespace rheoduct
