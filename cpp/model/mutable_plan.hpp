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
  explicit MutablePlan(const Problem& problem);

  [[nodiscard]] int slots() const { return count_of(trains_); }
  // The trains that the search may change, and those that it may not.
  [[nodiscard]] const std::vector<int>& running() const { return running_; }
  [[nodiscard]] const std::vector<int>& fixed() const { return fixed_; }
  [[nodiscard]] std::vector<int> all() const;
  [[nodiscard]] bool is_fixed(int slot) const { return trains_[slot].service < 0; }
  [[nodiscard]] const Train& train(int slot) const { return trains_[slot]; }
  [[nodiscard]] const Times& times(int slot) const { return times_[slot]; }
  [[nodiscard]] const Service& way(int slot) const { return *times_[slot].way; }
  // No train has more stations than this.
  [[nodiscard]] int longest_way() const { return longest_way_; }
  // All but the fixed ones.
  [[nodiscard]] Plan trains() const;

  // References stay valid until the change ends.
  Train& add();
  Train& replace(int slot);
  void remove(int slot);
  // `given` must outlive the plan. The train needs no scheduling.
  void add_fixed(const FixedTrain& given);
  // How many more trains this change may add.
  [[nodiscard]] int room() const { return most_added_ - count_of(added_); }
  // Whether the change removes a train twice, and so must be discarded.
  [[nodiscard]] bool is_void() const { return void_; }
  [[nodiscard]] const std::vector<int>& added() const { return added_; }
  [[nodiscard]] const std::vector<int>& removed() const { return removed_; }
  [[nodiscard]] bool is_removed(int slot) const { return leaving_[slot] != 0; }
  // The train that an added one replaces, or -1.
  [[nodiscard]] int source(int slot) const { return source_[slot]; }
  Train& draft(int slot) { return trains_[slot]; }
  bool schedule_draft(int slot) { return schedule(problem_, trains_[slot], times_[slot]); }
  [[nodiscard]] double cost_change() const;

  void commit();
  void discard();

 private:
  void make_room();

  const Problem& problem_;
  int most_added_;
  int longest_way_;
  std::vector<Train> trains_;
  std::vector<Times> times_;
  std::vector<std::uint8_t> leaving_;
  std::vector<int> place_;  // in `running_`
  std::vector<int> source_;
  std::vector<int> running_, fixed_, free_, added_, removed_;
  bool void_ = false;
};

}  // namespace trainplan
