// The passengers who may change trains, with one lane for each of their destinations.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "model/units.hpp"

namespace trainplan {

struct ChangingDemand {
  static constexpr int kLanesAtOnce = 8;

  std::vector<Seconds> transfer;  // by station
  Seconds penalty = 0;
  // By group:
  std::vector<int> origin, destination;
  std::vector<Seconds> wished;
  std::vector<Seconds> fastest;     // the nonstop ride, which no plan changes
  std::vector<std::int32_t> units;  // groups × days

  // Filled by `prepare`, which empties the groups.
  int lanes = 0;                     // padded to whole blocks
  std::vector<int> lane_of, row_of;  // by station, as a destination and as an origin; or -1
  std::vector<Seconds> times;        // every wished time, rising
  std::vector<Seconds> least;        // rows × lanes: `fastest`, or -kNever without demand
  std::vector<Seconds> most;  // rows × lanes: the cost of being unserved, or 0 without demand
  std::vector<std::int32_t> by_cell;  // cells × days × lanes, where a cell is a row and a time

  // Checks every index and range, throwing std::invalid_argument, and fills the tables.
  void prepare(int stations, int days);

  [[nodiscard]] bool any() const { return lanes > 0; }
  [[nodiscard]] std::size_t cells() const {
    return any() ? least.size() / lanes * times.size() : 0;
  }
};

}  // namespace trainplan
