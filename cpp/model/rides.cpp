#include "model/rides.hpp"

#include <algorithm>

namespace trainplan {

Rides::Rides(const Problem& problem)
    : problem_(problem),
      rides_(problem.pairs.size(), {{-kNever, 0, -1, 0, 0}, {kNever, 0, -1, 0, 0}}),
      tally_of_(problem.pairs.size(), kNoTally) {}

template <bool kAdding>
void Rides::gather(const MutablePlan& plan, int slot) {
  const Times& times = plan.times(slot);
  const auto& stations = times.way->stations;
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
        added_[links] = {{departure, problem_.pairs[pair].delay(ride), slot,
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
std::span<Edit> Rides::fill(const MutablePlan& plan, Step step) {
  Edit* const first = edits_.data() + filled_;
  Edit* next = first;
  for (int n = 0, touched = touched_; n < touched; ++n) {
    static_cast<Touch&>(*next) = tallies_[n].touch;
    next->count = tallies_[n].rides % kLost;
    next += static_cast<int>(steps_[n] == step);
  }
  const std::span edits(first, next);
  filled_ += count_of(edits);
  // A loop of its own, so that the processor overlaps the searches.
  for (Edit& edit : edits) edit.begin = first_from(edit.pair, edit.earliest);
  for (Edit& edit : edits) {
    const Ride* list = rides_[edit.pair].data();
    int end = edit.begin + static_cast<int>(list[edit.begin].departure <= edit.latest);
    while (list[end].departure <= edit.latest) ++end;
    edit.end = end;
    edit.others = listed_;
    listed_ += end - edit.begin + edit.count + 1;  // `toggle` swaps either version in
    if (count_of(others_) < listed_) others_.resize(2 * static_cast<std::size_t>(listed_));
    Ride* others = &others_[edit.others];
    int count = 0;
    int n = edit.begin;
    do {  // once even if there is none, so that the usual cases take the same branch
      others[count] = list[n];
      count +=
          static_cast<int>(n < end) & static_cast<int>(!plan.is_removed(std::max(list[n].slot, 0)));
    } while (++n < end);
    for (int link = edit.added; link >= 0; link = added_[link].next) {
      const Ride& ride = added_[link].ride;
      int at = count++;
      for (; at > 0 && others[at - 1].departure > ride.departure; --at) others[at] = others[at - 1];
      others[at] = ride;
    }
    edit.count = count;
  }
  return edits;
}

void Rides::edit_busy_pairs(const MutablePlan& plan) {
  touched_ = filled_ = links_ = listed_ = 0;
  for (const int slot : plan.removed()) gather<false>(plan, slot);
  for (const int slot : plan.added()) gather<true>(plan, slot);
  for (int n = 0, touched = touched_; n < touched; ++n) {
    const auto& [touch, rides, balance] = tallies_[n];
    tally_of_[touch.pair] = kNoTally;
    const bool changed = ((rides - kLost - 1) | balance | (touch.latest - touch.earliest)) != 0;
    steps_[n] = static_cast<Step>(static_cast<int>(changed) << problem_.busy[touch.pair]);
  }
  batch_ = fill(plan, kBusy);
}

void Rides::toggle(const MutablePlan& plan) {
  if (filled_ < touched_) fill(plan, kUnchanged);
  for (Edit& edit : std::span(edits_.data(), touched_)) {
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
