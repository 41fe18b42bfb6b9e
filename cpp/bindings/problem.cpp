#include <pybind11/stl.h>

#include <array>
#include <tuple>

#include "bindings/convert.hpp"

namespace py = pybind11;

namespace trainplan {
namespace {

using TypeRow = std::tuple<int, double, double, std::vector<Seconds>, std::vector<Seconds>>;
using ServiceRow = std::pair<std::vector<int>, std::vector<int>>;
constexpr int kPairColumns = 9;

Problem make_problem(const std::array<Seconds, 3>& day, Seconds headway,
                     const std::array<Seconds, 2>& max_gaps,
                     const std::vector<std::pair<Seconds, Seconds>>& peaks,
                     const Numbers<int>& trains_per_period,
                     const Numbers<std::uint8_t>& always_stop, const Numbers<std::uint8_t>& passing,
                     const std::vector<TypeRow>& types, const std::vector<ServiceRow>& services,
                     const Numbers<int>& pairs, const Numbers<Seconds>& wished,
                     const Numbers<std::int32_t>& demand, double units_per_passenger,
                     double operator_weight, double cost_per_passenger_second,
                     const std::optional<std::array<double, 3>>& crowding) {
  require(demand.ndim() == 2 && pairs.ndim() == 2 && pairs.shape(1) == kPairColumns, "bad shape");
  Problem problem;
  problem.day_start = day[0];
  problem.day_end = day[1];
  problem.period = day[2];
  problem.headway = headway;
  problem.max_gap = max_gaps[0];
  problem.peak_max_gap = max_gaps[1];
  problem.peaks = peaks;
  problem.trains_per_period = as_vector(trains_per_period);
  problem.always_stop = as_vector(always_stop);
  problem.passing = as_vector(passing);
  for (const auto& [seats, fixed_cost, cost_per_second, run, dwell] : types) {
    problem.types.push_back({seats, fixed_cost, cost_per_second, run, dwell});
  }
  for (const auto& [stations, tracks] : services) problem.services.push_back({stations, tracks});
  for (py::ssize_t n = 0; n < pairs.shape(0); ++n) {
    const int* row = pairs.data(n);
    problem.pairs.push_back(
        {row[0], row[1], row[2], row[3], row[4], row[5], row[6] != 0, row[7], row[8]});
  }
  problem.wished = as_vector(wished);
  problem.demand = as_vector(demand);
  problem.days = static_cast<int>(demand.shape(1));
  problem.units_per_passenger = units_per_passenger;
  problem.operator_weight = operator_weight;
  problem.cost_per_passenger_second = cost_per_passenger_second;
  if (crowding) problem.crowding = {(*crowding)[0], (*crowding)[1], (*crowding)[2]};
  problem.prepare();
  return problem;
}

}  // namespace

void bind_problem(py::module_& module) {
  module.attr("NEVER") = kNever;
  module.attr("PASS") = kPass;
  py::class_<Problem>(module, "Problem")
      .def(py::init(&make_problem), py::kw_only(), py::arg("day"), py::arg("headway"),
           py::arg("max_gaps"), py::arg("peaks"), py::arg("trains_per_period"),
           py::arg("always_stop"), py::arg("passing"), py::arg("types"), py::arg("services"),
           py::arg("pairs"), py::arg("wished"), py::arg("demand"), py::arg("units_per_passenger"),
           py::arg("operator_weight"), py::arg("cost_per_passenger_second"), py::arg("crowding"));
}

}  // namespace trainplan
