// The inner loops of the exact assignment. python/trainplan/evaluation/exact/ drives them.
#include <algorithm>
#include <utility>

#include "assignment/exact/auction.hpp"
#include "assignment/exact/reseating.hpp"
#include "bindings/convert.hpp"

namespace trainplan {
namespace {

using pricing::Auction;
using pricing::Index;
using pricing::Market;
using pricing::Travellers;

using Floats = Numbers<double>;
using Ints = Numbers<std::int64_t>;

template <class T>
std::span<const T> view(const Numbers<T>& array) {
  require(array.ndim() == 1, "expected an array of one dimension");
  return {array.data(), static_cast<std::size_t>(array.size())};
}

// Python's 64-bit integers as the core's narrower ones, if they all fit.
template <class Narrow>
std::vector<Narrow> narrowed(py::handle values) {
  const auto array = py::cast<Ints>(values);
  const auto wide = view(array);
  const auto fits = [](std::int64_t value) { return std::in_range<Narrow>(value); };
  require(std::all_of(wide.begin(), wide.end(), fits), "a number is out of range");
  return {wide.begin(), wide.end()};
}

template <class Narrow>
std::vector<Narrow> column_of(py::handle record, const char* name, std::size_t size) {
  std::vector<Narrow> values = narrowed<Narrow>(record.attr(name));
  require(values.size() == size, "the arrays' lengths do not match");
  return values;
}

py::array_t<std::int64_t> widened(const std::vector<Index>& values) {
  py::array_t<std::int64_t> array(static_cast<py::ssize_t>(values.size()));
  std::copy(values.begin(), values.end(), array.mutable_data());
  return array;
}

py::tuple to_tuple(const pricing::Flows& flows) {
  return py::make_tuple(widened(flows.group), widened(flows.journey), as_array(flows.amount));
}

std::vector<pricing::Stop> read_stops(py::handle record) {
  std::vector<pricing::Stop> stops(py::len(record.attr("station")));
  const auto station = column_of<Index>(record, "station", stops.size());
  const auto arrival = column_of<Seconds>(record, "arrival", stops.size());
  const auto departure = column_of<Seconds>(record, "departure", stops.size());
  const auto ready = column_of<Seconds>(record, "ready", stops.size());
  const auto last = column_of<Index>(record, "last", stops.size());
  for (std::size_t at = 0; at < stops.size(); ++at) {
    stops[at] = {station[at], arrival[at], departure[at], ready[at], last[at] != 0};
  }
  return stops;
}

std::vector<pricing::Pair> read_priced_pairs(py::handle record) {
  const auto unserved = as_vector<double>(record.attr("unserved_cost"));
  const auto column = [&](const char* name) {
    return column_of<Index>(record, name, unserved.size());
  };
  const auto origin = column("origin"), destination = column("destination");
  const auto may_change = column("may_change");
  const auto end_group = column("end_group"), end_ride = column("end_ride");
  std::vector<pricing::Pair> pairs(unserved.size());
  for (std::size_t at = 0; at < pairs.size(); ++at) {
    pairs[at] = {.origin = origin[at],
                 .destination = destination[at],
                 .may_change = may_change[at] != 0,
                 .unserved_cost = unserved[at],
                 .first_group = at > 0 ? end_group[at - 1] : 0,
                 .end_group = end_group[at],
                 .first_ride = at > 0 ? end_ride[at - 1] : 0,
                 .end_ride = end_ride[at]};
  }
  return pairs;
}

Market make_market(py::handle stops, py::handle pairs, py::handle rides, py::handle wished,
                   Seconds change_penalty) {
  const auto board = narrowed<Index>(rides.attr("board"));
  const auto alight = column_of<Index>(rides, "alight", board.size());
  std::vector<pricing::DirectRide> direct(board.size());
  for (std::size_t at = 0; at < direct.size(); ++at) direct[at] = {board[at], alight[at]};
  return {read_stops(stops), read_priced_pairs(pairs), direct, narrowed<Seconds>(wished),
          change_penalty};
}

py::tuple rides_of_journeys(const Travellers& travellers, py::handle numbers) {
  std::vector<Index> owner, board, alight;
  Index at = 0;
  for (const Index journey : narrowed<Index>(numbers)) {
    require(journey < travellers.journeys().size(), "there is no such journey");
    travellers.journeys().each_ride(journey, [&](Index on, Index off) {
      owner.push_back(at);
      board.push_back(on);
      alight.push_back(off);
    });
    ++at;
  }
  return py::make_tuple(widened(owner), widened(board), widened(alight));
}

py::array_t<double> costs_of_journeys(const Travellers& travellers, py::handle group,
                                      py::handle journey) {
  const auto groups = narrowed<Index>(group), journeys = narrowed<Index>(journey);
  travellers.check(groups, journeys);
  std::vector<double> costs(groups.size());
  for (std::size_t at = 0; at < costs.size(); ++at) {
    costs[at] = travellers.cost(groups[at], journeys[at]);
  }
  return as_array(costs);
}

void bind_travellers(py::module_& module) {
  py::class_<Travellers>(module, "Travellers")
      .def(py::init([](const Market& market, const Floats& passengers) {
             return Travellers(market, view(passengers));
           }),
           py::keep_alive<1, 2>(), "market"_a, "passengers"_a)
      .def("rides", &rides_of_journeys, "journey"_a)
      .def("cost", &costs_of_journeys, "group"_a, "journey"_a)
      .def(
          "least",
          [](Travellers& travellers, const Floats& prices) {
            return as_array(unlocked([&, at = view(prices)] { return travellers.least(at); }));
          },
          "prices"_a)
      .def(
          "better",
          [](Travellers& travellers, const Floats& prices, py::handle group, py::handle journey) {
            const auto groups = narrowed<Index>(group), held = narrowed<Index>(journey);
            const auto at = view(prices);
            return to_tuple(unlocked([&] { return travellers.better(at, groups, held); }));
          },
          "prices"_a, "group"_a, "journey"_a)
      .def(
          "seat",
          [](Travellers& travellers, py::handle flows, const Floats& seats, const Floats& prices) {
            const pricing::Flows given{narrowed<Index>(flows.attr("group")),
                                       narrowed<Index>(flows.attr("journey")),
                                       as_vector<double>(flows.attr("passengers"))};
            const auto room = view(seats), at = view(prices);
            return to_tuple(unlocked([&] { return within_seats(travellers, given, room, at); }));
          },
          "flows"_a, "seats"_a, "prices"_a);
}

}  // namespace

void bind_pricing(py::module_& module) {
  py::class_<Market>(module, "Market")
      .def(py::init(&make_market), "stops"_a, "pairs"_a, "rides"_a, "wished"_a, "change_penalty"_a);
  bind_travellers(module);
  py::class_<Auction>(module, "Auction")
      .def(py::init([](Travellers& travellers, const Floats& seats, const Floats& free,
                       const Floats& at_full, double power) {
             const pricing::Comfort comfort{view(seats), view(free), view(at_full), power};
             return unlocked([&] { return Auction(travellers, comfort); });
           }),
           py::keep_alive<1, 2>(), "travellers"_a, "seats"_a, "free"_a, "at_full"_a, "power"_a)
      .def("advance", &Auction::advance, py::call_guard<py::gil_scoped_release>())
      .def("contested", &Auction::contested)
      .def("prices", [](const Auction& auction) { return as_array(auction.prices()); })
      .def("flows", [](const Auction& auction) { return to_tuple(auction.flows()); });
}

}  // namespace trainplan
