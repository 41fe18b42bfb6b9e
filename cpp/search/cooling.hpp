// The cooling law.
#pragma once

#include <cmath>

namespace trainplan {

// All three are in money.
struct CoolingPoint {
  double temperature = 1;
  double penalty = 1;   // for one breach of a rule
  double softness = 0;  // see Objective
};

// A task covers the stretch from `begin` to `end` of the way from `first` to `last`.
struct Cooling {
  CoolingPoint first, last;
  double begin = 0;
  double end = 1;

  // The temperature's root falls in a straight line. A geometric law would spend half of the time
  // on a plan that is already frozen.
  [[nodiscard]] CoolingPoint at(double share_of_task) const {
    const double progress = std::lerp(begin, end, share_of_task);
    const double root =
        std::lerp(std::sqrt(first.temperature), std::sqrt(last.temperature), progress);
    return {.temperature = root * root,
            .penalty = first.penalty * std::pow(last.penalty / first.penalty, progress),
            .softness = std::lerp(first.softness, last.softness, progress)};
  }
};

}  // namespace trainplan
