// A bold move on probation.
//
// Adding or removing a train seldom pays until its neighbours have adapted their stops and times.
// So such a move may be made on credit. The next moves are drawn around it, and unless they pay the
// debt off, all of them are undone.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "model/mutable_plan.hpp"
#include "search/parameters.hpp"

namespace trainplan {

// Where moves are drawn: among the trains that enter a track around some time.
struct Focus {
  int track = -1;  // If it is negative, moves are drawn anywhere.
  Seconds time = 0;
};

class Excursion {
 public:
  [[nodiscard]] bool is_on() const { return focus_.track >= 0; }
  [[nodiscard]] const Focus& focus() const { return focus_; }
  [[nodiscard]] bool may_begin() const {
    return !is_on() && static_cast<double>(steps_away_) <
                           parameters::kExcursionShare * static_cast<double>(all_steps_);
  }

  // Counts one step of the search, and gives whether an excursion is now at its end.
  bool is_over_after_step(double temperature) {
    using namespace parameters;
    ++all_steps_;
    if (!is_on()) return false;
    ++steps_away_;
    const double share = static_cast<double>(++steps_) / kExcursionSteps;
    const double due =
        (first_debt_ * (kLeewayOfDebt - share)) + (kLeewayTemperatures * temperature);
    return share >= 1 || count_of(before_) > kMostExcursionTrains ||
           (share > kShareOfGrace && debt_ > due);
  }

  // Call this while the plan still shows the bold move, and then `note` that move as free.
  void begin(const MutablePlan& plan, double debt) {
    const int slot = plan.added().empty() ? plan.removed().front() : plan.added().back();
    const auto& tracks = plan.way(slot).tracks;
    focus_ = {tracks[tracks.size() / 2], plan.times(slot).departure[tracks.size() / 2]};
    debt_ = first_debt_ = debt;
    steps_ = 0;
    before_.clear();
    since_.clear();
  }

  // Takes in an accepted move and what it costs, before the plan commits it.
  void note(const MutablePlan& plan, double cost) {
    debt_ += cost;
    for (const int slot : plan.removed()) {
      if (std::erase(since_, slot) == 0) before_.push_back(plan.train(slot));
    }
    since_.insert(since_.end(), plan.added().begin(), plan.added().end());
  }

  // If it ends in debt, this drafts the change back to the plan as it was, and gives true.
  bool end(MutablePlan& plan) {
    focus_ = {};
    if (debt_ <= 0 || count_of(before_) > plan.room()) return false;
    for (const int slot : since_) plan.remove(slot);
    for (const Train& train : before_) plan.add() = train;
    return true;
  }

 private:
  Focus focus_;
  double debt_ = 0, first_debt_ = 0;
  int steps_ = 0;
  std::int64_t steps_away_ = 0, all_steps_ = 0;  // of all excursions, and of the whole search
  Plan before_;                                  // the trains that have gone since it began
  std::vector<int> since_;                       // and the slots of those that have come
};

}  // namespace trainplan
