// What the moves have in common: finding a train's neighbours, and editing its stops and times.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "rules/solution.hpp"
#include "rules/trainsets.hpp"
#include "search/moves/parent.hpp"
#include "search/parameters.hpp"
#include "search/random.hpp"

namespace trainplan {

// A train near another on one of its tracks, and how much later it enters that track.
struct Neighbour {
  int slot = -1;
  Seconds later = 0;
};

// Trains of a series, counted in cycles from one of them.
struct Run {
  int first = 0;
  int last = 0;

  [[nodiscard]] int length() const { return last - first + 1; }
  [[nodiscard]] Run within(Run other) const {
    return {std::max(first, other.first), std::min(last, other.last)};
  }
};

// It never gives a move a fixed train.
struct Editor {
  Editor(Solution& of, const std::vector<int>& days, const std::vector<ParentPlan>& parent_plans,
         Random& draws);

  [[nodiscard]] const Service& service(const Train& train) const {
    return problem.services[train.service];
  }
  // Where `train` meets the station at `position` of `other`, or -1.
  [[nodiscard]] int position_in(const Train& train, const Train& other, int position) const;

  // The train that is `steps` after `slot` on the track after `position`; before it if negative.
  [[nodiscard]] Neighbour neighbour(int slot, int position, int steps) const;
  Neighbour any_neighbour(int slot);
  // A position of the train that a track follows.
  int any_track(int slot) { return random.below(plan.train(slot).last()); }
  // The position of a stop between the train's ends, or -1 if it has none.
  int any_inner_stop(int slot);
  // The position of one of the train's stops, and mostly one where lines meet.
  int any_interchange(int slot);
  int any_type() { return random.pick(problem.planned_types); }
  // Null if the search has no parents.
  const Parent* any_parent() {
    return parents.empty() ? nullptr : &parents[random.below(count_of(parents))];
  }
  // A train on the track, or -1 if the draw finds none.
  int any_train_on(int track);
  // The train on `service` that leaves first at or after `time`, or with a negative `side` last
  // before it. It is of `type` unless that is -1, and is not yet part of the change. Or else -1.
  [[nodiscard]] int next_on(int service, int type, Seconds time, int side) const;
  // The nearer of those two.
  [[nodiscard]] int nearest_on(int service, int type, Seconds time) const;
  // The like train that leaves so many cycles after the one in `slot`, or -1.
  [[nodiscard]] int twin(int slot, int cycles) const;
  // The whole series of the train in `slot`.
  [[nodiscard]] Run series_of(int slot) const;
  // The cycles by which a train that leaves at `departure` can be moved and stay within the day.
  [[nodiscard]] Run within_day(Seconds departure) const;
  // How many trains away to look: mostly one.
  int any_reach();
  // A shift in whole minutes, either way.
  Seconds any_shift();
  // A stretch of the day in which the train is halfway along. It may reach an end of the day.
  std::pair<Seconds, Seconds> any_hours(int slot);
  // `time` in whole minutes, rounded up or down at random, the nearer the likelier.
  Seconds minutes(Seconds time);

  // Drafts the train in `slot` as leaving later by whole minutes, or sooner if `by` is negative.
  void shift(int slot, Seconds by) { plan.replace(slot).departure += by; }
  // Makes the train stop or pass, and gives how much longer its journey gets.
  Seconds set_stop(Train& train, int position, bool stop) const;
  // A journey that gets longer at `position` can end later or start sooner. This mostly keeps its
  // times on the side where more passengers board.
  void absorb(Train& train, int position, Seconds longer);
  // Takes over the stops of `model` from position `first` to before `end`.
  void copy_stops(Train& train, const Train& model, int first, int end);

  // Drafts the train in `slot` on another service, which must use the track after its position
  // `anchor`. It keeps its time there, and its stops wherever the two services share stations.
  void reroute(int slot, int service, int type, int anchor);

  const Solution& solution;
  const TrainsetRule* trainsets;  // null if that rule is off
  const Problem& problem;
  MutablePlan& plan;
  Random& random;
  Boardings boardings;  // on the days that are searched
  std::vector<Parent> parents;
};

}  // namespace trainplan
