// The trains of a plan, each in a numbered slot, and one change to them that is under trial.
#pragma once

#include <cstdint>
#include <vector>

#include "model/train.hpp"

namespace trainplan {

// A changed train is the old one removed and a new one added in another slot, so both can be read
// until the change is committed or discarded.
class MutablePlan {
 public:
  static constexpr int kMostAdded = 24;  // in one change

  MutablePlan() { make_room(); }

  [[nodiscard]] int slots() const { return count_of(trains_); }
  [[nodiscard]] const std::vector<int>& running() const { return running_; }
  [[nodiscard]] const Train& train(int slot) const { return trains_[slot]; }
  [[nodiscard]] const Times& times(int slot) const { return times_[slot]; }
  [[nodiscard]] const Service& way(int slot) const { return *times_[slot].way; }
  [[nodiscard]] Plan trains() const;

  // References stay valid until the change ends.
  Train& add();
  Train& replace(int slot);
  void remove(int slot);
  [[nodiscard]] const std::vector<int>& added() const { return added_; }
  [[nodiscard]] const std::vector<int>& removed() const { return removed_; }
  [[nodiscard]] bool is_removed(int slot) const { return leaving_[slot] != 0; }
  Train& draft(int slot) { return trains_[slot]; }
  bool schedule_draft(const Problem& problem, int slot) {
    return schedule(problem, trains_[slot], times_[slot]);
  }
  [[nodiscard]] double cost_change() const;

  void commit();
  void discard();

 private:
  void make_room();

  std::vector<Train> trains_;
  std::vector<Times> times_;
  std::vector<std::uint8_t> leaving_;
  std::vector<int> place_;  // in `running_`
  std::vector<int> running_, free_, added_, removed_;
};

}  // namespace trainplan
