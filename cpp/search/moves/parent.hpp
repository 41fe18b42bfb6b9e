// Other good plans for the same problem, indexed so that crossover can take a few hours of one.
#pragma once

#include <algorithm>
#include <vector>

#include "model/train.hpp"
#include "search/moves/boardings.hpp"

namespace trainplan {

struct ParentPlan {
  Plan plan;
  std::vector<int> days;  // those that it was made for
};

struct Parent {
  struct Entry {
    Seconds enter;
    int train;
  };

  Parent(const Problem& problem, const ParentPlan& given)
      : trains(given.plan), boardings(problem, given.days), on(problem.tracks()) {
    Times times;
    for (int train = 0; train < count_of(trains); ++train) {
      check(problem, trains[train]);
      const bool runs = schedule(problem, trains[train], times);
      middles.push_back(runs ? times.middle() : -1);
      if (!runs) continue;
      const auto& tracks = problem.services[trains[train].service].tracks;
      for (int at = 0; at < count_of(tracks); ++at) {
        on[tracks[at]].push_back({times.departure[at], train});
      }
    }
    for (auto& entries : on) std::ranges::stable_sort(entries, {}, &Entry::enter);
  }

  Plan trains;
  Boardings boardings;
  std::vector<Seconds> middles;        // by train: when it is halfway along
  std::vector<std::vector<Entry>> on;  // by track, in order of entry
};

}  // namespace trainplan
