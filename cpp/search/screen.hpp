// Decides which moves are worth seating passengers for.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "search/moves.hpp"

namespace trainplan {

// The estimate ignores full trains, and how much that matters depends on the case. So the screen
// counts how often each kind of move was accepted at each distance between estimate and threshold,
// and lets the unpromising ones through only now and then, which keeps the counts current.
class Screen {
 public:
  static constexpr int kSteps = 24;
  static constexpr int kSize = 2 * ((Moves::kKinds * kSteps) + 1);

  // `memory` is what `memory()` gave at the end of an earlier search, or empty.
  explicit Screen(std::vector<double> memory) : counts_(std::move(memory)) {
    counts_.resize(kSize);
  }
  [[nodiscard]] const std::vector<double>& memory() const { return counts_; }

  // `excess` is the estimate less the threshold, in temperatures.
  bool admits(int kind, double excess, Random& random) {
    const int size = std::clamp(std::ilogb(1 + (excess * excess)), 0, kSteps);
    const int step = excess < 0 ? std::max(5 - (size / 2), 0) : std::min(6 + size, kSteps - 1);
    cell_ = 2 * (1 + (kind * kSteps) + step);
    const double usual = (counts_[1] + 1) / (counts_[0] + 2);
    const double own = (counts_[cell_ + 1] + kBenefitOfDoubt) / (counts_[cell_] + 1);
    const double ratio = own / (usual * kWorthwhile);
    return ratio >= 1 || random.share() < (ratio * ratio) + kAnyway;
  }

  void learn(bool accepted) {
    for (const int cell : {0, cell_}) {
      const double kept = cell == 0 ? 0.9999 : 0.999;
      counts_[cell] = (counts_[cell] * kept) + 1;
      counts_[cell + 1] = (counts_[cell + 1] * kept) + (accepted ? 1 : 0);
    }
  }

 private:
  static constexpr double kBenefitOfDoubt = 0.5;  // acceptances granted to every cell
  static constexpr double kWorthwhile = 0.35;     // of the usual rate of acceptance
  static constexpr double kAnyway = 0.005;

  std::vector<double> counts_;  // tried and accepted: for all moves, then by kind and step
  int cell_ = 0;
};

}  // namespace trainplan
