// The problem, and what follows from it without a search.
#include "bindings/convert.hpp"
#include "rules/rules.hpp"
#include "search/construction.hpp"

namespace trainplan {
namespace {

TrainType read_type(py::handle record) {
  TrainType type{};
  read(record, "seats", type.seats);
  read(record, "fixed_cost", type.fixed_cost);
  read(record, "cost_per_second", type.cost_per_second);
  read(record, "run", type.run);
  read(record, "dwell", type.dwell);
  read(record, "terminal", type.terminal);
  read(record, "planned", type.planned);
  read(record, "balanced", type.balanced);
  read(record, "turnaround", type.turnaround);
  read(record, "trainsets", type.trainsets);
  read(record, "trainset_cost", type.trainset_cost);
  return type;
}

Service read_service(py::handle record) {
  Service service;
  read(record, "stations", service.stations);
  read(record, "tracks", service.tracks);
  return service;
}

FixedTrain read_fixed_train(py::handle record) {
  FixedTrain train{};
  train.way = read_service(record.attr("way"));
  read(record, "type", train.type);
  read(record, "arrival", train.arrival);
  read(record, "departure", train.departure);
  read(record, "stop", train.stop);
  return train;
}

Closure read_closure(py::handle record) {
  Closure closure{};
  read(record, "track", closure.track);
  read(record, "start", closure.start);
  read(record, "end", closure.end);
  return closure;
}

// The record has an array for each field of a pair.
std::vector<Pair> read_pairs(py::handle record) {
  std::vector<Pair> pairs(py::len(record.attr("origin")));
  const auto column = [&](const char* name, auto field) {
    const std::vector values = as_vector<int>(record.attr(name));
    require(values.size() == pairs.size(), "bad pairs");
    for (std::size_t n = 0; n < pairs.size(); ++n) pairs[n].*field = values[n];
  };
  column("origin", &Pair::origin);
  column("destination", &Pair::destination);
  column("fastest", &Pair::fastest);
  column("least_delay", &Pair::least_delay);
  column("first_group", &Pair::first_group);
  column("end_group", &Pair::end_group);
  column("gap_rule", &Pair::gap_rule);
  column("opens", &Pair::opens);
  column("closes", &Pair::closes);
  column("needs_no_train", &Pair::needs_no_train);
  return pairs;
}

void read_demand(py::handle record, Problem& problem) {
  problem.pairs = read_pairs(record.attr("pairs"));
  read(record, "wished", problem.wished);
  read(record, "units", problem.demand);
  read(record, "stand_ins", problem.stand_ins);
  read(record, "days", problem.days);
  read(record, "units_per_passenger", problem.units_per_passenger);
}

void read_changing(py::handle record, ChangingDemand& changing) {
  read(record, "transfer", changing.transfer);
  read(record, "penalty", changing.penalty);
  read(record, "origin", changing.origin);
  read(record, "destination", changing.destination);
  read(record, "wished", changing.wished);
  read(record, "fastest", changing.fastest);
  read(record, "units", changing.units);
}

Problem read_problem(py::handle record) {
  Problem problem;
  read(record, "day_start", problem.day_start);
  read(record, "day_end", problem.day_end);
  read(record, "period", problem.period);
  read(record, "headway", problem.headway);
  read(record, "max_gap", problem.max_gap);
  read(record, "peak_max_gap", problem.peak_max_gap);
  for (const py::handle peak : record.attr("peaks")) {
    problem.peaks.push_back(py::cast<std::pair<Seconds, Seconds>>(peak));
  }
  read(record, "crossing", problem.crossing);
  read(record, "cycle", problem.cycle);
  read(record, "cycle_repeats", problem.cycle_repeats);
  read(record, "off_cycle_trains", problem.off_cycle_trains);
  read(record, "most_trainsets", problem.most_trainsets);
  problem.closures = read_each(record.attr("closures"), read_closure);
  problem.fixed = read_each(record.attr("fixed"), read_fixed_train);
  read(record, "opposing", problem.opposing);
  read(record, "platforms", problem.platforms);
  read(record, "trains_per_period", problem.trains_per_period);
  read(record, "always_stop", problem.always_stop);
  read(record, "passing", problem.passing);
  problem.types = read_each(record.attr("types"), read_type);
  problem.services = read_each(record.attr("services"), read_service);
  read(record, "lines", problem.lines);
  read_demand(record.attr("demand"), problem);
  if (const py::object changing = record.attr("changing"); !changing.is_none()) {
    read_changing(changing, problem.changing);
  }
  read(record, "operator_weight", problem.operator_weight);
  read(record, "cost_per_passenger_second", problem.cost_per_passenger_second);
  if (const py::object crowding = record.attr("crowding"); !crowding.is_none()) {
    Crowding& own = problem.crowding.emplace();
    read(crowding, "a", own.a);
    read(crowding, "b", own.b);
    read(crowding, "from_load", own.from_load);
  }
  problem.prepare();
  return problem;
}

py::list resources(const Problem& problem) {
  py::list by_service;
  for (const std::vector<int>& used : resources_used(problem)) by_service.append(as_array(used));
  return by_service;
}

py::list times(const Problem& problem, py::handle plan) {
  py::list by_train;
  Times own;
  for (Train& train : unpack(problem, plan)) {
    require(schedule(problem, train, own), "bad plan");
    by_train.append(py::make_tuple(as_array(own.arrival), as_array(own.departure)));
  }
  return by_train;
}

py::dict first_plan(const Problem& problem) {
  const FirstPlan first = unlocked([&] { return construct(problem); });
  return py::dict("plan"_a = pack(first.plan), "scale"_a = first.scale, "work"_a = first.work,
                  "trainsets"_a = first.trainsets);
}

}  // namespace

void bind_problem(py::module_& module) {
  module.attr("NEVER") = kNever;
  module.attr("PASS") = kPass;
  module.attr("UNNAMED") = kUnnamed;
  py::class_<Problem>(module, "Problem")
      .def(py::init(&read_problem), "record"_a)
      .def("resources", &resources)
      .def("limits_all_trains", &limits_all_trains)
      .def("times", &times, "plan"_a)
      .def("first_plan", &first_plan);
}

}  // namespace trainplan
