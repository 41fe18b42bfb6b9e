// The best journey from every departure to every destination, if seats were unlimited, with the
// destinations in the lanes. Compiled once for each kind of processor: see kernel_includes.hpp.
//
// Legs are taken from the last departure back, as in the profile connection scan of Dibbelt, Pajor,
// Strasser and Wagner (2018). A change to the plan rescans only the legs whose journeys it alters.
#pragma once

#include "assignment/kernel_includes.hpp"

namespace trainplan {

template <class Lanes>
class JourneyScan {
 public:
  using Row = Block<kLanes>;

  struct Event {
    Seconds time;
    int leg;
    auto operator<=>(const Event&) const = default;
  };
  // Wished times after `from` and up to `until` may now have another best journey.
  struct Altered {
    int station;
    Seconds from, until;
  };

  explicit JourneyScan(const Timetable& timetable)
      : plan_(timetable.plan),
        demand_(timetable.problem.changing),
        blocks_(demand_.lanes / kLanes),
        stride_(plan_.longest_way() - 1),
        stations_(timetable.problem.stations()),
        fresh_(blocks_) {
    for (Station& station : stations_) station.leaving = {{-kNever, kNoLeg}, {kNever, kNoLeg}};
  }

  // In order of time, between two sentinels.
  [[nodiscard]] const std::vector<Event>& leaving(int station) const {
    return stations_[station].leaving;
  }
  // The least arrival time plus penalties, on this leg or a later one from its station.
  Row* later(int leg) { return &rows_[((kRows * leg) + 1) * blocks_]; }
  // The least of that sum less twice the departure time, on this leg or an earlier one.
  Row* earlier(int leg) { return &rows_[((kRows * leg) + 2) * blocks_]; }

  // Takes in a change for a trial, which `commit` or `discard` ends.
  const std::vector<Altered>& scan(const std::vector<int>& removed, const std::vector<int>& added) {
    make_room();
    ++trial_;
    saved_legs_.clear();
    altered_.clear();
    for (const int slot : added) enter(slot);
    for (const int slot : removed) each_leg(slot, [&](int leg) { set_running(leg, false); });
    while (!queue_.empty()) {
      std::pop_heap(queue_.begin(), queue_.end());
      const auto leg = static_cast<int>(queue_.back() & UINT32_MAX);
      queue_.pop_back();
      update(leg);
    }
    for (const int station : touched_) sweep(station);
    touched_.clear();
    return altered_;
  }

  void commit(const std::vector<int>& removed) {
    for (const int slot : removed) erase(slot);
  }

  void discard(const std::vector<int>& removed, const std::vector<int>& added) {
    const std::size_t size = kRows * blocks_;
    for (std::size_t n = 0; n < saved_legs_.size(); ++n) {
      copy(&saved_[n * size], onward(saved_legs_[n]), size);
    }
    for (const int slot : added) erase(slot);
    for (const int slot : removed) each_leg(slot, [&](int leg) { legs_[leg].running = true; });
  }

  static int first_from(const std::vector<Event>& events, Seconds time) {
    return count_below(events.data(), count_of(events), time, [](Event own) { return own.time; });
  }

 private:
  static constexpr int kNoLeg = 0;  // Its rows say that nothing can be reached.
  static constexpr std::size_t kRows = 3;
  enum Stale : std::uint8_t { kLater = 1, kOnward = 2 };

  struct Leg {
    Seconds departure, arrival;
    Seconds ready;  // for another train
    int from, to;
    bool is_first, is_last, running;
    std::uint8_t stale;
    std::uint64_t saved_in;  // the last trial to save its rows
  };
  struct Station {
    std::vector<Event> leaving;
    std::vector<Event> ready;
    // The departures in this trial whose `onward` rows have changed, and those whose `later` have.
    Seconds first_onward = kNever, last_onward = -kNever;
    Seconds first_later = kNever, last_later = -kNever;
  };

  // The least arrival time plus penalties of someone on this leg.
  Row* onward(int leg) { return &rows_[kRows * leg * blocks_]; }

