// The moves that change a train's type, or the terminals that it runs between.
#include <algorithm>

#include "search/moves/catalogue.hpp"

namespace trainplan::moves {

bool change_type(Editor& editor, int slot) {
  MutablePlan& plan = editor.plan;
  const auto& types = editor.problem.planned_types;
  Train& train = plan.replace(slot);
  const int drawn = types[editor.random.below(count_of(types) - 1)];
  train.type = drawn == train.type ? types.back() : drawn;
  if (editor.random.one_in(parameters::kSwapTypesOdds)) {
    const int other = editor.any_neighbour(slot).slot;
    if (other < 0 || plan.train(other).type != train.type) return false;
    plan.replace(other).type = plan.train(slot).type;
  }
  return true;
}

bool change_service(Editor& editor, int slot) {
  Random& random = editor.random;
  const Train& old = editor.plan.train(slot);
  const Service& was = editor.service(old);
  const int anchor = editor.any_track(slot);
  int service = old.service;
  for (int draws = 0; draws < parameters::kDrawsForAService; ++draws) {
    service = random.pick(editor.problem.services_on[was.tracks[anchor]]);
    const auto& stations = editor.problem.services[service].stations;
    if ((stations.front() == was.stations.front()) != (stations.back() == was.stations.back())) {
      break;
    }
  }
  if (service == old.service) return false;
  const int type = random.one_in(parameters::kNewTypeOdds) ? editor.any_type() : old.type;
  editor.reroute(slot, service, type, anchor);
  return true;
}

// A through train becomes two, which meet at a terminal on its way.
bool cut(Editor& editor, int slot) {
  const Problem& problem = editor.problem;
  const Train& old = editor.plan.train(slot);
  const Service& way = editor.service(old);
  const int head = editor.random.pick(problem.services_on[way.tracks.front()]);
  const int at = count_of(problem.services[head].tracks);
  if (at >= old.last() || problem.stretch_of(way, 0, at) != head) return false;
  const int tail = problem.stretch_of(way, at, old.last());
  if (tail < 0) return false;
  Train& first = editor.plan.replace(slot);
  first.service = head;
  first.hold.resize(at + 1);
  Train& second = editor.plan.add();
  second.service = tail;
  second.type = old.type;
  second.hold.assign(old.hold.begin() + at, old.hold.end());
  second.departure = next_minute(editor.plan.times(slot).departure[at]);
  if (editor.random.coin()) second.departure += editor.any_shift();
  return true;
}

// A train runs on through its last station, in place of another that starts there.
bool join(Editor& editor, int slot) {
  const Problem& problem = editor.problem;
  const Train& old = editor.plan.train(slot);
  const int through = editor.random.pick(problem.services_on[editor.service(old).tracks.front()]);
  const Service& way = problem.services[through];
  const int at = old.last();
  if (at >= count_of(way.tracks) || problem.stretch_of(way, 0, at) != old.service) return false;
  const int tail = problem.stretch_of(way, at, count_of(way.tracks));
  const Seconds arrival = editor.plan.times(slot).arrival.back();
  const int other = tail < 0 ? -1 : editor.nearest_on(tail, old.type, arrival);
  if (other < 0) return false;
  const Train& theirs = editor.plan.train(other);
  editor.plan.remove(other);
  Train& train = editor.plan.replace(slot);
  train.service = through;
  train.hold.insert(train.hold.end(), theirs.hold.begin() + 1, theirs.hold.end());
  const Seconds early = theirs.departure - train.departure - time_to_leave(problem, train, at);
  train.departure += editor.minutes(editor.random.below(3) * early / 2);
  return true;
}

}  // namespace trainplan::moves
