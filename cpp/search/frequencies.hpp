// How often each line runs in the first plan: as its demand asks, as far as the railway allows.
#pragma once

#include <vector>

#include "search/line_demand.hpp"

namespace trainplan {

using Rates = std::vector<double>;  // trains in each slice of the day

// One for each line, with trains of `type`. Where trainsets must come back, a line's two directions
// get the same.
std::vector<Rates> first_frequencies(const Problem& problem, const std::vector<LineDemand>& lines,
                                     int type);

// The least time between two trains of the first plan.
Seconds least_spacing(const Problem& problem);

}  // namespace trainplan
