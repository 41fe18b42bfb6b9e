#include "model/train.hpp"

#include <algorithm>

namespace trainplan {

bool schedule(const Problem& problem, Train& train, Schedule& times) {
  if (train.departure < problem.day_start || train.departure > problem.day_end) return false;
  const Service& service = problem.services[train.service];
  const TrainType& type = problem.types[train.type];
  const int last = train.last();
  train.hold[0] = train.hold[last] = 0;
  times.arrival.resize(last + 1);
  times.departure.resize(last + 1);
  times.stops.resize(last + 1);
  Seconds now = times.arrival[0] = times.departure[0] = train.departure;
  int stops = 0;
  times.stops[stops++] = 0;
  for (int at = 1; at <= last; ++at) {
    const int station = service.stations[at];
    now += type.run[service.tracks[at - 1]];
    times.arrival[at] = now;
    if (problem.always_stop[station] != 0) train.hold[at] = std::max(train.hold[at], 0);
    const int stop = train.stops_at(at) ? 1 : 0;
    if (at < last) now += stop * (type.dwell[station] + train.hold[at]);
    times.departure[at] = now;
    times.stops[stops] = at;
    stops += stop;
    if (now > problem.horizon) return false;
  }
  times.stops.resize(stops);
  times.cost = type.fixed_cost + (type.cost_per_second * (now - train.departure));
  return true;
}

void check(const Problem& problem, const Train& train) {
  require(0 <= train.service && train.service < count_of(problem.services), "bad service");
  require(0 <= train.type && train.type < count_of(problem.types), "bad train type");
  require(train.hold.size() == problem.services[train.service].stations.size(), "bad holds");
  for (const Seconds hold : train.hold) require(kPass <= hold && hold <= kLatest, "bad hold");
}

int position_of(const Service& service, int station) {
  const auto found = std::ranges::find(service.stations, station);
  return found == service.stations.end() ? -1 : static_cast<int>(found - service.stations.begin());
}

}  // namespace trainplan
