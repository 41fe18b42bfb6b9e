// The moves that change when trains run, and nothing else.
#include <algorithm>
#include <cstdlib>
#include <functional>

#include "search/moves/catalogue.hpp"

namespace trainplan::moves {

bool shift(Editor& editor, int slot) {
  editor.shift(slot, editor.any_shift());
  return true;
}

// Shifts the train and its next few neighbours on one track alike.
bool shift_together(Editor& editor, int slot) {
  const int position = editor.any_track(slot);
  const int side = editor.random.sign();
  const Seconds by = editor.any_shift();
  for (int n = editor.any_reach(); n > 0; --n) {
    const int other = editor.neighbour(slot, position, side * n).slot;
    if (other < 0) return false;
    editor.shift(other, by);
  }
  editor.shift(slot, by);
  return true;
}

// Makes the train leave one of its stops just when some of the passengers there wish to.
bool align(Editor& editor, int slot) {
  const Problem& problem = editor.problem;
  Random& random = editor.random;
  const Times& times = editor.plan.times(slot);
  const auto& stations = times.way->stations;
  const int last = count_of(times.stops) - 1;
  const int board = random.coin() ? 0 : random.below(last);
  const int alight = random.between(board + 1, last);
  const int number =
      problem.pairs_from(stations[times.stops[board]])[stations[times.stops[alight]]];
  if (number < 0) return false;
  const Pair& pair = problem.pairs[number];
  const Seconds* wished = &problem.wished[pair.first_group];
  const int count = pair.end_group - pair.first_group;
  const Seconds now = times.departure[times.stops[board]];
  int group = count_below(wished, count, now, std::identity{}) + random.between(-1, 0);
  if (random.coin()) group += random.sign();
  editor.shift(slot, editor.minutes(wished[std::clamp(group, 0, count - 1)] - now));
  return true;
}

// Two neighbours take each other's place on a track, and sometimes each other's type.
bool swap_times(Editor& editor, int slot) {
  const auto [other, later] = editor.any_neighbour(slot);
  if (other < 0) return false;
  Train& own = editor.plan.replace(slot);
  Train& theirs = editor.plan.replace(other);
  own.departure += editor.minutes(later);
  theirs.departure -= editor.minutes(later);
  if (editor.random.coin()) std::swap(own.type, theirs.type);
  return true;
}

// Lengthens, shortens or ends the train's hold at one of its stops.
bool change_hold(Editor& editor, int slot) {
  const int position = editor.any_inner_stop(slot);
  if (position < 0) return false;
  Train& train = editor.plan.replace(slot);
  Seconds& hold = train.hold[position];
  const Seconds was = hold;
  if (was == 0) {
    hold = std::abs(editor.any_shift());
  } else {
    hold = editor.random.coin() ? 0 : std::max(was + editor.any_shift(), 0);
  }
  editor.absorb(train, position, hold - was);
  return true;
}

}  // namespace trainplan::moves
