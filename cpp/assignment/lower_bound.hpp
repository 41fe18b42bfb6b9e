// A quick bound from below on the cost of seating everyone, and an estimate that rests on it.
#pragma once

#include <vector>

#include "assignment/seating.hpp"

namespace trainplan {

// By day: the passengers' weighted costs, between the bound and the greedy assignment. The greedy
// cost stands alone with crowding or changes of train, and on a day when it leaves anyone behind,
// since the bound sees none of those.
std::vector<double> estimate_costs(const Timetable& timetable, const SeatingOptions& options);

}  // namespace trainplan
