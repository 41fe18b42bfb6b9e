// What the search decides about a train, and the times that follow from it.
#pragma once

#include <vector>

#include "model/problem.hpp"

namespace trainplan {

inline constexpr Seconds kPass = -1;
inline constexpr int kUnnamed = -1;

struct Train {
  int service = 0;
  int type = 0;
  Seconds departure = 0;
  // By position on the service: seconds beyond the least dwell, or kPass.
  std::vector<Seconds> hold;
  // Its number in the plan that the user started from. A changed train keeps it.
  int name = kUnnamed;

  [[nodiscard]] bool stops_at(int position) const { return hold[position] != kPass; }
  [[nodiscard]] int last() const { return count_of(hold) - 1; }
  // Trains that run alike are equal, whatever their names.
  bool operator==(const Train& other) const {
    return departure == other.departure && is_like(other);
  }
  // Whether they differ in their departure at most.
  [[nodiscard]] bool is_like(const Train& other) const {
    return service == other.service && type == other.type && hold == other.hold;
  }
};

using Plan = std::vector<Train>;

struct Times {
  const Service* way = nullptr;
  std::vector<Seconds> arrival;  // by position
  std::vector<Seconds> departure;
  std::vector<int> stops;  // the positions where passengers may board or alight; never empty
  double cost = 0;         // the operator's, unweighted

  [[nodiscard]] Seconds middle() const { return (departure.front() + arrival.back()) / 2; }
};

// Fills `times`, first making `train` stop at its ends and wherever all trains must.
// Gives false if it leaves outside the day or arrives beyond the horizon.
bool schedule(const Problem& problem, Train& train, Times& times);

// Fills both from a train whose times are given. It gets no service.
void adopt(const Problem& problem, const FixedTrain& given, Train& train, Times& times);

// The time from leaving its origin to leaving the station at `position`.
Seconds time_to_leave(const Problem& problem, const Train& train, int position);

// Throws std::invalid_argument unless the train's indices and holds suit the problem.
void check(const Problem& problem, const Train& train);

// Where `service` meets `station`, or -1.
int position_of(const Service& service, int station);

}  // namespace trainplan
