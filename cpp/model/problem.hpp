// One independent part of a case, in the search's own units.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "model/changing.hpp"

namespace trainplan {

struct TrainType {
  std::int32_t seats;  // in units of demand
  double fixed_cost;   // terminal time included
  double cost_per_second;
  std::vector<Seconds> run;    // by track
  std::vector<Seconds> dwell;  // by station
  Seconds terminal;            // at the platform before a train's start, and after its end
  bool planned;                // whether the search may use it
  bool balanced;               // whether its trainsets are counted, so that each must come back
  Seconds turnaround;
  int trainsets;  // the limit, or kNever
  double trainset_cost;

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

// A train whose times are given and not searched. It may run over any track, at any time and speed.
struct FixedTrain {
  Service way;
  int type;
  std::vector<Seconds> arrival;  // by position
  std::vector<Seconds> departure;
  std::vector<std::uint8_t> stop;
};

struct Closure {
  int track;
  Seconds start;
  Seconds end;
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
  bool needs_no_train;  // It has only a few stand-ins, whose passengers can go another way.

  // A fixed train may beat the least delay. The search gives it no credit for that.
  [[nodiscard]] Seconds delay(Seconds ride) const { return std::max(ride - fastest, least_delay); }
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
  Seconds crossing = 0;
  Seconds cycle = 0;  // none if zero
  int cycle_repeats = 1;
  int off_cycle_trains = 0;
  int most_trainsets = kNever;  // of all planned types; the search sets it to try a smaller fleet
  std::vector<Closure> closures;
  std::vector<int> trains_per_period;     // by track
  std::vector<int> opposing;              // by track: the other way over a single track, or -1
  std::vector<int> platforms;             // by station, or kNever
  std::vector<std::uint8_t> always_stop;  // by station
  std::vector<std::uint8_t> passing;
  std::vector<TrainType> types;
  std::vector<Service> services;
  std::vector<int> lines;  // the services that run over a whole route
  std::vector<FixedTrain> fixed;

  std::vector<Pair> pairs;           // in the order in which they are seated
  std::vector<Seconds> wished;       // by group, rising within a pair
  std::vector<std::int32_t> demand;  // groups × days
  // Those who may change trains are priced by their best journeys, whatever the seats. In `demand`
  // they have stand-ins on the rides of their usual journey, who take up their seats and cost only
  // what full trains add to their first choice. This is the stand-ins' part of it, or empty.
  std::vector<std::int32_t> stand_ins;
  ChangingDemand changing;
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
  std::vector<std::vector<int>> tracks_from;  // by station: those that services use
  std::vector<std::vector<int>> tracks_to;
  std::vector<int> reverse;  // by service: the one that runs back, or -1
  std::vector<int> planned_types;
  bool has_single_track = false;
  bool has_balance = false;  // whether any planned type is balanced
  int longest_service = 0;   // stations
  Seconds horizon = 0;       // no train arrives later

  // Checks every index and range, throwing std::invalid_argument, and fills the lookups.
  void prepare();

  // Throws std::invalid_argument unless the train's indices and times suit the problem.
  void check(const FixedTrain& train) const;
  // The service over `way`'s stations from position `first` to `last`, or -1.
  [[nodiscard]] int stretch_of(const Service& way, int first, int last) const;

  // Whether opposing trains cannot meet at the station between these two tracks.
  [[nodiscard]] bool lacks_loop(const Service& way, int position) const {
    return passing[way.stations[position]] == 0 && opposing[way.tracks[position - 1]] >= 0 &&
           opposing[way.tracks[position]] >= 0;
  }
  [[nodiscard]] int roomiest_type() const {
    return std::ranges::max(planned_types, {}, [&](int type) { return types[type].seats; });
  }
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
  [[nodiscard]] std::int32_t standing_in(int group, int day) const {
    return stand_ins.empty() ? 0 : stand_ins[(static_cast<std::size_t>(group) * days) + day];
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
