// A timetable with its rules and its operator cost, kept up to date through changes.
#pragma once

#include "rules/rules.hpp"

namespace trainplan {

// To try a change, draft it on `plan`, call `schedule_drafts`, and price it on `rules`. Toggle the
// rides if passengers are to be seated. Then `commit`, or toggle them back and `discard`.
struct Solution : Timetable {
  // Leaves out trains that cannot run within the day.
  Solution(const Problem& of, const Plan& trains) : Timetable(of), rules(*this) {
    for (const FixedTrain& train : problem.fixed) {
      plan.add_fixed(train);
      apply();
    }
    rules.excuse_fixed_trains();
    for (const Train& train : trains) {
      check(problem, train);
      plan.add() = train;
      if (schedule_drafts()) {
        apply();
      } else {
        discard();
      }
    }
  }

  bool schedule_drafts() {
    for (const int slot : plan.added()) {
      if (!plan.schedule_draft(slot)) return false;
    }
    return true;
  }

  // Edits the rides of all pairs, and gives what that would add under the service rules.
  Faults price_service() {
    rides.edit_busy_pairs(plan);
    const Faults busy = rules.price_batch();
    rides.edit_quiet_pairs(plan);
    return busy + rules.price_batch();
  }

  // Call this with the rides toggled.
  void commit() {
    running_cost += plan.cost_change();
    rules.commit();
    passages.commit();
    plan.commit();
  }

  void discard() {
    rules.discard();
    plan.discard();
  }

  // Makes the scheduled change, whatever it costs.
  void apply() {
    rules.price_operation();
    price_service();
    rides.toggle(plan);
    commit();
  }

  // Unweighted, with what the rules cost.
  [[nodiscard]] double operator_cost() const {
    return running_cost + rules.total(RuleKind::kOperating).cost;
  }

  Rules rules;
  double running_cost = 0;  // the sum over the trains
};

}  // namespace trainplan
