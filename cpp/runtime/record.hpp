// Named parameters, as Python describes a fluid, a section, an element or a line to a kernel.
#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "runtime/kernel_info.hpp"

namespace rheoduct {

// One double for each case, `stride` bytes apart; a stride of 0 shares one among all.
// A local column has no data. It changes along a line, and its stride is its number, from 1.
struct Column {
  const char* data;
  std::ptrdiff_t stride;
};

// Numbers that all cases share, such as the coefficients of a series.
struct Table {
  const double* data;
  std::ptrdiff_t size;
};

// Asking for a name that is missing, or for the wrong type, throws. Nothing here is inline, so the
// builds for each instruction set may call it.
class Record {
 public:
  using Value = std::variant<double, Column, Table, std::string, std::vector<Record>>;

  void set(std::string name, Value value);

  bool has(const char* name) const;
  // A number is a column too, and a record with the entry "local" is that local column.
  Column column(const char* name) const;
  double number(const char* name) const;
  int integer(const char* name) const;
  Table table(const char* name) const;
  bool says(const char* name, const char* text) const;
  int count(const char* name) const;  // Of a list of records.
  const Record& part(const char* name, int index = 0) const;
  // Whether any column differs between cases, at any depth.
  bool varies() const;

  // For an entry that names nothing in its list.
  [[noreturn]] void refuse(const char* name) const;

 private:
  const Value* find(const char* name) const;
  template <class T>
  const T& get(const char* name) const;

  std::vector<std::pair<std::string, Value>> entries_;
};

}  // namespace rheoduct
