// Draws a move, and makes its draft into a change that can be priced.
#pragma once

#include <vector>

#include "search/moves/catalogue.hpp"
#include "search/zone.hpp"

namespace trainplan {

class Proposer {
 public:
  Proposer(Solution& solution, const Zone& zone, const std::vector<Plan>& parents, Random& random);

  // Drafts and schedules a random change. Gives its kind, or -1 if the draw led to none.
  int propose();
  // Whether the added trains were held where needed, so that no rule asks them to wait.
  [[nodiscard]] bool repaired() const { return repaired_; }

 private:
  int pick_train();
  bool finish();
  bool repair(int slot);

  Editor editor_;
  MutablePlan& plan_;
  const Zone& zone_;
  std::vector<int> kinds_;  // each as often as its weight
  bool repaired_ = false;
};

}  // namespace trainplan
