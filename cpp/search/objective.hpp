// One number for a plan's costs on several days. Both methods and the Python layer use this one.
#pragma once

#include <cstdint>
#include <vector>

namespace trainplan {

enum class Goal : std::uint8_t { kRegret, kRelative, kMean, kWorst };

// The largest of `scale × (cost − offset)` over the days, or without offsets the mean cost.
// It is in money for every goal, so that one cooling schedule serves them all.
struct Objective {
  std::vector<double> offsets;
  std::vector<double> scales;

  // `best` is each day's least known cost, and `fixed` what its total cost has on top of that.
  static Objective of(Goal goal, const std::vector<double>& best, const std::vector<double>& fixed);

  // The objective for one of several searches that work at once, whose plan costs `own` out of
  // `total`. Each takes on `share` of every day's distance from its offset. They then all lean
  // towards the same days, and together do not overshoot.
  [[nodiscard]] Objective shared(const std::vector<double>& own, const std::vector<double>& total,
                                 double share) const;

  // A positive `softness` rounds the maximum off, so that days within about that much of the
  // worst count too, and gives every day a small say. The bare maximum would let the search ruin
  // the other days unnoticed.
  [[nodiscard]] double value(const std::vector<double>& costs, double softness = 0) const;
};

}  // namespace trainplan
