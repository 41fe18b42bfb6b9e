// Prices a change as if seats were unlimited, with wished times in the lanes.
// Compiled once for each kind of processor: see kernel_includes.hpp.
#pragma once

#include "assignment/kernel_includes.hpp"

namespace trainplan {

template <class Lanes>
class EstimateKernel {
 public:
  EstimateKernel(const Timetable& timetable, const std::vector<int>& days)
      : timetable_(timetable), wished_(timetable.problem.wished) {
    const Problem& problem = timetable.problem;
    for (int group = 0; group < problem.groups(); ++group) {
      std::int64_t total = 0;
      for (const int day : days) total += problem.units(group, day);
      mean_.push_back(static_cast<std::int32_t>(total / count_of(days)));
    }
    wished_.resize(wished_.size() + kLanes);
    mean_.resize(wished_.size());
  }

  // Padded, so that a full set of lanes can be loaded from any group.
  [[nodiscard]] const Seconds* wished() const { return wished_.data(); }

  [[nodiscard]] std::int64_t estimate() const {
    typename Lanes::Sum sum{};
    for (const Edit& edit : timetable_.rides.edits()) add(edit, sum);
    std::int64_t total = 0;
    for (int n = 0; n < kLanes; ++n) total += Lanes::lane(sum, n);
    return total;
  }

  static typename Lanes::Value cost(const Ride& ride, const typename Lanes::Value& wished) {
    return Lanes::add(Lanes::distance(Lanes::all(ride.departure), wished), Lanes::all(ride.delay));
  }

 private:
  // Looks at two rides either side of the edit. Ones further off are seldom anybody's best.
  void add(const Edit& edit, typename Lanes::Sum& sum) const {
    const Pair& pair = timetable_.problem.pairs[edit.pair];
    const auto& rides = timetable_.rides.of(edit.pair);
    const Ride* others = timetable_.rides.others(edit);
    if (edit.count == 1 && edit.end - edit.begin == 1 &&
        others->departure == rides[edit.begin].departure &&
        others->delay == rides[edit.begin].delay) {
      return;
    }
    const Ride& earlier = rides[std::max(edit.begin - 2, 0)];
    const Ride& before = rides[edit.begin - 1];
    const Ride& after = rides[edit.end];
    const Ride& later = rides[std::min(edit.end + 1, count_of(rides) - 1)];
    int group = pair.first_group +
                count_below(&wished_[pair.first_group], pair.end_group - pair.first_group,
                            before.departure - before.delay + pair.least_delay, std::identity{});
    const Seconds until = after.departure + after.delay - pair.least_delay;
    for (; group < pair.end_group && wished_[group] <= until; group += kLanes) {
      const auto wished = Lanes::load(&wished_[group]);
      auto was = Lanes::min(Lanes::min(cost(earlier, wished), cost(before, wished)),
                            Lanes::min(cost(after, wished), cost(later, wished)));
      was = Lanes::min(was, Lanes::all(kUnservedTime));
      auto now = was;
      for (int n = edit.begin; n < edit.end; ++n) was = Lanes::min(was, cost(rides[n], wished));
      for (int n = 0; n < edit.count; ++n) now = Lanes::min(now, cost(others[n], wished));
      Lanes::add_product(sum, Lanes::first(pair.end_group - group, Lanes::load(&mean_[group])),
                         Lanes::subtract(now, was));
    }
  }

  const Timetable& timetable_;
  std::vector<Seconds> wished_;
  std::vector<std::int32_t> mean_;
};

}  // namespace trainplan
