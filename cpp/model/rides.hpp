// The direct rides that each pair is offered, kept up to date through changes.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/mutable_plan.hpp"
#include "model/sorted.hpp"

namespace trainplan {

struct Ride {
  Seconds departure;
  Seconds delay;  // time on board beyond the pair's fastest nonstop ride
  int slot;
  std::uint16_t first_leg;  // a leg runs from one stop to the next
  std::uint16_t end_leg;
};

struct AddedRide {
  Ride ride;
  int next;  // for the same pair, or -1
};

// A pair that the trains of a change serve.
struct Touch {
  int pair;
  Seconds earliest;
  Seconds latest;
  int added;  // the first in a chain of added rides, or -1
};

// A change replaces the rides from `begin` to `end` of one pair by `count` others.
struct Edit : Touch {
  int begin = 0;
  int end = 0;
  int others = 0;  // where they start in `Rides::others`
  int count = 0;
};

class Rides {
 public:
  explicit Rides(const Problem& problem);

  // In order of departure, between two sentinels that leave at -kNever and kNever.
  [[nodiscard]] const std::vector<Ride>& of(int pair) const { return rides_[pair]; }
  [[nodiscard]] int first_from(int pair, Seconds time) const {
    const auto& list = rides_[pair];
    return count_below(list.data(), count_of(list), time,
                       [](const Ride& ride) { return ride.departure; });
  }

  // Works out the edits for the plan's change in two batches, since the few busy pairs often show
  // that the change is hopeless.
  void edit_busy_pairs(const MutablePlan& plan);
  void edit_quiet_pairs(const MutablePlan& plan) { batch_ = fill(plan, kQuiet); }
  // Visits the pairs of the second batch, and may be called before it.
  template <class Visit>
  void each_quiet_pair(Visit visit) const {
    for (int n = 0; n < touched_; ++n) {
      if (steps_[n] == kQuiet) visit(tallies_[n].touch.pair);
    }
  }
  // The edits of the last batch.
  [[nodiscard]] std::span<const Edit> batch() const { return batch_; }
  // All the edits, once they are toggled.
  [[nodiscard]] std::span<const Edit> edits() const {
    return {edits_.data(), edits_.data() + filled_};
  }
  [[nodiscard]] const Ride* others(const Edit& edit) const { return &others_[edit.others]; }
  [[nodiscard]] const AddedRide& added(int link) const { return added_[link]; }
  // Makes the edits; a second call undoes them.
  void toggle(const MutablePlan& plan);

 private:
  static constexpr int kNoTally = INT32_MAX;

  // Where a ride only changes its train, nothing needs pricing.
  enum Step : std::uint16_t { kUnchanged, kQuiet, kBusy };
  struct Tally {
    Touch touch;
    int rides;        // those gained, and kLost for each one lost
    Seconds balance;  // time on board of the added, less that of the removed
  };
  static constexpr int kLost = 1 << 12;

  template <bool kAdding>
  void gather(const MutablePlan& plan, int slot);
  std::span<Edit> fill(const MutablePlan& plan, Step step);

  const Problem& problem_;
  std::vector<std::vector<Ride>> rides_;
  std::vector<int> tally_of_;  // by pair
  std::vector<Tally> tallies_;
  std::vector<Step> steps_;  // by tally
  std::vector<Edit> edits_;
  std::span<const Edit> batch_;
  std::vector<AddedRide> added_;
  std::vector<Ride> others_;
  int touched_ = 0, filled_ = 0;  // counts of `tallies_` and `edits_`
  int links_ = 0, listed_ = 0;    // of `added_` and `others_`
};

}  // namespace trainplan
