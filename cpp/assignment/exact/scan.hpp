// The cheapest way from every departure to a few destinations, with any number of changes.
//
// Legs are scanned from the last departure back, so that whatever can follow a leg is priced before
// it. A cost here is the time of the last arrival, plus the prices of the legs and the penalties
// for changes on the way. Each destination has a lane, and the compiler does several lanes at once.
#pragma once

#include <array>

#include "assignment/exact/journeys.hpp"

namespace trainplan::pricing {

class ConnectionScan {
 public:
  static constexpr Index kWidth = 8;  // destinations in one scan; their costs fill a cache line

  ConnectionScan() = default;  // for a market where nobody may change
  explicit ConnectionScan(const Market& market);

  // Prices the ways to the stations from `first_destination` on, kWidth of them.
  void run(std::span<const double> prices, Index first_destination);

  // Departures are numbered station after station, in order of time. Each station's end with one
  // at kNever that leads nowhere, so that there is always a next.
  [[nodiscard]] Index first_departure(Index station) const { return first_departure_[station]; }
  [[nodiscard]] Seconds time(Index departure) const { return time_[departure]; }

  // The cost for someone who takes this departure. It is infinite if there is no way.
  [[nodiscard]] double boarding(Index departure, Index destination) const {
    return boarding_[departure].to[destination - first_destination_];
  }

  // The cost for someone who may take this departure or any later one from its station.
  [[nodiscard]] double waiting(Index departure, Index destination) const {
    return waiting_[departure].to[destination - first_destination_];
  }

  // The departure that gives `waiting` its cost, which must be finite.
  [[nodiscard]] Index best_from(Index departure, Index destination) const;

  // The journey that gives `boarding` its cost, which must be finite.
  Index trace(Index departure, Index destination, Journeys& journeys);

 private:
  struct alignas(kWidth * sizeof(double)) Costs {
    std::array<double, kWidth> to;
  };

  // A leg, by the departures that begin it and can follow it.
  struct Step {
    Index leg;
    Index departure;
    Index staying;   // the same train's next
    Index changing;  // the first that leaves time for a change
    Index station;   // where it ends
    Seconds arrival;
  };

  double penalty_ = 0;
  std::vector<Index> first_departure_;  // by station
  std::vector<Seconds> time_;           // by departure
  std::vector<Index> step_of_;          // by departure
  std::vector<Step> steps_;             // in the order of the scan
  Index first_destination_ = 0;
  std::vector<Costs> boarding_, waiting_;  // by departure
  std::vector<DirectRide> traced_;
};

}  // namespace trainplan::pricing
