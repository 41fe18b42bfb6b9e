#include "search/moves/mix.hpp"

#include <algorithm>
#include <cmath>

namespace trainplan {

Mix::Mix(const Editor& editor, const Memory& memory)
    : sums_(memory), adapts_(editor.problem.cycle == 0) {
  for (int kind = 0; kind < kMoveKinds; ++kind) {
    const MoveKind& own = kMoves[kind];
    usual_[kind] = own.applies == nullptr || own.applies(editor) ? own.weight : 0;
  }
  reweigh();
}

int Mix::draw(Random& random, bool finely) {
  if (++draws_ % parameters::kDrawsBetweenWeighings == 0) reweigh();
  const int kind = random.pick(finely ? fine_kinds_ : kinds_);
  sums_.work[kind] += parameters::kWorkOfADraw;
  return kind;
}

void Mix::reward(int kind, double change) {
  sums_.reward[kind] += std::min(std::abs(change), parameters::kMostReward);
}

void Mix::reweigh() {
  using namespace parameters;
  double work = 1;
  double reward = 1;
  for (int kind = 0; kind < kMoveKinds; ++kind) {
    work += sums_.work[kind] *= kMemoryOfMix;
    reward += sums_.reward[kind] *= kMemoryOfMix;
  }
  kinds_.clear();
  fine_kinds_.clear();
  for (int kind = 0; kind < kMoveKinds; ++kind) {
    const double expected = sums_.work[kind] * reward / work;
    const double merit = (sums_.reward[kind] + kMostReward) / (expected + kMostReward);
    const double factor = adapts_ ? std::clamp(merit, kLeastMerit, kMostMerit) : 1;
    const auto count = static_cast<int>(std::ceil(usual_[kind] * factor * kStepsOfAWeight));
    kinds_.insert(kinds_.end(), count, kind);
    if ((kMoves[kind].traits & kFine) != 0) fine_kinds_.insert(fine_kinds_.end(), count, kind);
  }
}

}  // namespace trainplan
