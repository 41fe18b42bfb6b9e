// The assignment of Zhou et al. (2022), section 5.1: everyone takes their cheapest train, and those
// for whom it has no seat move to the cheapest one that has.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "assignment/crowding.hpp"
#include "assignment/seating.hpp"

namespace trainplan {

struct Flow {
  int group;
  int day;  // position in the assignment's days
  std::int32_t amount;
  Trip trip;  // on kNoTrain for the unserved
};

// The excess on a full train is taken from the busiest pairs, which have most other trains. With
// crowding, those beyond its threshold count as excess too, and weigh it when they choose again.
class OverflowSeating {
 public:
  OverflowSeating(const Timetable& timetable, std::vector<int> days);

  // Seats everyone afresh on the timetable as it now is.
  const SeatingCost& assign();
  [[nodiscard]] const std::vector<Flow>& flows() const { return flows_; }
  [[nodiscard]] const std::vector<int>& days() const { return days_; }

 private:
  void take_cheapest(int group);
  void move_excess(int group);
  [[nodiscard]] Choices choices(int group) const;
  [[nodiscard]] std::int32_t room(const Trip& trip, int day) const;
  void board(int group, int day, const Trip& trip, std::int32_t amount);
  [[nodiscard]] std::size_t at(int slot, int leg, int day) const {
    return (((static_cast<std::size_t>(slot) * days_.size()) + day) * problem_.longest_service) +
           leg;
  }

  const Timetable& timetable_;
  const Problem& problem_;
  std::vector<int> days_;
  std::optional<CrowdedBoarding> crowded_;
  std::vector<std::int32_t> free_;    // slots × days × legs
  std::vector<std::int32_t> excess_;  // groups × days
  std::vector<Trip> ranked_;          // one group's choices so far, shared by its days
  std::vector<Flow> flows_;
  SeatingCost cost_;
};

}  // namespace trainplan
