#include "model/changing.hpp"

#include <algorithm>

namespace trainplan {
namespace {

// Numbers the stations that occur in `used`, and gives their count.
int number_stations(const std::vector<int>& used, int stations, std::vector<int>& numbers) {
  numbers.assign(stations, -1);
  for (const int station : used) numbers[station] = 0;
  int count = 0;
  for (int& number : numbers) number = number < 0 ? -1 : count++;
  return count;
}

}  // namespace

void ChangingDemand::prepare(int stations, int days) {
  const std::size_t groups = origin.size();
  if (groups == 0) return;
  require(destination.size() == groups && wished.size() == groups && fastest.size() == groups &&
              units.size() == groups * days && count_of(transfer) == stations &&
              within(origin, 0, stations - 1) && within(destination, 0, stations - 1) &&
              within(wished, -kLatest, kLatest) && within(fastest, 0, kLatest) &&
              within(units, 0, kMostUnits) && within(transfer, 0, kLatest) &&
              within({penalty}, 0, kLatest),
          "bad journeys");
  const int destinations = number_stations(destination, stations, lane_of);
  lanes = (destinations + kLanesAtOnce - 1) / kLanesAtOnce * kLanesAtOnce;
  const std::size_t rows = number_stations(origin, stations, row_of);
  times = wished;
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  least.assign(rows * lanes, -kNever);
  most.assign(rows * lanes, 0);
  by_cell.assign(cells() * days * lanes, 0);
  for (std::size_t group = 0; group < groups; ++group) {
    const std::size_t row = row_of[origin[group]];
    const int lane = lane_of[destination[group]];
    least[(row * lanes) + lane] = fastest[group];
    most[(row * lanes) + lane] = kUnservedTime;
    const std::size_t cell =
        (row * times.size()) + (std::ranges::lower_bound(times, wished[group]) - times.begin());
    for (int day = 0; day < days; ++day) {
      by_cell[(((cell * days) + day) * lanes) + lane] = units[(group * days) + day];
    }
  }
  for (auto* column : {&origin, &destination, &wished, &fastest, &units})
    std::vector<int>().swap(*column);
}

}  // namespace trainplan
