// Seating under equation 19, where a ride's appeal depends on its load and so on the day.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "assignment/choices.hpp"

namespace trainplan {

// Boards a group a little at a time, each portion on the ride that is cheapest with crowding.
class CrowdedBoarding {
 public:
  CrowdedBoarding(const Problem& problem, const Crowding& crowding) : problem_(problem) {
    for (int step = 0; step < kSteps; ++step) {
      const double load = (step + 0.5) / kSteps;
      toll_[step] = load > crowding.from_load ? crowding.a * std::pow(load, crowding.b) : 0;
    }
  }

  // `trip(n)` is the group's nth choice, `free(trip, leg)` the free seats on the day in question,
  // and `board(n, amount)` takes them.
  template <class TripAt, class Free, class Board>
  void seat(const MutablePlan& plan, std::int32_t left, TripAt trip, Free free, Board board) const {
    while (left > 0) {
      int best = 0;
      std::int32_t portion = 0;
      double least = HUGE_VAL;
      for (int n = 0;; ++n) {
        const Trip choice = trip(n);
        if (choice.slot == kNoTrain && portion == 0) {
          best = n;
          portion = left;
        }
        if (choice.slot == kNoTrain || choice.cost >= least) break;
        const std::int64_t seats = problem_.types[plan.train(choice.slot).type].seats;
        const auto& stops = plan.times(choice.slot).stops;
        double cost = choice.cost;
        auto room = static_cast<std::int32_t>(std::max<std::int64_t>(seats / kPortions, 1));
        for (int leg = choice.first_leg; leg < choice.end_leg && room > 0; ++leg) {
          const std::int32_t spare = free(choice, leg);
          room = std::min(room, spare);
          const auto step = std::min<std::int64_t>((seats - spare) * kSteps / seats, kSteps - 1);
          cost += toll_[step] * (stops[leg + 1] - stops[leg]);
        }
        if (room > 0 && cost < least) {
          best = n;
          portion = std::min(room, left);
          least = cost;
        }
      }
      board(best, portion);
      left -= portion;
    }
  }

 private:
  static constexpr int kSteps = 100;
  static constexpr int kPortions = 32;

  const Problem& problem_;
  std::array<double, kSteps> toll_{};
};

}  // namespace trainplan
