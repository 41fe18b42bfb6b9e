// Decides which moves are worth pricing further.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "search/moves/catalogue.hpp"
#include "search/parameters.hpp"

namespace trainplan {

// The estimate ignores full trains, and how much that matters depends on the case. So the screen
// counts how often each kind of move was accepted at each distance between estimate and threshold,
// and lets the unpromising ones through only now and then, which keeps the counts current.
class Screen {
 public:
  static constexpr int kSteps = 24;
  static constexpr int kStepsBelow = 6;
  static constexpr int kSize = 2 * ((2 * kMoveKinds * kSteps) + 1);
  // A move is screened on the busy pairs alone, and then on all.
  enum Stage : std::uint8_t { kBusyPairs, kAllPairs };

  // Tried and accepted: for all moves, and then by stage, kind and step.
  using Memory = std::array<double, kSize>;

  explicit Screen(const Memory& memory) : counts_(memory) {}
  [[nodiscard]] const Memory& memory() const { return counts_; }

  // `excess` is the estimate less the threshold, in temperatures.
  bool admits(Stage stage, int kind, double excess, Random& random) {
    const auto squared = static_cast<std::uint32_t>(std::min(1 + (excess * excess), 1e9));
    const int size = static_cast<int>(std::bit_width(squared)) - 1;
    // The steps widen with the distance, and those below the threshold are twice as wide.
    const int step = excess < 0 ? std::max(kStepsBelow - 1 - (size / 2), 0)
                                : std::min(kStepsBelow + size, kSteps - 1);
    const int cell = cells_[stage] = 2 * (1 + (((stage * kMoveKinds) + kind) * kSteps) + step);
    const double ratio =
        (counts_[cell + 1] + parameters::kBenefitOfDoubt) * (counts_[0] + 2) /
        ((counts_[cell] + 1) * (counts_[1] + 1) * parameters::kWorthwhileRate[stage]);
    // One draw for both stages, so that a move let through by chance is followed to the end.
    if (stage == kBusyPairs) luck_ = random.share();
    if (luck_ < (ratio * ratio) + parameters::kScreenedInAnyway) return true;
    if (stage == kAllPairs) count(cells_[kBusyPairs], parameters::kMemoryOfOneCell, false);
    return false;
  }

  // For a move that passed both stages.
  void learn(bool accepted) {
    count(0, parameters::kMemoryOfAllMoves, accepted);
    for (const int cell : cells_) count(cell, parameters::kMemoryOfOneCell, accepted);
  }

 private:
  void count(int cell, double kept, bool accepted) {
    counts_[cell] = (counts_[cell] * kept) + 1;
    counts_[cell + 1] = (counts_[cell + 1] * kept) + (accepted ? 1 : 0);
  }

  Memory counts_;
  std::array<int, 2> cells_{};
  double luck_ = 0;
};

}  // namespace trainplan
