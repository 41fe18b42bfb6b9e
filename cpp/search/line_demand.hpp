// What the passengers of one line ask of its trains, hour by hour. The first plan is made from it.
#pragma once

#include <vector>

#include "model/train.hpp"

namespace trainplan {

inline constexpr double kTiny = 1e-300;  // added to divisors that may be zero

// The day, cut into equal slices.
struct Slices {
  explicit Slices(const Problem& problem);
  [[nodiscard]] int of(double time) const;

  Seconds start;
  int count;
  double width;
};

// A pair that a line serves, and where its passengers board.
struct Served {
  int pair;
  int board;
  int alight;
};

std::vector<Served> pairs_served(const Problem& problem, const Service& service);

struct LineDemand {
  // `sharing` says for each pair how many lines serve it. Its passengers are divided among them.
  LineDemand(const Problem& problem, int service, int type, const std::vector<int>& sharing);

  std::vector<Served> served;
  Train train;  // It stops wherever a pair needs it, and leaves at the day's first minute.
  Times times;
  bool gap_rule = false;  // whether the rule covers any of the pairs that depend most on this line
  // By slice of departures, in demand units:
  std::vector<double> load;      // the heaviest on any section and day
  std::vector<double> boarding;  // the mean over the days
};

}  // namespace trainplan
