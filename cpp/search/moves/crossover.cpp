// The move that takes some hours from another plan. Separate searches each get some hours right,
// and this gathers them.
#include <algorithm>
#include <cstdlib>

#include "search/moves/catalogue.hpp"

namespace trainplan::moves {

// Replaces the trains that enter one track during some hours by those of a parent.
bool crossover(Editor& editor, int slot) {
  using parameters::kMostCrossoverTrains;
  MutablePlan& plan = editor.plan;
  Random& random = editor.random;
  const Parent& parent = editor.parents[random.below(count_of(editor.parents))];
  const int position = editor.any_track(slot);
  const int track = plan.way(slot).tracks[position];
  const auto& own = editor.solution.passages.on(track);
  const int middle =
      editor.solution.passages.first_from(track, plan.times(slot).departure[position]);
  const int longest = random.coin() ? kMostCrossoverTrains : kMostCrossoverTrains / 2;
  const int length = random.between(1, longest);
  const int before = random.below(length);
  const int first = std::max(middle - before, 0);
  const int end = std::min(middle - before + length, count_of(own));
  const auto cut = [&](int at) {
    if (at == 0 || at == count_of(own)) return at == 0 ? 0 : kNever;
    return own[at - 1].enter + 1 + random.below(own[at].enter - own[at - 1].enter);
  };
  const Seconds from = cut(first);
  const Seconds until = cut(end);
  std::vector<int> taken;
  for (const Parent::Entry& entry : parent.on[track]) {
    if (from <= entry.enter && entry.enter < until) taken.push_back(entry.train);
  }
  if (std::abs(count_of(taken) - (end - first)) > parameters::kMostCrossoverDifference)
    return false;
  for (int at = first; at < end; ++at) {
    const auto same = std::ranges::find_if(
        taken, [&](int train) { return parent.trains[train] == plan.train(own[at].slot); });
    if (same == taken.end()) {
      plan.remove(own[at].slot);
    } else {
      taken.erase(same);
    }
  }
  for (const int train : taken) plan.add() = parent.trains[train];
  return true;
}

}  // namespace trainplan::moves
