// The method of multipliers, which comes near the optimal assignment far sooner than the simplex.
// A leg's price rises with its load, passengers move until the rides that they use cost the same,
// and the prices reached are the base for the next round.
#pragma once

#include "assignment/exact/market.hpp"

namespace trainplan::pricing {

// Above the `free` load, one more passenger on a leg adds at_full × (load / seats)^power.
struct Comfort {
  std::span<const double> seats;
  std::span<const double> free;
  std::span<const double> at_full;
  double power;
};

class Auction {
 public:
  // Everyone starts on their cheapest ride. The market must outlive the auction.
  Auction(const Market& market, std::span<const double> passengers, const Comfort& comfort);

  // One round. Returns the greatest change of a price.
  double advance();

  [[nodiscard]] std::vector<double> prices() const;

  // By group, the largest first. Every group has one. Legs may still be overloaded.
  [[nodiscard]] Flows flows() const;

 private:
  struct Leg {
    double seats, free, at_full;
    double load = 0;
    double base = 0;   // the price that the last round ended with
    double trend = 0;  // its last change
    double slope = 0;  // seconds that the price rises for each passenger over the seats
    // Crowding's tangent: its price for a given pressure.
    double crowding_at_zero = 0, crowding_rate = 0;

    [[nodiscard]] double pressure() const { return base + slope * (load - seats); }
    [[nodiscard]] double price(double at_pressure) const;
    void fit_crowding(double power);
  };

  struct Option {
    std::int64_t ride;
    double cost;
    double passengers;
    std::uint32_t first_leg, end_leg;
  };

  [[nodiscard]] Option option(const Pair& pair, std::size_t group, std::int64_t ride,
                              double passengers) const;
  [[nodiscard]] std::span<Leg> legs(const Option& option);
  [[nodiscard]] double priced(const Option& option);
  [[nodiscard]] double rise(const Option& option, double passengers);
  void offer_cheapest();
  void level(std::vector<Option>& options);
  double settle();

  const Market* market_;
  double power_;
  std::vector<double> passengers_;
  std::vector<Leg> legs_;
  std::vector<std::int64_t> only_ride_;       // by group, unless it is contested
  std::vector<std::vector<Option>> options_;  // by group, while it is contested
  std::vector<std::size_t> contested_;
};

}  // namespace trainplan::pricing
