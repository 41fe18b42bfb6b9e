// From an unfinished assignment, which may overload trains, to one that fits the seats.
#pragma once

#include "assignment/exact/travellers.hpp"

namespace trainplan::pricing {

// Thins out the flows over overloaded legs, and seats those put off on the cheapest journeys at
// `prices` that still have room. A group and journey may come up more than once in the answer.
[[nodiscard]] Flows within_seats(Travellers& travellers, const Flows& flows,
                                 std::span<const double> seats, std::span<const double> prices);

}  // namespace trainplan::pricing
