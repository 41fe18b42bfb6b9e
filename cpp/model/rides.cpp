#include "model/rides.hpp"

#include <algorithm>
#include <cstdlib>

namespace trainplan {

Rides::Rides(const Problem& problem)
    : problem_(problem),
      shortest_gap_(std::min(problem.max_gap, problem.peak_max_gap)),
      rides_(problem.pairs.size(), {{-kNever, 0, -1, 0, 0}, {kNever, 0, -1, 0, 0}}),
      tally_of_(problem.pairs.size(), kNoTally) {
  for (const Pair& pair : problem.pairs) {
    pair_faults_.push_back(pair.gap_rule ? gap(pair, -kNever, kNever) : 0);
    faults_ += pair_faults_.back();
  }
}

Faults Rides::gap(const Pair& pair, Seconds before, Seconds after) const {
  Seconds excess = 0;
  if (before == -kNever && after == kNever) {
    // Worse than any one train, however badly timed, so that adding one always helps.
    return (4 * kBreach) + (2 * (Faults{std::abs(pair.closes - pair.opens)} + problem_.day_end -
                                 problem_.day_start));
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
  Faults faults = 0;
  for (int n = 0; n <= count; ++n) {
    const Seconds next = n < count ? rides[n].departure : after;
    if (next - before > shortest_gap_) faults += gap(pair, before, next);
    before = next;
  }
  return faults;
}

template <bool kAdding>
void Rides::gather(const Fleet& fleet, int slot) {
  const Schedule& times = fleet.times(slot);
  const auto& stations = problem_.services[fleet.train(slot).service].stations;
  const int stops = count_of(times.stops);
  const std::size_t most = static_cast<std::size_t>(stops) * stops / 2;
  if (tallies_.size() <= touched_ + most) {
    tallies_.resize(2 * (touched_ + most));
    steps_.resize(tallies_.size());
    edits_.resize(tallies_.size());
  }
  if (added_.size() <= links_ + most) added_.resize(2 * (links_ + most));
  // Locals, since the compiler must assume that any store of an int may change a member.
  Tally* const tallies = tallies_.data();
  int* const tally_of = tally_of_.data();
  int touched = touched_;
  int links = links_;
  for (int board = 0; board < stops - 1; ++board) {
    const int* pairs = problem_.pairs_from(stations[times.stops[board]]);
    const Seconds departure = times.departure[times.stops[board]];
    for (int alight = board + 1; alight < stops; ++alight) {
      const int pair = pairs[stations[times.stops[alight]]];
      if (pair < 0) continue;
      // A new tally is written whether or not it is needed, which is cheaper than a branch.
      tallies[touched] = {{pair, kNever, -kNever, -1}, 0, 0};
      const int number = std::min(tally_of[pair], touched);
      touched += static_cast<int>(number == touched);
      tally_of[pair] = number;
      auto& [touch, rides, balance] = tallies[number];
      const Seconds ride = times.arrival[times.stops[alight]] - departure;
      touch.earliest = std::min(touch.earliest, departure);
      touch.latest = std::max(touch.latest, departure);
      balance += kAdding ? ride : -ride;
      rides += kAdding ? 1 : kLost;
      if constexpr (kAdding) {
        added_[links] = {{departure, ride - problem_.pairs[pair].fastest, slot,
                          static_cast<std::uint16_t>(board), static_cast<std::uint16_t>(alight)},
                         touch.added};
        touch.added = links++;
      }
    }
  }
  touched_ = touched;
  links_ = links;
}

// Makes the step's edits: finds the rides that each replaces, and lists those that take their
// place.
std::span<Edit> Rides::fill(const Fleet& fleet, Step step) {
  Edit* const first = edits_.data() + filled_;
  Edit* next = first;
  for (int n = 0, touched = touched_; n < touched; ++n) {
    static_cast<Touch&>(*next) = tallies_[n].touch;
    next += static_cast<int>(steps_[n] == step);
  }
  const std::span edits(first, next);
  filled_ += count_of(edits);
  // A loop of its own, so that the processor overlaps the searches.
  for (Edit& edit : edits) edit.begin = first_from(edit.pair, edit.earliest);
  const int most_added = count_of(fleet.added());
  for (Edit& edit : edits) {
    const Ride* list = rides_[edit.pair].data();
    int end = edit.begin + static_cast<int>(list[edit.begin].departure <= edit.latest);
    while (list[end].departure <= edit.latest) ++end;
    edit.end = end;
    edit.others = listed_;
    listed_ += end - edit.begin + most_added + 1;  // `toggle` swaps either version in
    if (count_of(others_) < listed_) others_.resize(2 * static_cast<std::size_t>(listed_));
    Ride* others = &others_[edit.others];
    int count = 0;
    int n = edit.begin;
    do {  // once even if there is none, so that the usual cases take the same branch
      others[count] = list[n];
      count += static_cast<int>(n < end) &
               static_cast<int>(!fleet.is_removed(std::max(list[n].slot, 0)));
    } while (++n < end);
    for (int link = edit.added; link >= 0; link = added_[link].next) {
      const Ride& ride = added_[link].ride;
      int at = count++;
      for (; at > 0 && others[at - 1].departure > ride.departure; --at) others[at] = others[at - 1];
      others[at] = ride;
    }
    edit.count = count;
    edit.faults = 0;
  }
  return edits;
}

Faults Rides::price_busy(const Fleet& fleet) {
  touched_ = filled_ = links_ = listed_ = 0;
  for (const int slot : fleet.removed()) gather<false>(fleet, slot);
  for (const int slot : fleet.added()) gather<true>(fleet, slot);
  for (int n = 0, touched = touched_; n < touched; ++n) {
    const auto& [touch, rides, balance] = tallies_[n];
    tally_of_[touch.pair] = kNoTally;
    const bool changed = ((rides - kLost - 1) | balance | (touch.latest - touch.earliest)) != 0;
    steps_[n] = static_cast<Step>(static_cast<int>(changed) << problem_.busy[touch.pair]);
  }
  return price(fleet, kBusy);
}

Faults Rides::price_quiet(const Fleet& fleet) { return price(fleet, kQuiet); }

Faults Rides::curable() const {
  Faults faults = 0;
  for (int n = 0; faults_ > 0 && n < touched_; ++n) {
    faults += pair_faults_[tallies_[n].touch.pair] * static_cast<int>(steps_[n] == kQuiet);
  }
  return faults;
}

Faults Rides::price(const Fleet& fleet, Step step) {
  const std::span edits = fill(fleet, step);
  priced_ = edits;
  Faults change = 0;
  for (Edit& edit : edits) {
    const Pair& pair = problem_.pairs[edit.pair];
    if (!pair.gap_rule) continue;
    const Ride* list = rides_[edit.pair].data();
    const Seconds before = list[edit.begin - 1].departure;
    const Seconds after = list[edit.end].departure;
    if (after - before <= shortest_gap_) continue;
    edit.faults = gaps(pair, before, others(edit), edit.count, after);
    if (pair_faults_[edit.pair] > 0) {
      edit.faults -= gaps(pair, before, list + edit.begin, edit.end - edit.begin, after);
    }
    change += edit.faults;
  }
  return change;
}

void Rides::toggle(const Fleet& fleet) {
  if (filled_ < touched_) fill(fleet, kUnchanged);
  for (Edit& edit : std::span(edits_.data(), touched_)) {
    faults_ += edit.faults;
    pair_faults_[edit.pair] += edit.faults;
    edit.faults = -edit.faults;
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
}

}  // namespace trainplan
