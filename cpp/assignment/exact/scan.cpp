#include "assignment/exact/scan.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <tuple>

namespace trainplan::pricing {
namespace {

// Where changes are free, this many seconds still keep people from changing for nothing. It is less
// than the linear programme can tell from zero.
constexpr double kLeastPenalty = 0x1p-24;

}  // namespace

ConnectionScan::ConnectionScan(const Market& market)
    : penalty_(std::max<double>(market.change_penalty(), kLeastPenalty)),
      first_departure_(market.stations() + 1, 1) {
  const auto stops = market.stops();
  std::vector<Index> legs;
  for (Index leg = 0; leg < stops.size(); ++leg) {
    if (stops[leg].last) continue;
    legs.push_back(leg);
    ++first_departure_[stops[leg].station];
  }
  // Even a leg that takes no time then comes after the rest of its train.
  const auto rank = [&](Index leg) {
    return std::tuple(stops[leg].departure, stops[leg + 1].arrival, leg);
  };
  std::sort(legs.begin(), legs.end(), [&](Index a, Index b) { return rank(a) > rank(b); });

  // Each station's departures are filled in from its last, so `first_departure_` moves back.
  std::partial_sum(first_departure_.begin(), first_departure_.end(), first_departure_.begin());
  time_.assign(first_departure_.back(), kNever);
  step_of_.resize(time_.size());
  for (Index& first : first_departure_) --first;
  const std::vector<Index> nowhere = first_departure_;
  std::vector<Index> departure_of(stops.size(), nowhere.back());
  for (const Index leg : legs) {
    const Stop& end = stops[leg + 1];
    const auto changing = std::lower_bound(time_.begin() + first_departure_[end.station],
                                           time_.begin() + nowhere[end.station], end.ready);
    const Index departure = departure_of[leg] = --first_departure_[stops[leg].station];
    time_[departure] = stops[leg].departure;
    step_of_[departure] = static_cast<Index>(steps_.size());
    steps_.push_back({leg, departure, departure_of[leg + 1],
                      static_cast<Index>(changing - time_.begin()), end.station, end.arrival});
  }
  Costs no_way{};
  no_way.to.fill(std::numeric_limits<double>::infinity());
  boarding_.assign(time_.size(), no_way);
  waiting_ = boarding_;
}

void ConnectionScan::run(std::span<const double> prices, Index first_destination) {
  first_destination_ = first_destination;
  const double penalty = penalty_;
  for (const Step& step : steps_) {
    const Costs staying = boarding_[step.staying];
    const Costs changing = waiting_[step.changing];
    Costs later = waiting_[step.departure + 1];
    Costs cost;
    const double price = prices[step.leg];
    for (Index lane = 0; lane < kWidth; ++lane) {
      cost.to[lane] = std::min(staying.to[lane], changing.to[lane] + penalty) + price;
    }
    // A station below the first destination wraps round to a lane that does not exist.
    if (const Index lane = step.station - first_destination; lane < kWidth) {
      cost.to[lane] = step.arrival + price;
    }
    for (Index lane = 0; lane < kWidth; ++lane) {
      later.to[lane] = std::min(later.to[lane], cost.to[lane]);
    }
    boarding_[step.departure] = cost;
    waiting_[step.departure] = later;
  }
}

Index ConnectionScan::best_from(Index departure, Index destination) const {
  while (boarding(departure, destination) > waiting(departure, destination)) ++departure;
  return departure;
}

Index ConnectionScan::trace(Index departure, Index destination, Journeys& journeys) {
  traced_.clear();
  const Step* step = &steps_[step_of_[departure]];
  Index board = step->leg;
  while (step->station != destination) {
    if (boarding(step->staying, destination) <= waiting(step->changing, destination) + penalty_) {
      step = &steps_[step_of_[step->staying]];
    } else {
      traced_.push_back({board, step->leg + 1});
      step = &steps_[step_of_[best_from(step->changing, destination)]];
      board = step->leg;
    }
  }
  Index journey = journeys.number(board, step->leg + 1, kNoJourney);
  for (auto ride = traced_.rbegin(); ride != traced_.rend(); ++ride) {
    journey = journeys.number(ride->board, ride->alight, journey);
  }
  return journey;
}

}  // namespace trainplan::pricing
