// No train overtakes another at a station without a passing track.
#include <algorithm>
#include <cstdlib>

#include "rules/rule.hpp"

namespace trainplan {
namespace {

class PassingRule final : public PairwiseRule<PassingRule> {
 public:
  static constexpr bool kKeptByWaiting = false;

  explicit PassingRule(const Timetable& timetable) : PairwiseRule(timetable) {}

  [[nodiscard]] Faults conflicts(const std::vector<int>& changed, int slot, int position) const {
    const Service& way = plan_.way(slot);
    if (problem_.passing[way.stations[position + 1]] != 0) return 0;
    const Passages& passages = timetable_.passages;
    const Passage own = passages.of(slot, position);
    if (own.onward_track < 0) return 0;
    const int track = way.tracks[position];
    const Passages::Extremes& seen = passages.extremes(track);
    const Passages::Window entering{own.leave - seen.longest_stay - seen.longest_run - 1,
                                    own.onward};
    Faults faults = 0;
    passages.each_rival(changed, slot, track, entering, own.onward, [&](const Passage& other) {
      const Seconds arrives = own.leave - other.leave;
      const Seconds leaves = own.onward - other.onward;
      if (other.onward_track == own.onward_track && std::int64_t{arrives} * leaves < 0) {
        faults += kBreach + std::min(std::abs(arrives), std::abs(leaves));
      }
    });
    return faults;
  }
};

std::vector<int> stretches_without_passing(const Problem& problem, const Service& service) {
  std::vector<int> tracks;
  for (int at = 1; at < count_of(service.tracks); ++at) {
    if (problem.passing[service.stations[at]] == 0) tracks.push_back(service.tracks[at]);
  }
  return tracks;
}

}  // namespace

extern const RuleKind kPassing = {
    .group = RuleKind::kOperating,
    .is_on = [](const Problem& problem) { return std::ranges::count(problem.passing, 0) > 0; },
    .make = make_rule<PassingRule>,
    .resources = stretches_without_passing};

}  // namespace trainplan
