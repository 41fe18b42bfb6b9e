// How often each kind of move is drawn.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "search/moves/catalogue.hpp"

namespace trainplan {

// What pays differs from case to case: stops on a fast line, timing on a single track. So each
// kind's weight follows how far its accepted moves have changed the cost, for the work that all its
// moves took. Work is counted in trains and not in time, so that a seed still gives one plan.
class Mix {
 public:
  // Fading sums, by kind.
  struct Memory {
    std::array<double, kMoveKinds> work{}, reward{};
  };

  Mix(const Editor& editor, const Memory& memory);
  [[nodiscard]] const Memory& memory() const { return sums_; }

  // With `finely`, only a kind that adjusts stops and times.
  int draw(Random& random, bool finely);
  // For one stage of pricing the plan's change, which takes `each` for every train in it.
  void charge(int kind, const MutablePlan& plan, double each) {
    sums_.work[kind] += each * (count_of(plan.added()) + count_of(plan.removed()));
  }
  // For an accepted move that changed the cost by so many temperatures, either way.
  void reward(int kind, double change);

 private:
  void reweigh();

  Memory sums_;
  // Under a cycle it does not. The ends of series come and go so often that they would crowd out
  // the rarer moves on whole series, which matter more.
  bool adapts_;
  std::array<int, kMoveKinds> usual_{};  // the weights of those that apply
  std::vector<int> kinds_, fine_kinds_;  // each as often as its weight
  std::int64_t draws_ = 0;
};

}  // namespace trainplan
