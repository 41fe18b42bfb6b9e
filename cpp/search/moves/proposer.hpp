// Draws a move, and makes its draft into a change that can be priced.
#pragma once

#include <vector>

#include "search/excursion.hpp"
#include "search/moves/mix.hpp"
#include "search/moves/repair.hpp"
#include "search/zone.hpp"

namespace trainplan {

class Proposer {
 public:
  Proposer(Solution& solution, const Zone& zone, const std::vector<int>& days,
           const std::vector<ParentPlan>& parents, const Mix::Memory& memory, Random& random);

  // Drafts and schedules a random change. Gives its kind, or -1 if the draw led to none.
  int propose(const Focus& focus);
  // Whether the added trains were held where needed, so that no rule asks them to wait.
  [[nodiscard]] bool repaired() const { return repaired_; }
  // How many cycles of a series the change covers; one without a cycle.
  [[nodiscard]] int repeats() const { return repeats_; }
  // While passengers lack seats the tracks may be full, and then other trains must make room.
  void set_short_of_seats(bool is_short) { short_of_seats_ = is_short; }
  Mix& mix() { return mix_; }

 private:
  int pick_train();
  int pick_near(const Focus& focus);
  bool finish(const MoveKind& kind, int slot);
  Repair any_repair(const MoveKind& kind);

  Editor editor_;
  MutablePlan& plan_;
  const Zone& zone_;
  Mix mix_;
  bool repaired_ = false;
  int repeats_ = 1;
  bool short_of_seats_ = false;
};

}  // namespace trainplan
