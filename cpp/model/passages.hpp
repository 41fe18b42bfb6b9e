// Which train runs over each track when. The rules and the moves find a train's neighbours here.
#pragma once

#include <algorithm>
#include <vector>

#include "model/mutable_plan.hpp"
#include "model/sorted.hpp"

namespace trainplan {

// One train's run over one track.
struct Passage {
  Seconds enter;
  Seconds leave;
  Seconds onward;    // when it leaves the station ahead
  int onward_track;  // -1 where it ends there
  int slot;
};

class Passages {
 public:
  struct Window {
    Seconds from, until;  // both are outside it
  };
  // The extremes that a track has seen, which bound how far apart two passages can conflict.
  struct Extremes {
    Seconds shortest_run = kLatest;
    Seconds longest_run = 0;
    Seconds longest_stay = 0;  // at the station ahead
  };

  Passages(const Problem& problem, const MutablePlan& plan)
      : plan_(plan), passages_(problem.tracks()), extremes_(problem.tracks()) {}

  // In order of entry. A change under trial is not in them.
  [[nodiscard]] const std::vector<Passage>& on(int track) const { return passages_[track]; }
  [[nodiscard]] const Extremes& extremes(int track) const { return extremes_[track]; }
  [[nodiscard]] int first_from(int track, Seconds time) const {
    const auto& list = passages_[track];
    return count_below(list.data(), count_of(list), time, [](const Passage& p) { return p.enter; });
  }

  // These visit the passages that enter the track, or leave it, from one time until another.
  template <class Visit>
  void each_entering(int track, Seconds from, Seconds until, Visit visit) const {
    const auto& list = passages_[track];
    for (int at = first_from(track, from); at < count_of(list) && list[at].enter <= until; ++at) {
      visit(list[at]);
    }
  }
  template <class Visit>
  void each_leaving(int track, Seconds from, Seconds until, Visit visit) const {
    each_entering(track, from - extremes_[track].longest_run, until, [&](const Passage& own) {
      if (from <= own.leave && own.leave <= until) visit(own);
    });
  }

  // The passage of the train in `slot` over the track after `position`.
  [[nodiscard]] Passage of(int slot, int position) const {
    const Times& times = plan_.times(slot);
    const int ahead = position + 1;
    return {.enter = times.departure[position],
            .leave = times.arrival[ahead],
            .onward = times.departure[ahead],
            .onward_track = ahead < count_of(times.way->tracks) ? times.way->tracks[ahead] : -1,
            .slot = slot};
  }

  // Visits the passages over `track` that `slot` must be checked against, so that every two trains
  // meet once. They are those of the trains that stay, if they enter it within the window,
  // and those of the trains before `slot` in `changed`. The extremes do not cover the latter, so
  // they are left out only if they end before the window or begin at `last` or later.
  template <class Visit>
  void each_rival(const std::vector<int>& changed, int slot, int track, Window entering,
                  Seconds last, Visit visit) const {
    const auto [from, until] = entering;
    const auto& list = passages_[track];
    for (auto near = list.begin() + first_from(track, from + 1);
         near != list.end() && near->enter < until; ++near) {
      if (!plan_.is_removed(near->slot)) visit(*near);
    }
    for (const int other : changed) {
      if (other == slot) break;
      const Times& theirs = plan_.times(other);
      if (theirs.departure.front() >= last || theirs.arrival.back() <= from) continue;
      const auto& tracks = theirs.way->tracks;
      const auto found = std::ranges::find(tracks, track);
      if (found != tracks.end()) visit(of(other, static_cast<int>(found - tracks.begin())));
    }
  }

  // Takes in the plan's change. Call it before the plan commits.
  void commit();

 private:
  const MutablePlan& plan_;
  std::vector<std::vector<Passage>> passages_;
  std::vector<Extremes> extremes_;
};

}  // namespace trainplan
