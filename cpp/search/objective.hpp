// One number for a plan's costs on several days.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace trainplan {

// The largest of `scale × (cost − offset)` over the days, or without offsets the mean cost.
struct Objective {
  std::vector<double> offsets;
  std::vector<double> scales;

  // A positive `softness` rounds the maximum off, so that days within about that much of the
  // worst count too, and gives every day a small say. The bare maximum would let the search ruin
  // the other days unnoticed.
  [[nodiscard]] double value(const std::vector<double>& costs, double softness) const {
    double sum = 0;
    if (offsets.empty()) {
      for (const double cost : costs) sum += cost;
      return sum / static_cast<double>(costs.size());
    }
    double worst = -HUGE_VAL;
    for (std::size_t day = 0; day < costs.size(); ++day) worst = std::max(worst, term(costs, day));
    if (softness <= 0) return worst;
    double mean = 0;
    for (std::size_t day = 0; day < costs.size(); ++day) {
      sum += std::exp((term(costs, day) - worst) / softness);
      mean += term(costs, day) / static_cast<double>(costs.size());
    }
    return std::lerp(worst + (softness * std::log(sum)), mean, kForAllDays);
  }

 private:
  static constexpr double kForAllDays = 0.15;

  [[nodiscard]] double term(const std::vector<double>& costs, std::size_t day) const {
    return scales[day] * (costs[day] - offsets[day]);
  }
};

}  // namespace trainplan
