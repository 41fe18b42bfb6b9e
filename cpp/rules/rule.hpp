// What every rule gives the search. docs/architecture.md says how to add one.
#pragma once

#include <memory>
#include <vector>

#include "model/timetable.hpp"

namespace trainplan {

struct Price {
  Faults faults = 0;
  double cost = 0;  // the operator's, unweighted
  // Money that nobody pays. It gives a warm search a slope towards a step down in `cost`.
  double guidance = 0;

  Price& operator+=(const Price& other) {
    faults += other.faults;
    cost += other.cost;
    guidance += other.guidance;
    return *this;
  }
};

// How much later a train must enter a track, and which train could give way instead.
struct Wait {
  Seconds time = 0;
  int blocker = -1;
  bool follows = false;  // whether the blocker runs behind it in the same direction

  void at_least(const Wait& other) {
    if (other.time > time) *this = other;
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
  [[nodiscard]] virtual Wait wait_needed(int /*slot*/, int /*position*/) const { return {}; }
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
  bool excuses_fixed = true;    // whether a breach by fixed trains alone does not count
  // Whether it limits a sum over all trains, so that searches of different trains cannot be
  // combined. Such a rule makes all services one part. Null means never.
  bool (*limits_all)(const Problem& problem) = nullptr;
};

template <class Concrete>
std::unique_ptr<Rule> make_rule(const Timetable& timetable) {
  return std::make_unique<Concrete>(timetable);
}

inline std::vector<int> no_resources(const Problem& /*problem*/, const Service& /*service*/) {
  return {};
}

// A rule that one or two trains break on a track. `Concrete::conflicts(changed, slot, position)`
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
