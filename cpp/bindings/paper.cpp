#include "search/paper.hpp"

#include <pybind11/stl.h>

#include <array>
#include <map>
#include <string>
#include <tuple>

#include "assignment/overflow.hpp"
#include "bindings/convert.hpp"
#include "search/paper_roulette.hpp"

namespace py = pybind11;

namespace trainplan {
namespace {

using Doubles = std::vector<double>;
using CandidateRows = std::vector<std::array<int, 4>>;
using PackedPlans = std::vector<Numbers<int>>;

std::vector<paper::Candidate> to_candidates(const CandidateRows& rows) {
  std::vector<paper::Candidate> candidates;
  candidates.reserve(rows.size());
  for (const auto& [service, period, type, trains] : rows) {
    candidates.push_back({service, period, type, trains});
  }
  return candidates;
}

std::vector<Plan> unpack_all(const Problem& problem, const PackedPlans& packed) {
  std::vector<Plan> plans;
  plans.reserve(packed.size());
  for (const auto& plan : packed) plans.push_back(unpack(problem, plan));
  return plans;
}

paper::Options to_options(const py::dict& given) {
  const auto number = [&](const char* name) { return given[name].cast<double>(); };
  const auto seconds = [&](const char* name) {
    require(0 <= number(name) && number(name) * kMinute <= kLatest, "bad minutes");
    return static_cast<Seconds>(number(name) * kMinute);
  };
  return {.start_temperature = number("start_temperature"),
          .end_temperature = number("end_temperature"),
          .cooling = number("cooling"),
          .iterations_per_temperature = given["iterations_per_temperature"].cast<std::int64_t>(),
          .patience = given["patience"].cast<std::int64_t>(),
          .delete_ratio = number("delete_ratio"),
          .cancel_ratio = number("cancel_stop_ratio"),
          .add_ratio = number("add_stop_ratio"),
          .move_ratio = number("move_ratio"),
          .shrink = number("shrink"),
          .add_load = number("add_train_load"),
          .max_shift = seconds("max_shift_min"),
          .move_step = seconds("move_min"),
          .together = given["together"].cast<bool>()};
}

paper::Goal to_goal(const std::string& name) {
  const std::map<std::string, paper::Goal> goals = {{"regret", paper::Goal::kRegret},
                                                    {"relative", paper::Goal::kRelative},
                                                    {"mean", paper::Goal::kMean},
                                                    {"worst", paper::Goal::kWorst}};
  require(goals.contains(name), "bad objective");
  return goals.at(name);
}

py::array_t<int> opening(const Problem& problem, const CandidateRows& rows, std::uint64_t seed,
                         const Stop& stop) {
  Plan plan;
  {
    const py::gil_scoped_release unlocked;
    plan = paper::opening_plan(problem, to_candidates(rows), seed, stop);
  }
  return pack(plan);
}

paper::Found search(const Problem& problem, const CandidateRows& rows, const py::dict& options,
                    const std::vector<int>& days, const std::string& objective,
                    const PackedPlans& starts, const PackedPlans& reserves, const Doubles& fixed,
                    std::int64_t iterations, double seconds, std::uint64_t seed, const Stop& stop) {
  const paper::Run run{.candidates = to_candidates(rows),
                       .options = to_options(options),
                       .days = days,
                       .goal = to_goal(objective),
                       .starts = unpack_all(problem, starts),
                       .reserves = unpack_all(problem, reserves),
                       .fixed = fixed,
                       .iterations = iterations,
                       .seconds = seconds,
                       .seed = seed};
  const py::gil_scoped_release unlocked;
  return paper::search(problem, run, stop);
}

auto history(const paper::Found& found) {
  std::vector<std::tuple<std::int64_t, double, double, double>> rows;
  rows.reserve(found.history.size());
  for (const auto& [iterations, seconds, cost, regret] : found.history) {
    rows.emplace_back(iterations, seconds, cost, regret);
  }
  return rows;
}

Scored assign(const Problem& problem, const Numbers<int>& plan, const std::vector<int>& days) {
  const Timetable timetable(problem, unpack(problem, plan));
  return snapshot(timetable, OverflowSeating(timetable, days).assign());
}

// How often each item comes up, for the tests.
std::vector<int> spin(const std::string& kind, const Doubles& values, const Doubles& others,
                      int draws, std::uint64_t seed) {
  using paper::Roulette;
  require(!values.empty(), "nothing to draw");
  const std::map<std::string, Roulette> roulettes = {
      {"delete", Roulette::for_deleting(values)},
      {"cancel", Roulette::for_cancelling(values)},
      {"add", Roulette::for_adding(values)},
      {"move", Roulette::for_moving(values, others.empty() ? Doubles(values.size()) : others)}};
  Random random(seed);
  std::vector<int> counts(values.size());
  for (int n = 0; n < draws; ++n) ++counts[roulettes.at(kind).draw(random)];
  return counts;
}

}  // namespace

void bind_paper(py::module_& module) {
  py::class_<paper::Found>(module, "PaperFound")
      .def_readonly("start", &paper::Found::start)
      .def_readonly("best", &paper::Found::best)
      .def_readonly("day_bests", &paper::Found::day_bests)
      .def_property_readonly("history", &history);
  module.def("paper_opening", &opening, py::arg("problem"), py::arg("candidates"), py::kw_only(),
             py::arg("seed"), py::arg("stop"));
  module.def("paper_search", &search, py::arg("problem"), py::arg("candidates"), py::kw_only(),
             py::arg("options"), py::arg("days"), py::arg("objective"), py::arg("starts"),
             py::arg("reserves"), py::arg("fixed"), py::arg("iterations"), py::arg("seconds"),
             py::arg("seed"), py::arg("stop"));
  module.def("paper_score", &assign, py::arg("problem"), py::arg("plan"), py::arg("days"));
  module.def("paper_spin", &spin, py::arg("kind"), py::arg("values"),
             py::arg("others") = py::tuple(), py::kw_only(), py::arg("draws"), py::arg("seed"));
}

}  // namespace trainplan
