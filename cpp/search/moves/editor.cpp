#include "search/moves/editor.hpp"

#include <algorithm>
#include <cstdlib>

namespace trainplan {

Editor::Editor(Solution& of, const std::vector<int>& days,
               const std::vector<ParentPlan>& parent_plans, Random& draws)
    : solution(of),
      trainsets(of.rules.find<TrainsetRule>()),
      problem(of.problem),
      plan(of.plan),
      random(draws),
      boardings(problem, days) {
  for (const ParentPlan& parent : parent_plans) parents.emplace_back(problem, parent);
}

int Editor::position_in(const Train& train, const Train& other, int position) const {
  if (train.service == other.service) return position;
  return position_of(service(train), service(other).stations[position]);
}

Neighbour Editor::neighbour(int slot, int position, int steps) const {
  const int track = plan.way(slot).tracks[position];
  const auto& passages = solution.passages.on(track);
  int at = solution.passages.first_from(track, plan.times(slot).departure[position]);
  while (passages[at].slot != slot) ++at;
  int other = at;
  for (int left = std::abs(steps); left > 0; left -= plan.is_fixed(passages[other].slot) ? 0 : 1) {
    other += steps < 0 ? -1 : 1;
    if (other < 0 || other == count_of(passages)) return {};
  }
  return {passages[other].slot, passages[other].enter - passages[at].enter};
}

int Editor::any_train_on(int track) {
  const auto& passages = solution.passages.on(track);
  const int slot = passages.empty() ? -1 : random.pick(passages).slot;
  return slot < 0 || plan.is_fixed(slot) ? -1 : slot;
}

int Editor::next_on(int service, int type, Seconds time, int side) const {
  const int track = problem.services[service].tracks.front();
  const auto& passages = solution.passages.on(track);
  int at = solution.passages.first_from(track, time) - (side < 0 ? 1 : 0);
  for (; 0 <= at && at < count_of(passages); at += side) {
    const int slot = passages[at].slot;
    const Train& train = plan.train(slot);
    if (train.service == service && (type < 0 || train.type == type) && !plan.is_removed(slot)) {
      return slot;
    }
  }
  return -1;
}

int Editor::nearest_on(int service, int type, Seconds time) const {
  const int before = next_on(service, type, time, -1);
  const int after = next_on(service, type, time, 1);
  if (before < 0 || after < 0) return std::max(before, after);
  return time - plan.train(before).departure < plan.train(after).departure - time ? before : after;
}

int Editor::twin(int slot, int cycles) const {
  if (cycles == 0) return slot;
  const Train& train = plan.train(slot);
  const int track = plan.way(slot).tracks.front();
  const Seconds time = train.departure + (cycles * problem.cycle);
  const auto& passages = solution.passages.on(track);
  for (int at = solution.passages.first_from(track, time);
       at < count_of(passages) && passages[at].enter == time; ++at) {
    if (plan.train(passages[at].slot).is_like(train)) return passages[at].slot;
  }
  return -1;
}

Run Editor::series_of(int slot) const {
  Run run;
  while (twin(slot, run.first - 1) >= 0) --run.first;
  while (twin(slot, run.last + 1) >= 0) ++run.last;
  return run;
}

Run Editor::within_day(Seconds departure) const {
  return {-(departure - problem.day_start) / problem.cycle,
          (problem.day_end - departure) / problem.cycle};
}

Neighbour Editor::any_neighbour(int slot) {
  const int position = any_track(slot);
  const int steps = any_reach();
  return neighbour(slot, position, random.sign() * steps);
}

int Editor::any_inner_stop(int slot) {
  const auto& stops = plan.times(slot).stops;
  return stops.size() < 3 ? -1 : stops[random.between(1, count_of(stops) - 2)];
}

int Editor::any_interchange(int slot) {
  const Times& times = plan.times(slot);
  int position = 0;
  for (int draws = 0; draws < parameters::kDrawsForAnInterchange; ++draws) {
    position = random.pick(times.stops);
    if (problem.tracks_from[times.way->stations[position]].size() > 2) break;
  }
  return position;
}

int Editor::any_reach() {
  const bool far = random.one_in(parameters::kFarNeighbourOdds);
  return far ? random.between(2, parameters::kFarthestNeighbour) : 1;
}

Seconds Editor::any_shift() {
  const int longest = random.pick(parameters::kLongestShifts);
  const int sign = random.sign();
  return sign * random.between(1, longest) * kMinute;
}

std::pair<Seconds, Seconds> Editor::any_hours(int slot) {
  const Seconds length = random.pick(parameters::kSpansOfHours) * kMinute;
  const Seconds from = plan.times(slot).middle() - random.below(length);
  return {from, from + length};
}

Seconds Editor::minutes(Seconds time) {
  const Seconds rounded = (std::abs(time) + random.below(kMinute)) / kMinute * kMinute;
  return time < 0 ? -rounded : rounded;
}

Seconds Editor::set_stop(Train& train, int position, bool stop) const {
  const int station = service(train).stations[position];
  if (stop == train.stops_at(position) || problem.always_stop[station] != 0) return 0;
  const Seconds dwell = problem.types[train.type].dwell[station];
  const Seconds longer = stop ? dwell : -dwell - train.hold[position];
  train.hold[position] = stop ? 0 : kPass;
  return longer;
}

void Editor::absorb(Train& train, int position, Seconds longer) {
  if (random.one_in(parameters::kGiveWayBothEndsOdds)) {
    train.departure -= minutes(longer / 2);
  } else if (random.share() > problem.boarded[train.service][position - 1]) {
    train.departure -= minutes(longer);
  }
}

void Editor::copy_stops(Train& train, const Train& model, int first, int end) {
  Seconds longer = 0;
  for (int position = std::max(first, 1); position < end; ++position) {
    const int theirs = position_in(model, train, position);
    if (theirs >= 0) longer += set_stop(train, position, model.stops_at(theirs));
  }
  absorb(train, std::max((first + end) / 2, 1), longer);
}

void Editor::reroute(int slot, int service, int type, int anchor) {
  const Train& old = plan.train(slot);
  const Service& way = problem.services[service];
  Train& train = plan.replace(slot);
  train.service = service;
  train.type = type;
  train.hold.assign(way.stations.size(), kPass);
  const int model = any_train_on(random.coin() ? way.tracks.front() : way.tracks.back());
  if (model >= 0 && !random.one_in(parameters::kNonstopExtensionOdds)) {
    copy_stops(train, plan.train(model), 1, train.last());
  }
  for (int position = 1; position < train.last(); ++position) {
    const int shared = position_in(old, train, position);
    if (shared >= 0) train.hold[position] = old.hold[shared];
  }
  const int station = plan.way(slot).stations[anchor];
  const Seconds lead = time_to_leave(problem, train, position_of(way, station));
  train.departure = minutes(plan.times(slot).departure[anchor] - lead);
}

}  // namespace trainplan
