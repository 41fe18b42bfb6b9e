// A plan with the two indexes that everything else reads: its passages and its rides.
#pragma once

#include "model/mutable_plan.hpp"
#include "model/passages.hpp"
#include "model/rides.hpp"

namespace trainplan {

struct Timetable {
  explicit Timetable(const Problem& of) : problem(of), plan(of), passages(of, plan), rides(of) {}
  Timetable(const Timetable&) = delete;
  Timetable& operator=(const Timetable&) = delete;

  const Problem& problem;
  MutablePlan plan;
  Passages passages;
  Rides rides;
};

}  // namespace trainplan
