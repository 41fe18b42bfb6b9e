// What one day's passengers choose when seats have prices: the inner loops of the exact assignment.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <optional>

#include "assignment/exact/scan.hpp"

namespace trainplan::pricing {

// A journey must be this many seconds cheaper to count as better. Less is rounding.
inline constexpr double kNoGain = 1e-6;

// Groups and journeys side by side, each with an amount: passengers, unless it says otherwise.
struct Flows {
  std::vector<Index> group;
  std::vector<Index> journey;
  std::vector<double> amount;

  void add(Index of, Index on, double value) {
    group.push_back(of);
    journey.push_back(on);
    amount.push_back(value);
  }
};

// The prices of the legs with their running sums, so that a ride's price is one subtraction.
class Tolls {
 public:
  Tolls(const Market& market, std::span<const double> prices);

  [[nodiscard]] std::span<const double> prices() const { return prices_; }
  [[nodiscard]] double of(Index board, Index alight) const { return sums_[alight] - sums_[board]; }

 private:
  std::vector<double> prices_;
  std::vector<double> sums_;
};

// A group's cheapest journey. Finding its rides takes far longer than finding its cost, so where
// the group may change that is left to Travellers::journey_of.
struct Offer {
  enum Kind { kKnown, kBoarding, kWaiting };

  double cost;
  Kind kind;
  Index number;  // the journey if it is known, else a departure of the scan
};

// It is for one thread at a time. Methods throw std::invalid_argument on input that does not fit.
class Travellers {
 public:
  // The market must outlive this.
  Travellers(const Market& market, std::span<const double> passengers);

  [[nodiscard]] const Market& market() const { return *market_; }
  [[nodiscard]] const Journeys& journeys() const { return journeys_; }
  [[nodiscard]] std::span<const double> passengers() const { return passengers_; }

  // Throws unless these are groups and journeys, as many of one as of the other.
  void check(std::span<const Index> groups, std::span<const Index> journeys) const;

  // What the journey costs one passenger of the group, without prices and with them.
  [[nodiscard]] double cost(Index group, Index journey) const {
    if (journey == kNoJourney) return market_->pair_of(group).unserved_cost;
    const Journey& made = journeys_[journey];
    return std::abs(static_cast<double>(made.departure) - market_->wished()[group]) + made.duration;
  }
  [[nodiscard]] double cost(Index group, Index journey, const Tolls& tolls) const {
    double sum = cost(group, journey);
    journeys_.each_ride(journey, [&](Index on, Index off) { sum += tolls.of(on, off); });
    return sum;
  }

  // The cost of each group's cheapest journey, with its prices; zero for a group of nobody.
  [[nodiscard]] std::vector<double> least(std::span<const double> prices);

  // The groups whose cheapest journey beats all that they hold, that journey, and by how much.
  [[nodiscard]] Flows better(std::span<const double> prices, std::span<const Index> groups,
                             std::span<const Index> held);

  // Calls take(group, offer) for each group whose `wanted` amount is above zero.
  template <class Take>
  void each_offer(const Tolls& tolls, std::span<const double> wanted, Take take) {
    for (const Pair& pair : market_->pairs()) {
      if (!pair.may_change && anyone(pair, wanted)) offer_rides(pair, tolls, wanted, take);
    }
    std::optional<Index> scanned;
    for (const Pair* pair : changing_) {
      if (!anyone(*pair, wanted)) continue;
      const Index first = pair->destination - pair->destination % ConnectionScan::kWidth;
      if (scanned != first) scan_.run(tolls.prices(), first);
      scanned = first;
      offer_journeys(*pair, wanted, take);
    }
  }

  // The offer's journey. It may be asked for only by `take`, while the offer is being made.
  Index journey_of(Index group, const Offer& offer);

 private:
  static constexpr Offer kNoOffer{std::numeric_limits<double>::infinity(), Offer::kKnown,
                                  kNoJourney};

  static bool anyone(const Pair& pair, std::span<const double> wanted) {
    return std::any_of(wanted.begin() + pair.first_group, wanted.begin() + pair.end_group,
                       [](double amount) { return amount > 0; });
  }

  // The costs of the best start before a wished time and of the best after it do not depend on that
  // time otherwise. So one sweep along the departures serves all of a pair's groups.
  static Offer cheaper(const Pair& pair, Seconds wished, Offer earlier, Offer later) {
    earlier.cost += wished;
    later.cost -= wished;
    const Offer& best = earlier.cost < later.cost ? earlier : later;
    if (best.cost <= pair.unserved_cost) return best;
    return {pair.unserved_cost, Offer::kKnown, kNoJourney};
  }

  template <class Take>
  void offer_rides(const Pair& pair, const Tolls& tolls, std::span<const double> wanted,
                   Take& take) {
    const Index first = pair.first_ride + 1;
    const auto rides = market_->listed().subspan(first, pair.end_ride - pair.first_ride);
    const auto on_board = [&](const Journey& ride) {
      return ride.duration + tolls.of(ride.board, ride.alight);
    };
    if (later_.size() <= rides.size()) later_.resize(rides.size() + 1);
    Offer best = later_[rides.size()] = kNoOffer;
    for (auto at = static_cast<Index>(rides.size()); at-- > 0;) {
      const double cost = on_board(rides[at]) + rides[at].departure;
      if (cost <= best.cost) best = {cost, Offer::kKnown, first + at};
      later_[at] = best;
    }
    Offer earlier = kNoOffer;
    Index next = 0;
    for (Index group = pair.first_group; group < pair.end_group; ++group) {
      if (wanted[group] <= 0) continue;
      const Seconds wished = market_->wished()[group];
      for (; next < rides.size() && rides[next].departure < wished; ++next) {
        const double cost = on_board(rides[next]) - rides[next].departure;
        if (cost <= earlier.cost) earlier = {cost, Offer::kKnown, first + next};
      }
      take(group, cheaper(pair, wished, earlier, later_[next]));
    }
  }

  template <class Take>
  void offer_journeys(const Pair& pair, std::span<const double> wanted, Take& take) {
    Offer earlier = kNoOffer;
    Index next = scan_.first_departure(pair.origin);
    for (Index group = pair.first_group; group < pair.end_group; ++group) {
      if (wanted[group] <= 0) continue;
      const Seconds wished = market_->wished()[group];
      for (const Seconds until = std::min(wished, kNever); scan_.time(next) < until; ++next) {
        const double cost = scan_.boarding(next, pair.destination) - 2.0 * scan_.time(next);
        if (cost <= earlier.cost) earlier = {cost, Offer::kBoarding, next};
      }
      const Offer later{scan_.waiting(next, pair.destination), Offer::kWaiting, next};
      take(group, cheaper(pair, wished, earlier, later));
    }
  }

  const Market* market_;
  std::vector<double> passengers_;
  Journeys journeys_;
  std::vector<const Pair*> changing_;  // in the order in which the scans serve them
  ConnectionScan scan_;
  std::vector<Offer> later_;
};

}  // namespace trainplan::pricing
