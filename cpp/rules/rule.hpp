// What every rule gives the search. docs/architecture.md says how to add one.
#pragma once

#include <memory>
#include <vector>

#include "model/timetable.hpp"

namespace trainplan {

struct Price {
  Faults faults = 0;

  Price& operator+=(const Price& other) {
    faults += other.faults;
    return *this;
  }
};

// A rule follows one timetable. Each change is priced, and then committed or discarded.
class Rule {
 public:
  explicit Rule(const Timetable& timetable)
      : timetable_(timetable), problem_(timetable.problem), plan_(timetable.plan) {}
  Rule(const Rule&) = delete;
  Rule& operator=(const Rule&) = delete;
  virtual ~Rule() = default;

  // What the plan's change would add. `repaired` promises that no added train needs to wait.
  // A service rule is priced once for each batch of edits to the rides, and prices that batch.
  virtual Price price(bool repaired) = 0;
  // These are called while the plan still shows the change.
  virtual void commit() {}
  virtual void discard() {}

  // How much later the added train in `slot` must enter the track after `position` to keep this
  // rule with every train that stays or was added before it.
  [[nodiscard]] virtual Seconds wait_needed(int /*slot*/, int /*position*/) const { return 0; }
  // For a service rule: the most that the batch of quiet pairs can take off the faults.
  [[nodiscard]] virtual Faults curable() const { return 0; }

  // The sum of the committed prices, which `Rules` keeps. It starts as the price of an empty plan.
  Price total;

 protected:
  const Timetable& timetable_;
  const Problem& problem_;
  const MutablePlan& plan_;
};

// What the core knows of a rule before there is a plan. Each rule's file defines one.
struct RuleKind {
  // A plan that breaks an operating rule cannot be run. A service rule is about the rides offered.
  enum Group : std::uint8_t { kOperating, kService };

  Group group;
  bool (*is_on)(const Problem& problem);
  std::unique_ptr<Rule> (*make)(const Timetable& timetable);
  // Numbers for what the service's trains compete for under this rule. Services that share no
  // resource and no passengers are searched apart.
  std::vector<int> (*resources)(const Problem& problem, const Service& service);
  bool asks_for_waits = false;  // whether it overrides `wait_needed`
};

template <class Concrete>
std::unique_ptr<Rule> make_rule(const Timetable& timetable) {
  return std::make_unique<Concrete>(timetable);
}

// A rule that two trains break together on a track. `Concrete::conflicts(changed, slot, position)`
// gives the faults between one passage and its rivals: see `Passages::each_rival`.
template <class Concrete>
class PairwiseRule : public Rule {
 public:
  Price price(bool repaired) final {
    Faults faults = repaired && Concrete::kKeptByWaiting ? 0 : conflicts_of(plan_.added());
    if (total.faults > 0) faults -= conflicts_of(plan_.removed());
    return {faults};
  }

 private:
  friend Concrete;
  explicit PairwiseRule(const Timetable& timetable) : Rule(timetable) {}

  [[nodiscard]] Faults conflicts_of(const std::vector<int>& changed) const {
    Faults faults = 0;
    for (const int slot : changed) {
      for (int position = 0; position < count_of(plan_.way(slot).tracks); ++position) {
        faults += static_cast<const Concrete*>(this)->conflicts(changed, slot, position);
      }
    }
    return faults;
  }
};

}  // namespace trainplan
