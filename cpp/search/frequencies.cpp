#include "search/frequencies.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "search/parameters.hpp"

namespace trainplan {
namespace {

double total_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

class Frequencies {
 public:
  Frequencies(const Problem& problem, const std::vector<LineDemand>& lines, int type)
      : problem_(problem),
        lines_(lines),
        type_(problem.types[type]),
        slices_(problem),
        width_(std::max<double>(slices_.width, kMinute)),
        room_(problem.tracks(), HUGE_VAL) {
    for (const LineDemand& line : lines) {
      rates_.push_back(wanted(line));
      find_room(line);
    }
  }

  std::vector<Rates> run() {
    for (int pass = 0; pass < parameters::kSpillPasses; ++pass) {
      if (pass > 0) spill();
      pair_directions([](double a, double b) { return std::max(a, b); });
      fit_to_tracks();
      fit_to_fleet();
      pair_directions([](double a, double b) { return std::min(a, b); });
    }
    return rates_;
  }

 private:
  [[nodiscard]] Rates wanted(const LineDemand& line) const {
    // A train bears the cost of its set for the share of the day that it takes it up.
    const Seconds trip = line.times.arrival.back() - line.train.departure + type_.turnaround;
    const double for_set = type_.trainset_cost * trip / (width_ * slices_.count);
    const double cost = problem_.operator_weight * (line.times.cost + for_set);
    const Seconds gap = std::min(problem_.max_gap, problem_.peak_max_gap);
    const double due = line.gap_rule ? width_ / std::max(gap - kMinute, kMinute) : 0;
    Rates rates(slices_.count);
    for (int slice = 0; slice < slices_.count; ++slice) {
      // The square-root rule: n trains in a slice shift its passengers by width / 4n on average.
      const double waiting = line.boarding[slice] * problem_.money(1) * width_;
      const double best = std::sqrt(waiting / ((4 * cost) + kTiny));
      const double full = line.load[slice] / (parameters::kFirstLoad * type_.seats);
      rates[slice] = std::max({std::min(best, width_ / parameters::kClosestForWaiting), full, due});
    }
    return rates;
  }

  // A single track takes one train each way in the time that two need from loop to loop.
  void find_room(const LineDemand& line) {
    const Service& way = *line.times.way;
    for (int at = 0, loop = 0; at < count_of(way.tracks); ++at) {
      const int track = way.tracks[at];
      const double limit = problem_.trains_per_period[track];
      double rate = std::min(limit / problem_.period, 1.0 / least_spacing(problem_));
      if (at > 0 && !problem_.lacks_loop(way, at)) loop = at;
      if (problem_.opposing[track] >= 0) {
        const Seconds block = line.times.arrival[at + 1] - line.times.departure[loop];
        rate = std::min(rate,
                        parameters::kFirstSingleTrackUse / (2 * (block + problem_.crossing) + 1));
      }
      room_[track] = std::min(room_[track], width_ * rate);
    }
  }

  // Those for whom there is no room at their own time need trains at other times.
  void spill() {
    for (std::size_t n = 0; n < lines_.size(); ++n) {
      const double needed = total_of(lines_[n].load) / (parameters::kFirstLoad * type_.seats);
      const double lacking = needed - total_of(rates_[n]);
      for (double& rate : rates_[n]) rate += lacking > 1 ? lacking / slices_.count : 0;
    }
  }

  template <class Choose>
  void pair_directions(Choose choose) {
    for (std::size_t n = 0; type_.balanced && n < lines_.size(); ++n) {
      const auto back = std::ranges::find(problem_.lines, problem_.reverse[problem_.lines[n]]);
      if (back == problem_.lines.end()) continue;
      Rates& theirs = rates_[back - problem_.lines.begin()];
      for (int slice = 0; slice < slices_.count; ++slice) {
        theirs[slice] = rates_[n][slice] = choose(theirs[slice], rates_[n][slice]);
      }
    }
  }

  // Thins out the lines where together they would overfill a track.
  void fit_to_tracks() {
    std::vector use(problem_.tracks(), Rates(slices_.count));
    for (std::size_t n = 0; n < lines_.size(); ++n) {
      for (const int track : lines_[n].times.way->tracks) {
        for (int slice = 0; slice < slices_.count; ++slice) use[track][slice] += rates_[n][slice];
      }
    }
    for (std::size_t n = 0; n < lines_.size(); ++n) {
      for (int slice = 0; slice < slices_.count; ++slice) {
        double fits = 1;
        for (const int track : lines_[n].times.way->tracks) {
          fits = std::min(fits, room_[track] / std::max(use[track][slice], kTiny));
        }
        rates_[n][slice] *= fits;
      }
    }
  }

  // Thins out the hours in which more sets would be at work than all the types have.
  void fit_to_fleet() {
    double sets = 0;
    for (const int type : problem_.planned_types) sets += problem_.types[type].trainsets;
    sets = std::min<double>(sets, problem_.most_trainsets);
    for (int slice = 0; slice < slices_.count; ++slice) {
      double at_work = kTiny;
      for (std::size_t n = 0; n < lines_.size(); ++n) {
        const Seconds trip = lines_[n].times.arrival.back() - lines_[n].train.departure;
        at_work += rates_[n][slice] * (trip + type_.turnaround) / width_;
      }
      const double fits = std::min(parameters::kFirstFleetUse * sets / at_work, 1.0);
      for (Rates& rates : rates_) rates[slice] *= fits;
    }
  }

  const Problem& problem_;
  const std::vector<LineDemand>& lines_;
  const TrainType& type_;
  Slices slices_;
  double width_;
  std::vector<double> room_;  // by track: trains in a slice
  std::vector<Rates> rates_;
};

}  // namespace

Seconds least_spacing(const Problem& problem) {
  return std::max(next_minute(problem.headway), parameters::kClosestForSeats);
}

std::vector<Rates> first_frequencies(const Problem& problem, const std::vector<LineDemand>& lines,
                                     int type) {
  return Frequencies(problem, lines, type).run();
}

}  // namespace trainplan
