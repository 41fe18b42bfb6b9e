// The journeys that one day's assignment has met so far, each under one number.
#pragma once

#include "assignment/exact/market.hpp"

namespace trainplan::pricing {

class Journeys {
 public:
  // The market must outlive this.
  explicit Journeys(const Market& market);

  [[nodiscard]] std::size_t size() const { return listed_.size() + found_.size(); }

  [[nodiscard]] const Journey& operator[](Index number) const {
    return number < listed_.size() ? listed_[number] : found_[number - listed_.size()];
  }

  // The number of the journey that makes this ride and goes on with `rest`.
  Index number(Index board, Index alight, Index rest);

  // Calls visit(board, alight) for each ride, in the order in which they are made.
  template <class Visit>
  void each_ride(Index number, Visit visit) const {
    while (number != kNoJourney) {
      const Journey& journey = (*this)[number];
      visit(journey.board, journey.alight);
      number = journey.rest;
    }
  }

  template <class Visit>
  void each_leg(Index number, Visit visit) const {
    each_ride(number, [&](Index board, Index alight) {
      for (Index leg = board; leg < alight; ++leg) visit(leg);
    });
  }

 private:
  [[nodiscard]] Index& bucket(Index board, Index alight, Index rest);

  const Market* market_;
  std::span<const Journey> listed_;
  std::vector<Journey> found_;
  // A hash table of the numbers in found_, open and at most half full. A day meets millions of
  // journeys, for which std::unordered_map would take several times the memory.
  std::vector<Index> buckets_;
};

}  // namespace trainplan::pricing
