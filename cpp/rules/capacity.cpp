// Only so many trains may enter a track in one period (equation 11).
#include <algorithm>

#include "rules/rule.hpp"

namespace trainplan {
namespace {

class CapacityRule final : public Rule {
 public:
  explicit CapacityRule(const Timetable& timetable)
      : Rule(timetable),
        periods_(((problem_.horizon - problem_.day_start) / problem_.period) + 1),
        entered_(static_cast<std::size_t>(problem_.tracks()) * periods_) {}

  Price price(bool /*repaired*/) override {
    if (total.faults == 0 && !near_limit()) return {};
    int excess = count(plan_.removed(), -1);
    excess += count(plan_.added(), 1);
    count(plan_.added(), -1);
    count(plan_.removed(), 1);
    return {kTrainTooMany * excess};
  }

  void commit() override {
    count(plan_.removed(), -1);
    count(plan_.added(), 1);
  }

 private:
  // A train too many has no size in seconds, so it counts as a breach of middling size.
  static constexpr Faults kTrainTooMany = 2 * kBreach;

  // Visits each count that the trains are in, with its limit.
  template <class Visit>
  void each_count(const std::vector<int>& slots, Visit visit) {
    for (const int slot : slots) {
      const Times& times = plan_.times(slot);
      for (int position = 0; position < count_of(times.way->tracks); ++position) {
        const int track = times.way->tracks[position];
        const Seconds enter = times.departure[position];
        if (enter < problem_.day_start) continue;  // Only fixed trains run outside the periods.
        const int period = (enter - problem_.day_start) / problem_.period;
        if (period >= periods_) continue;
        visit(entered_[(static_cast<std::size_t>(track) * periods_) + period],
              problem_.trains_per_period[track]);
      }
    }
  }

  // Whether the added trains could overload a track, even with none removed.
  bool near_limit() {
    int room = kNever;
    each_count(plan_.added(),
               [&](int trains, int limit) { room = std::min(room, limit - trains); });
    return room < count_of(plan_.added());
  }

  // Counts the trains in or out, and gives the change in the number of trains too many.
  int count(const std::vector<int>& slots, int sign) {
    int excess = 0;
    each_count(slots, [&](int& trains, int limit) {
      excess += std::max(trains + sign, limit) - std::max(trains, limit);
      trains += sign;
    });
    return excess;
  }

  int periods_;
  std::vector<int> entered_;  // tracks × periods
};

std::vector<int> limited_tracks(const Problem& problem, const Service& service) {
  std::vector<int> tracks = service.tracks;
  std::erase_if(tracks, [&](int track) { return problem.trains_per_period[track] == kNever; });
  return tracks;
}

}  // namespace

extern const RuleKind kCapacity = {.group = RuleKind::kOperating,
                                   .is_on =
                                       [](const Problem& problem) {
                                         return std::ranges::count(problem.trains_per_period,
                                                                   kNever) < problem.tracks();
                                       },
                                   .make = make_rule<CapacityRule>,
                                   .resources = limited_tracks};

}  // namespace trainplan
