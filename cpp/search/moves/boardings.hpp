// How many passengers wish to leave each station when. Transplants match their hours by this.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "model/train.hpp"
#include "search/parameters.hpp"

namespace trainplan {

class Boardings {
 public:
  // Of the mean of those days.
  Boardings(const Problem& problem, const std::vector<int>& days)
      : start_(problem.day_start),
        slices_(((problem.day_end - start_) / parameters::kTransplantStep) + 3),
        units_(static_cast<std::size_t>(problem.stations()) * slices_) {
    for (const int day : days) require(0 <= day && day < problem.days, "bad day");
    const auto count = static_cast<float>(std::max(count_of(days), 1));
    for (const Pair& pair : problem.pairs) {
      for (int group = pair.first_group; group < pair.end_group; ++group) {
        float units = 0;
        for (const int day : days) units += static_cast<float>(problem.units(group, day));
        units_[cell(pair.origin, problem.wished[group])] += units / count;
      }
    }
  }

  // How far the demand along a train is from that in `other`, for the same train `later`. The
  // differences at each station decide the stops, and their sum decides the seats.
  [[nodiscard]] float unlike(const Times& times, const Boardings& other, Seconds later) const {
    float each = 0;
    float all = 0;
    for (int at = 0; at < count_of(times.way->tracks); ++at) {
      const int station = times.way->stations[at];
      const float more = other.units_[cell(station, times.departure[at] + later)] -
                         units_[cell(station, times.departure[at])];
      each += std::abs(more);
      all += more;
    }
    return each + std::abs(all);
  }

 private:
  // The first slice is for all times before the day, and the last for all after it.
  [[nodiscard]] std::size_t cell(int station, Seconds time) const {
    const int slice = (time - start_ + parameters::kTransplantStep) / parameters::kTransplantStep;
    return (static_cast<std::size_t>(station) * slices_) + std::clamp(slice, 0, slices_ - 1);
  }

  Seconds start_;
  int slices_;
  std::vector<float> units_;  // stations × slices
};

}  // namespace trainplan
