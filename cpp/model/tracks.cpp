#include "model/tracks.hpp"

#include <algorithm>
#include <cstdlib>

#include "model/sorted.hpp"

namespace trainplan {

Tracks::Tracks(const Problem& problem)
    : problem_(problem),
      periods_(((problem.horizon - problem.day_start) / problem.period) + 1),
      no_passing_(std::ranges::count(problem.passing, 0) > 0),
      passages_(problem.tracks()),
      longest_stay_(problem.tracks()) {
  for (int track = 0; track < problem.tracks(); ++track) {
    const auto [fast, slow] =
        std::ranges::minmax_element(problem.types, {}, [&](auto& type) { return type.run[track]; });
    reach_.push_back(problem.headway + slow->run[track] - fast->run[track]);
    limited_ = limited_ || problem.trains_per_period[track] < kNever;
  }
  if (limited_) entered_.resize(passages_.size() * periods_);
}

int Tracks::first_from(int track, Seconds time) const {
  const auto& list = passages_[track];
  return count_below(list.data(), count_of(list), time, [](const Passage& p) { return p.enter; });
}

inline Passage Tracks::passage(const Fleet& fleet, int slot, int position) const {
  const Train& train = fleet.train(slot);
  const Schedule& times = fleet.times(slot);
  const Service& service = problem_.services[train.service];
  const int ahead = position + 1;
  const bool in_order = problem_.passing[service.stations[ahead]] == 0 && ahead < train.last();
  return {.enter = times.departure[position],
          .leave = times.arrival[ahead],
          .onward = times.departure[ahead],
          .onward_track = in_order ? service.tracks[ahead] : -1,
          .slot = slot};
}

inline Faults Tracks::conflict(const Passage& a, const Passage& b) const {
  Faults faults = 0;
  const Seconds apart = std::max(std::min(a.enter - b.enter, a.leave - b.leave),
                                 std::min(b.enter - a.enter, b.leave - a.leave));
  if (apart < problem_.headway && problem_.headway > 0) {
    faults += kBreach + problem_.headway - apart;
  }
  if (a.onward_track >= 0 && a.onward_track == b.onward_track &&
      std::int64_t{a.leave - b.leave} * (a.onward - b.onward) < 0) {
    faults += kBreach + std::min(std::abs(a.leave - b.leave), std::abs(a.onward - b.onward));
  }
  return faults;
}

// Visits the passages that may conflict with that of `slot`: those of trains that stay, and those
// of the trains before it in `slots`.
template <class Visit>
inline void Tracks::each_near(const Fleet& fleet, const std::vector<int>& slots, int slot,
                              int position, Visit visit) const {
  const Service& service = problem_.services[fleet.train(slot).service];
  const int track = service.tracks[position];
  const Passage own = passage(fleet, slot, position);
  Seconds reach = reach_[track];
  if (own.onward_track >= 0) reach += std::max(longest_stay_[track], own.onward - own.leave);
  const auto& list = passages_[track];
  for (auto near = list.begin() + first_from(track, own.enter - reach + 1);
       near != list.end() && near->enter < own.enter + reach; ++near) {
    if (!fleet.is_removed(near->slot)) visit(own, *near);
  }
  for (const int other : slots) {
    if (other == slot) break;
    const Service& theirs = problem_.services[fleet.train(other).service];
    const int at = &theirs == &service ? position : position_of(theirs, service.stations[position]);
    if (at >= 0 && at < count_of(theirs.tracks) && theirs.tracks[at] == track) {
      visit(own, passage(fleet, other, at));
    }
  }
}

Faults Tracks::conflicts(const Fleet& fleet, const std::vector<int>& slots) const {
  Faults faults = 0;
  for (const int slot : slots) {
    for (int position = 0; position < fleet.train(slot).last(); ++position) {
      each_near(fleet, slots, slot, position,
                [&](const Passage& own, const Passage& other) { faults += conflict(own, other); });
    }
  }
  return faults;
}

Seconds Tracks::wait_needed(const Fleet& fleet, int slot, int position) const {
  Seconds wait = 0;
  each_near(fleet, fleet.added(), slot, position, [&](const Passage& own, const Passage& other) {
    if (std::min(other.enter - own.enter, other.leave - own.leave) < problem_.headway) {
      const Seconds behind = std::min(own.enter - other.enter, own.leave - other.leave);
      wait = std::max(wait, problem_.headway - behind);
    }
  });
  return wait;
}

inline std::size_t Tracks::cell(int track, Seconds enter) const {
  return (static_cast<std::size_t>(track) * periods_) +
         ((enter - problem_.day_start) / problem_.period);
}

// Whether the added trains could overload a track, even with none removed.
bool Tracks::near_limit(const Fleet& fleet) const {
  int least_room = kNever;
  for (const int slot : fleet.added()) {
    const auto& tracks = problem_.services[fleet.train(slot).service].tracks;
    for (int position = 0; position < count_of(tracks); ++position) {
      const int entered = entered_[cell(tracks[position], fleet.times(slot).departure[position])];
      least_room = std::min(least_room, problem_.trains_per_period[tracks[position]] - entered);
    }
  }
  return least_room < count_of(fleet.added());
}

Faults Tracks::count(const Fleet& fleet, const std::vector<int>& slots, int sign) {
  int over = 0;
  for (const int slot : slots) {
    const auto& tracks = problem_.services[fleet.train(slot).service].tracks;
    const auto& departure = fleet.times(slot).departure;
    for (int position = 0; position < count_of(tracks); ++position) {
      int& entered = entered_[cell(tracks[position], departure[position])];
      const int limit = problem_.trains_per_period[tracks[position]];
      over += std::max(entered + sign, limit) - std::max(entered, limit);
      entered += sign;
    }
  }
  return 2 * kBreach * over;
}

Faults Tracks::price(const Fleet& fleet, bool headway_kept) {
  if (problem_.headway > 0 || no_passing_) {
    conflicts_change_ = headway_kept && !no_passing_ ? 0 : conflicts(fleet, fleet.added());
    if (conflicts_ > 0) conflicts_change_ -= conflicts(fleet, fleet.removed());
  }
  overload_change_ = 0;
  if (limited_ && (overload_ > 0 || near_limit(fleet))) {
    overload_change_ = count(fleet, fleet.removed(), -1);
    overload_change_ += count(fleet, fleet.added(), 1);
    count(fleet, fleet.added(), -1);
    count(fleet, fleet.removed(), 1);
  }
  return conflicts_change_ + overload_change_;
}

void Tracks::commit(const Fleet& fleet) {
  conflicts_ += conflicts_change_;
  overload_ += overload_change_;
  if (limited_) {
    count(fleet, fleet.removed(), -1);
    count(fleet, fleet.added(), 1);
  }
  for (const int slot : fleet.removed()) {
    const auto& tracks = problem_.services[fleet.train(slot).service].tracks;
    for (int position = 0; position < count_of(tracks); ++position) {
      auto& list = passages_[tracks[position]];
      auto at = list.begin() + first_from(tracks[position], fleet.times(slot).departure[position]);
      while (at->slot != slot) ++at;
      list.erase(at);
    }
  }
  for (const int slot : fleet.added()) {
    const auto& tracks = problem_.services[fleet.train(slot).service].tracks;
    for (int position = 0; position < count_of(tracks); ++position) {
      const int track = tracks[position];
      const Passage own = passage(fleet, slot, position);
      passages_[track].insert(passages_[track].begin() + first_from(track, own.enter), own);
      longest_stay_[track] = std::max(longest_stay_[track], own.onward - own.leave);
    }
  }
}

}  // namespace trainplan
