// No more trains stand at a station at once than it has platforms.
#include <algorithm>
#include <utility>

#include "rules/rule.hpp"

namespace trainplan {
namespace {

class PlatformRule final : public Rule {
 public:
  explicit PlatformRule(const Timetable& timetable)
      : Rule(timetable), stations_(problem_.stations()) {}

  Price price(bool /*repaired*/) override {
    touched_.clear();
    // Without faults, taking trains away changes nothing where none is added.
    if (total.faults > 0) each_stand(plan_.removed(), [&](int at, Stand own) { touch(at, own); });
    each_stand(plan_.added(), [&](int at, Stand own) { touch(at, own).added.push_back(own); });
    Faults faults = 0;
    for (const int at : touched_) {
      faults += change_at(at);
      stations_[at].added.clear();
      stations_[at].is_touched = false;
    }
    return {faults};
  }

  void commit() override {
    each_stand(plan_.removed(), [&](int at, Stand own) {
      auto& stands = stations_[at].stands;
      auto place = stands.begin() + first_from(stands, own.begin);
      while (place->slot != own.slot) ++place;
      stands.erase(place);
    });
    each_stand(plan_.added(), [&](int at, Stand own) {
      Station& station = stations_[at];
      station.stands.insert(station.stands.begin() + first_from(station.stands, own.begin), own);
      station.longest = std::max(station.longest, own.end - own.begin);
    });
  }

 private:
  struct Stand {
    Seconds begin, end;
    int slot;
  };
  struct Station {
    std::vector<Stand> stands;  // in order of their beginnings
    Seconds longest = 0;
    // The change under trial: the stands that it adds, and the span of all that it concerns.
    bool is_touched = false;
    std::vector<Stand> added;
    Seconds from = 0, until = 0;
  };

  static int first_from(const std::vector<Stand>& stands, Seconds time) {
    return count_below(stands.data(), count_of(stands), time, [](Stand own) { return own.begin; });
  }

  template <class Visit>
  void each_stand(const std::vector<int>& slots, Visit visit) const {
    for (const int slot : slots) {
      const Times& times = plan_.times(slot);
      const Train& train = plan_.train(slot);
      const TrainType& type = problem_.types[train.type];
      if (type.seats == 0) continue;
      for (const int position : times.stops) {
        const int station = times.way->stations[position];
        if (problem_.platforms[station] == kNever || !train.stops_at(position)) continue;
        const Seconds begin = times.arrival[position] - (position == 0 ? type.terminal : 0);
        const Seconds end =
            times.departure[position] + (position == train.last() ? type.terminal : 0);
        if (begin < end) visit(station, Stand{begin, end, slot});
      }
    }
  }

  Station& touch(int at, Stand own) {
    Station& station = stations_[at];
    if (!std::exchange(station.is_touched, true)) {
      touched_.push_back(at);
      station.from = own.begin;
      station.until = own.end;
    }
    station.from = std::min(station.from, own.begin);
    station.until = std::max(station.until, own.end);
    return station;
  }

  // Trains that stay add the same before and after outside the span, so only those in it count.
  Faults change_at(int at) {
    const Station& station = stations_[at];
    before_.clear();
    after_ = station.added;
    const auto& stands = station.stands;
    for (int n = first_from(stands, station.from - station.longest);
         n < count_of(stands) && stands[n].begin <= station.until; ++n) {
      if (stands[n].end < station.from) continue;
      const bool stays = !plan_.is_removed(stands[n].slot);
      if (stays) after_.push_back(stands[n]);
      if (stays || total.faults > 0) before_.push_back(stands[n]);
    }
    const int platforms = problem_.platforms[at];
    return faults_of(after_, platforms) - faults_of(before_, platforms);
  }

  // A breach for each train that finds no platform, and the seconds that trains lack one.
  Faults faults_of(const std::vector<Stand>& stands, int platforms) {
    if (count_of(stands) <= platforms) return 0;
    events_.clear();
    for (const Stand& own : stands) events_.insert(events_.end(), {{own.begin, 1}, {own.end, -1}});
    std::ranges::sort(events_);
    Faults faults = 0;
    int lacking = -platforms;
    Seconds last = 0;
    for (const auto& [time, change] : events_) {
      faults += Faults{std::max(lacking, 0)} * (time - std::exchange(last, time));
      lacking += change;
      if (change > 0 && lacking > 0) faults += kBreach;
    }
    return faults;
  }

  std::vector<Station> stations_;
  std::vector<int> touched_;
  std::vector<Stand> before_, after_;
  std::vector<std::pair<Seconds, int>> events_;
};

std::vector<int> limited_stations(const Problem& problem, const Service& service) {
  std::vector<int> stations = service.stations;
  std::erase_if(stations, [&](int station) { return problem.platforms[station] == kNever; });
  return stations;
}

}  // namespace

extern const RuleKind kPlatforms = {.group = RuleKind::kOperating,
                                    .is_on =
                                        [](const Problem& problem) {
                                          return std::ranges::count(problem.platforms, kNever) <
                                                 problem.stations();
                                        },
                                    .make = make_rule<PlatformRule>,
                                    .resources = limited_stations};

}  // namespace trainplan
