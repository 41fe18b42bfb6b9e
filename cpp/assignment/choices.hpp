// A group's rides from the cheapest to the dearest. The order is the same on every day.
#pragma once

#include <algorithm>
#include <cstdint>

#include "assignment/ledger.hpp"

namespace trainplan {

class Choices {
 public:
  // `first` is the first of `rides` that leaves at or after `wished`.
  Choices(const Ride* rides, int first, Seconds wished, Seconds least_delay)
      : rides_(rides), first_(first), wished_(wished), least_delay_(least_delay) {}

  // The last choice is to stay behind, with slot kNoTrain.
  Trip next() {
    // Keys count from the last one taken, so that those before it wrap round and never win.
    std::uint64_t best = key(kUnservedTime, 0) - floor_;
    for (int later = first_, earlier = first_ - 1;;) {
      const Seconds after = rides_[later].departure - wished_;
      const Seconds before = wished_ - rides_[earlier].departure;
      if (key(std::min(after, before) + least_delay_, 0) > best + floor_) break;
      best = std::min(best, key(after + rides_[later].delay, later) - floor_);
      best = std::min(best, key(before + rides_[earlier].delay, earlier) - floor_);
      later += rides_[later].slot != kNoTrain ? 1 : 0;
      earlier -= earlier > 0 ? 1 : 0;
    }
    best += floor_;
    floor_ = best + 1;
    const Ride& ride = rides_[best & 0xffffffff];  // the sentinel at 0 stands for no train
    return {ride.slot, ride.first_leg, ride.end_leg, static_cast<Seconds>(best >> 32), false};
  }

 private:
  static std::uint64_t key(Seconds cost, int position) {
    return (std::uint64_t{static_cast<std::uint32_t>(cost)} << 32) + position;
  }

  const Ride* rides_;
  int first_;
  Seconds wished_;
  Seconds least_delay_;
  std::uint64_t floor_ = 0;
};

}  // namespace trainplan
