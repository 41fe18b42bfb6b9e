#include "search/line_demand.hpp"

#include <algorithm>
#include <cmath>

#include "search/parameters.hpp"

namespace trainplan {
namespace {

// Wished times may be further apart than slices are, so neighbours are blended. The total is kept.
std::vector<double> smoothed(const std::vector<double>& by_slice) {
  const int last = count_of(by_slice) - 1;
  std::vector<double> smooth(by_slice.size());
  for (int n = 0; n <= last; ++n) {
    smooth[n] =
        (by_slice[std::max(n - 1, 0)] + (2 * by_slice[n]) + by_slice[std::min(n + 1, last)]) / 4;
  }
  return smooth;
}

}  // namespace

Slices::Slices(const Problem& problem) : start(problem.day_start) {
  const double length = problem.day_end - problem.day_start;
  count = std::max(static_cast<int>(std::lround(length / parameters::kSliceOfDay)), 1);
  width = length / count;
}

int Slices::of(double time) const {
  return std::clamp(static_cast<int>(std::ceil((time - start) / std::max(width, 1.0))) - 1, 0,
                    count - 1);
}

std::vector<Served> pairs_served(const Problem& problem, const Service& service) {
  std::vector<Served> served;
  for (int board = 0; board < count_of(service.tracks); ++board) {
    for (int alight = board + 1; alight < count_of(service.stations); ++alight) {
      const int pair = problem.pairs_from(service.stations[board])[service.stations[alight]];
      if (pair >= 0) served.push_back({pair, board, alight});
    }
  }
  return served;
}

LineDemand::LineDemand(const Problem& problem, int service, int type,
                       const std::vector<int>& sharing)
    : served(pairs_served(problem, problem.services[service])) {
  const std::size_t stations = problem.services[service].stations.size();
  train = {service, type, problem.first_minute(), std::vector(stations, kPass)};
  int least_shared = kNever;
  for (const Served& own : served) {
    train.hold[own.board] = train.hold[own.alight] = 0;
    least_shared = std::min(least_shared, sharing[own.pair]);
  }
  require(schedule(problem, train, times), "bad day");

  const Slices slices(problem);
  load.assign(slices.count, 0);
  boarding.assign(slices.count, 0);
  for (int day = 0; day < problem.days; ++day) {
    std::vector joining(stations, std::vector<double>(slices.count));
    for (const auto& [number, board, alight] : served) {
      const Pair& pair = problem.pairs[number];
      gap_rule = gap_rule || (pair.gap_rule && sharing[number] == least_shared);
      for (int group = pair.first_group; group < pair.end_group; ++group) {
        const int slice =
            slices.of(problem.wished[group] - times.departure[board] + train.departure);
        const double units = static_cast<double>(problem.units(group, day)) / sharing[number];
        joining[board][slice] += units;
        joining[alight][slice] -= units;
        boarding[slice] += units / problem.days;
      }
    }
    std::vector<double> on_board(slices.count);
    for (const auto& at_station : joining) {
      const std::vector<double> smooth = smoothed(at_station);
      for (int slice = 0; slice < slices.count; ++slice) {
        on_board[slice] += smooth[slice];
        load[slice] = std::max(load[slice], on_board[slice]);
      }
    }
  }
  boarding = smoothed(boarding);
}

}  // namespace trainplan
