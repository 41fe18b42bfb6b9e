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
      for (const int day : days)
        total += problem.units(group, day) - problem.standing_in(group, day);
      mean_.push_back(static_cast<std::int32_t>(total / count_of(days)));
    }
    has_passengers_ = std::ranges::max(mean_) > 0;
    const auto [first, last] = std::ranges::minmax(wished_);
    dawn_ = first;
    slice_bits_ = static_cast<int>(std::bit_width(static_cast<unsigned>(last - first) / kSlices));
    for (const Pair& pair : problem.pairs) {
      for (int slice = 0, group = pair.first_group; slice < kSlices; ++slice) {
        while (group < pair.end_group && wished_[group] < dawn_ + (slice << slice_bits_)) ++group;
        group_at_.push_back(group);
      }
    }
    wished_.resize(wished_.size() + kLanes);
    mean_.resize(wished_.size());
  }

  // Padded, so that a full set of lanes can be loaded from any group.
  [[nodiscard]] const Seconds* wished() const { return wished_.data(); }

  [[nodiscard]] std::int64_t estimate() const {
    if (!has_passengers_) return 0;
    typename Lanes::Sum sum{};
    for (const Edit& edit : timetable_.rides.batch()) add(edit, sum);
    return Lanes::total(sum);
  }

  static typename Lanes::Value cost(const Ride& ride, const typename Lanes::Value& wished) {
    return Lanes::add(Lanes::distance(Lanes::all(ride.departure), wished), Lanes::all(ride.delay));
  }

 private:
  static constexpr int kSlices = 64;

  // Looks at two rides either side of the edit. Ones further off are seldom anybody's best.
  void add(const Edit& edit, typename Lanes::Sum& sum) const {
    const Pair& pair = timetable_.problem.pairs[edit.pair];
    const auto& rides = timetable_.rides.of(edit.pair);
    const Ride* others = timetable_.rides.others(edit);
    const Ride& earlier = rides[std::max(edit.begin - 2, 0)];
    const Ride& before = rides[edit.begin - 1];
    const Ride& after = rides[edit.end];
    const Ride& later = rides[std::min(edit.end + 1, count_of(rides) - 1)];
    const Seconds from = before.departure - before.delay + pair.least_delay;
    int group = group_at_[(static_cast<std::size_t>(edit.pair) * kSlices) +
                          std::clamp((from - dawn_) >> slice_bits_, 0, kSlices - 1)];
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
  // Pairs × slices of the day: the first group that wishes to leave in the slice or later.
  std::vector<int> group_at_;
  bool has_passengers_;  // Stand-ins cost nothing while seats are unlimited.
  Seconds dawn_ = 0;
  int slice_bits_ = 0;
};

}  // namespace trainplan
