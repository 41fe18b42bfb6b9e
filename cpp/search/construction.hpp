// A plan to start from, and the size of the sums of money that the search will deal in.
#pragma once

#include "model/train.hpp"

namespace trainplan {

struct FirstPlan {
  Plan plan;
  double scale = 0;   // the costs at stake on a typical train: its own and its passengers' waiting
  double work = 0;    // for sharing out time: trains, weighted by how long each takes to improve
  int trainsets = 0;  // that it needs, where they are counted
};

// Stopping trains over each whole line, as often and as large as its demand asks.
FirstPlan construct(const Problem& problem);

}  // namespace trainplan
