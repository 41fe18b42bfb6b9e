#include "model/problem.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

namespace trainplan {
namespace {

constexpr std::int32_t kMostUnits = 1 << 28;
constexpr int kMostStations = 4096;
constexpr double kBusyShare = 0.9;  // of all passengers
constexpr Seconds kRoomForHolds = 6 * kHour;

bool within(const std::vector<int>& values, int low, int high) {
  return std::ranges::all_of(values, [&](int value) { return low <= value && value <= high; });
}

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
  require(!p.types.empty(), "no train type");
  for (const TrainType& type : p.types) {
    require(type.seats > 0 && type.seats <= kMostUnits, "bad seats");
    require(is_amount(type.fixed_cost) && is_amount(type.cost_per_second), "bad train cost");
    require(count_of(type.run) == p.tracks() && within(type.run, 0, kLatest), "bad run times");
    require(count_of(type.dwell) == p.stations() && within(type.dwell, 0, kLatest), "bad dwells");
  }
}

void index_services(Problem& p) {
  require(!p.services.empty(), "no service");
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
    for (const int track : tracks) p.services_on[track].push_back(number);
    for (const TrainType& type : p.types) {
      std::int64_t journey = 0;
      for (const int track : tracks) journey += type.run[track];
      for (const int station : stations) journey += type.dwell[station];
      slowest = std::max(slowest, journey);
    }
  }
  require(p.day_end + slowest + kRoomForHolds <= kLatest, "a train would run for over a month");
  p.horizon = static_cast<Seconds>(p.day_end + slowest + kRoomForHolds);
}

void index_demand(Problem& p) {
  require(p.days > 0 && p.demand.size() == p.wished.size() * p.days, "bad demand size");
  require(within(p.demand, 0, kMostUnits) && within(p.wished, -kLatest, kLatest), "bad demand");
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
  index_demand(*this);
  weigh_demand(*this);
}

}  // namespace trainplan
