#include "paper/moves.hpp"

#include <algorithm>
#include <cstdlib>

#include "paper/roulette.hpp"

namespace trainplan::paper {
namespace {

// How far a train may move so that a change of its stops keeps the headway.
constexpr Seconds kNudge = 3 * kMinute;

struct Stopping {
  int number;
  int position;
};

}  // namespace

Neighbourhoods::Neighbourhoods(Draft& draft, OverflowSeating& seating, const Options& options,
                               Random& random)
    : draft_(draft),
      seating_(seating),
      problem_(draft.solution().problem),
      options_(options),
      random_(random),
      periods_(((problem_.horizon - problem_.day_start) / problem_.period) + 1),
      boarding_(cell(problem_.tracks(), 0)),
      alighting_(boarding_.size()) {
  count_wishes();
}

void Neighbourhoods::count_wishes() {
  std::vector<std::uint8_t> counted(problem_.pairs.size());
  const auto count = [&](const Pair& pair, int first_track, int last_track) {
    for (int group = pair.first_group; group < pair.end_group; ++group) {
      double mean = 0;
      for (const int day : seating_.days()) mean += problem_.units(group, day);
      mean /= count_of(seating_.days());
      boarding_[cell(first_track, problem_.wished[group])] += mean;
      alighting_[cell(last_track, problem_.wished[group] + pair.fastest)] += mean;
    }
  };
  for (const auto& [stations, tracks] : problem_.services) {
    for (int board = 0; board < count_of(tracks); ++board) {
      for (int alight = board + 1; alight < count_of(stations); ++alight) {
        const int pair = problem_.pairs_from(stations[board])[stations[alight]];
        if (pair < 0 || std::exchange(counted[pair], 1) != 0) continue;
        count(problem_.pairs[pair], tracks[board], tracks[alight - 1]);
      }
    }
  }
}

void Neighbourhoods::study_flows() {
  std::vector<int> number_of(draft_.solution().plan.slots());
  usage_.resize(draft_.size());
  for (int number = 0; number < draft_.size(); ++number) {
    number_of[draft_.slot(number)] = number;
    usage_[number] = {.on_and_off = std::vector<double>(draft_.train(number).hold.size())};
  }
  for (const auto& [group, day, amount, trip] : seating_.flows()) {
    if (trip.slot == kNoTrain) continue;
    const int number = number_of[trip.slot];
    const Times& times = draft_.times(number);
    const int board = times.stops[trip.first_leg];
    const int alight = times.stops[trip.end_leg];
    const double mean = static_cast<double>(amount) / count_of(seating_.days());
    const Seconds late = times.departure[board] - problem_.wished[group];
    Usage& usage = usage_[number];
    usage.seat_rate += seat_rate(draft_.train(number), times, board, alight) * mean;
    (late > 0 ? usage.too_late : usage.too_early) += mean * std::abs(late);
    usage.on_and_off[board] += mean;
    usage.on_and_off[alight] += mean;
  }
  stranded_ = find_stranded();
}

bool Neighbourhoods::change(double shrunk) {
  constexpr int kTries = 10;
  for (int tries = 0; tries < kTries && !draft_.changed(); ++tries) {
    const int chosen = options_.together ? -1 : random_.below(3);
    if (chosen < 0 || chosen == 0) {
      delete_trains(options_.delete_ratio * shrunk);
      if (draft_.changed()) seating_.assign();
      add_trains(draft_.changed() ? find_stranded() : stranded_);
    }
    if (chosen < 0 || chosen == 1) {
      change_stops(options_.cancel_ratio * shrunk, options_.add_ratio * shrunk);
    }
    if (chosen < 0 || chosen == 2) move_trains(options_.move_ratio * shrunk);
  }
  return draft_.changed();
}

void Neighbourhoods::delete_trains(double ratio) {
  std::vector<double> seat_rates;
  seat_rates.reserve(usage_.size());
  for (const Usage& usage : usage_) seat_rates.push_back(usage.seat_rate);
  Roulette::for_deleting(std::move(seat_rates)).spin(draw_count(ratio), random_, [&](int number) {
    return draft_.remove(number);
  });
}

void Neighbourhoods::change_stops(double cancel_ratio, double add_ratio) {
  const std::vector<int> numbers = studied();
  std::vector<int> stopping(boarding_.size());
  for (const int number : numbers) {
    const Times& times = draft_.times(number);
    const auto& tracks = problem_.services[draft_.train(number).service].tracks;
    for (const int at : times.stops) {
      if (at < count_of(tracks)) ++stopping[cell(tracks[at], times.departure[at])];
    }
  }
  std::vector<Stopping> unused, stops, passes;
  std::vector<double> stop_flows, pass_flows;
  for (const int number : numbers) {
    const Train& train = draft_.train(number);
    const auto& [stations, tracks] = problem_.services[train.service];
    for (int at = 1; at < train.last(); ++at) {
      if (problem_.always_stop[stations[at]] != 0) continue;
      const Seconds time = draft_.times(number).departure[at];
      const int trains = std::max(stopping[cell(tracks[at], time)], 1);
      if (!train.stops_at(at)) {
        const double flow =
            boarding_[cell(tracks[at], time)] + alighting_[cell(tracks[at - 1], time)];
        passes.push_back({number, at});
        pass_flows.push_back(flow / trains);
      } else if (const double flow = usage_[number].on_and_off[at]; flow > 0) {
        stops.push_back({number, at});
        stop_flows.push_back(flow / trains);
      } else {
        unused.push_back({number, at});
      }
    }
  }
  const auto set = [&](const Stopping& where, Seconds hold) {
    Train train = draft_.train(where.number);
    train.hold[where.position] = hold;
    return draft_.put(where.number, std::move(train), problem_.headway > 0 ? kNudge : 0);
  };
  for (const Stopping& stop : unused) set(stop, kPass);
  Roulette::for_cancelling(std::move(stop_flows))
      .spin(draw_count(cancel_ratio), random_, [&](int n) { return set(stops[n], kPass); });
  Roulette::for_adding(std::move(pass_flows)).spin(draw_count(add_ratio), random_, [&](int n) {
    return set(passes[n], 0);
  });
}

void Neighbourhoods::move_trains(double ratio) {
  const std::vector<int> numbers = studied();
  std::vector<double> too_late, too_early;
  for (const int number : numbers) {
    too_late.push_back(usage_[number].too_late);
    too_early.push_back(usage_[number].too_early);
  }
  Roulette::for_moving(too_early, too_late).spin(draw_count(ratio), random_, [&](int n) {
    Train train = draft_.train(numbers[n]);
    const Seconds step = random_.between(1, options_.move_step / kMinute) * kMinute;
    train.departure += too_late[n] > too_early[n] ? -step : step;
    // Where the rules forbid that minute a near one will do, but not one the other way.
    return draft_.put(numbers[n], std::move(train), step - kMinute);
  });
}

// A uniform share, up to `ratio`, of the trains. It is rounded up or down at random, so that small
// plans and small ratios still lead to changes.
int Neighbourhoods::draw_count(double ratio) {
  const double trains = count_of(usage_) * ratio * random_.share();
  return static_cast<int>(trains + random_.share());
}

// The trains that the last kept flows rode and that still run.
std::vector<int> Neighbourhoods::studied() const {
  std::vector<int> numbers;
  for (int number = 0; number < count_of(usage_); ++number) {
    if (draft_.slot(number) >= 0) numbers.push_back(number);
  }
  return numbers;
}

// What one unit of demand adds to the share of the train's seat-time that is taken.
double Neighbourhoods::seat_rate(const Train& train, const Times& times, int board,
                                 int alight) const {
  const double journey = std::max(times.arrival.back() - train.departure, 1);
  return (times.arrival[alight] - times.departure[board]) / journey /
         problem_.types[train.type].seats;
}

std::size_t Neighbourhoods::cell(int track, Seconds time) const {
  const int period = std::clamp((time - problem_.day_start) / problem_.period, 0, periods_ - 1);
  return (static_cast<std::size_t>(track) * periods_) + period;
}

}  // namespace trainplan::paper
