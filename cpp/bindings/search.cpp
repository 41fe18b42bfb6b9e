#include <pybind11/stl.h>

#include <array>

#include "bindings/convert.hpp"
#include "search/anneal.hpp"
#include "search/moves.hpp"

namespace py = pybind11;

namespace trainplan {
namespace {

using Doubles = std::vector<double>;

Climate climate(const std::array<double, 3>& row) { return {row[0], row[1], row[2]}; }

Outcome run(const Problem& problem, const Numbers<int>& plan, const std::vector<int>& days,
            const std::array<double, 3>& first, const std::array<double, 3>& last,
            std::int64_t iterations, double seconds, std::uint64_t seed, const Stop& stop,
            const Doubles& offsets, const Doubles& scales, const Doubles& records,
            const Numbers<std::uint8_t>& services, const std::array<Seconds, 2>& window,
            const std::vector<Numbers<int>>& donors, const Numbers<double>& memory, int ripples,
            bool vector, bool screen, bool audit) {
  std::vector<Plan> others;
  others.reserve(donors.size());
  for (const auto& donor : donors) others.push_back(unpack(problem, donor));
  const Task task{.plan = unpack(problem, plan),
                  .donors = std::move(others),
                  .seating = {days, vector, ripples},
                  .objective = {offsets, scales},
                  .zone = {as_vector(services), window[0], window[1]},
                  .from = climate(first),
                  .to = climate(last),
                  .iterations = iterations,
                  .seconds = seconds,
                  .seed = seed,
                  .records = records,
                  .memory = as_vector(memory),
                  .screen = screen,
                  .audit = audit};
  const py::gil_scoped_release unlocked;
  return anneal(problem, task, stop);
}

Scored score_plan(const Problem& problem, const Numbers<int>& packed, const std::vector<int>& days,
                  bool vector) {
  const Plan plan = unpack(problem, packed);
  const py::gil_scoped_release unlocked;
  return score(problem, plan, {.days = days, .vector = vector});
}

py::dict move_counts(const Outcome& outcome) {
  py::dict counts;
  for (int kind = 0; kind < Moves::kKinds; ++kind) {
    const auto& [priced, seated, accepted] = outcome.moves[kind];
    counts[Moves::kAll[kind].name] = py::make_tuple(priced, seated, accepted);
  }
  return counts;
}

}  // namespace

void bind_search(py::module_& module) {
  py::class_<Stop>(module, "Stop")
      .def(py::init())
      .def("request", [](Stop& stop) { stop.requested = true; })
      .def_property_readonly("requested", [](const Stop& stop) { return stop.requested.load(); });
  py::class_<Scored>(module, "Scored")
      .def_property_readonly("plan", [](const Scored& scored) { return pack(scored.plan); })
      .def_readonly("costs", &Scored::costs)
      .def_readonly("faults", &Scored::faults)
      .def_readonly("unserved", &Scored::unserved);
  py::class_<Outcome>(module, "Outcome")
      .def_readonly("last", &Outcome::last)
      .def_readonly("best", &Outcome::best)
      .def_readonly("records", &Outcome::records)
      .def_readonly("iterations", &Outcome::iterations)
      .def_property_readonly("memory", [](const Outcome& done) { return as_array(done.memory); })
      .def_property_readonly("moves", &move_counts);
  module.def("has_avx2", &has_avx2);
  module.def("score", &score_plan, py::arg("problem"), py::arg("plan"), py::arg("days"),
             py::kw_only(), py::arg("vector") = true);
  module.def("anneal", &run, py::arg("problem"), py::arg("plan"), py::arg("days"), py::kw_only(),
             py::arg("first"), py::arg("last"), py::arg("iterations"), py::arg("seconds"),
             py::arg("seed"), py::arg("stop"), py::arg("offsets") = py::tuple(),
             py::arg("scales") = py::tuple(), py::arg("records") = py::tuple(),
             py::arg("services") = py::tuple(), py::arg("window") = py::make_tuple(0, kNever),
             py::arg("donors") = py::tuple(), py::arg("memory") = py::tuple(),
             py::arg("ripples") = SeatingOptions{}.ripples, py::arg("vector") = true,
             py::arg("screen") = true, py::arg("audit") = false);
}

}  // namespace trainplan
