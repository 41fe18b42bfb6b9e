// Repeating a change along a series, and the moves that decide when a series begins and ends.
#include "search/moves/series.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "search/moves/catalogue.hpp"

namespace trainplan {
namespace {

constexpr Run kAlways{-kNever, kNever};

// Mostly the whole series. Or else one train alone, or a stretch that leaves a series on each side.
Run any_stretch(Editor& editor, Run whole) {
  Random& random = editor.random;
  const int least = editor.problem.cycle_repeats;
  if (editor.problem.off_cycle_trains > 0 && random.one_in(parameters::kLoneTrainOdds)) return {};
  if (whole.length() < 2 * least || !random.one_in(parameters::kStretchOdds)) return kAlways;
  Run stretch = kAlways;
  do {
    const int cut = random.between(whole.first + least, whole.last + 1 - least);
    stretch = stretch.within(cut <= 0 ? Run{cut, kNever} : Run{-kNever, cut - 1});
    whole = whole.within(stretch);
  } while (whole.length() >= 2 * least && random.coin());
  return stretch;
}

// For new trains: all day, or a few cycles around their own.
Run any_span(Editor& editor, Run day) {
  Random& random = editor.random;
  const int least = editor.problem.cycle_repeats;
  if (editor.problem.off_cycle_trains > 0 && random.coin()) return {};
  if (day.length() <= least || random.one_in(parameters::kAllDayOdds)) return day;
  const int length = std::min(random.between(least, 2 * least), day.length());
  const int first = std::clamp(-random.below(length), day.first, day.last + 1 - length);
  return {first, first + length - 1};
}

// A series that is shifted out of the day loses a train at that end. It may gain one at the other.
Run keep_within(Run run, Run day, bool keep_length) {
  const int by = std::max(day.first - run.first, 0) - std::max(run.last - day.last, 0);
  return (keep_length ? Run{run.first + by, run.last + by} : run).within(day);
}

// When the first and the last train of its series are halfway along.
std::pair<Seconds, Seconds> hours_of(const Editor& editor, int slot) {
  const Run run = editor.series_of(slot);
  const Seconds middle = editor.plan.times(slot).middle();
  return {middle + (run.first * editor.problem.cycle), middle + (run.last * editor.problem.cycle)};
}

// The series runs on in place of up to `most` trains of the one that is nearest to its own times.
bool run_on(Editor& editor, int slot, int side, int most) {
  MutablePlan& plan = editor.plan;
  const Seconds cycle = editor.problem.cycle;
  const Train& train = plan.train(slot);
  const Run run = editor.series_of(slot);
  const Seconds next = train.departure + (((side < 0 ? run.first : run.last) + side) * cycle);
  const int other = editor.next_on(train.service, -1, next - (side * cycle / 2), side);
  if (other < 0 || std::abs(plan.train(other).departure - next) >= cycle) return false;
  const Run theirs = editor.series_of(other);
  const int count = std::min(1 + (side < 0 ? -theirs.first : theirs.last), most);
  if (!lengthen_series(editor, slot, side, count)) return false;
  for (int n = 0; n < count; ++n) plan.remove(editor.twin(other, side * n));
  return true;
}

}  // namespace

int repeat_change(Editor& editor, int slot, bool evenly) {
  MutablePlan& plan = editor.plan;
  const int added = count_of(plan.added());
  const int removed = count_of(plan.removed());
  const int lead = removed == 0 ? -1 : (plan.is_removed(slot) ? slot : plan.removed().front());
  Run stretch = lead < 0 ? kAlways : any_stretch(editor, editor.series_of(lead));
  for (int n = 0; evenly && n < removed; ++n) {
    stretch = stretch.within(editor.series_of(plan.removed()[n]));
  }
  Run fresh = lead < 0 ? kAlways : stretch.within(editor.series_of(lead));
  for (const int own : plan.added()) {
    if (lead < 0) fresh = fresh.within(editor.within_day(plan.train(own).departure));
  }
  if (lead < 0) fresh = any_span(editor, fresh);

  const bool keep_length = editor.problem.has_balance || editor.random.coin();
  for (int n = 0; n < added; ++n) {
    const int own = plan.added()[n];
    const int source = plan.source(own);
    const Run was = source < 0 ? fresh : stretch.within(editor.series_of(source));
    const Run run = keep_within(was, editor.within_day(plan.train(own).departure), keep_length);
    if (run.length() > plan.room()) return 0;
    for (int cycles = run.first; cycles <= run.last; ++cycles) {
      if (cycles == 0) continue;
      const int twin = source < 0 ? -1 : editor.twin(source, cycles);
      Train& copy = plan.add() = plan.train(own);
      copy.departure += cycles * editor.problem.cycle;
      copy.name = twin < 0 ? kUnnamed : plan.train(twin).name;
      if (!plan.schedule_draft(plan.added().back())) return 0;
    }
  }
  for (int n = 0; n < removed; ++n) {
    const int own = plan.removed()[n];
    const Run run = stretch.within(editor.series_of(own));
    for (int cycles = run.first; cycles <= run.last; ++cycles) {
      if (cycles != 0) plan.remove(editor.twin(own, cycles));
    }
  }
  return fresh.length();
}

bool lengthen_series(Editor& editor, int slot, int side, int count) {
  const Train& train = editor.plan.train(slot);
  const Run run = editor.series_of(slot);
  const Run day = editor.within_day(train.departure);
  const int end = side < 0 ? run.first : run.last;
  if (count > editor.plan.room() || count > std::abs((side < 0 ? day.first : day.last) - end)) {
    return false;
  }
  for (int n = 1; n <= count; ++n) {
    Train& copy = editor.plan.add() = train;
    copy.departure += (end + (side * n)) * editor.problem.cycle;
    copy.name = kUnnamed;
  }
  return true;
}

bool shorten_series(Editor& editor, int slot, int side, int count) {
  const Run run = editor.series_of(slot);
  if (count > run.length()) return false;
  const int end = side < 0 ? run.first : run.last;
  for (int n = 0; n < count; ++n) editor.plan.remove(editor.twin(slot, end - (side * n)));
  return true;
}

namespace moves {

bool lengthen(Editor& editor, int slot) {
  const int side = editor.random.sign();
  const int lacking = editor.problem.cycle_repeats - editor.series_of(slot).length();
  return lengthen_series(editor, slot, side, std::max(editor.any_reach(), lacking));
}

bool shorten(Editor& editor, int slot) {
  const int side = editor.random.sign();
  return shorten_series(editor, slot, side, editor.any_reach());
}

bool take_over(Editor& editor, int slot) {
  const int side = editor.random.sign();
  const int most = editor.random.coin() ? kNever : editor.any_reach();
  return run_on(editor, slot, side, most);
}

// Shifts alike all the series that run in about the same hours, which keeps their connections.
bool shift_series_together(Editor& editor, int slot) {
  MutablePlan& plan = editor.plan;
  const auto [from, until] = hours_of(editor, slot);
  const Seconds by = editor.any_shift();
  for (const int own : plan.running()) {
    const auto [begins, ends] = hours_of(editor, own);
    if (begins + ends < 2 * from || begins + ends > 2 * until) continue;
    if (plan.room() == 0) return false;
    editor.shift(own, by);
  }
  return true;
}

// Shifts alike all trains from this one to an end of the day, which splits their series. A series
// that would leave too short a piece moves whole, or not at all.
bool split_series_together(Editor& editor, int slot) {
  MutablePlan& plan = editor.plan;
  const Problem& problem = editor.problem;
  const int side = editor.random.sign();
  const Seconds cut = plan.times(slot).middle() - (side * editor.random.below(problem.cycle));
  const Seconds by = editor.minutes(editor.random.between(-problem.cycle, problem.cycle));
  for (const int own : plan.running()) {
    const Run run = editor.series_of(own);
    const auto is_beyond = [&](int cycles) {
      return side * (plan.times(own).middle() + (cycles * problem.cycle) - cut) >= 0;
    };
    int beyond = 0;
    for (int cycles = run.first; cycles <= run.last; ++cycles) beyond += is_beyond(cycles) ? 1 : 0;
    const bool splits = std::min(beyond, run.length() - beyond) >= problem.cycle_repeats;
    if (splits ? !is_beyond(0) : 2 * beyond < run.length()) continue;
    if (plan.room() == 0) return false;
    // A series that reaches much further into the night loses its outermost train.
    const bool is_outermost = (side < 0 ? run.first : run.last) == 0;
    const bool can_lose = is_outermost && (splits ? beyond : run.length()) > problem.cycle_repeats;
    if (can_lose && 2 * side * by > problem.cycle) {
      plan.remove(own);
    } else {
      editor.shift(own, by);
    }
  }
  return true;
}

// All the series that end at about the same time run on for one more cycle, or all that begin so
// begin one sooner. That moves the hour at which one pattern gives way to the next.
bool take_over_together(Editor& editor, int slot) {
  const MutablePlan& plan = editor.plan;
  const int side = editor.random.sign();
  const auto [from, until] = hours_of(editor, slot);
  const Seconds reach = editor.random.between(editor.problem.cycle, 2 * editor.problem.cycle);
  for (const int own : plan.running()) {
    const Seconds apart = std::abs(plan.times(own).middle() - (side < 0 ? from : until));
    if (apart < reach && editor.twin(own, side) < 0) run_on(editor, own, side, 1);
  }
  return true;
}

}  // namespace moves
}  // namespace trainplan
