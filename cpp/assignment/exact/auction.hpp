// The method of multipliers, which comes near the optimal assignment far sooner than the simplex.
// A leg's price rises with its load, passengers move until the journeys that they use cost the
// same, and the prices reached are the base for the next step.
#pragma once

#include "assignment/exact/travellers.hpp"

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
  // Everyone starts on their cheapest journey. The travellers must outlive the auction.
  Auction(Travellers& travellers, const Comfort& comfort);

  // One round: an offer to everyone, and a few steps of the prices. Returns the greatest change of
  // a price in the last step.
  double advance();

  // How many groups had more than one journey to choose from in the last round.
  [[nodiscard]] std::size_t contested() const { return contested_.size(); }

  [[nodiscard]] std::vector<double> prices() const;

  // By group, the largest first. Every group has one. Legs may still be overloaded.
  [[nodiscard]] Flows flows() const;

 private:
  struct Leg {
    double seats, free, at_full;
    double load = 0;
    double base = 0;   // the price that the last step ended with
    double trend = 0;  // its last change
    double slope = 0;  // seconds that the price rises for each passenger over the seats
    double now = 0;    // the price at the present load
    // Crowding's tangent: its price for a given pressure.
    double crowding_at_zero = 0, crowding_rate = 0;

    [[nodiscard]] double pressure() const { return base + slope * (load - seats); }
    [[nodiscard]] double price(double at_pressure) const;
    void fit_crowding(double power);
    void board(double passengers);
  };

  struct Option {
    Index journey;
    double cost;  // without prices
    double passengers;
  };

  // Legs in a row.
  struct Stretch {
    Index first, end;
  };

  [[nodiscard]] double priced(const Option& option) const;
  void legs_of(Index journey, Index but_not, std::vector<Stretch>& stretches) const;
  [[nodiscard]] double rise(std::span<const Stretch> stretches, double passengers) const;
  void board(std::span<const Stretch> stretches, double passengers);
  void offer_cheapest();
  void level(std::vector<Option>& options);
  double settle();

  Travellers* travellers_;
  double power_;
  std::vector<Leg> legs_;
  std::vector<Index> only_journey_;           // by group, unless it is contested
  std::vector<std::vector<Option>> options_;  // by group, while it is contested
  std::vector<Index> contested_;
  std::vector<Stretch> gaining_, losing_;  // room for the work of `level`
};

}  // namespace trainplan::pricing
