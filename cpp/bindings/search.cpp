// The default search.
#include "bindings/results.hpp"
#include "search/annealer.hpp"
#include "search/moves/catalogue.hpp"

namespace trainplan {
namespace {

CoolingPoint read_point(py::handle record) {
  CoolingPoint point;
  read(record, "temperature", point.temperature);
  read(record, "penalty", point.penalty);
  read(record, "softness", point.softness);
  return point;
}

Task read_task(const Problem& problem, py::handle record) {
  Task task;
  task.plan = unpack(problem, record.attr("plan"));
  task.parents = read_each(record.attr("parents"), [&](py::handle parent) {
    return ParentPlan{unpack(problem, parent.attr("plan")), as_vector<int>(parent.attr("days"))};
  });
  read(record, "days", task.seating.days);
  read(record, "vector", task.seating.vector);
  read(record, "ripples", task.seating.ripples);
  read(record, "objective", task.objective);
  const py::object zone = record.attr("zone");
  read(zone, "services", task.zone.services);
  read(zone, "opens", task.zone.opens);
  read(zone, "closes", task.zone.closes);
  const py::object cooling = record.attr("cooling");
  task.cooling.first = read_point(cooling.attr("first"));
  task.cooling.last = read_point(cooling.attr("last"));
  read(cooling, "begin", task.cooling.begin);
  read(cooling, "end", task.cooling.end);
  read(record, "iterations", task.iterations);
  read(record, "seconds", task.seconds);
  read(record, "seed", task.seed);
  read(record, "records", task.records);
  read(record, "memory", task.memory);
  read(record, "screen", task.screen);
  read(record, "audit", task.audit);
  return task;
}

py::dict run_task(const Problem& problem, py::handle record, const Stop& stop) {
  const Task task = read_task(problem, record);
  const Outcome outcome = unlocked([&] { return anneal(problem, task, stop); });
  const py::dict records;
  for (std::size_t day = 0; day < outcome.records.size(); ++day) {
    if (const auto& found = outcome.records[day]) records[py::int_(day)] = as_dict(*found);
  }
  const py::dict moves;
  for (int kind = 0; kind < kMoveKinds; ++kind) {
    const MoveCount& count = outcome.moves[kind];
    moves[kMoves[kind].name] =
        py::dict("tried"_a = count.tried, "seated"_a = count.seated, "accepted"_a = count.accepted);
  }
  return py::dict("last"_a = as_dict(outcome.last), "best"_a = as_dict(outcome.best),
                  "records"_a = records, "memory"_a = as_array(outcome.memory), "moves"_a = moves,
                  "iterations"_a = outcome.iterations);
}

py::dict score_plan(const Problem& problem, py::handle packed, py::handle days, bool vector) {
  const Plan plan = unpack(problem, packed);
  const SeatingOptions options{.days = as_vector<int>(days), .vector = vector};
  return as_dict(unlocked([&] { return score(problem, plan, options); }));
}

void bind_objective(py::module_& module) {
  const auto numbers = as_vector<double>;
  py::class_<Objective>(module, "Objective")
      .def(py::init())
      .def_static(
          "of",
          [=](const std::string& goal, py::handle best, py::handle fixed) {
            return Objective::of(goal_named(goal), numbers(best), numbers(fixed));
          },
          "goal"_a, "best"_a, "fixed"_a)
      .def(
          "shared",
          [=](const Objective& whole, py::handle own, py::handle total, double share) {
            return whole.shared(numbers(own), numbers(total), share);
          },
          "own"_a, "total"_a, "share"_a)
      .def(
          "value",
          [=](const Objective& own, py::handle costs) { return own.value(numbers(costs)); },
          "costs"_a)
      .def(py::pickle(
          [](const Objective& own) {
            return py::tuple(py::make_tuple(as_array(own.offsets), as_array(own.scales)));
          },
          [=](const py::tuple& state) { return Objective{numbers(state[0]), numbers(state[1])}; }));
}

}  // namespace

void bind_search(py::module_& module) {
  py::class_<Stop>(module, "Stop")
      .def(py::init())
      .def("request", [](Stop& stop) { stop.requested = true; })
      .def_property_readonly("requested", [](const Stop& stop) { return stop.requested.load(); });
  bind_objective(module);
  module.attr("RIPPLES") = SeatingOptions{}.ripples;
  module.def("has_avx2", &has_avx2);
  module.def("score", &score_plan, "problem"_a, "plan"_a, "days"_a, "vector"_a = true);
  module.def("anneal", &run_task, "problem"_a, "task"_a, "stop"_a);
}

}  // namespace trainplan
