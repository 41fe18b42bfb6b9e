// A plan with its costs under the fast assignment.
#pragma once

#include <algorithm>
#include <vector>

#include "assignment/seating.hpp"

namespace trainplan {

struct Scored {
  Plan plan;
  std::vector<double> costs;  // controllable, by day
  Faults faults = 0;          // of the rules
  std::vector<double> unserved;
};

inline double money(const Problem& problem, std::int64_t time) {
  return static_cast<double>(time) * problem.cost_per_passenger_second /
         problem.units_per_passenger;
}

inline void add_up(const Problem& problem, double operator_cost, const SeatingCost& seated,
                   std::vector<double>& costs) {
  costs.resize(seated.time.size());
  for (std::size_t day = 0; day < costs.size(); ++day) {
    costs[day] = (problem.operator_weight * operator_cost) + money(problem, seated.time[day]);
  }
}

// Fills in all but the plan.
inline void describe(const Timetable& timetable, const SeatingCost& seated, Scored& scored) {
  add_up(timetable.problem, timetable.operator_cost, seated, scored.costs);
  scored.faults = timetable.faults();
  scored.unserved.clear();
  for (const std::int64_t units : seated.unserved) {
    scored.unserved.push_back(static_cast<double>(units) / timetable.problem.units_per_passenger);
  }
}

inline Scored snapshot(const Timetable& timetable, const SeatingCost& seated) {
  Scored scored;
  scored.plan = timetable.fleet.plan();
  describe(timetable, seated, scored);
  return scored;
}

inline Scored score(const Problem& problem, const Plan& plan, const SeatingOptions& options) {
  const Timetable timetable(problem, plan);
  return snapshot(timetable, make_seating(timetable, options)->cost());
}

}  // namespace trainplan
