#include "assignment/seating_kernel.hpp"

namespace trainplan {

std::unique_ptr<FastSeating> make_seating(const Timetable& timetable,
                                          const SeatingOptions& options) {
  require(!options.days.empty() && options.ripples >= 0, "bad seating options");
  for (const int day : options.days) require(0 <= day && day < timetable.problem.days, "bad day");
  if (options.vector && has_avx2()) return make_avx2_seating(timetable, options);
  return make_kernel<PlainLanes<kLanes>, PlainLanes<1>>(timetable, options);
}

}  // namespace trainplan
