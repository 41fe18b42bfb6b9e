// The adaptive penalty: what the search charges for breaking rules and for leaving people behind.
#pragma once

#include <algorithm>
#include <array>

#include "assignment/seating.hpp"
#include "rules/solution.hpp"
#include "search/cooling.hpp"
#include "search/parameters.hpp"

namespace trainplan {

// Leaving someone behind is penalised like breaking a rule, however little their time is worth.
inline Faults shortfall(const Problem& problem, const SeatingCost& seated) {
  if (seated.groups_unserved == 0) return 0;
  const double trainloads = static_cast<double>(std::ranges::max(seated.unserved)) /
                            problem.types[problem.planned_types.front()].seats;
  return (kBreach * seated.groups_unserved) +
         static_cast<Faults>(parameters::kBreachesPerTrainload * kBreach * trainloads);
}

class Penalty {
 public:
  // The factor on all faults, and the further one on those of the operating rules.
  struct Memory {
    double all = 1;
    double operating = 1;
  };

  explicit Penalty(const Memory& memory) : factors_(memory) {}
  [[nodiscard]] const Memory& memory() const { return factors_; }

  // Moves the factors a step, by how many faults the plan has now. `lacking` is its shortfall.
  void adapt(const Solution& solution, Faults lacking, const CoolingPoint& now) {
    using namespace parameters;
    const Faults tolerated =
        kBreach + (kBreach * count_of(solution.plan.running()) / kTrainsPerToleratedBreach);
    const auto step = [](double& factor, bool lax, double most) {
      factor = std::clamp(factor * (lax ? kPenaltyRise : kPenaltyFall), 1.0, most);
    };
    step(factors_.all, solution.rules.faults() + lacking > tolerated, kMostPenaltyFactor);
    const bool strict = now.penalty > kStrictTemperatures * now.temperature;
    const bool broken =
        solution.rules.total(RuleKind::kOperating).faults > (strict ? 0 : tolerated);
    if (broken || lacking == 0) {
      step(factors_.operating, broken && (strict || lacking > 0), kMostOperatingFactor);
    }
    for_a_breach_ = now.penalty * factors_.all;
  }

  [[nodiscard]] double of(Faults faults) const {
    return for_a_breach_ * static_cast<double>(faults) / kBreach;
  }
  [[nodiscard]] double of_operating(Faults faults) const { return factors_.operating * of(faults); }

 private:
  Memory factors_;
  double for_a_breach_ = 0;
};

}  // namespace trainplan
