#include "search/objective.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "search/parameters.hpp"

namespace trainplan {
namespace {

double mean_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / count_of(values);
}

}  // namespace

Objective Objective::of(Goal goal, const std::vector<double>& best,
                        const std::vector<double>& fixed) {
  require(!best.empty() && best.size() == fixed.size(), "bad objective");
  if (goal == Goal::kMean) return {};
  Objective objective{best, std::vector(best.size(), 1.0)};
  std::vector<double> totals(best.size());
  for (std::size_t day = 0; day < best.size(); ++day) {
    totals[day] = best[day] + fixed[day];
    if (goal == Goal::kWorst) objective.offsets[day] = -fixed[day];
  }
  if (goal == Goal::kRelative) {
    const double floor = (1e-9 * std::ranges::max(totals)) + 1e-300;  // A day may cost nothing.
    for (double& total : totals) total = std::max(total, floor);
    const double usual = mean_of(totals);
    for (std::size_t day = 0; day < best.size(); ++day) objective.scales[day] = usual / totals[day];
  }
  return objective;
}

Objective Objective::shared(const std::vector<double>& own, const std::vector<double>& total,
                            double share) const {
  require(offsets.size() <= std::min(own.size(), total.size()), "bad objective");
  Objective part = *this;
  for (std::size_t day = 0; day < offsets.size(); ++day) {
    part.offsets[day] = own[day] - (share * (total[day] - offsets[day]));
  }
  return part;
}

double Objective::value(const std::vector<double>& costs, double softness) const {
  if (offsets.empty()) return mean_of(costs);
  require(costs.size() == offsets.size() && costs.size() == scales.size(), "bad objective");
  const auto term = [&](std::size_t day) { return scales[day] * (costs[day] - offsets[day]); };
  double worst = -HUGE_VAL;
  for (std::size_t day = 0; day < costs.size(); ++day) worst = std::max(worst, term(day));
  if (softness <= 0) return worst;
  double sum = 0;
  double mean = 0;
  for (std::size_t day = 0; day < costs.size(); ++day) {
    sum += std::exp((term(day) - worst) / softness);
    mean += term(day) / count_of(costs);
  }
  return std::lerp(worst + (softness * std::log(sum)), mean, parameters::kSayOfAllDays);
}

}  // namespace trainplan
