// The moves that copy trains from one time of day to another, within the plan or from a parent.
// The trains of an hour that has come out well suit each other, and so may suit another hour too.
// They may also be one more or fewer, which no change of a single train could make pay at once.
#include <algorithm>
#include <cstdlib>

#include "search/moves/catalogue.hpp"

namespace trainplan::moves {
namespace {

Seconds any_distance(Random& random) {
  const int sign = random.sign();
  return sign * random.between(1, parameters::kFarthestTransplant) * parameters::kTransplantStep;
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
  const Seconds later = any_distance(random);
  const Seconds from = later + random.between(own[first - 1].enter + 1, own[first].enter);
  const Seconds until = later + random.between(own[end - 1].enter, own[end].enter);
  for (int at = first; at < end; ++at) {
    if (!plan.is_fixed(own[at].slot)) plan.remove(own[at].slot);
  }
  if (const Parent* parent = editor.any_parent()) {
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

// Replaces all trains of some hours, with their crossings, connections and round trips. The copies
// are timed so that one falls on the train in `slot`, where the new hours meet the old.
bool transplant_hours(Editor& editor, int slot) {
  MutablePlan& plan = editor.plan;
  Random& random = editor.random;
  const Train& own = plan.train(slot);
  const Parent* parent = editor.any_parent();
  const Seconds aim = parent != nullptr && random.coin() ? 0 : any_distance(random);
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
