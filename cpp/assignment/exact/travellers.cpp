#include "assignment/exact/travellers.hpp"

#include <numeric>

namespace trainplan::pricing {
namespace {

std::vector<const Pair*> pairs_that_may_change(const Market& market) {
  std::vector<const Pair*> pairs;
  for (const Pair& pair : market.pairs()) {
    if (pair.may_change) pairs.push_back(&pair);
  }
  std::stable_sort(pairs.begin(), pairs.end(), [](const Pair* a, const Pair* b) {
    return a->destination / ConnectionScan::kWidth < b->destination / ConnectionScan::kWidth;
  });
  return pairs;
}

}  // namespace

Tolls::Tolls(const Market& market, std::span<const double> prices)
    : prices_(prices.begin(), prices.end()), sums_(prices.size() + 1) {
  require_amounts(prices, market.stops().size(), "prices must be one amount for each leg");
  std::partial_sum(prices.begin(), prices.end(), sums_.begin() + 1);
}

Travellers::Travellers(const Market& market, std::span<const double> passengers)
    : market_(&market),
      passengers_(passengers.begin(), passengers.end()),
      journeys_(market),
      changing_(pairs_that_may_change(market)),
      scan_(changing_.empty() ? ConnectionScan() : ConnectionScan(market)) {
  require_amounts(passengers, market.wished().size(),
                  "passengers must be an amount for each group");
}

void Travellers::check(std::span<const Index> groups, std::span<const Index> journeys) const {
  require(groups.size() == journeys.size(), "each group needs a journey beside it");
  for (const Index group : groups) require(group < passengers_.size(), "there is no such group");
  for (const Index one : journeys) require(one < journeys_.size(), "there is no such journey");
}

std::vector<double> Travellers::least(std::span<const double> prices) {
  std::vector<double> costs(passengers_.size());
  each_offer(Tolls(*market_, prices), passengers_,
             [&](Index group, const Offer& offer) { costs[group] = offer.cost; });
  return costs;
}

Flows Travellers::better(std::span<const double> prices, std::span<const Index> groups,
                         std::span<const Index> held) {
  check(groups, held);
  const Tolls tolls(*market_, prices);
  std::vector<double> to_beat(passengers_.size(), kNoOffer.cost);
  for (std::size_t at = 0; at < groups.size(); ++at) {
    to_beat[groups[at]] = std::min(to_beat[groups[at]], cost(groups[at], held[at], tolls));
  }
  Flows gains;
  each_offer(tolls, passengers_, [&](Index group, const Offer& offer) {
    if (offer.cost >= to_beat[group] - kNoGain) return;
    // The scan adds prices in another order, whose rounding must not make a held journey look new.
    const Index journey = journey_of(group, offer);
    const double gain = to_beat[group] - cost(group, journey, tolls);
    if (gain > 0) gains.add(group, journey, gain);
  });
  return gains;
}

Index Travellers::journey_of(Index group, const Offer& offer) {
  if (offer.kind == Offer::kKnown) return offer.number;
  const Index to = market_->pair_of(group).destination;
  const bool waits = offer.kind == Offer::kWaiting;
  return scan_.trace(waits ? scan_.best_from(offer.number, to) : offer.number, to, journeys_);
}

}  // namespace trainplan::pricing
