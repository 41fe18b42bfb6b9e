// A plan with its costs under the fast assignment, and how plans rank.
#pragma once

#include <compare>
#include <numeric>
#include <vector>

#include "assignment/seating.hpp"
#include "rules/solution.hpp"

namespace trainplan {

// Plans rank by these in turn, and the least comes first. `Rank` in Python has the same order.
struct Rank {
  Faults operating;  // A plan that can be run beats any that cannot.
  double unserved;
  Faults service;
  double value;
  auto operator<=>(const Rank&) const = default;
};

struct Scored {
  Plan plan;
  std::vector<double> costs;     // controllable, by day
  std::vector<double> unserved;  // passengers, by day
  Faults operating_faults = 0;
  Faults service_faults = 0;

  [[nodiscard]] Faults faults() const { return operating_faults + service_faults; }
  // `value` is the objective's.
  [[nodiscard]] Rank rank(double value) const {
    const double left_behind = std::accumulate(unserved.begin(), unserved.end(), 0.0);
    return {operating_faults, left_behind, service_faults, value};
  }
  [[nodiscard]] Rank rank_on(std::size_t day) const {
    return {operating_faults, unserved[day], service_faults, costs[day]};
  }
};

inline void add_up(const Problem& problem, double operator_cost, const SeatingCost& seated,
                   std::vector<double>& costs) {
  costs.resize(seated.time.size());
  for (std::size_t day = 0; day < costs.size(); ++day) {
    costs[day] = (problem.operator_weight * operator_cost) + problem.money(seated.time[day]);
  }
}

// Fills in all but the plan.
inline void describe(const Solution& solution, const SeatingCost& seated, Scored& scored) {
  add_up(solution.problem, solution.operator_cost(), seated, scored.costs);
  scored.operating_faults = solution.rules.total(RuleKind::kOperating).faults;
  scored.service_faults = solution.rules.total(RuleKind::kService).faults;
  scored.unserved.clear();
  for (const std::int64_t units : seated.unserved) {
    scored.unserved.push_back(static_cast<double>(units) / solution.problem.units_per_passenger);
  }
}

inline Scored snapshot(const Solution& solution, const SeatingCost& seated) {
  Scored scored;
  scored.plan = solution.plan.trains();
  describe(solution, seated, scored);
  return scored;
}

inline Scored score(const Problem& problem, const Plan& plan, const SeatingOptions& options) {
  const Solution solution(problem, plan);
  return snapshot(solution, make_seating(solution, options)->cost());
}

}  // namespace trainplan