  static void copy(const Row* from, Row* to, std::size_t count) {
    for (std::size_t n = 0; n < count; ++n) Lanes::store(to[n], Lanes::load(from[n]));
  }

  void make_room() {
    const std::size_t legs = 1 + (static_cast<std::size_t>(plan_.slots()) * stride_);
    if (legs_.size() >= legs) return;
    Row never;
    never.lane.fill(kNever);
    legs_.resize(legs);
    rows_.resize(legs * kRows * blocks_, never);
  }

  template <class Visit>
  void each_leg(int slot, Visit visit) const {
    const int first = 1 + (slot * stride_);
    for (int n = 0; n < count_of(plan_.times(slot).stops) - 1; ++n) visit(first + n);
  }

  [[nodiscard]] static int position(const std::vector<Event>& events, Event event) {
    int at = first_from(events, event.time);
    while (at < count_of(events) && events[at] < event) ++at;
    return at;
  }

  // Lists the train's legs as if they led nowhere, which changes nothing until they are updated.
  void enter(int slot) {
    const Times& times = plan_.times(slot);
    int stop = 0;
    each_leg(slot, [&](int number) {
      const int board = times.stops[stop];
      const int alight = times.stops[++stop];
      Leg& leg = legs_[number] = {.departure = times.departure[board],
                                  .arrival = times.arrival[alight],
                                  .ready = 0,
                                  .from = times.way->stations[board],
                                  .to = times.way->stations[alight],
                                  .is_first = stop == 1,
                                  .is_last = stop == count_of(times.stops) - 1,
                                  .running = false,
                                  .stale = 0,
                                  .saved_in = trial_};
      // Time must pass from one boarding to the next, or the scan could run in a circle.
      leg.ready = std::max(leg.arrival + demand_.transfer[leg.to], leg.departure + 1);
      auto& ready = stations_[leg.to].ready;
      ready.insert(ready.begin() + position(ready, {leg.ready, number}), {leg.ready, number});
      auto& leaving = stations_[leg.from].leaving;
      const int at = position(leaving, {leg.departure, number});
      copy(onward(kNoLeg), onward(number), blocks_);
      copy(later(leaving[at].leg), later(number), blocks_);
      copy(earlier(leaving[at - 1].leg), earlier(number), blocks_);
      leaving.insert(leaving.begin() + at, {leg.departure, number});
      set_running(number, true);
    });
  }

  void erase(int slot) {
    each_leg(slot, [&](int number) {
      const Leg& leg = legs_[number];
      auto& ready = stations_[leg.to].ready;
      ready.erase(ready.begin() + position(ready, {leg.ready, number}));
      auto& leaving = stations_[leg.from].leaving;
      leaving.erase(leaving.begin() + position(leaving, {leg.departure, number}));
    });
  }

  void set_running(int leg, bool running) {
    legs_[leg].running = running;
    mark(leg, kOnward);
  }

  void mark(int number, Stale what) {
    Leg& leg = legs_[number];
    if (leg.stale == 0) {
      queue_.push_back((static_cast<std::uint64_t>(leg.departure) << 32) + number);
      std::push_heap(queue_.begin(), queue_.end());
    }
    leg.stale |= what;
  }

  // Makes `fresh_` the leg's `row`, and gives whether that changed it.
  bool renew(int leg, Row* row) {
    unsigned differs = 0;
    for (std::size_t b = 0; b < blocks_; ++b) {
      differs |= Lanes::differ(Lanes::load(row[b]), Lanes::load(fresh_[b]));
    }
    if (differs == 0) return false;
    if (std::exchange(legs_[leg].saved_in, trial_) != trial_) {
      const std::size_t size = kRows * blocks_;
      const std::size_t used = saved_legs_.size() * size;
      if (saved_.size() < used + size) saved_.resize(2 * (used + size));
      copy(onward(leg), &saved_[used], size);
      saved_legs_.push_back(leg);
    }
    copy(fresh_.data(), row, blocks_);
    return true;
  }

