// Simulated annealing. One call is one stretch of cooling, and depends on its arguments alone.
#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <vector>

#include "search/cooling.hpp"
#include "search/moves/parent.hpp"
#include "search/objective.hpp"
#include "search/scored.hpp"
#include "search/zone.hpp"

namespace trainplan {

// Set from another thread to end a search early.
struct Stop {
  std::atomic<bool> requested{false};
};

struct Task {
  Plan plan;
  std::vector<ParentPlan> parents;  // for crossover and transplants
  SeatingOptions seating;
  Objective objective;
  Zone zone;
  Cooling cooling;
  std::int64_t iterations = 0;  // it ends at whichever limit comes first
  double seconds = HUGE_VAL;
  std::uint64_t seed = 0;
  std::vector<double> records;  // by day: a plan that costs less is worth reporting
  std::vector<double> memory;   // what the chain's last search learnt: see `Memory`
  bool screen = true;           // Tests and benchmarks turn it off, to have every move seated.
  bool audit = false;           // check every accepted move against a full recomputation
};

struct MoveCount {
  std::int64_t tried = 0, seated = 0, accepted = 0;
};

struct Outcome {
  Scored last;
  Scored best;  // by `Rank`
  std::vector<std::optional<Scored>> records;
  std::vector<double> memory;
  std::vector<MoveCount> moves;  // by kind
  std::int64_t iterations = 0;
};

Outcome anneal(const Problem& problem, const Task& task, const Stop& stop);

}  // namespace trainplan
