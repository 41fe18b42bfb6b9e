#include "assignment/exact/reseating.hpp"

#include <numeric>
#include <utility>

namespace trainplan::pricing {
namespace {

constexpr double kNoRoom = 1e-9;        // seats; what rounding leaves in a full train
constexpr double kClosed = 4.0 * kDay;  // a price at which staying behind is cheaper

class Reseating {
 public:
  Reseating(Travellers& travellers, std::span<const double> seats)
      : travellers_(&travellers),
        room_(seats.begin(), seats.end()),
        waiting_(travellers.passengers().size()) {}

  // Each flow keeps the share that fits on its most overloaded leg.
  void keep_what_fits(const Flows& flows) {
    const Journeys& journeys = travellers_->journeys();
    std::vector<double> load(room_.size());
    for (std::size_t at = 0; at < flows.group.size(); ++at) {
      journeys.each_leg(flows.journey[at], [&](Index leg) { load[leg] += flows.amount[at]; });
    }
    const std::vector<double> seats = room_;
    for (std::size_t at = 0; at < flows.group.size(); ++at) {
      double share = flows.journey[at] == kNoJourney ? 0 : 1;
      journeys.each_leg(flows.journey[at], [&](Index leg) {
        if (load[leg] > seats[leg]) share = std::min(share, seats[leg] / load[leg]);
      });
      waiting_[flows.group[at]] += flows.amount[at] * (1 - share);
      take_seats(flows.group[at], flows.journey[at], flows.amount[at] * share);
    }
  }

  // Pairs with the fewest rides go first, since they have the least choice.
  void seat_direct(const Tolls& tolls) {
    const auto all = travellers_->market().pairs();
    std::vector<Pair> pairs(all.begin(), all.end());
    std::erase_if(pairs, [](const Pair& pair) { return pair.may_change; });
    std::stable_sort(pairs.begin(), pairs.end(), [](const Pair& a, const Pair& b) {
      return a.end_ride - a.first_ride < b.end_ride - b.first_ride;
    });
    std::vector<Index> open;
    for (const Pair& pair : pairs) {
      open.resize(pair.end_ride - pair.first_ride);
      std::iota(open.begin(), open.end(), pair.first_ride + 1);
      for (Index group = pair.first_group; group < pair.end_group; ++group) {
        const auto cost = [&](Index ride) { return travellers_->cost(group, ride, tolls); };
        while (waiting_[group] > 0 && !open.empty()) {
          const auto best = std::ranges::min_element(open, {}, cost);
          seat(group, *best);
          if (waiting_[group] > 0) open.erase(best);
        }
        give_up(group);
      }
    }
  }

  // Each pass offers everyone the cheapest journey over the legs that had room when it began.
  void seat_changing(std::vector<double> prices) {
    for (bool again = true; again;) {
      again = false;
      for (std::size_t leg = 0; leg < room_.size(); ++leg) {
        if (room_[leg] <= kNoRoom) prices[leg] = kClosed;
      }
      const Tolls tolls(travellers_->market(), prices);
      travellers_->each_offer(tolls, waiting_, [&](Index group, const Offer& offer) {
        const Index journey = travellers_->journey_of(group, offer);
        if (journey != kNoJourney && seat(group, journey)) again = true;
      });
    }
  }

  Flows finish() {
    for (Index group = 0; group < waiting_.size(); ++group) give_up(group);
    return std::move(flows_);
  }

 private:
  void take_seats(Index group, Index journey, double count) {
    if (count <= 0) return;
    travellers_->journeys().each_leg(journey, [&](Index leg) { room_[leg] -= count; });
    flows_.add(group, journey, count);
  }

  // Seats as many of those who wait as fit, and says whether any did.
  bool seat(Index group, Index journey) {
    double room = std::numeric_limits<double>::infinity();
    travellers_->journeys().each_leg(journey,
                                     [&](Index leg) { room = std::min(room, room_[leg]); });
    if (room <= kNoRoom) return false;
    const double count = std::min(room, waiting_[group]);
    waiting_[group] -= count;
    take_seats(group, journey, count);
    return true;
  }

  void give_up(Index group) { take_seats(group, kNoJourney, std::exchange(waiting_[group], 0)); }

  Travellers* travellers_;
  std::vector<double> room_;     // by leg
  std::vector<double> waiting_;  // by group
  Flows flows_;
};

}  // namespace

Flows within_seats(Travellers& travellers, const Flows& flows, std::span<const double> seats,
                   std::span<const double> prices) {
  travellers.check(flows.group, flows.journey);
  require_amounts(flows.amount, flows.group.size(), "passengers must be an amount for each flow");
  require_amounts(seats, travellers.market().stops().size(),
                  "seats must be an amount for each leg");
  Reseating reseating(travellers, seats);
  reseating.keep_what_fits(flows);
  reseating.seat_direct(Tolls(travellers.market(), prices));
  reseating.seat_changing({prices.begin(), prices.end()});
  // Nobody is left behind just because the seats that remain have a high price.
  reseating.seat_changing(std::vector<double>(seats.size()));
  return reseating.finish();
}

}  // namespace trainplan::pricing
