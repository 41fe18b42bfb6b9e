// Trains in one direction enter and leave each section a headway apart, and in the same order.
#include <algorithm>

#include "rules/rule.hpp"

namespace trainplan {
namespace {

class HeadwayRule final : public PairwiseRule<HeadwayRule> {
 public:
  static constexpr bool kKeptByWaiting = true;

  explicit HeadwayRule(const Timetable& timetable) : PairwiseRule(timetable) {}

  [[nodiscard]] Faults conflicts(const std::vector<int>& changed, int slot, int position) const {
    Faults faults = 0;
    each_near(changed, slot, position, [&](const Passage& own, const Passage& other) {
      const Seconds apart = std::max(behind(own, other), behind(other, own));
      if (apart < problem_.headway) faults += kBreach + problem_.headway - apart;
    });
    return faults;
  }

  [[nodiscard]] Wait wait_needed(int slot, int position) const override {
    Wait wait;
    each_near(plan_.added(), slot, position, [&](const Passage& own, const Passage& other) {
      if (behind(other, own) < problem_.headway) {
        wait.at_least({problem_.headway - behind(own, other), other.slot, other.enter > own.enter});
      }
    });
    return wait;
  }

 private:
  // How far `a` runs behind `b`, at the end of the track where that is less.
  static Seconds behind(const Passage& a, const Passage& b) {
    return std::min(a.enter - b.enter, a.leave - b.leave);
  }

  template <class Visit>
  void each_near(const std::vector<int>& changed, int slot, int position, Visit visit) const {
    const Passages& passages = timetable_.passages;
    const int track = plan_.way(slot).tracks[position];
    const Passage own = passages.of(slot, position);
    const Seconds from = std::min(own.enter, own.leave - passages.extremes(track).longest_run);
    const Seconds until = std::max(own.enter, own.leave - passages.extremes(track).shortest_run);
    passages.each_rival(changed, slot, track, {from - problem_.headway, until + problem_.headway},
                        own.leave + problem_.headway,
                        [&](const Passage& other) { visit(own, other); });
  }
};

}  // namespace

extern const RuleKind kHeadway = {
    .group = RuleKind::kOperating,
    .is_on = [](const Problem& problem) { return problem.headway > 0; },
    .make = make_rule<HeadwayRule>,
    .resources = [](const Problem&, const Service& service) { return service.tracks; },
    .asks_for_waits = true};

}  // namespace trainplan
