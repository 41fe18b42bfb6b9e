// What the moves have in common: finding neighbours, editing stops, and making a draft runnable.
#include <algorithm>
#include <cstdlib>

#include "search/moves.hpp"

namespace trainplan {

Moves::Moves(Timetable& timetable, const Zone& zone, const std::vector<Plan>& donors,
             Random& random)
    : timetable_(timetable),
      problem_(timetable.problem),
      fleet_(timetable.fleet),
      zone_(zone),
      random_(random) {
  for (const Plan& plan : donors) donors_.emplace_back(problem_, plan);
  for (int kind = 0; kind < kKinds; ++kind) {
    if (kAll[kind].draft == &Moves::graft && donors_.empty()) continue;
    if (kAll[kind].draft == &Moves::change_type && problem_.types.size() == 1) continue;
    if (kAll[kind].draft == &Moves::change_service && problem_.services.size() == 1) continue;
    draw_.insert(draw_.end(), kAll[kind].weight, kind);
  }
}

// One in the zone, or -1. A train that stops nearly everywhere is dear to price and seldom gains by
// a change, so it is picked less often.
int Moves::pick_train() {
  const auto& running = fleet_.running();
  int slot = -1;
  for (int tries = 0; tries < 64 && !running.empty(); ++tries) {
    const int drawn = running[random_.below(count_of(running))];
    if (!zone_.holds(fleet_, drawn)) continue;
    slot = drawn;
    const int stops = count_of(fleet_.times(slot).stops);
    if (5 * random_.below(stops) < 2 * count_of(fleet_.train(slot).hold)) break;
  }
  return slot;
}

int Moves::propose() {
  const int slot = pick_train();
  const int kind = slot < 0 ? kKinds - 1 : draw_[random_.below(count_of(draw_))];
  if ((this->*kAll[kind].draft)(slot) && finish()) return kind;
  fleet_.discard();
  return -1;
}

bool Moves::finish() {
  constexpr int kMostFitted = 5;  // a larger graft already fits together
  const auto& added = fleet_.added();
  const auto& removed = fleet_.removed();
  const auto in_zone = [&](int slot) { return zone_.holds(fleet_, slot); };
  if (!std::ranges::all_of(removed, in_zone)) return false;
  fitted_ = problem_.headway > 0 && count_of(added) <= kMostFitted && random_.below(5) < 3;
  for (const int slot : added) {
    if (!(fitted_ ? fit(slot) : fleet_.schedule_draft(problem_, slot)) || !in_zone(slot)) {
      return false;
    }
  }
  return !std::ranges::is_permutation(
      added, removed, [&](int a, int b) { return fleet_.train(a) == fleet_.train(b); });
}

// Holds the train at its stops just long enough to keep the headway, and no longer.
bool Moves::fit(int slot) {
  constexpr int kMostWaits = 4;
  Train& train = fleet_.draft(slot);
  for (Seconds& hold : train.hold) hold = std::min(hold, 0);
  if (!fleet_.schedule_draft(problem_, slot)) return false;
  int waits = 0;
  for (int position = 0; position < train.last();) {
    const Seconds wait = timetable_.tracks.wait_needed(fleet_, slot, position);
    if (wait == 0) {
      ++position;
      continue;
    }
    if (++waits > kMostWaits) return false;
    while (!train.stops_at(position)) --position;
    if (position == 0) {
      train.departure += (wait + kMinute - 1) / kMinute * kMinute;
    } else {
      train.hold[position] += wait;
    }
    if (!fleet_.schedule_draft(problem_, slot)) return false;
  }
  return true;
}

Moves::Neighbour Moves::neighbour(int slot, int position, int steps) const {
  const int track = service(fleet_.train(slot)).tracks[position];
  const auto& passages = timetable_.tracks.on(track);
  int at = timetable_.tracks.first_from(track, fleet_.times(slot).departure[position]);
  while (passages[at].slot != slot) ++at;
  if (at + steps < 0 || at + steps >= count_of(passages)) return {};
  return {passages[at + steps].slot, passages[at + steps].enter - passages[at].enter};
}

Moves::Neighbour Moves::neighbour(int slot) {
  const int position = random_.below(fleet_.train(slot).last());
  const int steps = random_.one_in(3) ? random_.between(2, 4) : 1;
  return neighbour(slot, position, random_.sign() * steps);
}

void Moves::respace(int slot, int position, int steps, Seconds by) {
  const int other = neighbour(slot, position, steps).slot;
  if (other >= 0) fleet_.replace(other).departure += minutes(by);
}

// Rounded up or down at random, the nearer the likelier.
Seconds Moves::minutes(Seconds time) {
  const Seconds rounded = (std::abs(time) + random_.below(kMinute)) / kMinute * kMinute;
  return time < 0 ? -rounded : rounded;
}

// Mostly a minute or two, now and then an hour.
Seconds Moves::step() {
  static constexpr std::array kLongest = {2, 2, 3, 4, 6, 10, 20, 64};
  const int longest = kLongest[random_.below(count_of(kLongest))];
  const int sign = random_.sign();
  return sign * random_.between(1, longest) * kMinute;
}

// Gives how much longer the journey gets.
Seconds Moves::set_stop(Train& train, int position, bool stop) const {
  const int station = service(train).stations[position];
  if (stop == train.stops_at(position) || problem_.always_stop[station] != 0) return 0;
  const Seconds dwell = problem_.types[train.type].dwell[station];
  const Seconds longer = stop ? dwell : -dwell - train.hold[position];
  train.hold[position] = stop ? 0 : kPass;
  return longer;
}

// A journey that gets longer at `position` can end later or start sooner. It mostly keeps its times
// on the side where more passengers board.
void Moves::make_up(Train& train, int position, Seconds longer) {
  if (random_.one_in(8)) {
    train.departure -= minutes(longer / 2);
  } else if (random_.share() > problem_.boarded[train.service][position - 1]) {
    train.departure -= minutes(longer);
  }
}

// Takes over the stops of `model` from position `first` to before `end`.
void Moves::follow(Train& train, const Train& model, int first, int end) {
  Seconds longer = 0;
  for (int position = std::max(first, 1); position < end; ++position) {
    const int theirs = position_in(model, train, position);
    if (theirs >= 0) longer += set_stop(train, position, model.stops_at(theirs));
  }
  make_up(train, std::max((first + end) / 2, 1), longer);
}

// From leaving its origin to leaving the station at `position`.
Seconds Moves::time_to_leave(const Train& train, int position) const {
  const auto& [stations, tracks] = service(train);
  const TrainType& type = problem_.types[train.type];
  Seconds time = 0;
  for (int at = 1; at <= position; ++at) {
    time += type.run[tracks[at - 1]];
    if (train.stops_at(at) || problem_.always_stop[stations[at]] != 0) {
      time += type.dwell[stations[at]] + std::max(train.hold[at], 0);
    }
  }
  return time;
}

// Where `train` meets the station at `position` of `other`, or -1.
int Moves::position_in(const Train& train, const Train& other, int position) const {
  if (train.service == other.service) return position;
  return position_of(service(train), service(other).stations[position]);
}

}  // namespace trainplan
