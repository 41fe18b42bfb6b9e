// The trains and the wishes of one assignment problem, which all days share.
//
// Costs and prices are seconds of one passenger's time. Stops are numbered train after train, and a
// leg has the number of the stop where it begins.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "model/units.hpp"

namespace trainplan::pricing {

using Index = std::uint32_t;

struct Stop {
  Index station;
  Seconds arrival;
  Seconds departure;
  Seconds ready;  // the soonest that someone who alights can leave on another train
  bool last;      // A train's last stop has a leg that nobody rides.
};

// A journey is its first ride and the journey that follows the change, so journeys share tails.
struct Journey {
  Seconds departure;
  Seconds duration;  // to the last arrival, with the penalty for each change
  Index board;
  Index alight;
  Index rest;  // kNoJourney after the last ride
};

// The number of the journey without rides, which the unserved make.
inline constexpr Index kNoJourney = 0;

struct Pair {
  Index origin;
  Index destination;
  bool may_change;
  double unserved_cost;
  Index first_group, end_group;
  Index first_ride, end_ride;  // its direct rides, which are listed only if it may not change
};

struct DirectRide {
  Index board;
  Index alight;
};

// Throws std::invalid_argument unless there are `size` values, all finite and none negative.
void require_amounts(std::span<const double> values, std::size_t size, const char* what);

// It never changes, so threads may share it.
class Market {
 public:
  // A pair's groups are in order of wished time, and its rides in order of departure.
  // Throws std::invalid_argument on input that does not fit.
  Market(std::vector<Stop> stops, std::vector<Pair> pairs, std::span<const DirectRide> rides,
         std::vector<Seconds> wished, Seconds change_penalty);

  [[nodiscard]] std::span<const Stop> stops() const { return stops_; }
  [[nodiscard]] std::span<const Pair> pairs() const { return pairs_; }
  [[nodiscard]] std::span<const Seconds> wished() const { return wished_; }
  [[nodiscard]] Seconds change_penalty() const { return change_penalty_; }
  [[nodiscard]] Index stations() const { return stations_; }
  [[nodiscard]] const Pair& pair_of(std::size_t group) const { return pairs_[pair_of_[group]]; }

  // The journeys that are known beforehand: kNoJourney, and then ride n as journey n + 1.
  [[nodiscard]] std::span<const Journey> listed() const { return listed_; }

 private:
  void check_stops() const;
  void check_pairs() const;

  std::vector<Stop> stops_;
  std::vector<Pair> pairs_;
  std::vector<Seconds> wished_;
  Seconds change_penalty_;
  Index stations_ = 0;
  std::vector<Journey> listed_;
  std::vector<Index> pair_of_;
};

}  // namespace trainplan::pricing
