#include "search/moves.hpp"

#include <algorithm>
#include <cstdlib>
#include <functional>

namespace trainplan {

// Times that jitter by a minute or two lead nowhere new, and blur the choices of stops and trains.
constexpr double kTiming = 0.4;

// "add" is last: it alone needs no train to start from.
const std::array<Moves::Kind, Moves::kKinds> Moves::kAll = {{
    {"shift", 11, &Moves::shift, kTiming},
    {"shift together", 3, &Moves::shift_together, kTiming},
    {"align", 4, &Moves::align, kTiming},
    {"toggle stop", 20, &Moves::toggle_stop},
    {"move stop", 8, &Moves::move_stop},
    {"trade stop", 14, &Moves::trade_stop},
    {"trade stretch", 10, &Moves::trade_stretch},
    {"trade slots", 6, &Moves::trade_slots},
    {"copy stops", 3, &Moves::copy_stops},
    {"change hold", 1, &Moves::change_hold, kTiming},
    {"change type", 3, &Moves::change_type},
    {"change service", 5, &Moves::change_service},
    {"merge", 2, &Moves::merge},
    {"split", 2, &Moves::split},
    {"remove", 1, &Moves::remove},
    {"fill gap", 2, &Moves::fill_gap},
    {"graft", 20, &Moves::graft},
    {"add", 2, &Moves::add},
}};

bool Moves::shift(int slot) {
  fleet_.replace(slot).departure += step();
  return true;
}

bool Moves::shift_together(int slot) {
  const int position = random_.below(fleet_.train(slot).last());
  const int side = random_.sign();
  const Seconds by = step();
  for (int n = random_.one_in(3) ? random_.between(2, 4) : 1; n > 0; --n) {
    const int other = neighbour(slot, position, side * n).slot;
    if (other < 0) return false;
    fleet_.replace(other).departure += by;
  }
  fleet_.replace(slot).departure += by;
  return true;
}

// Leaves one of its stops just when some of the passengers there wish to.
bool Moves::align(int slot) {
  const Schedule& times = fleet_.times(slot);
  const auto& stations = service(fleet_.train(slot)).stations;
  const int last = count_of(times.stops) - 1;
  const int board = random_.one_in(2) ? 0 : random_.below(last);
  const int alight = random_.between(board + 1, last);
  const int number =
      problem_.pairs_from(stations[times.stops[board]])[stations[times.stops[alight]]];
  if (number < 0) return false;
  const Pair& pair = problem_.pairs[number];
  const Seconds* wished = &problem_.wished[pair.first_group];
  const int count = pair.end_group - pair.first_group;
  const Seconds now = times.departure[times.stops[board]];
  const int group = count_below(wished, count, now, std::identity{}) + random_.between(-1, 0) +
                    (random_.one_in(2) ? random_.sign() : 0);
  const Seconds by = minutes(wished[std::clamp(group, 0, count - 1)] - now);
  fleet_.replace(slot).departure += by;
  return true;
}

bool Moves::toggle_stop(int slot) {
  if (fleet_.train(slot).last() < 2) return false;
  Train& train = fleet_.replace(slot);
  const int position = random_.between(1, train.last() - 1);
  if (problem_.always_stop[service(train).stations[position]] != 0) return false;
  make_up(train, position, set_stop(train, position, !train.stops_at(position)));
  return true;
}

bool Moves::move_stop(int slot) {
  const auto& stops = fleet_.times(slot).stops;
  if (stops.size() < 3) return false;
  Train& train = fleet_.replace(slot);
  const int from = stops[random_.between(1, count_of(stops) - 2)];
  const int side = random_.sign();
  const int to = random_.one_in(2) ? from + (side * random_.between(1, 2))
                                   : random_.between(1, train.last() - 1);
  if (to <= 0 || to >= train.last() || train.stops_at(to)) return false;
  const Seconds longer = set_stop(train, from, false);
  set_stop(train, to, true);
  if (random_.one_in(3)) make_up(train, std::max(from, to), to < from ? -longer : longer);
  return true;
}

bool Moves::trade_stop(int slot) {
  const auto& stops = fleet_.times(slot).stops;
  if (stops.size() < 3) return false;
  const int position = stops[random_.between(1, count_of(stops) - 2)];
  const int side = random_.sign();
  const int other = neighbour(slot, position, side * (random_.one_in(3) ? 2 : 1)).slot;
  if (other < 0) return false;
  const int theirs = position_in(fleet_.train(other), fleet_.train(slot), position);
  if (fleet_.train(other).stops_at(theirs)) return false;
  Train& giver = fleet_.replace(slot);
  Train& taker = fleet_.replace(other);
  make_up(giver, position, set_stop(giver, position, false));
  make_up(taker, theirs, set_stop(taker, theirs, true));
  return true;
}

bool Moves::trade_stretch(int slot) {
  const int other = neighbour(slot).slot;
  if (other < 0) return false;
  const Train& own = fleet_.train(slot);
  const Train& theirs = fleet_.train(other);
  int first = random_.between(1, own.last());
  int end = random_.between(1, own.last());
  if (first > end) std::swap(first, end);
  const int reach = random_.below(3);
  if (reach == 0) first = 1;
  if (reach == 1) end = own.last();
  const int their_first = position_in(theirs, own, first);
  const int their_end = position_in(theirs, own, end);
  if (their_first < 0 || their_end <= their_first) return false;
  follow(fleet_.replace(slot), theirs, first, end);
  follow(fleet_.replace(other), own, their_first, their_end);
  return true;
}

bool Moves::trade_slots(int slot) {
  const auto [other, later] = neighbour(slot);
  if (other < 0) return false;
  Train& own = fleet_.replace(slot);
  Train& theirs = fleet_.replace(other);
  own.departure += minutes(later);
  theirs.departure -= minutes(later);
  if (random_.one_in(2)) std::swap(own.type, theirs.type);
  return true;
}

bool Moves::copy_stops(int slot) {
  const int side = random_.sign();
  const int steps = side * random_.between(1, 8);
  const int other = neighbour(slot, random_.below(fleet_.train(slot).last()), steps).slot;
  if (other < 0) return false;
  Train& train = fleet_.replace(slot);
  follow(train, fleet_.train(other), 1, train.last());
  return true;
}

bool Moves::change_hold(int slot) {
  const auto& stops = fleet_.times(slot).stops;
  if (stops.size() < 3) return false;
  Train& train = fleet_.replace(slot);
  const int position = stops[random_.between(1, count_of(stops) - 2)];
  Seconds& hold = train.hold[position];
  const Seconds was = hold;
  if (was > 0 && random_.one_in(2)) {
    hold = 0;
  } else {
    hold = std::max(was + (was > 0 ? step() : std::abs(step())), 0);
  }
  make_up(train, position, hold - was);
  return true;
}

bool Moves::change_type(int slot) {
  const int types = count_of(problem_.types);
  Train& train = fleet_.replace(slot);
  train.type = (train.type + random_.between(1, types - 1)) % types;
  if (random_.one_in(3)) {
    const int other = neighbour(slot).slot;
    if (other < 0 || fleet_.train(other).type != train.type) return false;
    fleet_.replace(other).type = fleet_.train(slot).type;
  }
  return true;
}

// The train keeps its times and stops wherever the two services share stations.
bool Moves::change_service(int slot) {
  const Train& old = fleet_.train(slot);
  const int anchor = random_.below(old.last());
  const auto& choices = problem_.services_on[service(old).tracks[anchor]];
  Train& train = fleet_.replace(slot);
  // A service that keeps one end is the smaller step, so look for one a few times.
  for (int tries = 0; tries < 4; ++tries) {
    train.service = choices[random_.below(count_of(choices))];
    if ((service(train).stations.front() == service(old).stations.front()) !=
        (service(train).stations.back() == service(old).stations.back())) {
      break;
    }
  }
  if (train.service == old.service) return false;
  const auto& [stations, tracks] = service(train);
  const int at = position_of(service(train), service(old).stations[anchor]);
  train.hold.assign(stations.size(), kPass);
  const auto& models = timetable_.tracks.on(random_.one_in(2) ? tracks.front() : tracks.back());
  if (!models.empty() && !random_.one_in(3)) {
    follow(train, fleet_.train(models[random_.below(count_of(models))].slot), 1, train.last());
  }
  if (random_.one_in(4)) train.type = random_.below(count_of(problem_.types));
  for (int position = 1; position < train.last(); ++position) {
    const int shared = position_in(old, train, position);
    if (shared >= 0) train.hold[position] = old.hold[shared];
  }
  train.departure = minutes(fleet_.times(slot).departure[anchor] - time_to_leave(train, at));
  return true;
}

}  // namespace trainplan
