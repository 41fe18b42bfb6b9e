#include "search/moves/editor.hpp"

#include <algorithm>
#include <cstdlib>

namespace trainplan {

Editor::Editor(Solution& of, const std::vector<Plan>& parent_plans, Random& draws)
    : solution(of), problem(of.problem), plan(of.plan), random(draws) {
  for (const Plan& parent : parent_plans) parents.emplace_back(problem, parent);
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
  if (at + steps < 0 || at + steps >= count_of(passages)) return {};
  return {passages[at + steps].slot, passages[at + steps].enter - passages[at].enter};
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

int Editor::any_reach() {
  const bool far = random.one_in(parameters::kFarNeighbourOdds);
  return far ? random.between(2, parameters::kFarthestNeighbour) : 1;
}

Seconds Editor::any_shift() {
  const int longest = random.pick(parameters::kLongestShifts);
  const int sign = random.sign();
  return sign * random.between(1, longest) * kMinute;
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

}  // namespace trainplan
