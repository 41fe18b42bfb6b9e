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

  [[nodiscard]] const Price& total(RuleKind::Group group) const { return totals_[group]; }
  [[nodiscard]] Faults faults() const { return totals_[0].faults + totals_[1].faults; }
  [[nodiscard]] Faults curable() const;
  [[nodiscard]] bool ask_for_waits() const { return !waiting_.empty(); }
  [[nodiscard]] Seconds wait_needed(int slot, int position) const;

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

// For each service, the resources that it uses under the rules that are on, numbered from zero.
std::vector<std::vector<int>> resources_used(const Problem& problem);

}  // namespace trainplan
