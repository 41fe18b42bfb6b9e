#include "assignment/exact/market.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace trainplan::pricing {
namespace {

// Far more than any railway has, and few enough that a table by station is always small.
constexpr Index kMostStations = 1 << 20;

}  // namespace

void require_amounts(std::span<const double> values, std::size_t size, const char* what) {
  const auto usable = [](double value) { return value >= 0 && std::isfinite(value); };
  require(values.size() == size && std::all_of(values.begin(), values.end(), usable), what);
}

Market::Market(std::vector<Stop> stops, std::vector<Pair> pairs, std::span<const DirectRide> rides,
               std::vector<Seconds> wished, Seconds change_penalty)
    : stops_(std::move(stops)),
      pairs_(std::move(pairs)),
      wished_(std::move(wished)),
      change_penalty_(change_penalty),
      listed_(1) {
  require(0 <= change_penalty_ && change_penalty_ <= kLatest, "the penalty is out of range");
  check_stops();
  listed_.reserve(rides.size() + 1);
  for (const auto& [board, alight] : rides) {
    require(board < alight && alight < stops_.size(), "a ride's stops do not exist");
    const Seconds departure = stops_[board].departure;
    listed_.push_back({departure, stops_[alight].arrival - departure, board, alight, kNoJourney});
  }
  check_pairs();
  Index highest = 0;
  for (const Stop& stop : stops_) highest = std::max(highest, stop.station);
  for (Index at = 0; at < pairs_.size(); ++at) {
    highest = std::max({highest, pairs_[at].origin, pairs_[at].destination});
    pair_of_.resize(pairs_[at].end_group, at);
  }
  require(highest < kMostStations, "a station is out of range");
  stations_ = highest + 1;
}

void Market::check_stops() const {
  Seconds clock = 0;
  for (const Stop& stop : stops_) {
    require(clock <= stop.arrival && stop.arrival <= std::min(stop.departure, stop.ready) &&
                stop.departure <= kLatest,
            "a train's times must be in range and in order");
    clock = stop.last ? 0 : stop.departure;
  }
  require(stops_.empty() || stops_.back().last, "the last train has no last stop");
}

void Market::check_pairs() const {
  const auto sooner = [](const Journey& a, const Journey& b) { return a.departure < b.departure; };
  const auto rides = listed_.begin() + 1;
  Index group = 0;
  Index ride = 0;
  for (const Pair& pair : pairs_) {
    require(pair.first_group == group && group <= pair.end_group &&
                pair.end_group <= wished_.size() && pair.first_ride == ride &&
                ride <= pair.end_ride && pair.end_ride < listed_.size(),
            "pairs must hold the groups and rides in turn");
    require(std::isfinite(pair.unserved_cost), "an unserved cost is not finite");
    require(std::is_sorted(wished_.begin() + group, wished_.begin() + pair.end_group) &&
                std::is_sorted(rides + ride, rides + pair.end_ride, sooner),
            "a pair's groups and rides must be in order of time");
    group = pair.end_group;
    ride = pair.end_ride;
  }
  require(group == wished_.size() && ride + 1 == listed_.size(), "a group or ride has no pair");
}

}  // namespace trainplan::pricing
