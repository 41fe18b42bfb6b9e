// The move that serves a pair where it waits too long for a train.
#include <algorithm>

#include "rules/gap.hpp"
#include "search/moves/catalogue.hpp"

namespace trainplan::moves {
namespace {

// When a train would shorten, or close, one of the pair's overlong gaps.
Seconds time_in_gap(Editor& editor, const GapRule& rule, int number) {
  const Pair& pair = editor.problem.pairs[number];
  const auto& rides = editor.solution.rides.of(number);
  int at = editor.random.below(count_of(rides) - 1);
  while (rule.gap(pair, rides[at].departure, rides[at + 1].departure) == 0) {
    at = (at + 1) % (count_of(rides) - 1);
  }
  const Seconds from = std::max(rides[at].departure, pair.opens);
  const Seconds until = std::max(std::min(rides[at + 1].departure, pair.closes), from);
  const Seconds limit = std::min(editor.problem.gap_after(from), until - from);
  return editor.random.between(std::min(until - limit, from + limit), from + limit);
}

// A train that enters `track` just before or after `time`, or -1.
int train_near(Editor& editor, int track, Seconds time) {
  const auto& passing = editor.solution.passages.on(track);
  const int near = editor.solution.passages.first_from(track, time) - editor.random.below(2);
  if (near < 0 || near == count_of(passing)) return -1;
  return editor.plan.is_fixed(passing[near].slot) ? -1 : passing[near].slot;
}

}  // namespace

// Adds stops to a train that passes, or adds a train.
bool fill_gap(Editor& editor, int /*slot*/) {
  const Problem& problem = editor.problem;
  Random& random = editor.random;
  if (editor.solution.rules.total(RuleKind::kService).faults == 0) return false;
  const GapRule& rule = *editor.solution.rules.find<GapRule>();
  int number = random.below(count_of(problem.pairs));
  while (rule.faults(number) == 0) number = (number + 1) % count_of(problem.pairs);
  const Pair& pair = problem.pairs[number];
  const Seconds time = time_in_gap(editor, rule, number);
  const bool new_train = random.one_in(parameters::kNewTrainForGapOdds);
  for (int draws = 0; draws < parameters::kDrawsToFillAGap; ++draws) {
    int service = random.below(count_of(problem.services));
    int board = position_of(problem.services[service], pair.origin);
    if (board < 0 || board == count_of(problem.services[service].tracks)) continue;
    const int slot = train_near(editor, problem.services[service].tracks[board], time);
    if (!new_train && slot < 0) return false;
    if (!new_train) service = editor.plan.train(slot).service;
    board = position_of(problem.services[service], pair.origin);
    const int alight = position_of(problem.services[service], pair.destination);
    if (alight <= board) continue;
    Train& train = new_train ? editor.plan.add() : editor.plan.replace(slot);
    if (new_train) {
      train.service = service;
      train.type = editor.any_type();
      train.hold.assign(problem.services[service].stations.size(), random.coin() ? 0 : kPass);
    }
    editor.set_stop(train, board, true);
    editor.set_stop(train, alight, true);
    if (new_train || random.coin()) {
      const Seconds departure = editor.minutes(time - time_to_leave(problem, train, board));
      train.departure = std::max(departure, problem.first_minute());
    }
    return true;
  }
  return false;
}

}  // namespace trainplan::moves
