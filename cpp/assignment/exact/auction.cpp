#include "assignment/exact/auction.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

namespace trainplan::pricing {
namespace {

constexpr std::int64_t kContested = -2;
constexpr int kPasses = 2;  // over the contested groups in a round

// A slope is at least this many seconds for a trainload. It steepens while the price creeps one
// way, since a few passengers too many may have to push it up by hours, and eases once it turns.
constexpr double kGentlest = 1000;
constexpr double kSteepest = 100 * kGentlest;
constexpr double kSteepen = 1.25;
constexpr double kEase = 0.8;
constexpr double kCreep = 2000;  // seconds in a round

}  // namespace

double Auction::Leg::price(double at_pressure) const {
  const double crowding = std::min(at_pressure + slope * (seats - free),
                                   crowding_at_zero + crowding_rate * at_pressure);
  return std::max({0.0, at_pressure, crowding});
}

void Auction::Leg::fit_crowding(double power) {
  if (at_full == 0) return;
  const double at = std::min(std::max({load, free, seats / 100}), seats);
  const double cost = at_full * std::pow(at / seats, power);
  const double growth = cost * power / at;
  crowding_rate = growth / (growth + slope);
  crowding_at_zero = (cost + growth * (seats - at)) * (1 - crowding_rate);
}

Auction::Auction(const Market& market, std::span<const double> passengers, const Comfort& comfort)
    : market_(&market),
      power_(comfort.power),
      passengers_(passengers.begin(), passengers.end()),
      options_(passengers.size()) {
  require_amounts(passengers, market.wished_.size(), "passengers must be an amount for each group");
  for (const auto values : {comfort.seats, comfort.free, comfort.at_full}) {
    require_amounts(values, market.legs_, "seats and crowding must be an amount for each leg");
  }
  require_amounts(std::array{power_}, 1, "crowding's power must be an amount");
  for (std::size_t at = 0; at < market.legs_; ++at) {
    Leg leg{comfort.seats[at], comfort.free[at], comfort.at_full[at]};
    leg.slope = kGentlest / std::max(leg.seats, 1.0);
    legs_.push_back(leg);
  }
  only_ride_ = market.cheapest(prices());
  for (const Pair& pair : market.pairs_) {
    for (std::size_t group = pair.first_group; group < pair.end_group; ++group) {
      for (Leg& leg : legs(option(pair, group, only_ride_[group], 0)))
        leg.load += passengers[group];
    }
  }
  for (Leg& leg : legs_) leg.fit_crowding(power_);
  settle();
}

double Auction::advance() {
  offer_cheapest();
  for (int pass = 0; pass < kPasses; ++pass) {
    for (const std::size_t group : contested_) level(options_[group]);
  }
  return settle();
}

std::vector<double> Auction::prices() const {
  std::vector<double> prices(legs_.size());
  std::ranges::transform(legs_, prices.begin(), &Leg::base);
  return prices;
}

Flows Auction::flows() const {
  Flows flows;
  for (std::size_t group = 0; group < only_ride_.size(); ++group) {
    if (only_ride_[group] != kContested) {
      flows.add(group, only_ride_[group], passengers_[group]);
      continue;
    }
    std::vector<Option> options = options_[group];
    std::ranges::sort(options, {},
                      [](const Option& one) { return std::pair(-one.passengers, one.ride); });
    for (const Option& one : options) {
      if (one.passengers > 0) flows.add(group, one.ride, one.passengers);
    }
  }
  return flows;
}

Auction::Option Auction::option(const Pair& pair, std::size_t group, std::int64_t ride,
                                double passengers) const {
  if (ride == kUnserved) return {ride, pair.unserved_cost, passengers, 0, 0};
  const Ride& on = market_->rides_[static_cast<std::size_t>(ride)];
  const double cost = std::abs(on.departure - market_->wished_[group]) + on.duration;
  return {ride, cost, passengers, on.first_leg, on.end_leg};
}

std::span<Auction::Leg> Auction::legs(const Option& option) {
  return std::span(legs_).subspan(option.first_leg, option.end_leg - option.first_leg);
}

double Auction::priced(const Option& option) {
  double cost = option.cost;
  for (const Leg& leg : legs(option)) cost += leg.price(leg.pressure());
  return cost;
}

// How far the option's price moves if `passengers` board it, or leave it if negative.
double Auction::rise(const Option& option, double passengers) {
  double sum = 0;
  for (const Leg& leg : legs(option)) {
    sum += leg.price(leg.pressure() + leg.slope * passengers) - leg.price(leg.pressure());
  }
  return sum;
}

void Auction::offer_cheapest() {
  const std::vector<std::int64_t> best = market_->cheapest(prices());
  contested_.clear();
  for (const Pair& pair : market_->pairs_) {
    for (std::size_t group = pair.first_group; group < pair.end_group; ++group) {
      std::int64_t& only = only_ride_[group];
      if (only == best[group] || passengers_[group] == 0) continue;
      std::vector<Option>& own = options_[group];
      if (only != kContested) own.assign(1, option(pair, group, only, passengers_[group]));
      std::erase_if(own, [](const Option& one) { return one.passengers == 0; });
      if (std::ranges::find(own, best[group], &Option::ride) == own.end()) {
        own.push_back(option(pair, group, best[group], 0));
      }
      only = own.size() > 1 ? kContested : best[group];
      if (only == kContested) contested_.push_back(group);
    }
  }
}

// Moves passengers from the dearest ride in use to the cheapest, until the two about meet.
void Auction::level(std::vector<Option>& options) {
  Option* cheapest = nullptr;
  Option* dearest = nullptr;
  double least = std::numeric_limits<double>::infinity();
  double most = -least;
  for (Option& one : options) {
    const double cost = priced(one);
    if (cost < least) least = cost, cheapest = &one;
    if (cost > most && one.passengers > 0) most = cost, dearest = &one;
  }
  if (cheapest == nullptr || dearest == nullptr || most <= least) return;
  double moved = dearest->passengers;
  for (int attempt = 0; attempt < 2; ++attempt) {
    const double closed = rise(*cheapest, moved) - rise(*dearest, -moved);
    if (closed <= most - least) break;
    moved *= (most - least) / closed;
  }
  dearest->passengers -= moved;
  cheapest->passengers += moved;
  for (Leg& leg : legs(*dearest)) leg.load -= moved;
  for (Leg& leg : legs(*cheapest)) leg.load += moved;
}

double Auction::settle() {
  double most = 0;
  for (Leg& leg : legs_) {
    const double price = leg.price(leg.pressure());
    const double change = price - leg.base;
    const bool creeps = change * leg.trend > 0 && std::abs(change) < kCreep;
    const double trainload = std::max(leg.seats, 1.0);
    leg.slope = creeps ? std::min(leg.slope * kSteepen, kSteepest / trainload)
                       : std::max(leg.slope * kEase, kGentlest / trainload);
    leg.base = price;
    leg.trend = change;
    leg.fit_crowding(power_);
    most = std::max(most, std::abs(change));
  }
  return most;
}

}  // namespace trainplan::pricing
