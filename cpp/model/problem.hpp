// One independent part of a case, in the search's own units.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "model/units.hpp"

namespace trainplan {

struct TrainType {
  std::int32_t seats;  // in units of demand
  double fixed_cost;   // terminal time included
  double cost_per_second;
  std::vector<Seconds> run;    // by track
  std::vector<Seconds> dwell;  // by station

  // The operator's cost of a train that takes `journey` from end to end.
  [[nodiscard]] double cost(Seconds journey) const {
    return fixed_cost + (cost_per_second * journey);
  }
};

// A way from one terminal to another. A track is a section in one direction.
struct Service {
  std::vector<int> stations;
  std::vector<int> tracks;
};

struct Pair {
  int origin;
  int destination;
  Seconds fastest;      // the nonstop ride, which no plan changes
  Seconds least_delay;  // no ride takes less than this beyond `fastest`
  int first_group;
  int end_group;
  bool gap_rule;
  Seconds opens;
  Seconds closes;
};

// Equation 19, with `a` in seconds for each passenger and section.
struct Crowding {
  double a;
  double b;
  double from_load;
};

struct Problem {
  Seconds day_start = 0;
  Seconds day_end = 0;
  Seconds period = 0;
  Seconds headway = 0;
  Seconds max_gap = kNever;
  Seconds peak_max_gap = kNever;
  std::vector<std::pair<Seconds, Seconds>> peaks;
  std::vector<int> trains_per_period;     // by track
  std::vector<std::uint8_t> always_stop;  // by station
  std::vector<std::uint8_t> passing;
  std::vector<TrainType> types;
  std::vector<Service> services;
  std::vector<int> lines;  // the services that run over a whole route

  std::vector<Pair> pairs;           // in the order in which they are seated
  std::vector<Seconds> wished;       // by group, rising within a pair
  std::vector<std::int32_t> demand;  // groups × days
  int days = 0;
  double units_per_passenger = 1;  // demand is whole units, so that undoing a move is exact
  double operator_weight = 0;
  double cost_per_passenger_second = 0;  // weighted
  std::optional<Crowding> crowding;

  // Filled by `prepare`.
  std::vector<int> pair_at;  // stations × stations; -1 without demand
  std::vector<int> pair_of_group;
  std::vector<std::uint8_t> busy;             // by pair: the few that have most of the passengers
  std::vector<std::vector<float>> boarded;    // by service: the share of boardings up to a position
  std::vector<std::vector<int>> services_on;  // by track
  int longest_service = 0;                    // stations
  Seconds horizon = 0;                        // no train arrives later

  // Checks every index and range, throwing std::invalid_argument, and fills the lookups.
  void prepare();

  [[nodiscard]] int stations() const { return static_cast<int>(always_stop.size()); }
  [[nodiscard]] int tracks() const { return static_cast<int>(trains_per_period.size()); }
  [[nodiscard]] Seconds first_minute() const { return next_minute(day_start); }
  [[nodiscard]] Seconds last_minute() const { return day_end / kMinute * kMinute; }
  [[nodiscard]] int groups() const { return static_cast<int>(wished.size()); }
  [[nodiscard]] const int* pairs_from(int origin) const {
    return &pair_at[static_cast<std::size_t>(origin) * always_stop.size()];
  }
  [[nodiscard]] std::int32_t units(int group, int day) const {
    return demand[(static_cast<std::size_t>(group) * days) + day];
  }
  // What so many demand units × seconds add to the total cost.
  [[nodiscard]] double money(std::int64_t time) const {
    return static_cast<double>(time) * cost_per_passenger_second / units_per_passenger;
  }
  [[nodiscard]] Seconds gap_after(Seconds time) const {
    for (const auto& [begin, end] : peaks) {
      if (begin <= time && time < end) return peak_max_gap;
    }
    return max_gap;
  }
};

}  // namespace trainplan
