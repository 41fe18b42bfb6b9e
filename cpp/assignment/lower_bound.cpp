// Lagrangian relaxation, with days in the lanes. Each leg's seats get a price, and everyone takes
// their cheapest ride at those prices. What they pay, less the worth of all seats, is a bound.
// Prices rise on legs that are too full and fall on the others, by steps that grow while the
// direction holds and shrink when it turns.
#include "assignment/lower_bound.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "assignment/choices.hpp"

namespace trainplan {
namespace {

// These brought the bound within about a per cent of the optimum on generated lines and networks.
// More rounds come closer, but soon take longer than the greedy assignment does.
constexpr int kPriceRounds = 5;
constexpr float kFirstStep = 120;  // seconds
constexpr float kStepGrowth = 1.3F;
constexpr float kStepShrinkage = 0.5F;
// With few groups, each moves the loads by much and the prices settle slowly. Rounds are cheap
// there, so such a case gets more, up to about this many groups × rounds.
constexpr int kMostPriceRounds = 30;
constexpr int kCheapWork = 5000;
// So many of a group's choices are priced, if they are at most this much worse than its first. The
// next one counts as having free seats, which keeps the bound true.
constexpr int kPricedChoices = 3;
constexpr Seconds kPricedWithin = 20 * kMinute;

// The greedy assignment errs about three times as far above as the bound does below.
constexpr double kGreedyShare = 0.25;

using Floats = std::array<float, kLanes>;

class Relaxation {
 public:
  Relaxation(const Timetable& timetable, std::span<const int> days)
      : first_leg_(timetable.plan.slots()) {
    const Problem& problem = timetable.problem;
    for (const int slot : timetable.plan.all()) {
      first_leg_[slot] = count_of(seats_);
      const auto seats = static_cast<float>(problem.types[timetable.plan.train(slot).type].seats);
      seats_.insert(seats_.end(), timetable.plan.times(slot).stops.size() - 1, seats);
      seats_.push_back(-1);
    }
    for (int pair = 0; pair < count_of(problem.pairs); ++pair) {
      const Pair& own = problem.pairs[pair];
      const Ride* rides = timetable.rides.of(pair).data();
      for (int group = own.first_group, first = 0; group < own.end_group; ++group) {
        while (rides[first].departure < problem.wished[group]) ++first;
        Floats units{};
        for (std::size_t n = 0; n < days.size(); ++n) {
          units[n] = static_cast<float>(problem.units(group, days[n]));
        }
        add_group(units, {rides, first, problem.wished[group], own.least_delay});
      }
    }
  }

  std::array<double, kLanes> best_bound() {
    std::vector<Floats> price(seats_.size()), step(seats_.size()), so_far(seats_.size());
    std::array<double, kLanes> best{};
    const int rounds =
        std::clamp(kCheapWork / (count_of(groups_) + 1), kPriceRounds, kMostPriceRounds);
    for (int round = 0; round < rounds; ++round) {
      Floats sum{};
      for (std::size_t leg = 0; leg < seats_.size(); ++leg) {
        so_far[leg] = sum;
        for (int n = 0; n < kLanes; ++n) sum[n] = is_end(leg) ? 0 : sum[n] + price[leg][n];
      }
      std::vector<Floats> joining(seats_.size());
      std::array<double, kLanes> bound = first_costs_;
      choose(so_far, joining, bound);
      Floats load{};
      for (std::size_t leg = 0; leg < seats_.size(); ++leg) {
        for (int n = 0; n < kLanes; ++n) {
          load[n] = is_end(leg) ? 0 : load[n] + joining[leg][n];
          bound[n] -= price[leg][n] * seats_[leg];
          adjust(price[leg][n], step[leg][n], !is_end(leg) && load[n] > seats_[leg]);
        }
      }
      for (int n = 0; n < kLanes; ++n) best[n] = std::max(best[n], bound[n]);
    }
    return best;
  }

 private:
  struct Option {
    int board, alight;  // among all trains' legs
    float extra;        // over the group's first choice
  };
  struct Group {
    Floats units;
    int first, end;  // in `options_`
    float escape;    // the extra cost of the choice after those
  };

  [[nodiscard]] bool is_end(std::size_t leg) const { return seats_[leg] < 0; }

