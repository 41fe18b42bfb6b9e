// Scoring plans that users made, by the fast assignment.
#include "assignment/lower_bound.hpp"
#include "bindings/convert.hpp"
#include "rules/solution.hpp"

namespace trainplan {
namespace {

// The problem has a service for each track. Gives -1 if none joins the two stations.
int track_between(const Problem& problem, int from, int to) {
  require(0 <= from && from < problem.stations(), "bad station");
  for (const int track : problem.tracks_from[from]) {
    if (problem.services[problem.services_on[track].front()].stations.back() == to) return track;
  }
  return -1;
}

// Reads Python's `Train` as it is, since making arrays of it would take longer than scoring it.
FixedTrain read_given(const Problem& problem, py::handle train, const py::dict& stations,
                      const py::dict& types) {
  FixedTrain given{};
  given.type = py::cast<int>(types[train.attr("type")]);
  for (const py::handle own : train.attr("calls")) {
    const auto [name, arrival, departure, stop] =
        py::cast<std::tuple<py::object, Seconds, Seconds, bool>>(own);
    const int station = py::cast<int>(stations[name]);
    if (!given.stop.empty()) {
      given.way.tracks.push_back(track_between(problem, given.way.stations.back(), station));
    }
    given.way.stations.push_back(station);
    given.arrival.push_back(arrival);
    given.departure.push_back(departure);
    given.stop.push_back(stop ? 1 : 0);
  }
  problem.check(given);
  return given;
}

py::dict score_given(const Problem& problem, py::handle trains, const py::dict& stations,
                     const py::dict& types, py::handle days) {
  const std::vector given = read_each(
      trains, [&](py::handle train) { return read_given(problem, train, stations, types); });
  const SeatingOptions options{.days = as_vector<int>(days)};
  double operator_cost = 0;
  const std::vector passenger_costs = unlocked([&] {
    Solution solution(problem, {});
    for (const FixedTrain& train : given) {
      solution.plan.add_fixed(train);
      solution.apply();
    }
    operator_cost = solution.operator_cost();
    return estimate_costs(solution, options);
  });
  return py::dict("operator_cost"_a = operator_cost,
                  "passenger_costs"_a = as_array(passenger_costs));
}

}  // namespace

void bind_evaluator(py::module_& module) {
  module.def("score_given", &score_given, "problem"_a, "trains"_a, "stations"_a, "types"_a,
             "days"_a);
}

}  // namespace trainplan
