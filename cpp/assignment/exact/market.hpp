// What passengers choose when seats have prices: the inner loops of the exact assignment.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace trainplan::pricing {

// Costs and prices are seconds of one passenger's time. A leg runs from a stop to the next.
struct Ride {
  double departure;
  double duration;
  std::uint32_t first_leg;
  std::uint32_t end_leg;  // one past the last
};

struct Pair {
  std::size_t first_group;
  std::size_t end_group;
  std::size_t first_ride;
  std::size_t end_ride;
  double unserved_cost;
};

inline constexpr std::int64_t kUnserved = -1;

struct Flows {
  std::vector<std::int64_t> group;
  std::vector<std::int64_t> ride;
  std::vector<double> passengers;

  void add(std::size_t of, std::int64_t on, double count) {
    group.push_back(static_cast<std::int64_t>(of));
    ride.push_back(on);
    passengers.push_back(count);
  }
};

// Throws std::invalid_argument unless there are `size` values, all finite and none negative.
void require_amounts(std::span<const double> values, std::size_t size, const char* what);

// Pairs, their groups in order of wished time, and their rides in order of departure.
// Every method throws std::invalid_argument on input that does not fit, and is safe to share.
class Market {
 public:
  Market(std::vector<Pair> pairs, std::vector<double> wished, std::vector<Ride> rides,
         std::size_t legs);

  // Each group's cheapest ride at these prices by leg, or kUnserved.
  [[nodiscard]] std::vector<std::int64_t> cheapest(std::span<const double> prices) const;

  // Seats group after group on the cheapest rides that still have room.
  [[nodiscard]] Flows seat(std::span<const double> passengers, std::span<const double> free_seats,
                           std::span<const double> prices) const;

 private:
  friend class Auction;

  struct Offer {
    double cost;
    std::int64_t ride;
  };

  template <class Take>
  void choose(const Pair& pair, std::span<const double> tolls, std::vector<Offer>& later,
              Take take) const;

  std::vector<Pair> pairs_;
  std::vector<double> wished_;
  std::vector<Ride> rides_;
  std::size_t legs_;
};

}  // namespace trainplan::pricing
