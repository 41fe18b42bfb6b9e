#include "search/moves/proposer.hpp"

#include <algorithm>

#include "search/moves/round_trips.hpp"
#include "search/moves/series.hpp"

namespace trainplan {

Proposer::Proposer(Solution& solution, const Zone& zone, const std::vector<Plan>& parents,
                   Random& random)
    : editor_(solution, parents, random), plan_(solution.plan), zone_(zone) {
  for (int kind = 0; kind < kMoveKinds; ++kind) {
    if (kMoves[kind].applies == nullptr || kMoves[kind].applies(editor_)) {
      kinds_.insert(kinds_.end(), kMoves[kind].weight, kind);
    }
  }
}

int Proposer::propose() {
  const int slot = pick_train();
  const int kind = slot < 0 ? kAddMove : editor_.random.pick(kinds_);
  if (kMoves[kind].draft(editor_, slot) && finish(kMoves[kind], slot)) return kind;
  plan_.discard();
  return -1;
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
