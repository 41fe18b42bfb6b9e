#include "model/mutable_plan.hpp"

namespace trainplan {

Plan MutablePlan::trains() const {
  Plan plan;
  plan.reserve(running_.size());
  for (const int slot : running_) plan.push_back(trains_[slot]);
  return plan;
}

Train& MutablePlan::add() {
  require(count_of(added_) < kMostAdded, "too many trains in one change");
  added_.push_back(free_.back());
  free_.pop_back();
  trains_[added_.back()].name = kUnnamed;
  return trains_[added_.back()];
}

Train& MutablePlan::replace(int slot) {
  remove(slot);
  return add() = trains_[slot];
}

void MutablePlan::remove(int slot) {
  removed_.push_back(slot);
  leaving_[slot] = 1;
}

double MutablePlan::cost_change() const {
  double change = 0;
  for (const int slot : added_) change += times_[slot].cost;
  for (const int slot : removed_) change -= times_[slot].cost;
  return change;
}

void MutablePlan::commit() {
  for (const int slot : added_) {
    place_[slot] = count_of(running_);
    running_.push_back(slot);
  }
  added_.clear();
  for (const int slot : removed_) {
    place_[running_.back()] = place_[slot];
    running_[place_[slot]] = running_.back();
    running_.pop_back();
    free_.push_back(slot);
  }
  discard();
  make_room();
}

void MutablePlan::discard() {
  for (const int slot : removed_) leaving_[slot] = 0;
  removed_.clear();
  for (const int slot : added_) free_.push_back(slot);
  added_.clear();
}

void MutablePlan::make_room() {
  while (count_of(free_) < kMostAdded) {
    free_.push_back(slots());
    trains_.emplace_back();
    times_.emplace_back();
    leaving_.push_back(0);
    place_.push_back(0);
  }
}

}  // namespace trainplan
