// What both search methods take and give, as Python sees it.
#pragma once

#include <array>
#include <string>

#include "bindings/convert.hpp"
#include "search/objective.hpp"
#include "search/scored.hpp"

namespace trainplan {

inline Goal goal_named(const std::string& name) {
  constexpr std::array kNames = {"regret", "relative", "mean", "worst"};  // in the order of `Goal`
  const auto found = std::find(kNames.begin(), kNames.end(), name) - kNames.begin();
  require(found < count_of(kNames), "bad objective");
  return static_cast<Goal>(found);
}

inline py::dict as_dict(const Scored& scored) {
  return py::dict("plan"_a = pack(scored.plan), "costs"_a = as_array(scored.costs),
                  "unserved"_a = as_array(scored.unserved),
                  "operating_faults"_a = scored.operating_faults,
                  "service_faults"_a = scored.service_faults);
}

}  // namespace trainplan
