// What the search decides about a train, and the times that follow from it.
#pragma once

#include <vector>

#include "model/problem.hpp"

namespace trainplan {

inline constexpr Seconds kPass = -1;

struct Train {
  int service = 0;
  int type = 0;
  Seconds departure = 0;
  // By position on the service: seconds beyond the least dwell, or kPass.
  std::vector<Seconds> hold;

  [[nodiscard]] bool stops_at(int position) const { return hold[position] != kPass; }
  [[nodiscard]] int last() const { return count_of(hold) - 1; }
  bool operator==(const Train&) const = default;
};

using Plan = std::vector<Train>;

struct Schedule {
  std::vector<Seconds> arrival;  // by position
  std::vector<Seconds> departure;
  std::vector<int> stops;  // positions
  double cost = 0;         // the operator's, unweighted
};

// Fills `times`, first making `train` stop at its ends and wherever all trains must.
// False if it leaves outside the day or arrives beyond the horizon.
bool schedule(const Problem& problem, Train& train, Schedule& times);

// Throws std::invalid_argument unless the train's indices and holds suit the problem.
void check(const Problem& problem, const Train& train);

// Where `service` meets `station`, or -1.
int position_of(const Service& service, int station);

}  // namespace trainplan
