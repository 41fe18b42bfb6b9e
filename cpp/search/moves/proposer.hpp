// Draws a move, and makes its draft into a change that can be priced.
#pragma once

#include <vector>

#include "search/moves/catalogue.hpp"
#include "search/moves/repair.hpp"
#include "search/zone.hpp"

namespace trainplan {

class Proposer {
 public:
  Proposer(Solution& solution, const Zone& zone, const std::vector<Plan>& parents, Random& random);

  // Drafts and schedules a random change. Gives its kind, or -1 if the draw led to none.
  int propose();
  // Whether the added trains were held where needed, so that no rule asks them to wait.
  [[nodiscard]] bool repaired() const { return repaired_; }
  // How many cycles of a series the change covers; one without a cycle.
  [[nodiscard]] int repeats() const { return repeats_; }
  // While passengers lack seats the tracks may be full, and then other trains must make room.
  void set_short_of_seats(bool is_short) { short_of_seats_ = is_short; }

 private:
  int pick_train();
  bool finish(const MoveKind& kind, int slot);
  Repair any_repair(const MoveKind& kind);

  Editor editor_;
  MutablePlan& plan_;
  const Zone& zone_;
  std::vector<int> kinds_;  // each as often as its weight
  bool repaired_ = false;
  int repeats_ = 1;
  bool short_of_seats_ = false;
};

}  // namespace trainplan
