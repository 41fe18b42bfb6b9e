#include "assignment/exact/auction.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

namespace trainplan::pricing {
namespace {

constexpr Index kContested = std::numeric_limits<Index>::max();

// Prices move this often in a round. A step visits only the contested groups, so it costs far less
// than the round's offer to everyone; but more steps would chase journeys that are out of date.
constexpr int kSteps = 3;

// A slope is at least this many seconds for a trainload. It steepens while the price creeps one
// way, since a few passengers too many may have to push it up by hours, and eases once it turns.
constexpr double kGentlest = 1000;
constexpr double kSteepest = 100 * kGentlest;
constexpr double kSteepen = 1.25;
constexpr double kEase = 0.8;
constexpr double kCreep = 2000;  // seconds in a step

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

void Auction::Leg::board(double passengers) {
  load += passengers;
  now = price(pressure());
}

Auction::Auction(Travellers& travellers, const Comfort& comfort)
    : travellers_(&travellers),
      power_(comfort.power),
      only_journey_(travellers.passengers().size(), kNoJourney),
      options_(only_journey_.size()) {
  const std::size_t legs = travellers.market().stops().size();
  for (const auto values : {comfort.seats, comfort.free, comfort.at_full}) {
    require_amounts(values, legs, "seats and crowding must be an amount for each leg");
  }
  require_amounts(std::array{power_}, 1, "crowding's power must be an amount");
  for (std::size_t at = 0; at < legs; ++at) {
    Leg leg{comfort.seats[at], comfort.free[at], comfort.at_full[at]};
    leg.slope = kGentlest / std::max(leg.seats, 1.0);
    legs_.push_back(leg);
  }
  const auto passengers = travellers.passengers();
  const Tolls free(travellers.market(), prices());
  travellers.each_offer(free, passengers, [&](Index group, const Offer& offer) {
    only_journey_[group] = travellers.journey_of(group, offer);
    travellers.journeys().each_leg(only_journey_[group],
                                   [&](Index leg) { legs_[leg].load += passengers[group]; });
  });
  for (Leg& leg : legs_) leg.fit_crowding(power_);
  settle();
}

double Auction::advance() {
  offer_cheapest();
  double change = 0;
  for (int step = 0; step < kSteps; ++step) {
    for (const Index group : contested_) level(options_[group]);
    change = settle();
  }
  return change;
}

std::vector<double> Auction::prices() const {
  std::vector<double> prices(legs_.size());
  std::ranges::transform(legs_, prices.begin(), &Leg::base);
  return prices;
}

Flows Auction::flows() const {
  Flows flows;
  for (Index group = 0; group < only_journey_.size(); ++group) {
    if (only_journey_[group] != kContested) {
      flows.add(group, only_journey_[group], travellers_->passengers()[group]);
      continue;
    }
    std::vector<Option> options = options_[group];
    std::ranges::sort(options, {},
                      [](const Option& one) { return std::pair(-one.passengers, one.journey); });
    for (const Option& one : options) {
      if (one.passengers > 0) flows.add(group, one.journey, one.passengers);
    }
  }
  return flows;
}

double Auction::priced(const Option& option) const {
  double cost = option.cost;
  travellers_->journeys().each_leg(option.journey, [&](Index leg) { cost += legs_[leg].now; });
  return cost;
}

// Two journeys often share a train, whose load a move between them leaves as it is.
void Auction::legs_of(Index journey, Index but_not, std::vector<Stretch>& stretches) const {
  const Journeys& journeys = travellers_->journeys();
  stretches.clear();
  journeys.each_ride(journey, [&](Index first, Index end) {
    journeys.each_ride(but_not, [&](Index board, Index alight) {
      if (board >= end || alight <= first) return;
      if (first < board) stretches.push_back({first, board});
      first = std::min(alight, end);
    });
    if (first < end) stretches.push_back({first, end});
  });
}

// How far the price of these legs moves if `passengers` board them, or leave them if negative.
double Auction::rise(std::span<const Stretch> stretches, double passengers) const {
  double sum = 0;
  for (const auto& [first, end] : stretches) {
    for (const Leg& leg : std::span(legs_).subspan(first, end - first)) {
      sum += leg.price(leg.pressure() + leg.slope * passengers) - leg.now;
    }
  }
  return sum;
}

void Auction::board(std::span<const Stretch> stretches, double passengers) {
  for (const auto& [first, end] : stretches) {
    for (Leg& leg : std::span(legs_).subspan(first, end - first)) leg.board(passengers);
  }
}

void Auction::offer_cheapest() {
  const Tolls tolls(travellers_->market(), prices());
  const auto passengers = travellers_->passengers();
  contested_.clear();
  travellers_->each_offer(tolls, passengers, [&](Index group, const Offer& offer) {
    const auto as_good = [&](Index journey) {
      if (offer.kind == Offer::kKnown) return journey == offer.number;
      return travellers_->cost(group, journey, tolls) <= offer.cost + kNoGain;
    };
    Index& only = only_journey_[group];
    if (only != kContested && as_good(only)) return;
    std::vector<Option>& own = options_[group];
    if (only != kContested)
      own.assign(1, {only, travellers_->cost(group, only), passengers[group]});
    std::erase_if(own, [](const Option& one) { return one.passengers == 0; });
    if (std::ranges::none_of(own, as_good, &Option::journey)) {
      const Index best = travellers_->journey_of(group, offer);
      if (std::ranges::find(own, best, &Option::journey) == own.end()) {
        own.push_back({best, travellers_->cost(group, best), 0});
      }
    }
    only = own.size() > 1 ? kContested : own.front().journey;
    if (only == kContested) contested_.push_back(group);
  });
}

// Moves passengers from the dearest journey in use to the cheapest, until the two about meet.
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
  legs_of(cheapest->journey, dearest->journey, gaining_);
  legs_of(dearest->journey, cheapest->journey, losing_);
  double moved = dearest->passengers;
  for (int attempt = 0; attempt < 2; ++attempt) {
    const double closed = rise(gaining_, moved) - rise(losing_, -moved);
    if (closed <= most - least) break;
    moved *= (most - least) / closed;
  }
  dearest->passengers -= moved;
  cheapest->passengers += moved;
  board(losing_, -moved);
  board(gaining_, moved);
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
    leg.board(0);
    most = std::max(most, std::abs(change));
  }
  return most;
}

}  // namespace trainplan::pricing
