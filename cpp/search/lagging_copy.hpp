#pragma once

#include <utility>
#include <vector>

#include "model/mutable_plan.hpp"

namespace trainplan {

// A copy of an earlier plan that catches up by copying only the trains changed since.
class LaggingCopy {
 public:
  void note(const std::vector<int>& slots, bool running) {
    for (const int slot : slots) {
      if (slot >= count_of(entries_)) entries_.resize(slot + 1);
      if (!std::exchange(entries_[slot].stale, true)) stale_.push_back(slot);
      entries_[slot].running = running;
    }
  }

  void catch_up(const MutablePlan& plan) {
    for (const int slot : stale_) {
      Entry& entry = entries_[slot];
      entry.stale = false;
      entry.kept = entry.running;
      if (entry.kept) entry.train = plan.train(slot);
    }
    stale_.clear();
  }

  [[nodiscard]] Plan trains() const {
    Plan plan;
    for (const Entry& entry : entries_) {
      if (entry.kept) plan.push_back(entry.train);
    }
    return plan;
  }

 private:
  struct Entry {
    Train train;
    bool kept = false, running = false, stale = false;
  };
  std::vector<Entry> entries_;
  std::vector<int> stale_;
};

}  // namespace trainplan
