// A pair's direct trains leave no further apart than the limit (equation 12).
// This rule has a header, since the move that fills gaps asks it where they are.
#pragma once

#include <utility>
#include <vector>

#include "rules/rule.hpp"

namespace trainplan {

class GapRule final : public Rule {
 public:
  explicit GapRule(const Timetable& timetable);

  Price price(bool repaired) override;
  void commit() override;
  void discard() override { pending_.clear(); }
  [[nodiscard]] Faults curable() const override;

  [[nodiscard]] Faults faults(int pair) const { return by_pair_[pair]; }
  // What the gap between two successive departures adds to the faults.
  [[nodiscard]] Faults gap(const Pair& pair, Seconds before, Seconds after) const;

 private:
  [[nodiscard]] Faults gaps(const Pair& pair, Seconds before, const Ride* rides, int count,
                            Seconds after) const;

  Seconds shortest_limit_;
  std::vector<Faults> by_pair_;
  std::vector<std::pair<int, Faults>> pending_;  // what the change under trial adds to a pair
};

}  // namespace trainplan
