// The moves for trains that depend on each other: to cross, to connect, or to share a trainset.
#include <algorithm>

#include "search/moves/catalogue.hpp"

namespace trainplan::moves {

// Shifts alike all trains that are at one station at about the same time.
bool shift_meeting(Editor& editor, int slot) {
  const Problem& problem = editor.problem;
  MutablePlan& plan = editor.plan;
  const int position = editor.any_interchange(slot);
  const int station = plan.way(slot).stations[position];
  const Seconds time = plan.times(slot).departure[position];
  const Seconds reach = editor.random.between(1, parameters::kLongestMeeting);
  const Seconds by = editor.any_shift();
  const auto take = [&](int other) {
    if (!plan.is_fixed(other) && !plan.is_removed(other) && plan.room() > 0)
      editor.shift(other, by);
  };
  take(slot);
  for (const int track : problem.tracks_from[station]) {
    editor.solution.passages.each_entering(track, time - reach, time + reach,
                                           [&](const Passage& other) { take(other.slot); });
  }
  for (const int track : problem.tracks_to[station]) {
    editor.solution.passages.each_leaving(track, time - reach, time + reach,
                                          [&](const Passage& other) { take(other.slot); });
  }
  return true;
}

// Shifts alike all trains that are halfway along during some hours.
bool shift_hours(Editor& editor, int slot) {
  MutablePlan& plan = editor.plan;
  const auto [from, until] = editor.any_hours(slot);
  const Seconds by = editor.any_shift();
  for (const int own : plan.running()) {
    const Seconds middle = plan.times(own).middle();
    if (middle < from || middle >= until) continue;
    if (plan.room() == 0) return false;
    editor.shift(own, by);
  }
  return true;
}

// Makes a connection with a train that is at one of its stops at about its time: from that train,
// or to it. The train shifts, or is held so that its times on the other side stay as they are.
bool meet(Editor& editor, int slot) {
  const Problem& problem = editor.problem;
  Random& random = editor.random;
  MutablePlan& plan = editor.plan;
  const Times& times = plan.times(slot);
  const int position = editor.any_interchange(slot);
  const int station = times.way->stations[position];
  const bool is_inner = 0 < position && position < plan.train(slot).last();
  const bool is_fed = is_inner ? random.coin() : position == 0;
  const auto& tracks = is_fed ? problem.tracks_to[station] : problem.tracks_from[station];
  if (tracks.empty()) return false;
  const int track = random.pick(tracks);
  const Passages& passages = editor.solution.passages;
  const Seconds transfer = problem.changing.transfer[station];
  const Seconds entry =
      is_fed ? times.departure[position] - transfer - passages.extremes(track).shortest_run
             : times.arrival[position] + transfer;
  const int at = passages.first_from(track, entry) - random.below(2);
  if (at < 0 || at >= count_of(passages.on(track)) || passages.on(track)[at].slot == slot)
    return false;
  const Passage& other = passages.on(track)[at];
  Train& train = plan.replace(slot);
  const bool holds = is_inner && random.coin();
  if (is_fed) {
    const Seconds later = other.leave + transfer - times.departure[position];
    const Seconds held = holds ? std::max(later, -train.hold[position]) : 0;
    train.hold[position] += held;
    train.departure += next_minute(later - held + kDay) - kDay;
  } else {
    const Seconds sooner =
        next_minute(times.arrival[position] + transfer - other.enter + kDay) - kDay;
    train.departure -= sooner;
    if (holds) train.hold[position] = std::max(train.hold[position] + sooner, 0);
  }
  return true;
}

}  // namespace trainplan::moves
