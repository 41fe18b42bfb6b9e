// The trainsets of one type that leave one terminal and come back to it, over a day that repeats.
#pragma once

#include <algorithm>
#include <compare>
#include <vector>

#include "model/units.hpp"

namespace trainplan {

// The level is the number of sets that have left since midnight, less those that are ready again.
// Its peak is how many must stand here at midnight, so none is idle while the level is at its peak.
class Terminal {
 public:
  static constexpr int kReady = -1;
  static constexpr int kLeaves = 1;

  struct Event {
    Seconds time;  // of the day
    int change;    // to the level; a set may leave in the second that it is ready
    int slot;
    auto operator<=>(const Event&) const = default;
  };
  struct Summary {
    int peak = 0;
    int surplus = 0;  // arrivals less departures
    Seconds at_peak = kDay;
  };

  void insert(Event event) {
    events_.insert(std::lower_bound(events_.begin(), events_.end(), event), event);
  }
  void erase(Event event) {
    events_.erase(std::lower_bound(events_.begin(), events_.end(), event));
  }

  [[nodiscard]] Summary summary() const {
    Summary own{.at_peak = 0};
    own.surplus = -each_level([&](int level, Seconds duration) {
      own.at_peak = level > own.peak ? 0 : own.at_peak;
      own.peak = std::max(own.peak, level);
      own.at_peak += level == own.peak ? duration : 0;
    });
    return own;
  }

  // Appends how long in the day the terminal would lack a set with one fewer, two fewer, and so on.
  void add_shortages(int peak, int count, std::vector<Seconds>& shortages) const {
    const int first = count_of(shortages);
    shortages.resize(first + count);
    each_level([&](int level, Seconds duration) {
      if (peak - level < count) shortages[first + peak - level] += duration;
    });
    for (int n = 1; n < count; ++n) shortages[first + n] += shortages[first + n - 1];
  }

  // The first train within those times of day that takes the last idle set, or that brings one when
  // none is idle, as `change` says. Gives -1 if there is none.
  [[nodiscard]] int critical(int peak, int change, Seconds from, Seconds until) const {
    int level = 0;
    for (const Event& event : events_) {
      const int higher = std::max(level, level + event.change);
      level += event.change;
      if (event.time > until) break;
      if (event.time >= from && event.change == change && higher == peak) return event.slot;
    }
    return -1;
  }

 private:
  // Visits each level with how long it lasts, and gives the last.
  template <class Visit>
  int each_level(Visit visit) const {
    int level = 0;
    Seconds since = 0;
    for (const Event& event : events_) {
      visit(level, event.time - since);
      level += event.change;
      since = event.time;
    }
    visit(level, kDay - since);
    return level;
  }

  std::vector<Event> events_;
};

}  // namespace trainplan
