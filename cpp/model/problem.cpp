#include "model/problem.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>

namespace trainplan {
namespace {

constexpr int kMostStations = 4096;
constexpr double kBusyShare = 0.9;  // of all passengers
constexpr Seconds kRoomForHolds = 6 * kHour;

bool is_amount(double value) { return std::isfinite(value) && value >= 0; }

void check_settings(const Problem& p) {
  require(0 <= p.day_start && p.day_start <= p.day_end && p.day_end <= kLatest, "bad day");
  require(p.period >= kMinute && p.period <= kLatest, "bad period");
  require(p.headway >= 0 && p.headway <= kLatest, "bad headway");
  require(within({p.max_gap, p.peak_max_gap}, 0, kNever), "bad gap");
  require(p.stations() <= kMostStations && p.passing.size() == p.always_stop.size(),
          "bad stations");
  require(within(p.trains_per_period, 0, kNever), "bad track capacity");
  require(is_amount(p.operator_weight) && is_amount(p.cost_per_passenger_second), "bad weights");
  require(!p.crowding || (is_amount(p.crowding->a) && is_amount(p.crowding->b) &&
                          is_amount(p.crowding->from_load) && p.crowding->from_load <= 1),
          "bad crowding");
  require(within({p.crossing, p.cycle}, 0, kLatest) && (p.cycle == 0 || p.cycle >= kMinute) &&
              p.cycle_repeats > 0 && p.off_cycle_trains >= 0,
          "bad crossing or cycle");
  require(p.most_trainsets > 0, "bad trainsets");
  require(count_of(p.opposing) == p.tracks() && within(p.opposing, -1, p.tracks() - 1),
          "bad single track");
  require(count_of(p.platforms) == p.stations() && within(p.platforms, 0, kNever), "bad platforms");
  for (const auto& [track, start, end] : p.closures) {
    require(within({track}, 0, p.tracks() - 1) && within({start, end}, 0, kLatest), "bad closure");
  }
  require(std::ranges::any_of(p.types, &TrainType::planned), "no train type");
  for (const TrainType& type : p.types) {
    require(within({type.seats}, type.planned ? 1 : 0, kMostUnits), "bad seats");
    require(within({type.terminal, type.turnaround}, 0, kLatest) && type.trainsets >= 0 &&
                is_amount(type.trainset_cost),
            "bad trainsets");
    require(is_amount(type.fixed_cost) && is_amount(type.cost_per_second), "bad train cost");
    require(count_of(type.run) == p.tracks() && within(type.run, 0, kLatest), "bad run times");
    require(count_of(type.dwell) == p.stations() && within(type.dwell, 0, kLatest), "bad dwells");
  }
}

void index_services(Problem& p) {
  p.tracks_from.assign(p.stations(), {});
  p.tracks_to.assign(p.stations(), {});
  require(within(p.lines, 0, count_of(p.services) - 1), "bad lines");
  p.services_on.assign(p.tracks(), {});
  std::int64_t slowest = 0;
  for (int number = 0; number < count_of(p.services); ++number) {
    const auto& stations = p.services[number].stations;
    const auto& tracks = p.services[number].tracks;
    std::vector<int> sorted = stations;
    std::ranges::sort(sorted);
    require(!tracks.empty() && stations.size() == tracks.size() + 1 &&
                within(stations, 0, p.stations() - 1) && within(tracks, 0, p.tracks() - 1) &&
                std::ranges::adjacent_find(sorted) == sorted.end(),
            "bad service");
    p.longest_service = std::max(p.longest_service, count_of(stations));
    for (int at = 0; at < count_of(tracks); ++at) {
      if (p.services_on[tracks[at]].empty()) {
        p.tracks_from[stations[at]].push_back(tracks[at]);
        p.tracks_to[stations[at + 1]].push_back(tracks[at]);
      }
      p.services_on[tracks[at]].push_back(number);
    }
    for (const TrainType& type : p.types) {
      if (!type.planned) continue;
      std::int64_t journey = 0;
      for (const int track : tracks) journey += type.run[track];
      for (const int station : stations) journey += type.dwell[station];
      slowest = std::max(slowest, journey);
    }
  }
  require(p.day_end + slowest + kRoomForHolds <= kLatest, "a train would run for over a month");
  p.horizon = static_cast<Seconds>(p.day_end + slowest + kRoomForHolds);
}

void index_operation(Problem& p) {
  std::map<std::vector<int>, int> numbers;
  for (int n = 0; n < count_of(p.services); ++n) numbers[p.services[n].stations] = n;
  p.reverse.clear();
  for (const Service& service : p.services) {
    const auto back = numbers.find({service.stations.rbegin(), service.stations.rend()});
    p.reverse.push_back(back == numbers.end() ? -1 : back->second);
  }
  p.planned_types.clear();
  for (int type = 0; type < count_of(p.types); ++type) {
    if (!p.types[type].planned) continue;
    p.planned_types.push_back(type);
    p.has_balance = p.has_balance || p.types[type].balanced;
  }
  p.has_single_track = std::ranges::count(p.opposing, -1) < p.tracks();
  for (const FixedTrain& train : p.fixed) p.check(train);
}

void index_demand(Problem& p) {
  require(p.days > 0 && p.demand.size() == p.wished.size() * p.days, "bad demand size");
  require(within(p.demand, 0, kMostUnits) && within(p.wished, -kLatest, kLatest), "bad demand");
  require((p.stand_ins.empty() || p.stand_ins.size() == p.demand.size()) &&
              within(p.stand_ins, 0, kMostUnits),
          "bad stand-ins");
  require(std::isfinite(p.units_per_passenger) && p.units_per_passenger > 0, "bad demand unit");
  p.pair_at.assign(p.always_stop.size() * p.always_stop.size(), -1);
  p.pair_of_group.clear();
  for (int number = 0; number < count_of(p.pairs); ++number) {
    const Pair& pair = p.pairs[number];
    require(
        within({pair.origin, pair.destination}, 0, p.stations() - 1) &&
            within({pair.fastest, pair.least_delay}, 0, kLatest) &&
            within({pair.opens, pair.closes}, -kLatest, kLatest) &&
            pair.first_group == count_of(p.pair_of_group) && pair.first_group < pair.end_group &&
            pair.end_group <= p.groups() &&
            std::is_sorted(p.wished.begin() + pair.first_group, p.wished.begin() + pair.end_group),
        "bad pair");
    int& entry = p.pair_at[(pair.origin * p.always_stop.size()) + pair.destination];
    require(entry < 0, "repeated pair");
    entry = number;
    p.pair_of_group.resize(pair.end_group, number);
  }
  require(count_of(p.pair_of_group) == p.groups(), "group without a pair");
}

void weigh_demand(Problem& p) {
  std::vector<double> totals;
  std::vector<double> boardings(p.stations(), 1);
  for (const Pair& pair : p.pairs) {
    const auto row = [&](std::ptrdiff_t group) { return p.demand.begin() + (group * p.days); };
    totals.push_back(std::accumulate(row(pair.first_group), row(pair.end_group), 0.0));
    boardings[pair.origin] += totals.back();
  }
  p.boarded.clear();
  for (const Service& service : p.services) {
    double all = 0;
    for (int at = 0; at < count_of(service.tracks); ++at) all += boardings[service.stations[at]];
    auto& shares = p.boarded.emplace_back();
    double so_far = 0;
    for (int at = 0; at < count_of(service.tracks); ++at) {
      so_far += boardings[service.stations[at]];
      shares.push_back(static_cast<float>(so_far / all));
    }
  }
  if (totals.empty()) return;
  std::vector<double> falling = totals;
  std::ranges::sort(falling, std::greater{});
  double left = kBusyShare * std::accumulate(falling.begin(), falling.end(), 0.0);
  const auto last = std::find_if(falling.begin(), falling.end() - 1,
                                 [&](double total) { return (left -= total) <= 0; });
  p.busy.clear();
  for (const double total : totals) p.busy.push_back(total >= *last ? 1 : 0);
}

}  // namespace

void Problem::prepare() {
  check_settings(*this);
  index_services(*this);
  index_operation(*this);
  index_demand(*this);
  weigh_demand(*this);
  changing.prepare(stations(), days);
}

void Problem::check(const FixedTrain& train) const {
  const std::size_t calls = train.way.stations.size();
  require(calls > 1 && calls <= UINT16_MAX && train.way.tracks.size() == calls - 1 &&
              train.arrival.size() == calls && train.departure.size() == calls &&
              train.stop.size() == calls && within({train.type}, 0, count_of(types) - 1) &&
              within(train.way.stations, 0, stations() - 1) &&
              within(train.way.tracks, 0, tracks() - 1) && within(train.arrival, 0, kLatest) &&
              within(train.departure, 0, kLatest),
          "bad fixed train");
  for (std::size_t at = 0; at < calls; ++at) {
    require(train.arrival[at] <= train.departure[at] &&
                (at == 0 || train.departure[at - 1] <= train.arrival[at]),
            "bad fixed times");
  }
}

int Problem::stretch_of(const Service& way, int first, int last) const {
  const auto begin = way.stations.begin();
  for (const int service : services_on[way.tracks[first]]) {
    const auto& own = services[service].stations;
    if (std::equal(own.begin(), own.end(), begin + first, begin + last + 1)) return service;
  }
  return -1;
}

}  // namespace trainplan
