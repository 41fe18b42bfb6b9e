// What the moves have in common: finding a train's neighbours, and editing its stops and times.
#pragma once

#include <vector>

#include "rules/solution.hpp"
#include "search/moves/parent.hpp"
#include "search/parameters.hpp"
#include "search/random.hpp"

namespace trainplan {

// A train near another on one of its tracks, and how much later it enters that track.
struct Neighbour {
  int slot = -1;
  Seconds later = 0;
};

struct Editor {
  Editor(Solution& of, const std::vector<Plan>& parent_plans, Random& draws);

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
  int any_type() { return random.below(count_of(problem.types)); }
  // How many trains away to look: mostly one.
  int any_reach();
  // A shift in whole minutes, either way.
  Seconds any_shift();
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

  const Solution& solution;
  const Problem& problem;
  MutablePlan& plan;
  Random& random;
  std::vector<Parent> parents;
};

}  // namespace trainplan
