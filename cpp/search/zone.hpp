// The trains that one search may change, so that others can work elsewhere at the same time.
#pragma once

#include <cstdint>
#include <vector>

#include "model/mutable_plan.hpp"

namespace trainplan {

struct Zone {
  std::vector<std::uint8_t> services;  // which are open; empty for all
  // A train's whole journey lies between these times. If `opens` is the later one, the zone is the
  // two ends of the day.
  Seconds opens = 0;
  Seconds closes = kNever;

  [[nodiscard]] bool holds(const MutablePlan& plan, int slot) const {
    const bool after = plan.times(slot).departure.front() >= opens;
    const bool before = plan.times(slot).arrival.back() < closes;
    return (opens <= closes ? after && before : after || before) &&
           (services.empty() || services[plan.train(slot).service] != 0);
  }
};

}  // namespace trainplan
