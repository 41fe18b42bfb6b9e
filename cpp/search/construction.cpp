#include "search/construction.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "search/line_demand.hpp"
#include "search/parameters.hpp"

namespace trainplan {
namespace {

using Rates = std::vector<double>;  // trains in each slice of the day

class Construction {
 public:
  explicit Construction(const Problem& problem)
      : problem_(problem),
        slices_(problem),
        width_(std::max<double>(slices_.width, kMinute)),
        type_(static_cast<int>(std::ranges::max_element(problem.types, {}, &TrainType::seats) -
                               problem.types.begin())),
        gap_(std::min(problem.max_gap, problem.peak_max_gap)) {
    std::vector<int> sharing(problem.pairs.size());
    for (const int line : problem.lines) {
      for (const Served& own : pairs_served(problem, problem.services[line])) ++sharing[own.pair];
    }
    for (const int line : problem.lines) lines_.emplace_back(problem, line, type_, sharing);
  }

  FirstPlan run() {
    std::vector<Rates> rates;
    rates.reserve(lines_.size());
    for (const LineDemand& line : lines_) rates.push_back(wanted(line));
    fit_to_tracks(rates);
    FirstPlan first;
    for (std::size_t n = 0; n < lines_.size(); ++n) {
      const int count = spread(lines_[n], rates[n], first.plan);
      if (lines_[n].gap_rule) add_early_trains(lines_[n], first.plan);
      first.scale += stake(lines_[n], count);
      first.work += count * std::pow(count_of(lines_[n].train.hold), parameters::kWorkExponent);
    }
    first.scale = std::max(first.scale / std::max(count_of(first.plan), 1), kTiny);
    return first;
  }

 private:
  static constexpr double kTiny = 1e-300;

  [[nodiscard]] double cost(const LineDemand& line) const {
    return problem_.operator_weight * line.times.cost;
  }
  // What it costs when so many demand units wait for a second.
  [[nodiscard]] double waiting(double units) const { return units * problem_.money(1); }

  [[nodiscard]] Rates wanted(const LineDemand& line) const {
    Rates rates(slices_.count);
    for (int slice = 0; slice < slices_.count; ++slice) {
      // The square-root rule: n trains in a slice shift its passengers by width / 4n on average.
      const double best =
          std::sqrt(waiting(line.boarding[slice]) * width_ / ((4 * cost(line)) + kTiny));
      const double full = line.load[slice] / (parameters::kFirstLoad * problem_.types[type_].seats);
      const double due = line.gap_rule ? width_ / std::max(gap_ - kMinute, kMinute) : 0;
      rates[slice] = std::max({std::min(best, width_ / parameters::kClosestForWaiting), full, due});
    }
    return rates;
  }

  // Thins out the lines where together they would overfill a track.
  void fit_to_tracks(std::vector<Rates>& rates) const {
    const double spacing = std::max(next_minute(problem_.headway), parameters::kClosestForSeats);
    std::vector use(problem_.tracks(), Rates(slices_.count));
    for (std::size_t n = 0; n < lines_.size(); ++n) {
      for (const int track : lines_[n].times.way->tracks) {
        for (int slice = 0; slice < slices_.count; ++slice) use[track][slice] += rates[n][slice];
      }
    }
    for (std::size_t n = 0; n < lines_.size(); ++n) {
      for (int slice = 0; slice < slices_.count; ++slice) {
        double fits = 1;
        for (const int track : lines_[n].times.way->tracks) {
          const double limit = problem_.trains_per_period[track];
          const double room = width_ * std::min(limit / problem_.period, 1 / spacing);
          fits = std::min(fits, room / std::max(use[track][slice], kTiny));
        }
        rates[n][slice] *= fits;
      }
    }
  }

  // Adds the line's trains at those rates, and gives their number.
  int spread(const LineDemand& line, const Rates& rates, Plan& plan) const {
    constexpr double kTrickle = 1e-9;  // It keeps the running sum rising through an empty slice.
    std::vector<double> so_far = {0};
    for (const double rate : rates) so_far.push_back(so_far.back() + rate + kTrickle);
    const int gaps = static_cast<int>(std::ceil(so_far.back()));
    // The gap rule wants a train near each end of the day.
    const int count = line.gap_rule ? gaps + 1 : gaps;
    for (int n = 0, slice = 0; n < count; ++n) {
      const double place = so_far.back() * (line.gap_rule ? n : n + 0.5) / gaps;
      while (slice + 1 < slices_.count && so_far[slice + 1] < place) ++slice;
      const double within = (place - so_far[slice]) / (so_far[slice + 1] - so_far[slice]);
      const auto minute =
          std::lround((slices_.start + ((slice + within) * slices_.width)) / kMinute);
      plan.emplace_back(line.train).departure = std::clamp(
          static_cast<Seconds>(minute) * kMinute, problem_.first_minute(), problem_.last_minute());
    }
    return count;
  }

  // Adds a first train from each terminal that the line's own first train reaches too late.
  void add_early_trains(const LineDemand& line, Plan& plan) const {
    const auto& stations = line.times.way->stations;
    int begun = 0;
    for (const Served& own : line.served) {
      const Pair& pair = problem_.pairs[own.pair];
      const Seconds lead = line.times.departure[own.board] - line.times.departure[begun];
      if (!pair.gap_rule || problem_.first_minute() + lead <= pair.opens + gap_) continue;
      for (int start = own.board; start > begun; --start) {
        const std::vector rest(stations.begin() + start, stations.end());
        const auto found = std::ranges::find(problem_.services, rest, &Service::stations);
        if (found == problem_.services.end()) continue;
        Train& train = plan.emplace_back(line.train);
        train.service = static_cast<int>(found - problem_.services.begin());
        train.hold.erase(train.hold.begin(), train.hold.begin() + start);
        begun = start;
      }
    }
  }

  // The money at stake on `count` trains of the line.
  [[nodiscard]] double stake(const LineDemand& line, int count) const {
    using parameters::kUsualPairs;
    double share =
        std::sqrt(kUsualPairs / std::max<double>(count_of(line.served), kUsualPairs / 2));
    const Seconds journey = line.times.arrival.back() - line.train.departure;
    double cheapest = line.times.cost;
    for (const TrainType& type : problem_.types) cheapest = std::min(cheapest, type.cost(journey));
    if (line.times.cost > 0) share *= std::max(cheapest / line.times.cost, parameters::kLeastStake);
    const double apart = std::min<double>(slices_.width * slices_.count / count, kHour);
    const double units = std::accumulate(line.boarding.begin(), line.boarding.end(), 0.0);
    return share * ((count * cost(line)) + (waiting(units) * apart / 2));
  }

  const Problem& problem_;
  Slices slices_;
  double width_;
  int type_;
  Seconds gap_;
  std::vector<LineDemand> lines_;
};

}  // namespace

FirstPlan construct(const Problem& problem) { return Construction(problem).run(); }

}  // namespace trainplan
