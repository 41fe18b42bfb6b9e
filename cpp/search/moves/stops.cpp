// The moves that change where trains stop.
#include <algorithm>

#include "search/moves/catalogue.hpp"

namespace trainplan::moves {

// Adds or drops one stop.
bool toggle_stop(Editor& editor, int slot) {
  if (editor.plan.train(slot).last() < 2) return false;
  Train& train = editor.plan.replace(slot);
  const int position = editor.random.between(1, train.last() - 1);
  if (editor.problem.always_stop[editor.service(train).stations[position]] != 0) return false;
  editor.absorb(train, position, editor.set_stop(train, position, !train.stops_at(position)));
  return true;
}

// Drops one stop for another, which is either close by or anywhere.
bool move_stop(Editor& editor, int slot) {
  Random& random = editor.random;
  const int from = editor.any_inner_stop(slot);
  if (from < 0) return false;
  Train& train = editor.plan.replace(slot);
  const int side = random.sign();
  const int to =
      random.coin() ? from + (side * random.between(1, 2)) : random.between(1, train.last() - 1);
  if (to <= 0 || to >= train.last() || train.stops_at(to)) return false;
  const Seconds longer = editor.set_stop(train, from, false);
  editor.set_stop(train, to, true);
  if (random.one_in(parameters::kRetimeMovedStopOdds)) {
    editor.absorb(train, std::max(from, to), to < from ? -longer : longer);
  }
  return true;
}

// Leaves one stop to a neighbour that passes there.
bool hand_over_stop(Editor& editor, int slot) {
  MutablePlan& plan = editor.plan;
  const int position = editor.any_inner_stop(slot);
  if (position < 0) return false;
  const int side = editor.random.sign();
  const int steps = editor.random.one_in(parameters::kFarNeighbourOdds) ? 2 : 1;
  const int other = editor.neighbour(slot, position, side * steps).slot;
  if (other < 0) return false;
  const int theirs = editor.position_in(plan.train(other), plan.train(slot), position);
  if (plan.train(other).stops_at(theirs)) return false;
  Train& giver = plan.replace(slot);
  Train& taker = plan.replace(other);
  editor.absorb(giver, position, editor.set_stop(giver, position, false));
  editor.absorb(taker, theirs, editor.set_stop(taker, theirs, true));
  return true;
}

// Two neighbours exchange their stops over a stretch: from the start, to the end, or in between.
bool swap_stops(Editor& editor, int slot) {
  const int other = editor.any_neighbour(slot).slot;
  if (other < 0) return false;
  const Train& own = editor.plan.train(slot);
  const Train& theirs = editor.plan.train(other);
  int first = editor.random.between(1, own.last());
  int end = editor.random.between(1, own.last());
  if (first > end) std::swap(first, end);
  const int stretch = editor.random.below(3);
  if (stretch == 0) first = 1;
  if (stretch == 1) end = own.last();
  const int their_first = editor.position_in(theirs, own, first);
  const int their_end = editor.position_in(theirs, own, end);
  if (their_first < 0 || their_end <= their_first) return false;
  editor.copy_stops(editor.plan.replace(slot), theirs, first, end);
  editor.copy_stops(editor.plan.replace(other), own, their_first, their_end);
  return true;
}

// Takes over all the stops of a train that runs not long before or after.
bool copy_stops(Editor& editor, int slot) {
  const int side = editor.random.sign();
  const int steps = side * editor.random.between(1, parameters::kFarthestModel);
  const int other = editor.neighbour(slot, editor.any_track(slot), steps).slot;
  if (other < 0) return false;
  Train& train = editor.plan.replace(slot);
  editor.copy_stops(train, editor.plan.train(other), 1, train.last());
  return true;
}

}  // namespace trainplan::moves