  void add_group(const Floats& units, Choices choices) {
    const Trip first = choices.next();
    for (int n = 0; n < kLanes; ++n) first_costs_[n] += double{units[n]} * first.cost;
    if (first.slot == kNoTrain) return;
    const int begin = count_of(options_);
    Trip trip = first;
    for (int n = 0; n < kPricedChoices && trip.cost - first.cost <= kPricedWithin; ++n) {
      if (trip.slot == kNoTrain) break;
      const int leg = first_leg_[trip.slot];
      options_.push_back(
          {leg + trip.first_leg, leg + trip.end_leg, static_cast<float>(trip.cost - first.cost)});
      trip = choices.next();
    }
    groups_.push_back(
        {units, begin, count_of(options_), static_cast<float>(trip.cost - first.cost)});
  }

  static void board(std::vector<Floats>& joining, const Option& option, Floats units) {
    for (int n = 0; n < kLanes; ++n) joining[option.board][n] += units[n];
    for (int n = 0; n < kLanes; ++n) joining[option.alight][n] -= units[n];
  }

  // Puts each group on its cheapest ride. `so_far` adds up the prices along each train, and
  // `joining` gets those who board at each leg, less those who alight.
  void choose(const std::vector<Floats>& so_far, std::vector<Floats>& joining,
              std::array<double, kLanes>& total) const {
    for (const Group& group : groups_) {
      Floats least;
      least.fill(group.escape);
      std::array<int, kLanes> chosen;
      chosen.fill(-1);
      for (int at = group.first; at < group.end; ++at) {
        const Option option = options_[at];
        const Floats before = so_far[option.board];
        const Floats after = so_far[option.alight];
#pragma GCC unroll 1  // Unrolled, these loops would not become vector instructions.
        for (int n = 0; n < kLanes; ++n) {
          const float cost = option.extra + after[n] - before[n];
          const int cheaper = cost < least[n] ? -1 : 0;
          chosen[n] = (at & cheaper) | (chosen[n] & ~cheaper);
          least[n] = std::min(least[n], cost);
        }
      }
      for (int at = group.first; at < group.end; ++at) {
        const Option option = options_[at];
        Floats units;
#pragma GCC unroll 1
        for (int n = 0; n < kLanes; ++n)
          units[n] = group.units[n] * (chosen[n] == at ? 1.0F : 0.0F);
        board(joining, option, units);
      }
      for (int n = 0; n < kLanes; ++n) total[n] += group.units[n] * least[n];
    }
  }

  static void adjust(float& price, float& step, bool is_too_full) {
    const float sign = is_too_full ? 1 : -1;
    if (price == 0 && !is_too_full) return;
    const float factor = step * sign > 0 ? kStepGrowth : -kStepShrinkage;
    step = step == 0 ? kFirstStep : step * factor;
    price = std::max(price + step, 0.0F);
  }

  std::vector<int> first_leg_;  // by slot
  std::vector<float> seats_;    // by leg, with -1 at each train's last stop
  std::vector<Option> options_;
  std::vector<Group> groups_;
  std::array<double, kLanes> first_costs_{};
};

// By day, in demand units × seconds.
std::vector<double> least_time(const Timetable& timetable, const std::vector<int>& days) {
  std::vector<double> times;
  for (std::span<const int> left = days; !left.empty();) {
    const auto some = left.first(std::min<std::size_t>(left.size(), kLanes));
    const auto bound = Relaxation(timetable, some).best_bound();
    times.insert(times.end(), bound.begin(), bound.begin() + count_of(some));
    left = left.subspan(some.size());
  }
  return times;
}

}  // namespace

std::vector<double> estimate_costs(const Timetable& timetable, const SeatingOptions& options) {
  const Problem& problem = timetable.problem;
  const SeatingCost greedy = make_seating(timetable, options)->cost();
  const bool has_bound = !problem.crowding && !problem.changing.any();
  const auto bound = has_bound ? least_time(timetable, options.days) : std::vector<double>{};
  std::vector<double> costs;
  for (std::size_t day = 0; day < greedy.time.size(); ++day) {
    auto time = static_cast<double>(greedy.time[day]);
    if (has_bound && greedy.unserved[day] == 0) time = std::lerp(bound[day], time, kGreedyShare);
    costs.push_back(problem.money(std::llround(time)));
  }
  return costs;
}

}  // namespace trainplan
