#include "search/moves/repair.hpp"

#include <algorithm>

namespace trainplan {
namespace {

// Whether the train can still be drawn into the change.
bool can_join(const Editor& editor, int slot) {
  const MutablePlan& plan = editor.plan;
  if (slot < 0 || plan.is_fixed(slot) || plan.is_removed(slot) || plan.room() == 0 ||
      count_of(plan.added()) >= parameters::kMostKnockOn ||
      std::ranges::find(plan.added(), slot) != plan.added().end()) {
    return false;
  }
  // A change cannot be repeated if it treats two trains of one series differently.
  const auto is_like = [&](int other) { return plan.train(other).is_like(plan.train(slot)); };
  return editor.problem.cycle == 0 || std::ranges::none_of(plan.removed(), is_like);
}

// Draws in the opposing trains that were waiting for this one, so that they wait anew.
void release_waiting(Editor& editor, int slot) {
  const Problem& problem = editor.problem;
  const Times& times = editor.plan.times(slot);
  for (int position = 0; position < count_of(times.way->tracks); ++position) {
    const int back = problem.opposing[times.way->tracks[position]];
    if (back < 0) continue;
    const Seconds clear = times.arrival[position + 1] + problem.crossing;
    editor.solution.passages.each_entering(back, clear, clear, [&](const Passage& other) {
      if (can_join(editor, other.slot)) editor.plan.replace(other.slot);
    });
  }
}

// Where the train now ends later or starts sooner and no set is idle, shifts the set's next train
// or its last one.
void keep_turnarounds(Editor& editor, int slot) {
  const MutablePlan& plan = editor.plan;
  const int source = plan.source(slot);
  const Train& train = plan.train(slot);
  if (source < 0 || plan.train(source).service != train.service) return;
  const Seconds turn = editor.problem.types[train.type].turnaround;
  const Seconds ready = plan.times(slot).arrival.back() + turn;
  const auto& stations = plan.way(slot).stations;
  const int next = editor.trainsets->critical(train.type, stations.back(), Terminal::kLeaves,
                                              plan.times(source).arrival.back() + turn, ready - 1);
  if (can_join(editor, next) && ready > plan.train(next).departure) {
    editor.shift(next, next_minute(ready - plan.train(next).departure));
  }
  const int last = editor.trainsets->critical(train.type, stations.front(), Terminal::kReady,
                                              train.departure + 1, plan.train(source).departure);
  if (can_join(editor, last) && plan.times(last).arrival.back() + turn > train.departure) {
    editor.shift(last, -next_minute(plan.times(last).arrival.back() + turn - train.departure));
  }
}

// The last place before the track after `position` where the train can wait: a stop that blocks
// no opposing train, or a loop.
int waiting_place(const Problem& problem, const Train& train, int position) {
  const Service& way = problem.services[train.service];
  const auto suits = [&](int at) {
    const bool before_single_track = problem.opposing[way.tracks[at]] >= 0;
    return before_single_track ? !problem.lacks_loop(way, at) : train.stops_at(at);
  };
  while (position > 0 && !suits(position)) --position;
  return position;
}

}  // namespace

bool Repair::apply(Editor& editor) const {
  MutablePlan& plan = editor.plan;
  for (int n = knock_on ? count_of(plan.removed()) : 0; n > 0; --n) {
    release_waiting(editor, plan.removed()[n - 1]);
  }
  for (int n = 0; n < count_of(plan.added()); ++n) {  // The list grows as trains are drawn in.
    const int slot = plan.added()[n];
    if (!(waits ? wait_where_needed(editor, slot) : plan.schedule_draft(slot))) return false;
    if (turnarounds) keep_turnarounds(editor, slot);
  }
  return true;
}

bool Repair::wait_where_needed(Editor& editor, int slot) const {
  const Problem& problem = editor.problem;
  MutablePlan& plan = editor.plan;
  Train& train = plan.draft(slot);
  if (!keeps_holds) {
    for (Seconds& hold : train.hold) hold = std::min(hold, 0);
  }
  if (!plan.schedule_draft(slot)) return false;
  int waits_left = parameters::kMostWaits;
  if (problem.has_single_track) waits_left += parameters::kWaitsPerSection * train.last();
  for (int position = 0; position < train.last();) {
    const Wait wait = editor.solution.rules.wait_needed(slot, position);
    if (wait.time == 0) {
      ++position;
      continue;
    }
    if (knock_on && can_join(editor, wait.blocker) && (wait.follows || editor.random.coin())) {
      plan.replace(wait.blocker);
      continue;
    }
    if (--waits_left < 0) return false;
    position = waiting_place(problem, train, position);
    if (position == 0) {
      train.departure += next_minute(wait.time);
    } else {
      const Seconds left = wait.time - editor.set_stop(train, position, true);
      train.hold[position] += std::max(left, 0);
    }
    if (!plan.schedule_draft(slot)) return false;
  }
  return true;
}

}  // namespace trainplan
