#include "assignment/exact/journeys.hpp"

namespace trainplan::pricing {
namespace {

constexpr std::size_t kFirstBuckets = 64;                   // a power of two
constexpr std::uint64_t kScramble = 0x9E37'79B9'7F4A'7C15;  // 2^64 divided by the golden ratio

}  // namespace

Journeys::Journeys(const Market& market)
    : market_(&market), listed_(market.listed()), buckets_(kFirstBuckets, kNoJourney) {}

Index Journeys::number(Index board, Index alight, Index rest) {
  Index& known = bucket(board, alight, rest);
  if (known != kNoJourney) return known;
  const Seconds departure = market_->stops()[board].departure;
  Seconds end = market_->stops()[alight].arrival;
  if (rest != kNoJourney) {
    end = (*this)[rest].departure + (*this)[rest].duration + market_->change_penalty();
  }
  const auto number = static_cast<Index>(size());
  known = number;
  found_.push_back({departure, end - departure, board, alight, rest});
  if (2 * found_.size() > buckets_.size()) {
    buckets_.assign(2 * buckets_.size(), kNoJourney);
    auto next = static_cast<Index>(listed_.size());
    for (const Journey& one : found_) bucket(one.board, one.alight, one.rest) = next++;
  }
  return number;
}

// The bucket that holds this journey, or the empty one where it belongs.
Index& Journeys::bucket(Index board, Index alight, Index rest) {
  const std::uint64_t hash = ((board * kScramble + alight) * kScramble + rest) * kScramble;
  for (std::size_t at = hash >> 32;; ++at) {
    Index& number = buckets_[at & (buckets_.size() - 1)];
    if (number == kNoJourney) return number;
    const Journey& one = found_[number - listed_.size()];
    if (one.board == board && one.alight == alight && one.rest == rest) return number;
  }
}

}  // namespace trainplan::pricing
