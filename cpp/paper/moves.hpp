// The three neighbourhoods of Zhou et al. (2022), section 5.2.
#pragma once

#include <vector>

#include "paper/algorithm.hpp"
#include "paper/overflow.hpp"
#include "search/random.hpp"

namespace trainplan::paper {

// How well a train serves its passengers, as means over the days.
struct Usage {
  double seat_rate = 0;
  double too_late = 0;  // passenger-seconds by which it leaves after they wish
  double too_early = 0;
  std::vector<double> on_and_off;  // by position
};

// Passengers with no seat, or none near their wished time.
struct Stranded {
  int group;
  int day;
  std::int32_t amount;
  Seconds shift;  // kUnservedTime without a seat
};

class Neighbourhoods {
 public:
  Neighbourhoods(Draft& draft, OverflowSeating& seating, const Options& options, Random& random);

  // Takes in the seating's flows. Call it whenever the draft is kept.
  void study_flows();
  // Edits the draft, with the ratios at `shrunk` of their first size. False if nothing changed.
  bool change(double shrunk);

 private:
  enum class Added : std::uint8_t { kRuns, kTooEmpty, kNoRoom };

  void delete_trains(double ratio);
  void add_trains(std::vector<Stranded> stranded);
  Added add_train(int group, bool unserved, std::vector<Stranded>& stranded);
  void change_stops(double cancel_ratio, double add_ratio);
  void move_trains(double ratio);

  [[nodiscard]] int draw_count(double ratio);
  [[nodiscard]] std::vector<int> studied() const;
  [[nodiscard]] std::vector<Stranded> find_stranded() const;
  [[nodiscard]] std::vector<Candidate> nearest_spares(int group, bool any_time) const;
  [[nodiscard]] Train new_train(const Candidate& candidate, int group);
  double carry(const Train& train, const Times& times, std::vector<Stranded>& stranded) const;
  [[nodiscard]] double seat_rate(const Train& train, const Times& times, int board,
                                 int alight) const;
  [[nodiscard]] std::size_t cell(int track, Seconds time) const;
  void count_wishes();

  Draft& draft_;
  OverflowSeating& seating_;
  const Problem& problem_;
  const Options& options_;
  Random& random_;
  int periods_;
  // Tracks × periods: passengers who wish to board before the track, or to alight after it.
  std::vector<double> boarding_, alighting_;
  std::vector<Usage> usage_;  // by train number
  std::vector<Stranded> stranded_;
};

}  // namespace trainplan::paper
