#include "search/moves/proposer.hpp"

#include <algorithm>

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
  if (kMoves[kind].draft(editor_, slot) && finish()) return kind;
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

bool Proposer::finish() {
  using namespace parameters;
  const auto& added = plan_.added();
  const auto& removed = plan_.removed();
  const auto in_zone = [&](int slot) { return zone_.holds(plan_, slot); };
  if (!std::ranges::all_of(removed, in_zone)) return false;
  repaired_ = editor_.solution.rules.ask_for_waits() && count_of(added) <= kMostRepairedTrains &&
              editor_.random.below(kRepairedOutOf) < kRepaired;
  for (const int slot : added) {
    if (!(repaired_ ? repair(slot) : plan_.schedule_draft(editor_.problem, slot))) return false;
    if (!in_zone(slot)) return false;
  }
  return !std::ranges::is_permutation(
      added, removed, [&](int a, int b) { return plan_.train(a) == plan_.train(b); });
}

// Holds the train at its stops just as long as the rules ask, and no longer.
bool Proposer::repair(int slot) {
  Train& train = plan_.draft(slot);
  for (Seconds& hold : train.hold) hold = std::min(hold, 0);
  if (!plan_.schedule_draft(editor_.problem, slot)) return false;
  int waits = 0;
  for (int position = 0; position < train.last();) {
    const Seconds wait = editor_.solution.rules.wait_needed(slot, position);
    if (wait == 0) {
      ++position;
      continue;
    }
    if (++waits > parameters::kMostWaits) return false;
    while (!train.stops_at(position)) --position;
    if (position == 0) {
      train.departure += next_minute(wait);
    } else {
      train.hold[position] += wait;
    }
    if (!plan_.schedule_draft(editor_.problem, slot)) return false;
  }
  return true;
}

}  // namespace trainplan
