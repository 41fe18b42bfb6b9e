#include "rules/gap.hpp"

#include <algorithm>
#include <cstdlib>

namespace trainplan {
namespace {

// Gaps are many and mostly close to their limit, so they get a gentle step and a steep slope.
constexpr Faults kGapStep = kBreach / 3;
constexpr Faults kGapSlope = 2;
constexpr Faults kNoTrainStep = 4 * kBreach;

}  // namespace

GapRule::GapRule(const Timetable& timetable)
    : Rule(timetable), shortest_limit_(std::min(problem_.max_gap, problem_.peak_max_gap)) {
  for (const Pair& pair : problem_.pairs) {
    by_pair_.push_back(pair.gap_rule ? gap(pair, -kNever, kNever) : 0);
    total.faults += by_pair_.back();
  }
}

Faults GapRule::gap(const Pair& pair, Seconds before, Seconds after) const {
  Seconds excess = 0;
  if (before == -kNever && after == kNever) {
    // This is worse than any one train, however badly timed, so adding one always helps.
    const Faults day = problem_.day_end - problem_.day_start;
    return kNoTrainStep + (kGapSlope * (std::abs(pair.closes - pair.opens) + day));
  }
  if (before == -kNever) {
    excess = after - pair.opens - problem_.gap_after(pair.opens);
  } else if (after == kNever) {
    excess = pair.closes - problem_.gap_after(pair.closes) - before;
  } else {
    excess = std::min(
        {after - before - problem_.gap_after(before), after - pair.opens, pair.closes - before});
  }
  return excess > 0 ? kGapStep + (kGapSlope * excess) : 0;
}

inline Faults GapRule::gaps(const Pair& pair, Seconds before, const Ride* rides, int count,
                            Seconds after) const {
  Faults faults = 0;
  for (int n = 0; n <= count; ++n) {
    const Seconds next = n < count ? rides[n].departure : after;
    if (next - before > shortest_limit_) faults += gap(pair, before, next);
    before = next;
  }
  return faults;
}

Price GapRule::price(bool /*repaired*/) {
  const Rides& rides = timetable_.rides;
  Faults change = 0;
  for (const Edit& edit : rides.batch()) {
    const Pair& pair = problem_.pairs[edit.pair];
    if (!pair.gap_rule) continue;
    const Ride* list = rides.of(edit.pair).data();
    const Seconds before = list[edit.begin - 1].departure;
    const Seconds after = list[edit.end].departure;
    if (after - before <= shortest_limit_) continue;
    Faults faults = gaps(pair, before, rides.others(edit), edit.count, after);
    if (by_pair_[edit.pair] > 0) {
      faults -= gaps(pair, before, list + edit.begin, edit.end - edit.begin, after);
    }
    if (faults != 0) pending_.emplace_back(edit.pair, faults);
    change += faults;
  }
  return {change};
}

void GapRule::commit() {
  for (const auto& [pair, faults] : pending_) by_pair_[pair] += faults;
  pending_.clear();
}

Faults GapRule::curable() const {
  Faults faults = 0;
  if (total.faults > 0)
    timetable_.rides.each_quiet_pair([&](int pair) { faults += by_pair_[pair]; });
  return faults;
}

// It joins only the services that share a pair, and their passengers do that already.
extern const RuleKind kGap = {
    .group = RuleKind::kService,
    .is_on =
        [](const Problem& problem) { return std::ranges::any_of(problem.pairs, &Pair::gap_rule); },
    .make = make_rule<GapRule>,
    .resources = no_resources,
    .excuses_fixed = false};

}  // namespace trainplan
