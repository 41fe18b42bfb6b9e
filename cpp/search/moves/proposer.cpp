#include "search/moves/proposer.hpp"

#include <algorithm>

#include "search/moves/round_trips.hpp"
#include "search/moves/series.hpp"

namespace trainplan {

Proposer::Proposer(Solution& solution, const Zone& zone, const std::vector<int>& days,
                   const std::vector<ParentPlan>& parents, const Mix::Memory& memory,
                   Random& random)
    : editor_(solution, days, parents, random),
      plan_(solution.plan),
      zone_(zone),
      mix_(editor_, memory) {}

int Proposer::propose(const Focus& focus) {
  const bool is_focused = focus.track >= 0;
  const int slot = is_focused ? pick_near(focus) : pick_train();
  if (is_focused && slot < 0) return -1;
  const int kind = slot < 0 ? kAddMove : mix_.draw(editor_.random, is_focused);
  const bool is_drafted = kMoves[kind].draft(editor_, slot) && finish(kMoves[kind], slot);
  mix_.charge(kind, plan_, parameters::kWorkOfDrafting);
  if (is_drafted) return kind;
  plan_.discard();
  return -1;
}

// Gives one of the trains around the focus, or -1.
int Proposer::pick_near(const Focus& focus) {
  using parameters::kFocusTrains;
  const Passages& passages = editor_.solution.passages;
  const int at = passages.first_from(focus.track, focus.time) +
                 editor_.random.between(-kFocusTrains, kFocusTrains);
  if (at < 0 || at >= count_of(passages.on(focus.track))) return -1;
  const int slot = passages.on(focus.track)[at].slot;
  return plan_.is_fixed(slot) ? -1 : slot;
}

// Gives a train in the zone, or -1.
int Proposer::pick_train() {
  using namespace parameters;
  int slot = -1;
  for (int draws = 0; draws < kDrawsForATrain && !plan_.running().empty(); ++draws) {
    const int drawn = editor_.random.pick(plan_.running());
    if (!zone_.holds(plan_, drawn)) continue;
    slot = drawn;
    const int stop = editor_.random.below(count_of(plan_.times(slot).stops));
    if (kUsualStopsOutOf * stop < kUsualStops * count_of(plan_.train(slot).hold)) break;
  }
  return slot;
}

bool Proposer::finish(const MoveKind& kind, int slot) {
  const Problem& problem = editor_.problem;
  const bool is_repeated = problem.cycle > 0 && (kind.traits & kWholeSeries) == 0;
  const bool is_whole = problem.cycle > 0 && !is_repeated;
  Balance balance = Balance::kKept;
  if (problem.has_balance && (kind.traits & kOneWay) == 0 && !plan_.is_void() &&
      !editor_.random.one_in(parameters::kOneWayOdds)) {
    balance = close_round_trips(editor_, is_whole);
  }
  if (balance == Balance::kLost || plan_.is_void()) return false;

  const Repair repair = is_whole ? Repair{} : any_repair(kind);
  if (!repair.apply(editor_)) return false;
  repeats_ = is_repeated ? repeat_change(editor_, slot, balance == Balance::kRestored) : 1;
  repaired_ = repair.waits && !is_repeated;

  const auto in_zone = [&](int own) { return zone_.holds(plan_, own); };
  const auto are_equal = [&](int a, int b) { return plan_.train(a) == plan_.train(b); };
  return repeats_ > 0 && !plan_.is_void() && std::ranges::all_of(plan_.removed(), in_zone) &&
         std::ranges::all_of(plan_.added(), in_zone) &&
         !std::ranges::is_permutation(plan_.added(), plan_.removed(), are_equal);
}

Repair Proposer::any_repair(const MoveKind& kind) {
  using namespace parameters;
  const Problem& problem = editor_.problem;
  Random& random = editor_.random;
  Repair repair;
  if (problem.has_single_track) {
    repair.waits = !random.one_in(kUnrepairedOnSingleTrackOdds);
  } else if (editor_.solution.rules.ask_for_waits()) {
    repair.waits =
        count_of(plan_.added()) <= kMostRepairedTrains && random.below(kRepairedOutOf) < kRepaired;
  }
  repair.keeps_holds = problem.changing.any() && ((kind.traits & kSetsHolds) != 0 || random.coin());
  repair.knock_on =
      repair.waits && (problem.has_single_track || short_of_seats_) && random.one_in(kKnockOnOdds);
  repair.turnarounds = problem.has_balance && random.one_in(kKeepTurnaroundsOdds);
  return repair;
}

}  // namespace trainplan
