// How values cross between Python and the core.
//
// Arguments arrive as Python records, and are read by the names of their fields. Results go back as
// dictionaries with the fields of the Python record that will hold them.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <vector>

#include "model/train.hpp"

namespace trainplan {

namespace py = pybind11;
using py::literals::operator""_a;

template <class Number>
using Numbers = py::array_t<Number, py::array::c_style | py::array::forcecast>;

template <class Number>
std::vector<Number> as_vector(py::handle values) {
  const auto array = py::cast<Numbers<Number>>(values);
  return {array.data(), array.data() + array.size()};
}

template <class Number>
py::array_t<Number> as_array(const std::vector<Number>& values) {
  return py::array_t<Number>(static_cast<py::ssize_t>(values.size()), values.data());
}

// Sets `field` from the attribute of that name.
template <class Value>
void read(py::handle record, const char* name, Value& field) {
  field = py::cast<Value>(record.attr(name));
}

template <class Number>
void read(py::handle record, const char* name, std::vector<Number>& field) {
  field = as_vector<Number>(record.attr(name));
}

template <class Read>
auto read_each(py::handle records, Read read_one) {
  std::vector<decltype(read_one(records))> values;
  for (const py::handle record : records) values.push_back(read_one(record));
  return values;
}

// Does the work while other Python threads run.
template <class Work>
auto unlocked(Work work) {
  const py::gil_scoped_release release;
  return work();
}

// A plan crosses as one flat array, which is quick to copy, compare and store. Each train is its
// service, type, departure and name, and then a hold for each station of its service. Only these
// two functions and their twins in solver/packed.py know that order.
inline Plan unpack(const Problem& problem, py::handle plan) {
  constexpr int kHead = 4;
  const std::vector packed = as_vector<int>(plan);
  Plan trains;
  for (auto at = packed.begin(); at != packed.end();) {
    const auto left = packed.end() - at;
    require(left > kHead && 0 <= at[0] && at[0] < count_of(problem.services), "bad plan");
    const int size = kHead + count_of(problem.services[at[0]].stations);
    require(left >= size, "bad plan");
    trains.push_back({.service = at[0],
                      .type = at[1],
                      .departure = at[2],
                      .hold = {at + kHead, at + size},
                      .name = at[3]});
    check(problem, trains.back());
    at += size;
  }
  return trains;
}

inline py::array_t<int> pack(const Plan& plan) {
  std::vector<int> packed;
  for (const Train& train : plan) {
    packed.insert(packed.end(), {train.service, train.type, train.departure, train.name});
    packed.insert(packed.end(), train.hold.begin(), train.hold.end());
  }
  return as_array(packed);
}

inline std::vector<Plan> unpack_each(const Problem& problem, py::handle packed) {
  return read_each(packed, [&](py::handle plan) { return unpack(problem, plan); });
}

}  // namespace trainplan
