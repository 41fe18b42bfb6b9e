// A selection of candidate trains, edited one train at a time and never against the rules.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "rules/solution.hpp"

namespace trainplan::paper {

inline constexpr int kAnyType = -1;

// So many trains may run on a service, leaving within one period.
struct Candidate {
  int service;
  int period;
  int type;  // or kAnyType
  int trains;
};

// Trains have numbers, which last until `keep`.
class Draft {
 public:
  static constexpr int kNew = -1;

  Draft(const Problem& problem, std::vector<Candidate> candidates, const Plan& plan);

  [[nodiscard]] const Solution& solution() const { return solution_; }
  [[nodiscard]] const std::vector<Candidate>& candidates() const { return candidates_; }
  [[nodiscard]] int size() const { return count_of(slots_); }
  [[nodiscard]] int slot(int number) const { return slots_[number]; }  // negative once deleted
  [[nodiscard]] const Train& train(int number) const {
    return solution_.plan.train(slots_[number]);
  }
  [[nodiscard]] const Times& times(int number) const {
    return solution_.plan.times(slots_[number]);
  }

  // The first and last whole minute at which a train of `period` may leave.
  [[nodiscard]] std::pair<Seconds, Seconds> window(int period) const;
  [[nodiscard]] int period_of(Seconds departure) const;
  // Whether one of the candidate's trains is not running.
  [[nodiscard]] bool is_spare(const Candidate& candidate) const;
  // A train of the candidate that stops everywhere; the roomiest type unless it names one.
  [[nodiscard]] Train all_stops(const Candidate& candidate, Seconds departure) const;

  // Makes `train` the train of that number, or a new one, at the nearest minute within `reach` and
  // within its period at which the faults grow by at most `allowed` and no track gets a new one.
  bool put(int number, Train train, Seconds reach, Faults allowed = 0);
  // What adding `train` would add to the faults; the largest number if it has no free path.
  Faults price(const Train& train);
  bool remove(int number, Faults allowed = 0);

  [[nodiscard]] bool changed() const { return !undo_.empty(); }
  void keep();
  void undo();

 private:
  Faults price_change(bool anyhow);
  bool replace(int number, const Train* train, Faults allowed);
  [[nodiscard]] std::size_t cell(int service, int period, int type) const;
  void count(const Train& train, int change);

  const Problem& problem_;
  std::vector<Candidate> candidates_;
  int periods_;
  Solution solution_;
  std::vector<int> slots_;
  // Services × periods × (1 + types): candidates of any type, then each type's less its trains.
  std::vector<int> spare_;
  std::vector<std::pair<int, std::optional<Train>>> undo_;
};

}  // namespace trainplan::paper
