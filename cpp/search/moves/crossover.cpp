// The moves that take some trains from another plan. Separate searches each get some hours or some
// lines right, and these gather them.
#include <algorithm>
#include <cstdlib>

#include "search/moves/catalogue.hpp"

namespace trainplan::moves {
namespace {

// Replaces the trains in `slots` by the parent's trains of those numbers.
bool exchange(Editor& editor, const std::vector<int>& slots, const Parent& parent,
              std::vector<int> taken) {
  MutablePlan& plan = editor.plan;
  for (const int slot : slots) {
    const auto same = std::ranges::find_if(
        taken, [&](int train) { return parent.trains[train] == plan.train(slot); });
    if (same == taken.end()) {
      plan.remove(slot);
    } else {
      taken.erase(same);
    }
  }
  if (count_of(taken) > plan.room()) return false;
  for (const int train : taken) plan.add() = parent.trains[train];
  return true;
}

// Lists the trains that enter the track between those times, in the plan and in the parent.
void list_entering(const Editor& editor, const Parent& parent, int track, Seconds from,
                   Seconds until, std::vector<int>& slots, std::vector<int>& taken) {
  const auto& own = editor.solution.passages.on(track);
  for (int at = editor.solution.passages.first_from(track, from);
       at < count_of(own) && own[at].enter < until; ++at) {
    if (!editor.plan.is_fixed(own[at].slot)) slots.push_back(own[at].slot);
  }
  for (const Parent::Entry& entry : parent.on[track]) {
    if (from <= entry.enter && entry.enter < until) taken.push_back(entry.train);
  }
}

}  // namespace

// Replaces the trains that enter one track during some hours.
bool crossover(Editor& editor, int slot) {
  using parameters::kMostCrossoverTrains;
  const MutablePlan& plan = editor.plan;
  Random& random = editor.random;
  const Parent& parent = *editor.any_parent();
  const int position = editor.any_track(slot);
  const int track = plan.way(slot).tracks[position];
  const auto& own = editor.solution.passages.on(track);
  const int middle =
      editor.solution.passages.first_from(track, plan.times(slot).departure[position]);
  const int longest = random.coin() ? kMostCrossoverTrains : kMostCrossoverTrains / 2;
  const int length = random.between(1, longest);
  const int before = random.below(length);
  const auto cut = [&](int at) {
    if (at <= 0 || at >= count_of(own)) return at <= 0 ? 0 : kNever;
    return own[at - 1].enter + 1 + random.below(own[at].enter - own[at - 1].enter);
  };
  const Seconds from = cut(middle - before);
  const Seconds until = cut(middle - before + length);
  std::vector<int> slots, taken;
  list_entering(editor, parent, track, from, until, slots, taken);
  return std::abs(count_of(taken) - count_of(slots)) <= parameters::kMostCrossoverDifference &&
         exchange(editor, slots, parent, std::move(taken));
}

// Replaces all trains that are halfway along during some hours, which keeps the crossings,
// connections and round trips among them.
bool crossover_hours(Editor& editor, int slot) {
  const MutablePlan& plan = editor.plan;
  const Parent& parent = *editor.any_parent();
  const auto [from, until] = editor.any_hours(slot);
  std::vector<int> slots, taken;
  for (const int own : plan.running()) {
    const Seconds middle = plan.times(own).middle();
    if (from <= middle && middle < until) slots.push_back(own);
  }
  for (int train = 0; train < count_of(parent.trains); ++train) {
    if (from <= parent.middles[train] && parent.middles[train] < until) taken.push_back(train);
  }
  return std::abs(count_of(taken) - count_of(slots)) <= parameters::kMostCrossoverDifference &&
         count_of(slots) <= plan.room() && exchange(editor, slots, parent, std::move(taken));
}

// Replaces all the series on one track, and perhaps those that run back over it.
bool crossover_series(Editor& editor, int slot) {
  const Problem& problem = editor.problem;
  const Parent& parent = *editor.any_parent();
  const int position = editor.any_track(slot);
  std::vector<int> slots, taken;
  list_entering(editor, parent, editor.plan.way(slot).tracks[position], 0, kNever, slots, taken);
  const int back = problem.reverse[editor.plan.train(slot).service];
  if (back >= 0 && editor.random.coin()) {
    const auto& tracks = problem.services[back].tracks;
    list_entering(editor, parent, tracks[tracks.size() - 1 - position], 0, kNever, slots, taken);
  }
  return exchange(editor, slots, parent, std::move(taken));
}

}  // namespace trainplan::moves
