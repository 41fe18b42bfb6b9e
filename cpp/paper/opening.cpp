// The plan that each day's search starts from. The paper leaves this to its reference 16.
#include <algorithm>
#include <tuple>

#include "paper/algorithm.hpp"
#include "search/random.hpp"

namespace trainplan::paper {
namespace {

constexpr Faults kMustHelp = -1;
constexpr int kQuickRepair = 50;  // tries for each candidate
constexpr int kLongRepair = 500;

// Spreads each candidate's trains evenly over its period, as far as the tracks have room.
void open_evenly(Draft& draft, const Stop& stop) {
  const Problem& problem = draft.solution().problem;
  std::vector<std::tuple<int, int, int>> order;
  for (int index = 0; index < count_of(draft.candidates()); ++index) {
    const Candidate& candidate = draft.candidates()[index];
    const int length = count_of(problem.services[candidate.service].tracks);
    for (int nth = 0; nth < candidate.trains; ++nth) order.emplace_back(nth, -length, index);
  }
  // Every candidate gets one train before any gets two, and long runs, which serve most, go first.
  std::ranges::sort(order);
  for (const auto& [nth, length, index] : order) {
    const Candidate& candidate = draft.candidates()[index];
    if (!draft.is_spare(candidate) || stop.requested) continue;
    const auto [first, last] = draft.window(candidate.period);
    const std::int64_t minutes = ((last - first) / kMinute) + 1;
    const auto minute = static_cast<Seconds>(minutes * ((2 * nth) + 1) / 2 / candidate.trains);
    const Train train = draft.all_stops(candidate, first + (minute * kMinute));
    draft.put(Draft::kNew, train, problem.period);
    draft.keep();
  }
}

// Goes through the day on each run, longest first, with each train as late as the gap rule allows.
void open_for_gaps(Draft& draft, const Stop& stop) {
  const Problem& problem = draft.solution().problem;
  std::vector<Candidate> order = draft.candidates();
  std::ranges::stable_sort(order, {}, [&](const Candidate& candidate) {
    const int length = count_of(problem.services[candidate.service].tracks);
    return std::tuple(-length, candidate.service, candidate.period);
  });
  for (const Candidate& candidate : order) {
    const auto [first, last] = draft.window(candidate.period);
    while (draft.is_spare(candidate) && draft.solution().rules.faults() > 0 && !stop.requested) {
      Faults least = 0;
      Seconds best = kNever;
      // If the next period's first minute is better still, the train can wait for that period.
      for (Seconds time = first; time <= last + kMinute; time += kMinute) {
        const Faults change = draft.price(draft.all_stops(candidate, time));
        if (change < least) std::tie(least, best) = std::pair(change, time);
      }
      if (best > last || !draft.put(Draft::kNew, draft.all_stops(candidate, best), 0)) break;
      draft.keep();
    }
  }
}

// Random changes, of which those that leave the gap rule no worse are kept.
void repair(Draft& draft, int tries_for_each, Random& random, const Stop& stop) {
  const auto& candidates = draft.candidates();
  const std::int64_t tries = std::int64_t{tries_for_each} * count_of(candidates);
  const auto any_minute = [&](int period) {
    const auto [first, last] = draft.window(period);
    return first + (random.between(0, (last - first) / kMinute) * kMinute);
  };
  for (std::int64_t left = tries; left > 0 && !stop.requested; --left) {
    if (draft.solution().rules.faults() == 0) return;
    const Candidate& candidate = candidates[random.below(count_of(candidates))];
    if (draft.size() == 0 || random.one_in(4)) {
      if (!draft.is_spare(candidate)) continue;
      draft.put(Draft::kNew, draft.all_stops(candidate, any_minute(candidate.period)), 0,
                kMustHelp);
    } else {
      const int number = random.below(draft.size());
      Train train = draft.train(number);
      if (random.one_in(3)) {
        // A pair far down the line may need a train that gets there sooner than a stopping one.
        Seconds& hold = train.hold[random.below(count_of(train.hold))];
        hold = hold == kPass ? 0 : kPass;
        draft.put(number, train, 0, hold == kPass ? kMustHelp : 0);
      } else {
        train.departure = any_minute(draft.period_of(train.departure));
        draft.put(number, train, 0);
      }
    }
    draft.keep();
  }
}

}  // namespace

Plan opening_plan(const Problem& problem, const std::vector<Candidate>& candidates,
                  std::uint64_t seed, const Stop& stop) {
  Random random(seed);
  Draft all(problem, candidates, {});
  open_evenly(all, stop);
  repair(all, kQuickRepair, random, stop);
  if (all.solution().rules.faults() == 0) return all.solution().plan.trains();

  // The tracks may have filled up with trains that the gap rule has no use for.
  Draft needed(problem, candidates, {});
  open_for_gaps(needed, stop);
  repair(needed, kLongRepair, random, stop);
  open_evenly(needed, stop);
  const Draft& better =
      needed.solution().rules.faults() < all.solution().rules.faults() ? needed : all;
  return better.solution().plan.trains();
}

}  // namespace trainplan::paper
