// Adds up an assignment from scratch, trusting only the trains' own times.
#pragma once

#include <cstdlib>
#include <vector>

#include "assignment/ledger.hpp"
#include "assignment/seating.hpp"

namespace trainplan {

inline Seconds audited_cost(const Timetable& timetable, int group, const Trip& trip) {
  const Problem& problem = timetable.problem;
  const Pair& pair = problem.pairs[problem.pair_of_group[group]];
  const Times& times = timetable.plan.times(trip.slot);
  const auto& stations = times.way->stations;
  const int board = times.stops.at(trip.first_leg);
  const int alight = times.stops.at(trip.end_leg);
  ensure(stations[board] == pair.origin && stations[alight] == pair.destination, "wrong ride");
  return std::abs(times.departure[board] - problem.wished[group]) +
         pair.delay(times.arrival[alight] - times.departure[board]);
}

template <int kWidth>
SeatingCost audit_trips(const Timetable& timetable, const Ledger<kWidth>& ledger,
                        const std::vector<int>& days) {
  const Problem& problem = timetable.problem;
  const std::size_t blocks = (days.size() + kWidth - 1) / kWidth;
  SeatingCost total{std::vector<std::int64_t>(days.size()), std::vector<std::int64_t>(days.size())};
  for (std::size_t day = 0; day < days.size(); ++day) {
    std::vector<std::vector<std::int64_t>> free(timetable.plan.slots());
    for (const int slot : timetable.plan.all()) {
      free[slot].assign(timetable.plan.longest_way(),
                        problem.types[timetable.plan.train(slot).type].seats);
    }
    for (int group = 0; group < problem.groups(); ++group) {
      std::int64_t left = problem.units(group, days[day]);
      const Span span = ledger.span(group);
      for (int n = span.start; n < span.start + span.count; ++n) {
        const Trip& trip = ledger.kept().trip[n];
        const std::int64_t amount =
            ledger.kept().amount[(n * blocks) + (day / kWidth)].lane[day % kWidth];
        ensure(amount >= 0, "negative number of passengers");
        left -= amount;
        const bool is_first = n == span.start;
        if (is_first)
          total.time[day] -= std::int64_t{trip.cost} * problem.standing_in(group, days[day]);
        if (trip.slot == kNoTrain) {
          total.time[day] += amount * kUnservedTime;
          if (is_first && problem.pairs[problem.pair_of_group[group]].needs_no_train) continue;
          total.unserved[day] += amount;
          total.groups_unserved += day == 0 ? 1 : 0;
          continue;
        }
        ensure(!free[trip.slot].empty(), "trip on a train that does not run");
        total.time[day] += amount * audited_cost(timetable, group, trip);
        for (int leg = trip.first_leg; leg < trip.end_leg; ++leg) {
          free[trip.slot][leg] -= amount;
          ensure(free[trip.slot][leg] >= 0, "train over its seats");
        }
      }
      ensure(left == 0, "passengers lost");
    }
  }
  return total;
}

}  // namespace trainplan
