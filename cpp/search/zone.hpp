// The trains that one search may change, so that others can work elsewhere at the same time.
#pragma once

#include <cstdint>
#include <vector>

#include "model/fleet.hpp"

namespace trainplan {

struct Zone {
  std::vector<std::uint8_t> services;  // which are open; empty for all
  Seconds opens = 0;                   // a train's whole journey lies between these times
  Seconds closes = kNever;

  [[nodiscard]] bool holds(const Fleet& fleet, int slot) const {
    const Schedule& times = fleet.times(slot);
    return times.departure.front() >= opens && times.arrival.back() < closes &&
           (services.empty() || services[fleet.train(slot).service] != 0);
  }
};

}  // namespace trainplan
