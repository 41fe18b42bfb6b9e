// Plans cross the boundary as one flat array, which is quick to copy, compare and store.
// Each train is: service, type, departure, then a hold for each station of its service.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <vector>

#include "model/train.hpp"

namespace trainplan {

template <class Number>
using Numbers = pybind11::array_t<Number, pybind11::array::c_style | pybind11::array::forcecast>;

template <class Number>
std::vector<Number> as_vector(const Numbers<Number>& array) {
  return {array.data(), array.data() + array.size()};
}

template <class Number>
pybind11::array_t<Number> as_array(const std::vector<Number>& values) {
  return pybind11::array_t<Number>(static_cast<pybind11::ssize_t>(values.size()), values.data());
}

inline Plan unpack(const Problem& problem, const Numbers<int>& packed) {
  Plan plan;
  for (const int *at = packed.data(), *end = at + packed.size(); at != end;) {
    require(end - at > 3 && 0 <= at[0] && at[0] < count_of(problem.services), "bad plan");
    const int stations = count_of(problem.services[at[0]].stations);
    require(end - at >= 3 + stations, "bad plan");
    plan.push_back({at[0], at[1], at[2], {at + 3, at + 3 + stations}});
    check(problem, plan.back());
    at += 3 + stations;
  }
  return plan;
}

inline pybind11::array_t<int> pack(const Plan& plan) {
  std::vector<int> packed;
  for (const Train& train : plan) {
    packed.insert(packed.end(), {train.service, train.type, train.departure});
    packed.insert(packed.end(), train.hold.begin(), train.hold.end());
  }
  return as_array(packed);
}

}  // namespace trainplan