  // One may alight at the leg's end, stay on board, or change to a later departure there.
  void find_onward(int number) {
    const Leg& leg = legs_[number];
    if (!leg.running) return copy(onward(kNoLeg), fresh_.data(), blocks_);
    const auto& there = stations_[leg.to].leaving;
    const Row* change = later(there[first_from(there, leg.ready)].leg);
    const Row* stay = onward(leg.is_last ? kNoLeg : number + 1);
    const auto penalty = Lanes::all(demand_.penalty);
    const int lane = demand_.lane_of[leg.to];
    for (std::size_t b = 0; b < blocks_; ++b) {
      const auto best =
          Lanes::min(Lanes::load(stay[b]), Lanes::add(Lanes::load(change[b]), penalty));
      Lanes::store(fresh_[b], Lanes::with(lane - static_cast<int>(b * kLanes), leg.arrival, best));
    }
  }

  void update(int number) {
    Leg& leg = legs_[number];
    Station& here = stations_[leg.from];
    const auto stale = std::exchange(leg.stale, 0);
    bool changed = false;
    if ((stale & kOnward) != 0) {
      find_onward(number);
      changed = renew(number, onward(number));
    }
    if (changed) {
      if (!leg.is_first) mark(number - 1, kOnward);
      if (here.first_onward == kNever) touched_.push_back(leg.from);
      here.first_onward = leg.departure;
      here.last_onward = std::max(here.last_onward, leg.departure);
    } else if ((stale & kLater) == 0) {
      return;
    }
    const int at = position(here.leaving, {leg.departure, number});
    const Row* own = onward(number);
    const Row* next = later(here.leaving[at + 1].leg);
    for (std::size_t b = 0; b < blocks_; ++b) {
      Lanes::store(fresh_[b], Lanes::min(Lanes::load(own[b]), Lanes::load(next[b])));
    }
    if (!renew(number, later(number))) return;
    here.first_later = leg.departure;
    here.last_later = std::max(here.last_later, leg.departure);
    const Event before = here.leaving[at - 1];
    if (before.leg != kNoLeg) mark(before.leg, kLater);
    for (int n = first_from(here.ready, before.time + 1);
         n < count_of(here.ready) && here.ready[n].time <= leg.departure; ++n) {
      mark(here.ready[n].leg, kOnward);
    }
  }

  // Brings the station's `earlier` rows up to date, and notes which wished times are concerned.
  void sweep(int number) {
    Station& station = stations_[number];
    const Seconds first = std::exchange(station.first_onward, kNever);
    const Seconds last = std::exchange(station.last_onward, -kNever);
    const Seconds first_later = std::exchange(station.first_later, kNever);
    Altered altered{number, kNever, std::exchange(station.last_later, -kNever)};
    if (demand_.row_of[number] < 0) return;
    const auto& leaving = station.leaving;
    if (first_later < kNever) altered.from = leaving[first_from(leaving, first_later) - 1].time;
    for (int at = first_from(leaving, first); leaving[at].leg != kNoLeg; ++at) {
      const auto [time, leg] = leaving[at];
      const Row* own = onward(leg);
      const Row* before = earlier(leaving[at - 1].leg);
      for (std::size_t b = 0; b < blocks_; ++b) {
        const auto sum = Lanes::subtract(Lanes::load(own[b]), Lanes::all(2 * time));
        Lanes::store(fresh_[b], Lanes::min(sum, Lanes::load(before[b])));
      }
      if (renew(leg, earlier(leg))) {
        altered.from = std::min(altered.from, time);
        altered.until = std::max(altered.until, leaving[at + 1].time);
      } else if (time > last) {
        break;
      }
    }
    if (altered.from < altered.until) altered_.push_back(altered);
  }

  const MutablePlan& plan_;
  const ChangingDemand& demand_;
  std::size_t blocks_;
  int stride_;  // legs for each slot
  std::vector<Leg> legs_;
  std::vector<Station> stations_;
  std::vector<Row> rows_, fresh_, saved_;
  std::vector<int> saved_legs_, touched_;
  std::vector<std::uint64_t> queue_;  // stale legs, the latest first
  std::vector<Altered> altered_;
  std::uint64_t trial_ = 0;
};

}  // namespace trainplan
