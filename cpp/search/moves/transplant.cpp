// The moves that copy trains from one time of day to another, within the plan or from a parent.
// The trains of an hour that has come out well suit each other, and so may suit another hour too.
// They may also be one more or fewer, which no change of a single train could make pay at once.
#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "search/moves/catalogue.hpp"

namespace trainplan::moves {
namespace {

Seconds any_distance(Random& random, int most_steps) {
  const int sign = random.sign();
  return sign * random.between(1, most_steps) * parameters::kTransplantStep;
}

// Trains to copy: those of the parent, or of the plan if that is null, that run so much later.
struct Source {
  const Parent* parent = nullptr;
  Seconds later = 0;
};

// Of a few sources, the one whose demand is most like that along the train in `slot`.
Source likest_source(Editor& editor, int slot) {
  const Times& times = editor.plan.times(slot);
  Source likest;
  float least = HUGE_VALF;
  for (int draws = 0; draws < parameters::kSourceDraws; ++draws) {
    const bool is_own = editor.random.one_in(parameters::kOwnSourceOdds);
    const Parent* parent = is_own ? nullptr : editor.any_parent();
    const Seconds later = any_distance(editor.random, parameters::kFarthestTransplant);
    const Boardings& theirs = parent == nullptr ? editor.boardings : parent->boardings;
    const float unlike = editor.boardings.unlike(times, theirs, later);
    if (unlike < least) {
      least = unlike;
      likest = {parent, later};
    }
  }
  return likest;
}

// The source's train that enters the track nearest to `time`, or null, and when it does.
std::pair<const Train*, Seconds> nearest_model(const Editor& editor, const Source& source,
                                               int track, Seconds time) {
  const auto nearest = [&](const auto& entries) {
    auto after = entries.begin() + count_below(entries.data(), count_of(entries), time,
                                               [](const auto& entry) { return entry.enter; });
    const bool is_before = after == entries.end() || (after != entries.begin() &&
                                                      time - after[-1].enter < after->enter - time);
    return after[is_before ? -1 : 0];
  };
  if (source.parent == nullptr) {
    const Passage found = nearest(editor.solution.passages.on(track));
    return {editor.plan.is_fixed(found.slot) ? nullptr : &editor.plan.train(found.slot),
            found.enter};
  }
  if (source.parent->on[track].empty()) return {nullptr, 0};
  const Parent::Entry found = nearest(source.parent->on[track]);
  return {&source.parent->trains[found.train], found.enter};
}

// Adds the train as leaving `sooner`, if that is within the day and the change has room.
void add_copy(Editor& editor, const Train& model, Seconds sooner) {
  const Seconds departure = model.departure - sooner;
  if (departure < editor.problem.day_start || departure > editor.problem.day_end) return;
  if (editor.plan.room() == 0) return;
  Train& train = editor.plan.add() = model;
  train.departure = departure;
  train.name = kUnnamed;
}

int difference(const MutablePlan& plan) {
  return std::abs(count_of(plan.added()) - count_of(plan.removed()));
}

// Visits each train of the parent, or of the plan if that is null, and when it is halfway along.
template <class Visit>
void each_model(const MutablePlan& plan, const Parent* parent, Visit visit) {
  if (parent == nullptr) {
    for (const int slot : plan.running()) visit(plan.train(slot), plan.times(slot).middle());
    return;
  }
  for (int n = 0; n < count_of(parent->trains); ++n) visit(parent->trains[n], parent->middles[n]);
}

}  // namespace

// Replaces a few successive trains on one track.
bool transplant(Editor& editor, int slot) {
  MutablePlan& plan = editor.plan;
  Random& random = editor.random;
  const Passages& passages = editor.solution.passages;
  const int position = editor.any_track(slot);
  const int track = plan.way(slot).tracks[position];
  const auto& own = passages.on(track);
  const int first = passages.first_from(track, plan.times(slot).departure[position]);
  const int end = first + random.between(1, parameters::kMostTransplanted);
  if (first == 0 || end >= count_of(own)) return false;
  const Source source = likest_source(editor, slot);
  const Seconds later = source.later;
  const Seconds from = later + random.between(own[first - 1].enter + 1, own[first].enter);
  const Seconds until = later + random.between(own[end - 1].enter, own[end].enter);
  for (int at = first; at < end; ++at) {
    if (!plan.is_fixed(own[at].slot)) plan.remove(own[at].slot);
  }
  if (const Parent* parent = source.parent) {
    for (const auto& [enter, train] : parent->on[track]) {
      if (from <= enter && enter <= until) add_copy(editor, parent->trains[train], later);
    }
  } else {
    passages.each_entering(track, from, until, [&](const Passage& other) {
      if (!plan.is_fixed(other.slot)) add_copy(editor, plan.train(other.slot), later);
    });
  }
  return difference(plan) <= 1;
}

// A few successive trains take over the stops of those in another hour, but only before or after
// one station. Few passengers ride far, so the two ends of a long line come out well or badly
// apart.
bool transplant_stops(Editor& editor, int slot) {
  MutablePlan& plan = editor.plan;
  Random& random = editor.random;
  const int position = random.coin() ? editor.any_track(slot) : editor.any_interchange(slot);
  if (position == plan.train(slot).last()) return false;
  const int track = plan.way(slot).tracks[position];
  const int station = plan.way(slot).stations[position];
  const Source source = likest_source(editor, slot);
  const bool onward = random.coin();
  const bool retimed = random.coin();
  for (int n = random.between(1, parameters::kMostRestopped) - 1; n >= 0; --n) {
    const int own = n == 0 ? slot : editor.neighbour(slot, position, n).slot;
    if (own < 0) return false;
    const int at = position_of(plan.way(own), station);
    Seconds leaves = plan.times(own).departure[at];
    const auto [model, enters] = nearest_model(editor, source, track, leaves + source.later);
    if (model == nullptr ||
        std::abs(enters - source.later - leaves) > parameters::kFarthestLikeTrain)
      return false;
    if (retimed) leaves = enters - source.later;
    Train& train = plan.replace(own);
    for (int stop = onward ? at + 1 : 1; stop < (onward ? train.last() : at + 1); ++stop) {
      const int theirs = editor.position_in(*model, train, stop);
      if (theirs >= 0) train.hold[stop] = model->hold[theirs];
    }
    train.departure = editor.minutes(leaves - time_to_leave(editor.problem, train, at));
  }
  return true;
}

// Replaces all trains of some hours, with their crossings, connections and round trips. The copies
// are timed so that one falls on the train in `slot`, where the new hours meet the old.
bool transplant_hours(Editor& editor, int slot) {
  MutablePlan& plan = editor.plan;
  Random& random = editor.random;
  const Train& own = plan.train(slot);
  const Parent* parent = editor.any_parent();
  const Seconds aim =
      parent != nullptr && random.coin() ? 0 : any_distance(random, parameters::kFarthestHours);
  Seconds later = kNever;
  each_model(plan, parent, [&](const Train& model, Seconds) {
    const Seconds apart = model.departure - own.departure;
    if (model.service == own.service && std::abs(apart - aim) < std::abs(later - aim))
      later = apart;
  });
  if (later == kNever || (later == 0 && parent == nullptr)) return false;
  const Seconds length = random.pick(parameters::kSpansOfHours) * kMinute;
  const Seconds from = plan.times(slot).middle() - (random.coin() ? 0 : length);
  const auto is_within = [&](Seconds middle) { return from <= middle && middle <= from + length; };
  each_model(plan, parent, [&](const Train& model, Seconds middle) {
    if (is_within(middle - later)) add_copy(editor, model, later);
  });
  for (const int other : plan.running()) {
    if (is_within(plan.times(other).middle())) plan.remove(other);
  }
  return difference(plan) <= parameters::kMostCrossoverDifference;
}

}  // namespace trainplan::moves
