// Completing a change with its way back, and the move that brings stranded trainsets home.
#include "search/moves/round_trips.hpp"

#include <algorithm>
#include <cstdlib>

#include "search/moves/catalogue.hpp"
#include "search/moves/series.hpp"

namespace trainplan {
namespace {

// The times at which a train back would suit this train's set: before it and after it.
std::pair<Seconds, Seconds> times_back(const Problem& problem, const Train& train) {
  const Seconds trip =
      time_to_leave(problem, train, train.last()) + problem.types[train.type].turnaround;
  return {train.departure - trip, train.departure + trip};
}

// A train of the same type that runs back, and mostly one that the same set could work. Or -1.
int partner_of(Editor& editor, const Train& train) {
  const int back = editor.problem.reverse[train.service];
  if (back < 0) return -1;
  const auto [before, after] = times_back(editor.problem, train);
  const int side = editor.random.sign();
  Seconds time = side < 0 ? before + 1 : after;
  if (editor.random.one_in(parameters::kFarPartnerOdds)) {
    time = editor.random.between(editor.problem.day_start, editor.problem.day_end);
  }
  const int slot = editor.next_on(back, train.type, time, side);
  return slot >= 0 ? slot : editor.next_on(back, train.type, time, -side);
}

// Adds a train that stops like one nearby, or everywhere if there is none.
void add_train(Editor& editor, int service, int type, Seconds departure) {
  const Problem& problem = editor.problem;
  const int model = editor.nearest_on(service, -1, departure);
  Train& train = editor.plan.add();
  train.service = service;
  train.type = type;
  train.departure = std::clamp(departure, problem.first_minute(), problem.last_minute());
  train.hold.assign(problem.services[service].stations.size(), editor.random.coin() ? 0 : kPass);
  if (model >= 0 && !editor.random.one_in(parameters::kRandomStopsOdds)) {
    train.hold = editor.plan.train(model).hold;
  }
}

bool add_way_back(Editor& editor, const Train& train) {
  const int back = editor.problem.reverse[train.service];
  if (back < 0) return false;
  const auto [before, after] = times_back(editor.problem, train);
  const Seconds idle = std::abs(editor.any_shift());
  const Seconds departure = editor.random.coin() ? after + idle : before - idle;
  add_train(editor, back, train.type, editor.minutes(departure));
  return true;
}

// The train back takes the type and the terminals that `now` has in place of `was`.
bool change_way_back(Editor& editor, const Train& was, const Train& now) {
  const int partner = partner_of(editor, was);
  const int back = editor.problem.reverse[now.service];
  if (partner < 0 || back < 0) return false;
  if (now.service == was.service) {
    editor.plan.replace(partner).type = now.type;
    return true;
  }
  const auto& tracks = editor.plan.way(partner).tracks;
  const auto shared = std::ranges::find_first_of(tracks, editor.problem.services[back].tracks);
  if (shared == tracks.end()) return false;
  editor.reroute(partner, back, now.type, static_cast<int>(shared - tracks.begin()));
  return true;
}

// Whether the change leaves as many sets of each type at each terminal as before.
bool keeps_balance(const Editor& editor) {
  std::vector<int> gained, lost;
  for (const bool adding : {true, false}) {
    for (const int slot : adding ? editor.plan.added() : editor.plan.removed()) {
      const Train& train = editor.plan.train(slot);
      if (!editor.problem.types[train.type].balanced) continue;
      const auto& stations = editor.service(train).stations;
      const int first = train.type * editor.problem.stations();
      (adding ? gained : lost).push_back(first + stations.back());
      (adding ? lost : gained).push_back(first + stations.front());
    }
  }
  return std::ranges::is_permutation(gained, lost);
}

// The fewest services that lead from `station` to a terminal that lacks sets of `type`, last first.
std::vector<int> way_home(const Editor& editor, int type, int station) {
  const Problem& problem = editor.problem;
  std::vector<int> reached_by(problem.stations(), -1);
  std::vector<int> reached = {station};
  for (int next = 0; next < count_of(reached); ++next) {
    int here = reached[next];
    if (editor.trainsets->surplus(type, here) < 0) {
      std::vector<int> chain;
      for (; here != station; here = problem.services[chain.back()].stations.front()) {
        chain.push_back(reached_by[here]);
      }
      return chain;
    }
    for (const int track : problem.tracks_from[here]) {
      for (const int service : problem.services_on[track]) {
        const auto& stations = problem.services[service].stations;
        const int there = stations.back();
        if (stations.front() != here || there == station || reached_by[there] >= 0) continue;
        reached_by[there] = service;
        reached.push_back(there);
      }
    }
  }
  return {};
}

}  // namespace

Balance close_round_trips(Editor& editor, bool whole_series) {
  const MutablePlan& plan = editor.plan;
  const auto same_trip = [&](int a, int b) {
    return plan.train(a).service == plan.train(b).service &&
           plan.train(a).type == plan.train(b).type;
  };
  if (std::ranges::equal(plan.added(), plan.removed(), same_trip) || keeps_balance(editor)) {
    return Balance::kKept;
  }
  std::vector<int> added;
  std::vector removed = plan.removed();
  for (const int slot : plan.added()) {
    const auto same = std::ranges::find_if(removed, [&](int own) { return same_trip(own, slot); });
    same == removed.end() ? added.push_back(slot) : static_cast<void>(removed.erase(same));
  }
  bool closed = true;
  if (whole_series) {
    const auto& changed = added.empty() ? removed : added;
    const int partner = partner_of(editor, plan.train(changed.front()));
    const auto change = added.empty() ? shorten_series : lengthen_series;
    closed = partner >= 0 && change(editor, partner, editor.random.sign(), count_of(changed));
  } else if (count_of(added) + count_of(removed) <= parameters::kMostUnmatchedTrains) {
    for (int n = 0; closed && n < std::max(count_of(added), count_of(removed)); ++n) {
      if (plan.room() < parameters::kMostUnmatchedTrains) return Balance::kLost;
      if (n >= count_of(removed)) {
        closed = add_way_back(editor, plan.train(added[n]));
      } else if (n < count_of(added)) {
        closed = change_way_back(editor, plan.train(removed[n]), plan.train(added[n]));
      } else {
        const int partner = partner_of(editor, plan.train(removed[n]));
        closed = partner >= 0 && moves::remove(editor, partner);
      }
    }
  }
  return closed && keeps_balance(editor) ? Balance::kRestored : Balance::kLost;
}

// Moves a set from a terminal with too many to one with too few, by adding trains that way or
// removing trains the other way.
bool moves::rebalance(Editor& editor, int /*slot*/) {
  const Problem& problem = editor.problem;
  Random& random = editor.random;
  if (editor.trainsets->is_balanced()) return false;
  const int type = editor.any_type();
  int station = random.below(problem.stations());
  for (int left = problem.stations(); editor.trainsets->surplus(type, station) <= 0; --left) {
    if (left == 0) return false;
    station = (station + 1) % problem.stations();
  }
  const int count =
      problem.cycle > 0 && random.coin() ? editor.trainsets->surplus(type, station) : 1;
  for (const int service : way_home(editor, type, station)) {
    const Seconds time = editor.minutes(random.between(problem.day_start, problem.day_end));
    const int side = random.sign();
    const bool adding = problem.reverse[service] < 0 || random.coin();
    const int near = editor.nearest_on(adding ? service : problem.reverse[service], type, time);
    if (count > editor.plan.room() || (near < 0 && !adding)) return false;
    if (problem.cycle > 0 && near >= 0 && (!adding || random.coin())) {
      if (!(adding ? lengthen_series : shorten_series)(editor, near, side, count)) return false;
    } else if (adding) {
      add_train(editor, service, type, time);
      const Train& first = editor.plan.train(editor.plan.added().back());
      for (int n = 1; n < count; ++n)
        (editor.plan.add() = first).departure += side * n * problem.cycle;
    } else {
      editor.plan.remove(near);
    }
  }
  return true;
}

}  // namespace trainplan
