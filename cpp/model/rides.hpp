// The direct rides that each pair is offered, and the gap rule over them.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/fleet.hpp"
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
  Faults faults = 0;  // what it adds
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
  [[nodiscard]] Faults faults() const { return faults_; }

  [[nodiscard]] Faults faults(int pair) const { return pair_faults_[pair]; }
  // What the gap between two successive departures adds to the faults.
  [[nodiscard]] Faults gap(const Pair& pair, Seconds before, Seconds after) const;

  // Works out the edits for the fleet's change, and what they would add to `faults`.
  Faults price(const Fleet& fleet) {
    const Faults busy = price_busy(fleet);
    return busy + price_quiet(fleet);
  }
  // The same in two steps, since the few busy pairs often show that a change is hopeless.
  Faults price_busy(const Fleet& fleet);
  Faults price_quiet(const Fleet& fleet);
  // Between the steps: the most that the second can take off `faults`.
  [[nodiscard]] Faults curable() const;
  // Those that the last step priced; and, once toggled, all of them.
  [[nodiscard]] std::span<const Edit> priced_edits() const { return priced_; }
  [[nodiscard]] std::span<const Edit> edits() const {
    return {edits_.data(), edits_.data() + filled_};
  }
  [[nodiscard]] const Ride* others(const Edit& edit) const { return &others_[edit.others]; }
  [[nodiscard]] const AddedRide& added(int link) const { return added_[link]; }
  // Makes the edits; a second call undoes them.
  void toggle(const Fleet& fleet);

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
  void gather(const Fleet& fleet, int slot);
  std::span<Edit> fill(const Fleet& fleet, Step step);
  Faults price(const Fleet& fleet, Step step);
  [[nodiscard]] Faults gaps(const Pair& pair, Seconds before, const Ride* rides, int count,
                            Seconds after) const;

  const Problem& problem_;
  Seconds shortest_gap_;
  std::vector<std::vector<Ride>> rides_;
  std::vector<int> tally_of_;  // by pair
  std::vector<Faults> pair_faults_;
  std::vector<Tally> tallies_;
  std::vector<Step> steps_;  // by tally
  std::vector<Edit> edits_;
  std::span<const Edit> priced_;
  std::vector<AddedRide> added_;
  std::vector<Ride> others_;
  int touched_ = 0, filled_ = 0;  // counts of `tallies_` and `edits_`
  int links_ = 0, listed_ = 0;    // of `added_` and `others_`
  Faults faults_ = 0;
};

}  // namespace trainplan
