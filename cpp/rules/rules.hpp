// The rules that are on for a problem, priced together.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "rules/rule.hpp"

namespace trainplan {

class Rules {
 public:
  explicit Rules(const Timetable& timetable);

  // What the plan's change would add under the operating rules.
  Price price_operation(bool repaired = false) { return price(RuleKind::kOperating, repaired); }
  // What the last batch of edits to the rides would add under the service rules.
  Faults price_batch() { return price(RuleKind::kService, false).faults; }
  void commit();
  void discard();
  // Forgets the faults so far, where the rules excuse them. Call it with only fixed trains loaded.
  void excuse_fixed_trains();

  [[nodiscard]] const Price& total(RuleKind::Group group) const { return totals_[group]; }
  [[nodiscard]] Faults faults() const { return totals_[0].faults + totals_[1].faults; }
  [[nodiscard]] Faults curable() const;
  [[nodiscard]] bool ask_for_waits() const { return !waiting_.empty(); }
  [[nodiscard]] Wait wait_needed(int slot, int position) const;

  // The rule of that class, or null if it is off.
  template <class Concrete>
  [[nodiscard]] const Concrete* find() const {
    for (const auto& group : groups_) {
      for (const Entry& entry : group) {
        if (const auto* found = dynamic_cast<const Concrete*>(entry.rule.get())) return found;
      }
    }
    return nullptr;
  }

 private:
  struct Entry {
    const RuleKind* kind;
    std::unique_ptr<Rule> rule;
    Price pending;
  };

  Price price(RuleKind::Group group, bool repaired) {
    Price sum;
    for (Entry& entry : groups_[group]) {
      const Price own = entry.rule->price(repaired);
      entry.pending += own;
      sum += own;
    }
    return sum;
  }

  std::array<std::vector<Entry>, 2> groups_;
  std::array<Price, 2> totals_;
  std::vector<const Rule*> waiting_;
};

// Whether a rule that is on limits a sum over all trains.
bool limits_all_trains(const Problem& problem);

// For each service and then each fixed train, the resources that it uses under the rules that are
// on, numbered from zero.
std::vector<std::vector<int>> resources_used(const Problem& problem);

}  // namespace trainplan
