// The search's fast passenger assignment: greedy, thin pairs first, on many days at once.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "model/timetable.hpp"

namespace trainplan {

struct SeatingCost {
  std::vector<std::int64_t> time;      // by day: demand units × seconds of shift and delay
  std::vector<std::int64_t> unserved;  // by day: demand units
  std::int64_t groups_unserved = 0;

  bool operator==(const SeatingCost&) const = default;
  SeatingCost& operator+=(const SeatingCost& other) {
    for (std::size_t day = 0; day < time.size(); ++day) {
      time[day] += other.time[day];
      unserved[day] += other.unserved[day];
    }
    groups_unserved += other.groups_unserved;
    return *this;
  }
};

// Where nobody may change trains this is a real assignment: no train is over its seats, so its cost
// is never below the optimum's. A change to the plan ends here with `commit` or `discard`.
class FastSeating {
 public:
  FastSeating() = default;
  FastSeating(const FastSeating&) = delete;
  FastSeating& operator=(const FastSeating&) = delete;
  virtual ~FastSeating() = default;

  [[nodiscard]] virtual const SeatingCost& cost() const = 0;
  // The change in the mean day's `time` if seats were unlimited, on the last batch of edits.
  virtual std::int64_t estimate() = 0;
  // The cost after reseating those whom the change concerns. Call it with the rides toggled.
  virtual const SeatingCost& reseat() = 0;
  virtual void commit() = 0;
  virtual void discard() = 0;
  // `cost` added up again from every flow and the timetable. Throws std::logic_error if a flow
  // has no ride, a passenger is lost, or a train is over its seats.
  [[nodiscard]] virtual SeatingCost audit() const = 0;
};

struct SeatingOptions {
  std::vector<int> days;
  bool vector = true;  // use AVX2 where the processor has it
  int ripples = 8;     // how many other trains one change may disturb before the rest stay seated
};

bool has_avx2();
std::unique_ptr<FastSeating> make_seating(const Timetable& timetable,
                                          const SeatingOptions& options);
std::unique_ptr<FastSeating> make_avx2_seating(const Timetable& timetable,
                                               const SeatingOptions& options);

}  // namespace trainplan
