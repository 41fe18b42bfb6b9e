#include "paper/overflow.hpp"

#include <algorithm>
#include <utility>

namespace trainplan {

OverflowSeating::OverflowSeating(const Timetable& timetable, std::vector<int> days)
    : timetable_(timetable),
      problem_(timetable.problem),
      days_(std::move(days)),
      excess_(problem_.wished.size() * days_.size()) {
  require(!days_.empty(), "no day");
  for (const int day : days_) require(0 <= day && day < problem_.days, "bad day");
  if (problem_.crowding && problem_.crowding->a > 0) crowded_.emplace(problem_, *problem_.crowding);
}

const SeatingCost& OverflowSeating::assign() {
  const MutablePlan& plan = timetable_.plan;
  free_.resize(at(plan.slots(), 0, 0));
  for (const int slot : plan.running()) {
    std::fill_n(&free_[at(slot, 0, 0)], at(1, 0, 0), problem_.types[plan.train(slot).type].seats);
  }
  flows_.clear();
  cost_.time.assign(days_.size(), 0);
  cost_.unserved.assign(days_.size(), 0);
  for (int group = 0; group < problem_.groups(); ++group) take_cheapest(group);
  for (int group = 0; group < problem_.groups(); ++group) move_excess(group);
  return cost_;
}

void OverflowSeating::take_cheapest(int group) {
  const Trip trip = choices(group).next();
  std::int32_t crowded_seats = 0;
  if (crowded_ && problem_.crowding && trip.slot != kNoTrain) {
    const double seats = problem_.types[timetable_.plan.train(trip.slot).type].seats;
    crowded_seats = static_cast<std::int32_t>(seats * (1 - problem_.crowding->from_load));
  }
  for (int day = 0; day < count_of(days_); ++day) {
    const std::int32_t wanting = problem_.units(group, days_[day]);
    const std::int32_t seated = std::clamp(room(trip, day) - crowded_seats, 0, wanting);
    board(group, day, trip, seated);
    excess_[(group * days_.size()) + day] = wanting - seated;
  }
}

void OverflowSeating::move_excess(int group) {
  std::optional<Choices> rest;
  ranked_.clear();
  const auto choice = [&](int rank) {
    if (!rest) rest = choices(group);
    while (count_of(ranked_) <= rank) ranked_.push_back(rest->next());
    return ranked_[rank];
  };
  for (int day = 0; day < count_of(days_); ++day) {
    std::int32_t left = excess_[(group * days_.size()) + day];
    if (crowded_) {
      crowded_->seat(
          timetable_.plan, left, choice,
          [&](const Trip& trip, int leg) { return free_[at(trip.slot, leg, day)]; },
          [&](int rank, std::int32_t amount) { board(group, day, choice(rank), amount); });
      continue;
    }
    for (int rank = 1; left > 0; ++rank) {
      const Trip trip = choice(rank);
      const std::int32_t seated = std::min(left, room(trip, day));
      board(group, day, trip, seated);
      left -= seated;
    }
  }
}

Choices OverflowSeating::choices(int group) const {
  const int pair = problem_.pair_of_group[group];
  const Seconds wished = problem_.wished[group];
  return {timetable_.rides.of(pair).data(), timetable_.rides.first_from(pair, wished), wished,
          problem_.pairs[pair].least_delay};
}

// Staying behind has room for all.
std::int32_t OverflowSeating::room(const Trip& trip, int day) const {
  if (trip.slot == kNoTrain) return INT32_MAX;
  const std::int32_t* legs = &free_[at(trip.slot, 0, day)];
  return *std::min_element(legs + trip.first_leg, legs + trip.end_leg);
}

void OverflowSeating::board(int group, int day, const Trip& trip, std::int32_t amount) {
  if (amount == 0) return;
  flows_.push_back({group, day, amount, trip});
  cost_.time[day] += std::int64_t{amount} * trip.cost;
  if (trip.slot == kNoTrain) {
    cost_.unserved[day] += amount;
    return;
  }
  std::int32_t* legs = &free_[at(trip.slot, 0, day)];
  for (int leg = trip.first_leg; leg < trip.end_leg; ++leg) legs[leg] -= amount;
}

}  // namespace trainplan
