// The moves that may change the number of trains.
#include <algorithm>
#include <cstdlib>

#include "search/moves.hpp"

namespace trainplan {

bool Moves::merge(int slot) {
  const int position = random_.below(fleet_.train(slot).last());
  const int side = random_.sign();
  const auto [other, later] = neighbour(slot, position, side);
  if (other < 0) return false;
  const Train& theirs = fleet_.train(other);
  fleet_.remove(other);
  Train& train = fleet_.replace(slot);
  const bool all = random_.one_in(2);
  Seconds longer = 0;
  for (int at = 1; at < train.last(); ++at) {
    const int shared = position_in(theirs, train, at);
    if (shared >= 0 && theirs.stops_at(shared) && !train.stops_at(at) &&
        (all || random_.one_in(2))) {
      longer += set_stop(train, at, true);
    }
  }
  train.departure += minutes((later / 2) - (random_.below(2) * longer / 2));
  train.type = random_.below(count_of(problem_.types));
  if (random_.one_in(2)) {
    respace(slot, position, -side, later / 4);
    respace(slot, position, 2 * side, -later / 4);
  }
  return true;
}

bool Moves::split(int slot) {
  const int position = random_.below(fleet_.train(slot).last());
  const Seconds span = neighbour(slot, position, 1).later - neighbour(slot, position, -1).later;
  const Seconds apart = random_.between(0, std::max(span / 4, problem_.headway + kMinute));
  Train& early = fleet_.replace(slot);
  Train& late = fleet_.add() = early;
  early.departure -= minutes(apart);
  late.departure += minutes(apart);
  for (int at = 1; at < early.last(); ++at) {
    if (early.stops_at(at) && random_.one_in(2)) {
      set_stop(random_.one_in(2) ? early : late, at, false);
    }
  }
  early.type = random_.below(count_of(problem_.types));
  late.type = random_.one_in(2) ? early.type : random_.below(count_of(problem_.types));
  if (random_.one_in(2)) {
    respace(slot, position, -1, -apart / 2);
    respace(slot, position, 1, apart / 2);
  }
  return true;
}

bool Moves::remove(int slot) {
  fleet_.remove(slot);
  if (random_.one_in(2)) {
    const int position = random_.below(fleet_.train(slot).last());
    for (const int side : {-1, 1}) {
      respace(slot, position, side, -neighbour(slot, position, side).later / 3);
    }
  }
  return true;
}

// When a train would shorten, or close, one of the pair's overlong gaps.
Seconds Moves::time_in_gap(int pair) {
  const Pair& own = problem_.pairs[pair];
  const auto& rides = timetable_.rides.of(pair);
  int at = random_.below(count_of(rides) - 1);
  while (timetable_.rides.gap(own, rides[at].departure, rides[at + 1].departure) == 0) {
    at = (at + 1) % (count_of(rides) - 1);
  }
  const Seconds from = std::max(rides[at].departure, own.opens);
  const Seconds until = std::max(std::min(rides[at + 1].departure, own.closes), from);
  const Seconds limit = std::min(problem_.gap_after(from), until - from);
  return random_.between(std::min(until - limit, from + limit), from + limit);
}

// Serves a pair where it waits too long, with stops on a train that passes or with a new train.
bool Moves::fill_gap(int slot) {
  if (timetable_.rides.faults() == 0) return false;
  int pair = random_.below(count_of(problem_.pairs));
  while (timetable_.rides.faults(pair) == 0) pair = (pair + 1) % count_of(problem_.pairs);
  const Seconds time = time_in_gap(pair);
  const int services = count_of(problem_.services);
  const bool new_train = random_.one_in(3);
  for (int tries = 0; tries < 32; ++tries) {
    int number = random_.below(services);
    int board = position_of(problem_.services[number], problem_.pairs[pair].origin);
    if (board < 0 || board == count_of(problem_.services[number].tracks)) continue;
    const int track = problem_.services[number].tracks[board];
    const auto& passing = timetable_.tracks.on(track);
    const int near = timetable_.tracks.first_from(track, time) - random_.below(2);
    const bool model = 0 <= near && near < count_of(passing);
    if (model) slot = passing[near].slot;
    if (!new_train && !model) return false;
    if (!new_train) number = fleet_.train(slot).service;
    board = position_of(problem_.services[number], problem_.pairs[pair].origin);
    const int alight = position_of(problem_.services[number], problem_.pairs[pair].destination);
    if (alight <= board) continue;
    Train& train = new_train ? fleet_.add() : fleet_.replace(slot);
    if (new_train) {
      train = {number, random_.below(count_of(problem_.types)), 0, {}};
      train.hold.assign(service(train).stations.size(), random_.one_in(2) ? 0 : kPass);
    }
    set_stop(train, board, true);
    set_stop(train, alight, true);
    if (new_train || random_.one_in(2)) {
      const Seconds dawn = (problem_.day_start + kMinute - 1) / kMinute * kMinute;
      train.departure = std::max(minutes(time - time_to_leave(train, board)), dawn);
    }
    return true;
  }
  return false;
}

// Replaces the trains that enter one track during some hours by those of another plan. Separate
// searches each get some hours right, and this gathers them.
bool Moves::graft(int slot) {
  constexpr int kMostTrains = 20;
  const Donor& donor = donors_[random_.below(count_of(donors_))];
  const int position = random_.below(fleet_.train(slot).last());
  const int track = service(fleet_.train(slot)).tracks[position];
  const auto& own = timetable_.tracks.on(track);
  const int middle = timetable_.tracks.first_from(track, fleet_.times(slot).departure[position]);
  const int length = random_.between(1, random_.one_in(2) ? kMostTrains : kMostTrains / 2);
  const int before = random_.below(length);
  const int first = std::max(middle - before, 0);
  const int end = std::min(middle - before + length, count_of(own));
  const auto cut = [&](int at) {
    if (at == 0 || at == count_of(own)) return at == 0 ? 0 : kNever;
    return own[at - 1].enter + 1 + random_.below(own[at].enter - own[at - 1].enter);
  };
  const Seconds from = cut(first);
  const Seconds until = cut(end);
  grafted_.clear();
  for (const auto& [enter, train] : donor.on[track]) {
    if (from <= enter && enter < until) grafted_.push_back(train);
  }
  if (std::abs(count_of(grafted_) - (end - first)) > 2) return false;
  for (int at = first; at < end; ++at) {
    const auto same = std::ranges::find_if(
        grafted_, [&](int train) { return donor.trains[train] == fleet_.train(own[at].slot); });
    if (same == grafted_.end()) {
      fleet_.remove(own[at].slot);
    } else {
      grafted_.erase(same);
    }
  }
  for (const int train : grafted_) fleet_.add() = donor.trains[train];
  return true;
}

bool Moves::add(int slot) {
  Train& train = fleet_.add();
  train.service = random_.below(count_of(problem_.services));
  train.type = random_.below(count_of(problem_.types));
  train.departure = minutes(random_.between(problem_.day_start, problem_.day_end));
  const bool like_another = slot >= 0 && !random_.one_in(4);
  if (like_another && random_.one_in(2)) train.service = fleet_.train(slot).service;
  train.hold.assign(service(train).stations.size(), 0);
  const double passed = random_.share();
  for (Seconds& hold : train.hold) hold = random_.share() < passed ? kPass : 0;
  if (like_another) follow(train, fleet_.train(slot), 1, train.last());
  return true;
}

}  // namespace trainplan
