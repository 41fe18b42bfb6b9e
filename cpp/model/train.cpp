#include "model/train.hpp"

#include <algorithm>

namespace trainplan {
namespace {

// Visits each position after the first and up to `end`, with the arrival there, the departure and
// whether it stops. Times count from the train's departure. All the core's times come from here.
template <class Visit>
void walk(const Problem& problem, const Train& train, int end, Visit visit) {
  const Service& service = problem.services[train.service];
  const TrainType& type = problem.types[train.type];
  std::int64_t now = 0;
  for (int at = 1; at <= end; ++at) {
    const int station = service.stations[at];
    const std::int64_t arrival = now += type.run[service.tracks[at - 1]];
    const bool stops = train.stops_at(at) || problem.always_stop[station] != 0;
    if (stops && at < train.last()) now += type.dwell[station] + std::max(train.hold[at], 0);
    now = std::min<std::int64_t>(now, kNever);
    visit(at, static_cast<Seconds>(arrival), static_cast<Seconds>(now), stops);
  }
}

}  // namespace

bool schedule(const Problem& problem, Train& train, Times& times) {
  if (train.departure < problem.day_start || train.departure > problem.day_end) return false;
  const int last = train.last();
  const Seconds start = train.departure;
  train.hold[0] = train.hold[last] = 0;
  times.way = &problem.services[train.service];
  times.arrival.resize(last + 1);
  times.departure.resize(last + 1);
  times.stops.resize(last + 1);
  times.arrival[0] = times.departure[0] = start;
  times.stops[0] = 0;
  int count = 1;
  walk(problem, train, last, [&](int at, Seconds arrival, Seconds departure, bool stops) {
    times.arrival[at] = start + arrival;
    times.departure[at] = start + departure;
    if (stops) train.hold[at] = std::max(train.hold[at], 0);
    times.stops[count] = at;
    count += static_cast<int>(stops);
  });
  times.stops.resize(count);
  times.cost = problem.types[train.type].cost(times.arrival[last] - start);
  return times.arrival[last] <= problem.horizon;
}

void adopt(const Problem& problem, const FixedTrain& given, Train& train, Times& times) {
  const TrainType& type = problem.types[given.type];
  train = {.service = -1, .type = given.type, .departure = given.departure.front(), .hold = {}};
  times = {.way = &given.way,
           .arrival = given.arrival,
           .departure = given.departure,
           .stops = {},
           .cost = type.cost(given.arrival.back() - given.departure.front())};
  for (int at = 0; at < count_of(given.stop); ++at) {
    train.hold.push_back(given.stop[at] != 0 ? 0 : kPass);
    if (given.stop[at] != 0 && type.seats > 0) times.stops.push_back(at);
  }
  if (times.stops.empty()) times.stops.push_back(0);
}

Seconds time_to_leave(const Problem& problem, const Train& train, int position) {
  Seconds time = 0;
  walk(problem, train, position, [&](int, Seconds, Seconds departure, bool) { time = departure; });
  return time;
}

void check(const Problem& problem, const Train& train) {
  require(0 <= train.service && train.service < count_of(problem.services), "bad service");
  require(
      0 <= train.type && train.type < count_of(problem.types) && problem.types[train.type].planned,
      "bad train type");
  require(train.hold.size() == problem.services[train.service].stations.size(), "bad holds");
  for (const Seconds hold : train.hold) require(kPass <= hold && hold <= kLatest, "bad hold");
}

int position_of(const Service& service, int station) {
  const auto found = std::ranges::find(service.stations, station);
  return found == service.stations.end() ? -1 : static_cast<int>(found - service.stations.begin());
}

}  // namespace trainplan
