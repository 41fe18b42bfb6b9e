// Opposing trains cross only at loops: they share no single track, and no station without a loop.
#include <algorithm>

#include "rules/rule.hpp"

namespace trainplan {
namespace {

class SingleTrackRule final : public PairwiseRule<SingleTrackRule> {
 public:
  static constexpr bool kKeptByWaiting = true;

  explicit SingleTrackRule(const Timetable& timetable) : PairwiseRule(timetable) {}

  [[nodiscard]] Faults conflicts(const std::vector<int>& changed, int slot, int position) const {
    Faults faults = 0;
    each_met(changed, slot, position, [&](int, Seconds sooner, Seconds later) {
      faults += kBreach + std::min(sooner, later);
    });
    return faults;
  }

  [[nodiscard]] Wait wait_needed(int slot, int position) const override {
    Wait wait;
    each_met(plan_.added(), slot, position,
             [&](int other, Seconds, Seconds later) { wait.at_least({later, other}); });
    return wait;
  }

 private:
  // Visits each opposing train that the passage meets on its track or at the station ahead, with
  // how much sooner or later it would have to run to miss it there.
  template <class Visit>
  void each_met(const std::vector<int>& changed, int slot, int position, Visit visit) const {
    const Service& way = plan_.way(slot);
    const int back = problem_.opposing[way.tracks[position]];
    if (back < 0) return;
    const Passages& passages = timetable_.passages;
    const Passage own = passages.of(slot, position);
    const Seconds from = own.enter - problem_.crossing;
    const Seconds until = own.leave + problem_.crossing;
    const Seconds lead = passages.extremes(back).longest_run;
    passages.each_rival(changed, slot, back, {from - lead, until}, until,
                        [&](const Passage& other) {
                          const Seconds sooner = until - other.enter;
                          const Seconds later = other.leave - from;
                          if (sooner > 0 && later > 0) visit(other.slot, sooner, later);
                        });
    if (own.onward_track < 0 || !problem_.lacks_loop(way, position + 1)) return;
    const int towards = problem_.opposing[own.onward_track];
    const Passages::Extremes& seen = passages.extremes(towards);
    const Passages::Window entering{own.leave - seen.longest_stay - seen.longest_run - 1,
                                    own.onward + 1};
    passages.each_rival(changed, slot, towards, entering, own.onward + 1,
                        [&](const Passage& other) {
                          const Seconds sooner = own.onward - other.leave + 1;
                          const Seconds later = other.onward - own.leave + 1;
                          if (other.onward_track == back && sooner > 0 && later > 0)
                            visit(other.slot, sooner, later);
                        });
  }
};

std::vector<int> single_sections(const Problem& problem, const Service& service) {
  std::vector<int> sections;
  for (const int track : service.tracks) {
    if (problem.opposing[track] >= 0) sections.push_back(std::min(track, problem.opposing[track]));
  }
  return sections;
}

}  // namespace

extern const RuleKind kSingleTrack = {
    .group = RuleKind::kOperating,
    .is_on = [](const Problem& problem) { return problem.has_single_track; },
    .make = make_rule<SingleTrackRule>,
    .resources = single_sections,
    .asks_for_waits = true};

}  // namespace trainplan
