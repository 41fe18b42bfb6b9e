#include "model/mutable_plan.hpp"

#include <algorithm>

namespace trainplan {
namespace {

// A change may add this many trains, and under a cycle this many whole series as well.
constexpr int kMostTrains = 64;
constexpr int kMostSeries = 8;
// `Rides` counts a pair's added rides in twelve bits.
constexpr int kMostOfAll = 4000;

int most_added(const Problem& problem) {
  const int length = problem.day_end - problem.day_start;
  const int series = problem.cycle == 0 ? 0 : (length / problem.cycle) + 1;
  return std::min(kMostTrains + (kMostSeries * series), kMostOfAll);
}

}  // namespace

MutablePlan::MutablePlan(const Problem& problem)
    : problem_(problem), most_added_(most_added(problem)), longest_way_(problem.longest_service) {
  make_room();
}

std::vector<int> MutablePlan::all() const {
  std::vector slots = fixed_;
  slots.insert(slots.end(), running_.begin(), running_.end());
  return slots;
}

Plan MutablePlan::trains() const {
  Plan plan;
  plan.reserve(running_.size());
  for (const int slot : running_) plan.push_back(trains_[slot]);
  return plan;
}

Train& MutablePlan::add() {
  ensure(room() > 0, "too many trains in one change");
  added_.push_back(free_.back());
  free_.pop_back();
  trains_[added_.back()].name = kUnnamed;
  source_[added_.back()] = -1;
  return trains_[added_.back()];
}

Train& MutablePlan::replace(int slot) {
  remove(slot);
  Train& train = add() = trains_[slot];
  source_[added_.back()] = slot;
  return train;
}

void MutablePlan::remove(int slot) {
  void_ = void_ || is_removed(slot);
  removed_.push_back(slot);
  leaving_[slot] = 1;
}

void MutablePlan::add_fixed(const FixedTrain& given) {
  Train& train = add();
  adopt(problem_, given, train, times_[added_.back()]);
  longest_way_ = std::max(longest_way_, count_of(given.stop));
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
    (is_fixed(slot) ? fixed_ : running_).push_back(slot);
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
  void_ = false;
  for (const int slot : added_) free_.push_back(slot);
  added_.clear();
}

void MutablePlan::make_room() {
  while (count_of(free_) < most_added_) {
    free_.push_back(slots());
    trains_.emplace_back();
    times_.emplace_back();
    leaving_.push_back(0);
    place_.push_back(0);
    source_.push_back(-1);
  }
}

}  // namespace trainplan
