// No train is on a section while it is closed.
#include <algorithm>

#include "rules/rule.hpp"

namespace trainplan {
namespace {

class ClosureRule final : public PairwiseRule<ClosureRule> {
 public:
  static constexpr bool kKeptByWaiting = true;

  explicit ClosureRule(const Timetable& timetable)
      : PairwiseRule(timetable), by_track_(problem_.tracks()) {
    for (const Closure& closure : problem_.closures) by_track_[closure.track].push_back(closure);
  }

  [[nodiscard]] Faults conflicts(const std::vector<int>& /*changed*/, int slot,
                                 int position) const {
    Faults faults = 0;
    each_met(slot, position,
             [&](Seconds sooner, Seconds later) { faults += kBreach + std::min(sooner, later); });
    return faults;
  }

  [[nodiscard]] Wait wait_needed(int slot, int position) const override {
    Wait wait;
    each_met(slot, position, [&](Seconds, Seconds later) { wait.at_least({later}); });
    return wait;
  }

 private:
  // Visits each closure that the passage runs into, with how much sooner or later it would miss it.
  template <class Visit>
  void each_met(int slot, int position, Visit visit) const {
    const Times& times = plan_.times(slot);
    for (const Closure& closure : by_track_[times.way->tracks[position]]) {
      const Seconds sooner = times.arrival[position + 1] - closure.start;
      const Seconds later = closure.end - times.departure[position];
      if (sooner > 0 && later > 0) visit(sooner, later);
    }
  }

  std::vector<std::vector<Closure>> by_track_;
};

}  // namespace

extern const RuleKind kClosure = {
    .group = RuleKind::kOperating,
    .is_on = [](const Problem& problem) { return !problem.closures.empty(); },
    .make = make_rule<ClosureRule>,
    .resources = no_resources,
    .asks_for_waits = true};

}  // namespace trainplan
