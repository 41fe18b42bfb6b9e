// Algorithm 1 of Zhou et al. (2022). Each call depends on its arguments alone.
#pragma once

#include <cstdint>
#include <vector>

#include "paper/draft.hpp"
#include "search/annealer.hpp"

namespace trainplan::paper {

// See `PaperOptions` in Python, which has the defaults.
struct Options {
  double start_temperature;
  double end_temperature;
  double cooling;
  std::int64_t iterations_per_temperature;
  std::int64_t patience;
  double delete_ratio;
  double cancel_ratio;
  double add_ratio;
  double move_ratio;
  double shrink;
  double add_load;
  Seconds max_shift;
  Seconds move_step;
  bool together;
};

struct Run {
  std::vector<Candidate> candidates;
  Options options;
  std::vector<int> days;
  Goal goal;
  std::vector<Plan> starts;    // it begins from the best of these
  std::vector<Plan> reserves;  // and ends with one of these if it finds nothing better
  std::vector<double> fixed;   // by day: the part of the total cost that no plan changes
  std::int64_t iterations;     // limits besides those of the options
  double seconds;
  std::uint64_t seed;
};

struct Point {
  std::int64_t iterations;
  double seconds;
  double cost;    // of the best plan so far: controllable, and the mean over the days
  double regret;  // its largest
};

struct Found {
  Scored start;
  Scored best;
  std::vector<Scored> day_bests;
  std::vector<Point> history;  // at the start, and after each temperature
};

// Every candidate that the tracks have room for, stopping everywhere, and timed to keep the gaps.
Plan opening_plan(const Problem& problem, const std::vector<Candidate>& candidates,
                  std::uint64_t seed, const Stop& stop);

// Steps 2 to 7. On one day the least regret is the least cost, so this finds the day plans too.
Found search(const Problem& problem, const Run& run, const Stop& stop);

}  // namespace trainplan::paper
