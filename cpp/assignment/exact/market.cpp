#include "assignment/exact/market.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "model/units.hpp"

namespace trainplan::pricing {
namespace {

constexpr double kNoOffer = std::numeric_limits<double>::infinity();

// Running sums of the prices, so that a ride's price is one subtraction.
std::vector<double> tolls_of(std::span<const double> prices) {
  std::vector<double> tolls(prices.size() + 1);
  std::partial_sum(prices.begin(), prices.end(), tolls.begin() + 1);
  return tolls;
}

double on_board(const Ride& ride, std::span<const double> tolls) {
  return ride.duration + (tolls[ride.end_leg] - tolls[ride.first_leg]);
}

}  // namespace

void require_amounts(std::span<const double> values, std::size_t size, const char* what) {
  const auto usable = [](double value) { return value >= 0 && std::isfinite(value); };
  require(values.size() == size && std::ranges::all_of(values, usable), what);
}

Market::Market(std::vector<Pair> pairs, std::vector<double> wished, std::vector<Ride> rides,
               std::size_t legs)
    : pairs_(std::move(pairs)), wished_(std::move(wished)), rides_(std::move(rides)), legs_(legs) {
  for (const double time : wished_) require(std::isfinite(time), "a wished time is not finite");
  for (const Ride& ride : rides_) {
    require(std::isfinite(ride.departure + ride.duration), "a ride's time is not finite");
    require(ride.first_leg < ride.end_leg && ride.end_leg <= legs_, "a ride's legs do not exist");
  }
  std::size_t group = 0;
  std::size_t ride = 0;
  for (const Pair& pair : pairs_) {
    require(pair.first_group == group && group <= pair.end_group &&
                pair.end_group <= wished_.size() && pair.first_ride == ride &&
                ride <= pair.end_ride && pair.end_ride <= rides_.size(),
            "pairs must hold the groups and rides in turn");
    require(std::isfinite(pair.unserved_cost), "an unserved cost is not finite");
    require(std::ranges::is_sorted(std::span(wished_).subspan(group, pair.end_group - group)) &&
                std::ranges::is_sorted(std::span(rides_).subspan(ride, pair.end_ride - ride), {},
                                       &Ride::departure),
            "a pair's groups and rides must be in order of time");
    group = pair.end_group;
    ride = pair.end_ride;
  }
  require(group == wished_.size() && ride == rides_.size(), "a group or ride has no pair");
}

// The best ride that leaves after a wished time, and the best before it, do not depend on that
// time otherwise. So one sweep each way serves all of a pair's groups.
template <class Take>
void Market::choose(const Pair& pair, std::span<const double> tolls, std::vector<Offer>& later,
                    Take take) const {
  const auto rides = std::span(rides_).subspan(pair.first_ride, pair.end_ride - pair.first_ride);
  const auto number = [&](std::size_t at) {
    return static_cast<std::int64_t>(pair.first_ride + at);
  };
  if (later.size() <= rides.size()) later.resize(rides.size() + 1);
  Offer best{kNoOffer, kUnserved};
  later[rides.size()] = best;
  for (std::size_t at = rides.size(); at-- > 0;) {
    const double cost = on_board(rides[at], tolls) + rides[at].departure;
    if (cost <= best.cost) best = {cost, number(at)};
    later[at] = best;
  }
  Offer earlier{kNoOffer, kUnserved};
  std::size_t next = 0;
  for (std::size_t group = pair.first_group; group < pair.end_group; ++group) {
    const double wished = wished_[group];
    for (; next < rides.size() && rides[next].departure < wished; ++next) {
      const double cost = on_board(rides[next], tolls) - rides[next].departure;
      if (cost <= earlier.cost) earlier = {cost, number(next)};
    }
    const double before = earlier.cost + wished;
    const double after = later[next].cost - wished;
    const std::int64_t ride = before < after ? earlier.ride : later[next].ride;
    take(group, std::min(before, after) <= pair.unserved_cost ? ride : kUnserved);
  }
}

std::vector<std::int64_t> Market::cheapest(std::span<const double> prices) const {
  require_amounts(prices, legs_, "prices must be one amount for each leg");
  const std::vector<double> tolls = tolls_of(prices);
  std::vector<std::int64_t> chosen(wished_.size());
  std::vector<Offer> later;
  for (const Pair& pair : pairs_) {
    choose(pair, tolls, later, [&](std::size_t group, std::int64_t ride) { chosen[group] = ride; });
  }
  return chosen;
}

Flows Market::seat(std::span<const double> passengers, std::span<const double> free_seats,
                   std::span<const double> prices) const {
  require_amounts(passengers, wished_.size(), "passengers must be one amount for each group");
  require_amounts(free_seats, legs_, "free seats must be one amount for each leg");
  require_amounts(prices, legs_, "prices must be one amount for each leg");
  const std::vector<double> tolls = tolls_of(prices);
  std::vector<double> room(free_seats.begin(), free_seats.end());
  const auto legs_of = [&](std::size_t ride) {
    return std::span(room).subspan(rides_[ride].first_leg,
                                   rides_[ride].end_leg - rides_[ride].first_leg);
  };
  // Pairs with the fewest rides go first, since they have the least choice.
  std::vector<Pair> pairs = pairs_;
  std::ranges::sort(pairs, {}, [](const Pair& pair) {
    return std::pair(pair.end_ride - pair.first_ride, pair.first_group);
  });
  Flows flows;
  std::vector<std::size_t> open;
  for (const Pair& pair : pairs) {
    open.resize(pair.end_ride - pair.first_ride);
    std::iota(open.begin(), open.end(), pair.first_ride);
    for (std::size_t group = pair.first_group; group < pair.end_group; ++group) {
      const auto cost = [&](std::size_t ride) {
        return std::abs(rides_[ride].departure - wished_[group]) + on_board(rides_[ride], tolls);
      };
      double waiting = passengers[group];
      while (waiting > 0 && !open.empty()) {
        const auto best = std::ranges::min_element(open, {}, cost);
        const double count = std::min(waiting, std::ranges::min(legs_of(*best)));
        for (double& seats : legs_of(*best)) seats -= count;
        if (count > 0) flows.add(group, static_cast<std::int64_t>(*best), count);
        waiting -= count;
        if (waiting > 0) open.erase(best);
      }
      if (waiting > 0) flows.add(group, kUnserved, waiting);
    }
  }
  return flows;
}

}  // namespace trainplan::pricing
