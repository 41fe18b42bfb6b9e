#include <limits>
#include <stdexcept>
#include <utility>

#include "assignment/exact/auction.hpp"
#include "bindings/convert.hpp"

namespace trainplan {
namespace {

using pricing::Auction;
using pricing::Market;

using Floats = Numbers<double>;
using Ints = Numbers<std::int64_t>;

template <class T>
std::span<const T> view(const Numbers<T>& array) {
  if (array.ndim() != 1) throw std::invalid_argument("expected an array of one dimension");
  return {array.data(), static_cast<std::size_t>(array.size())};
}

py::tuple to_tuple(const pricing::Flows& flows) {
  return py::make_tuple(as_array(flows.group), as_array(flows.ride), as_array(flows.passengers));
}

std::uint32_t position(std::int64_t value) {
  if (value < 0 || value > std::numeric_limits<std::int32_t>::max()) {
    throw std::invalid_argument("a position is out of range");
  }
  return static_cast<std::uint32_t>(value);
}

Market make_market(const Ints& group_starts, const Ints& ride_starts, const Floats& unserved_cost,
                   const Floats& wished, const Floats& departure, const Floats& duration,
                   const Ints& first_leg, const Ints& end_leg, std::int64_t legs) {
  const auto groups = view(group_starts), offers = view(ride_starts);
  const auto first = view(first_leg), end = view(end_leg);
  const auto unserved = view(unserved_cost), wishes = view(wished);
  const auto leaves = view(departure), takes = view(duration);
  if (groups.size() != unserved.size() + 1 || offers.size() != groups.size() ||
      takes.size() != leaves.size() || first.size() != leaves.size() ||
      end.size() != leaves.size()) {
    throw std::invalid_argument("the arrays' lengths do not match");
  }
  std::vector<pricing::Pair> pairs(unserved.size());
  for (std::size_t at = 0; at < pairs.size(); ++at) {
    pairs[at] = {position(groups[at]), position(groups[at + 1]), position(offers[at]),
                 position(offers[at + 1]), unserved[at]};
  }
  std::vector<pricing::Ride> rides(leaves.size());
  for (std::size_t at = 0; at < rides.size(); ++at) {
    rides[at] = {leaves[at], takes[at], position(first[at]), position(end[at])};
  }
  return {std::move(pairs), {wishes.begin(), wishes.end()}, std::move(rides), position(legs)};
}

}  // namespace

void bind_pricing(py::module_& module) {
  py::class_<Market>(module, "Market")
      .def(py::init(&make_market), "group_starts"_a, "ride_starts"_a, "unserved_cost"_a, "wished"_a,
           "departure"_a, "duration"_a, "first_leg"_a, "end_leg"_a, "legs"_a)
      .def(
          "cheapest",
          [](const Market& market, const Floats& prices) {
            return as_array(unlocked([&, at = view(prices)] { return market.cheapest(at); }));
          },
          "prices"_a)
      .def(
          "seat",
          [](const Market& market, const Floats& passengers, const Floats& free_seats,
             const Floats& prices) {
            const auto people = view(passengers), room = view(free_seats), at = view(prices);
            return to_tuple(unlocked([&] { return market.seat(people, room, at); }));
          },
          "passengers"_a, "free_seats"_a, "prices"_a);
  py::class_<Auction>(module, "Auction")
      .def(py::init([](const Market& market, const Floats& passengers, const Floats& seats,
                       const Floats& free, const Floats& at_full, double power) {
             const pricing::Comfort comfort{view(seats), view(free), view(at_full), power};
             return unlocked(
                 [&, people = view(passengers)] { return Auction(market, people, comfort); });
           }),
           py::keep_alive<1, 2>(), "market"_a, "passengers"_a, "seats"_a, "free"_a, "at_full"_a,
           "power"_a)
      .def(
          "advance",
          [](Auction& auction, int rounds, double settled) {
            const py::gil_scoped_release release;
            for (int round = 0; round < rounds; ++round) {
              if (auction.advance() < settled) return true;
            }
            return false;
          },
          "rounds"_a, "settled"_a,
          "Whether a round changed no price by `settled`. For one thread at a time.")
      .def("prices", [](const Auction& auction) { return as_array(auction.prices()); })
      .def("flows", [](const Auction& auction) { return to_tuple(auction.flows()); });
}

}  // namespace trainplan
