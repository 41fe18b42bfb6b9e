// The paper's method.
#include "bindings/results.hpp"
#include "paper/algorithm.hpp"
#include "paper/overflow.hpp"
#include "paper/roulette.hpp"

namespace trainplan {
namespace {

std::vector<paper::Candidate> read_candidates(py::handle records) {
  std::vector<paper::Candidate> candidates;
  for (const py::handle record : records) {
    paper::Candidate& candidate = candidates.emplace_back();
    read(record, "service", candidate.service);
    read(record, "period", candidate.period);
    read(record, "type", candidate.type);
    read(record, "trains", candidate.trains);
  }
  return candidates;
}

paper::Options read_options(py::handle record) {
  const auto seconds = [&](const char* name) {
    const auto minutes = py::cast<double>(record.attr(name));
    require(0 <= minutes && minutes * kMinute <= kLatest, "bad minutes");
    return static_cast<Seconds>(minutes * kMinute);
  };
  paper::Options options{};
  read(record, "start_temperature", options.start_temperature);
  read(record, "end_temperature", options.end_temperature);
  read(record, "cooling", options.cooling);
  read(record, "iterations_per_temperature", options.iterations_per_temperature);
  read(record, "patience", options.patience);
  read(record, "delete_ratio", options.delete_ratio);
  read(record, "cancel_stop_ratio", options.cancel_ratio);
  read(record, "add_stop_ratio", options.add_ratio);
  read(record, "move_ratio", options.move_ratio);
  read(record, "shrink", options.shrink);
  read(record, "add_train_load", options.add_load);
  read(record, "together", options.together);
  options.max_shift = seconds("max_shift_min");
  options.move_step = seconds("move_min");
  return options;
}

py::array_t<int> paper_opening(const Problem& problem, py::handle task, const Stop& stop) {
  const auto candidates = read_candidates(task.attr("candidates"));
  const auto seed = py::cast<std::uint64_t>(task.attr("seed"));
  return pack(unlocked([&] { return paper::opening_plan(problem, candidates, seed, stop); }));
}

py::dict paper_search(const Problem& problem, py::handle task, const Stop& stop) {
  paper::Run run{};
  run.candidates = read_candidates(task.attr("candidates"));
  run.options = read_options(task.attr("options"));
  run.goal = goal_named(py::cast<std::string>(task.attr("objective")));
  run.starts = unpack_each(problem, task.attr("starts"));
  run.reserves = unpack_each(problem, task.attr("reserves"));
  read(task, "days", run.days);
  read(task, "fixed", run.fixed);
  read(task, "iterations", run.iterations);
  read(task, "seconds", run.seconds);
  read(task, "seed", run.seed);
  const paper::Found found = unlocked([&] { return paper::search(problem, run, stop); });
  py::list day_bests;
  for (const Scored& best : found.day_bests) day_bests.append(as_dict(best));
  py::list history;
  for (const paper::Point& point : found.history) {
    history.append(py::dict("iterations"_a = point.iterations, "seconds"_a = point.seconds,
                            "cost"_a = point.cost, "regret"_a = point.regret));
  }
  return py::dict("start"_a = as_dict(found.start), "best"_a = as_dict(found.best),
                  "day_bests"_a = day_bests, "history"_a = history);
}

py::dict paper_score(const Problem& problem, py::handle plan, py::handle days) {
  const Solution solution(problem, unpack(problem, plan));
  return as_dict(snapshot(solution, OverflowSeating(solution, as_vector<int>(days)).assign()));
}

// How often each item comes up, for the tests.
py::array_t<int> paper_spin(const std::string& kind, py::handle values, py::handle others,
                            int draws, std::uint64_t seed) {
  using paper::Roulette;
  const std::vector own = as_vector<double>(values);
  require(!own.empty(), "nothing to draw");
  std::vector more = as_vector<double>(others);
  more.resize(own.size());
  Roulette roulette = Roulette::for_moving(own, more);
  if (kind == "delete") roulette = Roulette::for_deleting(own);
  if (kind == "cancel") roulette = Roulette::for_cancelling(own);
  if (kind == "add") roulette = Roulette::for_adding(own);
  Random random(seed);
  std::vector<int> counts(own.size());
  for (int n = 0; n < draws; ++n) ++counts[roulette.draw(random)];
  return as_array(counts);
}

}  // namespace

void bind_paper(py::module_& module) {
  module.attr("ANY_TYPE") = paper::kAnyType;
  module.def("paper_opening", &paper_opening, "problem"_a, "task"_a, "stop"_a);
  module.def("paper_search", &paper_search, "problem"_a, "task"_a, "stop"_a);
  module.def("paper_score", &paper_score, "problem"_a, "plan"_a, "days"_a);
  module.def("paper_spin", &paper_spin, "kind"_a, "values"_a, "others"_a = py::tuple(),
             py::kw_only(), "draws"_a, "seed"_a);
}

}  // namespace trainplan
