// The roulettes of Zhou et al. (2022), section 5.2.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "model/problem.hpp"
#include "search/random.hpp"

namespace trainplan::paper {

class Roulette {
 public:
  // Trains to delete: (highest seat rate − its own) over the sum of those.
  static Roulette for_deleting(std::vector<double> seat_rates) {
    return below_highest(std::move(seat_rates));
  }
  // Stops to cancel, by passengers for each train that stops: (highest − its own) over the sum.
  static Roulette for_cancelling(std::vector<double> flows) {
    return below_highest(std::move(flows));
  }
  // Stops to add, by the same measure: (its own − lowest) over the sum.
  static Roulette for_adding(std::vector<double> flows) {
    const double lowest = flows.empty() ? 0 : std::ranges::min(flows);
    for (double& flow : flows) flow -= lowest;
    return Roulette(std::move(flows));
  }
  // Trains to move: their passengers' early and late time together, over the sum.
  static Roulette for_moving(std::vector<double> early, const std::vector<double>& late) {
    require(early.size() == late.size(), "bad deviations");
    for (std::size_t n = 0; n < early.size(); ++n) early[n] += late[n];
    return Roulette(std::move(early));
  }

  [[nodiscard]] int size() const { return count_of(bounds_); }

  int draw(Random& random) const {
    const auto found = std::ranges::lower_bound(bounds_, random.share() * bounds_.back());
    return std::min(static_cast<int>(found - bounds_.begin()), size() - 1);
  }

  // Draws without repeats until `act` has succeeded `count` times. It fails where the change would
  // break a rule, and as that may be nearly everywhere, the draws are limited.
  template <class Act>
  void spin(int count, Random& random, Act act) const {
    constexpr int kDrawsForEach = 8;
    std::vector<std::uint8_t> drawn(bounds_.size());
    for (int draws = drawn.empty() ? 0 : kDrawsForEach * count; draws > 0 && count > 0; --draws) {
      const int item = draw(random);
      if (std::exchange(drawn[item], 1) == 0 && act(item)) --count;
    }
  }

 private:
  // Where all values are equal the published formulas give 0/0; then all are equally likely.
  explicit Roulette(std::vector<double> weights) : bounds_(std::move(weights)) {
    std::partial_sum(bounds_.begin(), bounds_.end(), bounds_.begin());
    if (!bounds_.empty() && bounds_.back() <= 0) std::iota(bounds_.begin(), bounds_.end(), 1.0);
  }

  static Roulette below_highest(std::vector<double> values) {
    const double highest = values.empty() ? 0 : std::ranges::max(values);
    for (double& value : values) value = highest - value;
    return Roulette(std::move(values));
  }

  std::vector<double> bounds_;  // running sums of the weights
};

}  // namespace trainplan::paper
