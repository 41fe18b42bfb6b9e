#include "model/rides.hpp"

#include <algorithm>
#include <cstdlib>

namespace trainplan {

Rides::Rides(const Problem& problem)
    : problem_(problem),
      shortest_gap_(std::min(problem.max_gap, problem.peak_max_gap)),
      rides_(problem.pairs.size(), {{-kNever, 0, -1, 0, 0}, {kNever, 0, -1, 0, 0}}),
      edit_of_(problem.pairs.size(), -1) {
  for (const Pair& pair : problem.pairs) faults_ += pair.gap_rule ? gap(pair, -kNever, kNever) : 0;
}

inline Faults Rides::gap(const Pair& pair, Seconds before, Seconds after) const {
  Seconds excess = 0;
  if (before == -kNever && after == kNever) {
    // Worse than any one train, however badly timed, so that adding one always helps.
    return (4 * kBreach) + (2 * (Faults{std::abs(pair.closes - pair.opens)} + problem_.day_end - problem_.day_start));
  }
  if (before == -kNever) {
    excess = after - pair.opens - problem_.gap_after(pair.opens);
  } else if (after == kNever) {
    excess = pair.closes - problem_.gap_after(pair.closes) - before;
  } else {
    excess = std::min(
        {after - before - problem_.gap_after(before), after - pair.opens, pair.closes - before});
  }
  // Gaps are many and mostly close to their limit, so they get a gentle step and a steep slope.
  return excess > 0 ? (kBreach / 3) + (2 * Faults{excess}) : 0;
}

inline Faults Rides::gaps(const Pair& pair, Seconds before, const Ride* rides, int count,
                          Seconds after) const {
  if (after - before <= shortest_gap_) return 0;
  Faults faults = 0;
  for (int n = 0; n <= count; ++n) {
    const Seconds next = n < count ? rides[n].departure : after;
    if (next - before > shortest_gap_) faults += gap(pair, before, next);
    before = next;
  }
  return faults;
}

inline void Rides::gather(const Fleet& fleet, int slot, bool adding) {
  const Schedule& times = fleet.times(slot);
  const auto& stations = problem_.services[fleet.train(slot).service].stations;
  const int stops = count_of(times.stops);
  for (int board = 0; board < stops - 1; ++board) {
    const int* pairs = problem_.pairs_from(stations[times.stops[board]]);
    const Seconds departure = times.departure[times.stops[board]];
    for (int alight = board + 1; alight < stops; ++alight) {
      const int pair = pairs[stations[times.stops[alight]]];
      if (pair < 0) continue;
      if (edit_of_[pair] < 0) {
        edit_of_[pair] = count_of(edits_);
        edits_.push_back({pair, departure, departure, -1, 0, 0, 0, 0});
      }
      Edit& edit = edits_[edit_of_[pair]];
      edit.earliest = std::min(edit.earliest, departure);
      edit.latest = std::max(edit.latest, departure);
      if (!adding) continue;
      const Seconds ride = times.arrival[times.stops[alight]] - departure;
      added_.push_back({{departure, ride - problem_.pairs[pair].fastest, slot,
                         static_cast<std::uint16_t>(board), static_cast<std::uint16_t>(alight)},
                        edit.added});
      edit.added = count_of(added_) - 1;
    }
  }
}

Faults Rides::price(const Fleet& fleet) {
  edits_.clear();
  added_.clear();
  change_ = 0;
  for (const int slot : fleet.removed()) gather(fleet, slot, false);
  for (const int slot : fleet.added()) gather(fleet, slot, true);
  // A loop of its own, so that the processor overlaps the searches.
  for (Edit& edit : edits_) edit.begin = edit.end = first_from(edit.pair, edit.earliest);
  int used = 0;
  for (Edit& edit : edits_) {
    edit_of_[edit.pair] = -1;
    const Ride* list = rides_[edit.pair].data();
    while (list[edit.end].departure <= edit.latest) ++edit.end;
    edit.others = used;
    used += edit.end - edit.begin + count_of(fleet.added());  // `toggle` swaps either version in
    if (count_of(others_) <= used) others_.resize(2 * static_cast<std::size_t>(used));
    Ride* others = &others_[edit.others];
    int count = 0;
    for (int n = edit.begin; n < edit.end; ++n) {
      others[count] = list[n];
      count += fleet.is_removed(list[n].slot) ? 0 : 1;
    }
    for (int link = edit.added; link >= 0; link = added_[link].next) {
      const Ride& ride = added_[link].ride;
      int at = count++;
      for (; at > 0 && others[at - 1].departure > ride.departure; --at) others[at] = others[at - 1];
      others[at] = ride;
    }
    edit.count = count;
    if (const Pair& pair = problem_.pairs[edit.pair]; pair.gap_rule) {
      const Seconds before = list[edit.begin - 1].departure;
      const Seconds after = list[edit.end].departure;
      change_ += gaps(pair, before, others, count, after);
      if (faults_ > 0)
        change_ -= gaps(pair, before, list + edit.begin, edit.end - edit.begin, after);
    }
  }
  return change_;
}

void Rides::toggle() {
  for (Edit& edit : edits_) {
    auto& list = rides_[edit.pair];
    Ride* others = &others_[edit.others];
    const int present = edit.end - edit.begin;
    const int shared = std::min(present, edit.count);
    for (int n = 0; n < shared; ++n) std::swap(others[n], list[edit.begin + n]);
    if (present == edit.count) continue;
    const auto rest = list.begin() + edit.begin + shared;
    if (present > shared) {
      std::copy_n(rest, present - shared, others + shared);
      list.erase(rest, list.begin() + edit.end);
    } else {
      list.insert(rest, others + shared, others + edit.count);
    }
    edit.end = edit.begin + edit.count;
    edit.count = present;
  }
  faults_ += change_;
  change_ = -change_;
}

}  // namespace trainplan
