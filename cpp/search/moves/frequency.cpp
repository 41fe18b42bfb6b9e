// The moves that change the number of trains.
#include <algorithm>

#include "search/moves/catalogue.hpp"

namespace trainplan::moves {
namespace {

// Shifts a neighbour, so that the trains around a change are spaced evenly again.
void respace(Editor& editor, int slot, int position, int steps, Seconds by) {
  const int other = editor.neighbour(slot, position, steps).slot;
  if (other >= 0) editor.shift(other, editor.minutes(by));
}

}  // namespace

// One train halfway between takes the place of two neighbours, with all or some of their stops.
bool merge(Editor& editor, int slot) {
  Random& random = editor.random;
  const int position = editor.any_track(slot);
  const int side = random.sign();
  const auto [other, later] = editor.neighbour(slot, position, side);
  if (other < 0) return false;
  const Train& theirs = editor.plan.train(other);
  editor.plan.remove(other);
  Train& train = editor.plan.replace(slot);
  const bool all = random.coin();
  Seconds longer = 0;
  for (int at = 1; at < train.last(); ++at) {
    const int shared = editor.position_in(theirs, train, at);
    if (shared >= 0 && theirs.stops_at(shared) && !train.stops_at(at) && (all || random.coin())) {
      longer += editor.set_stop(train, at, true);
    }
  }
  const Seconds sooner = random.coin() ? 0 : longer / 2;
  train.departure += editor.minutes((later / 2) - sooner);
  train.type = editor.any_type();
  if (random.coin()) {
    respace(editor, slot, position, -side, later / 4);
    respace(editor, slot, position, 2 * side, -later / 4);
  }
  return true;
}

// Two trains, one earlier and one later, share the stops of one.
bool split(Editor& editor, int slot) {
  Random& random = editor.random;
  const int position = editor.any_track(slot);
  const Seconds span =
      editor.neighbour(slot, position, 1).later - editor.neighbour(slot, position, -1).later;
  const Seconds apart = random.between(0, std::max(span / 4, editor.problem.headway + kMinute));
  Train& early = editor.plan.replace(slot);
  Train& late = editor.plan.add() = early;
  late.name = kUnnamed;
  early.departure -= editor.minutes(apart);
  late.departure += editor.minutes(apart);
  for (int at = 1; at < early.last(); ++at) {
    if (early.stops_at(at) && random.coin()) {
      editor.set_stop(random.coin() ? early : late, at, false);
    }
  }
  early.type = editor.any_type();
  late.type = random.coin() ? early.type : editor.any_type();
  if (random.coin()) {
    respace(editor, slot, position, -1, -apart / 2);
    respace(editor, slot, position, 1, apart / 2);
  }
  return true;
}

bool remove(Editor& editor, int slot) {
  editor.plan.remove(slot);
  if (editor.random.coin()) {
    const int position = editor.any_track(slot);
    for (const int side : {-1, 1}) {
      respace(editor, slot, position, side, -editor.neighbour(slot, position, side).later / 3);
    }
  }
  return true;
}

// Adds a train at any time of day. `slot` is its model, and may be -1.
bool add(Editor& editor, int slot) {
  const Problem& problem = editor.problem;
  Random& random = editor.random;
  Train& train = editor.plan.add();
  train.service = random.below(count_of(problem.services));
  train.type = editor.any_type();
  train.departure = editor.minutes(random.between(problem.day_start, problem.day_end));
  const bool like_another = slot >= 0 && !random.one_in(parameters::kRandomStopsOdds);
  if (like_another && random.coin()) train.service = editor.plan.train(slot).service;
  train.hold.resize(editor.service(train).stations.size());
  const double passed = random.share();
  for (Seconds& hold : train.hold) hold = random.share() < passed ? kPass : 0;
  if (like_another) editor.copy_stops(train, editor.plan.train(slot), 1, train.last());
  return true;
}

}  // namespace trainplan::moves
