#include "search/construction.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "rules/solution.hpp"
#include "rules/trainsets.hpp"
#include "search/frequencies.hpp"
#include "search/parameters.hpp"

namespace trainplan {
namespace {

class Construction {
 public:
  Construction(const Problem& problem, int type)
      : problem_(problem),
        slices_(problem),
        type_(type),
        gap_(std::min(problem.max_gap, problem.peak_max_gap)) {
    std::vector<int> sharing(problem.pairs.size());
    for (const int line : problem.lines) {
      for (const Served& own : pairs_served(problem, problem.services[line])) ++sharing[own.pair];
    }
    for (const int line : problem.lines) lines_.emplace_back(problem, line, type_, sharing);
    rates_ = first_frequencies(problem_, lines_, type_);
    for (std::size_t n = 0; n < lines_.size(); ++n) {
      auto& offers = offers_.emplace_back();
      for (int slice = 0; slice < slices_.count; ++slice) {
        offers.push_back({type_, rough_cost(lines_[n], slice, rates_[n][slice])});
      }
    }
  }

  // Takes over the other's type and rate in each slice where they look cheaper.
  void mix_in(const Construction& other) {
    for (std::size_t n = 0; n < lines_.size(); ++n) {
      for (int slice = 0; slice < slices_.count; ++slice) {
        if (other.offers_[n][slice].cost >= offers_[n][slice].cost) continue;
        offers_[n][slice] = other.offers_[n][slice];
        rates_[n][slice] = other.rates_[n][slice];
      }
    }
  }

  [[nodiscard]] FirstPlan run() const {
    FirstPlan first;
    for (std::size_t n = 0; n < lines_.size(); ++n) {
      const int count = problem_.cycle > 0 ? add_series(n, rates_[n], first.plan)
                                           : spread(n, rates_[n], first.plan);
      if (lines_[n].gap_rule) add_early_trains(lines_[n], first.plan);
      first.scale += stake(lines_[n], count);
      first.work += count * std::pow(count_of(lines_[n].train.hold), parameters::kWorkExponent);
    }
    first.scale = std::max(first.scale / std::max(count_of(first.plan), 1), kTiny);
    if (problem_.has_balance) {
      const Solution solution(problem_, first.plan);
      first.trainsets = solution.rules.find<TrainsetRule>()->count(problem_.planned_types);
    }
    return first;
  }

 private:
  // The type that a line runs in one slice, and about what that costs.
  struct Offer {
    int type;
    double cost;
  };

  // It is infinite if the track has too little room for the trains that the passengers need.
  [[nodiscard]] double rough_cost(const LineDemand& line, int slice, double rate) const {
    if (line.load[slice] > rate * problem_.types[type_].seats) return HUGE_VAL;
    const double shift = slices_.width / ((4 * rate) + kTiny);
    return (rate * cost(line)) +
           (parameters::kFrequencyWorth * waiting(line.boarding[slice]) * shift);
  }

  [[nodiscard]] double cost(const LineDemand& line) const {
    return problem_.operator_weight * line.times.cost;
  }
  // What it costs when so many demand units wait for a second.
  [[nodiscard]] double waiting(double units) const { return units * problem_.money(1); }

  // The line whose trains must be as many as this one's: its way back, or else itself.
  [[nodiscard]] std::size_t counterpart(std::size_t n) const {
    const auto back = std::ranges::find(problem_.lines, problem_.reverse[problem_.lines[n]]);
    if (back == problem_.lines.end() || !problem_.types[type_].balanced) return n;
    return back - problem_.lines.begin();
  }

  // Adds the line's trains at those rates, and gives their number.
  int spread(std::size_t number, const Rates& rates, Plan& plan) const {
    const LineDemand& line = lines_[number];
    // Where every minute of the day is needed, the trains begin and end with it.
    const int most = (problem_.last_minute() - problem_.first_minute()) / least_spacing(problem_);
    constexpr double kTrickle = 1e-9;  // It keeps the running sum rising through an empty slice.
    std::vector<double> so_far = {0};
    for (const double rate : rates) so_far.push_back(so_far.back() + rate + kTrickle);
    const int gaps = std::max(std::min(static_cast<int>(std::ceil(so_far.back())), most), 1);
    // The gap rule too wants a train near each end of the day.
    const bool to_ends = gaps == most || line.gap_rule || lines_[counterpart(number)].gap_rule;
    const int count = to_ends ? gaps + 1 : gaps;
    for (int n = 0, slice = 0; n < count; ++n) {
      const double place = so_far.back() * (to_ends ? n : n + 0.5) / gaps;
      while (slice + 1 < slices_.count && so_far[slice + 1] < place) ++slice;
      const double within = (place - so_far[slice]) / (so_far[slice + 1] - so_far[slice]);
      const auto minute =
          std::lround((slices_.start + ((slice + within) * slices_.width)) / kMinute);
      Train& train = plan.emplace_back(line.train);
      train.type = offers_[number][slice].type;
      train.departure = std::clamp(static_cast<Seconds>(minute) * kMinute, problem_.first_minute(),
                                   problem_.last_minute());
    }
    return count;
  }

  // The same in series. The nth runs in the cycles that ask for at least n trains.
  int add_series(std::size_t number, const Rates& rates, Plan& plan) const {
    const Seconds cycle = problem_.cycle;
    const Seconds day = problem_.last_minute() - problem_.first_minute();
    std::vector<int> wanted((day / cycle) + 1);
    const bool gap_rule = lines_[number].gap_rule || lines_[counterpart(number)].gap_rule;
    const int least = gap_rule ? (cycle + gap_ - 1) / gap_ : 1;
    for (int n = 0; n < count_of(wanted); ++n) {
      const double rate = rates[slices_.of(problem_.first_minute() + ((n + 0.5) * cycle))];
      wanted[n] = std::max(
          static_cast<int>(std::lround(rate * cycle / std::max(slices_.width, 1.0))), least);
    }
    std::vector rising = wanted;
    std::ranges::sort(rising);
    const int usual = rising[rising.size() / 2];
    // Lines that share a track begin a headway apart.
    const auto apart = static_cast<int>(std::min(number, counterpart(number))) * problem_.headway;
    const int before = count_of(plan);
    for (int series = 0; series < rising.back(); ++series) {
      // The usual series are evenly spaced, and each further round of them halves the spaces.
      const int round = series / usual;
      const double within =
          round == 0 ? 0 : ((2.0 * round) + 1) / (2 * std::bit_floor(1U * round)) - 1;
      const auto offset = static_cast<Seconds>(((series % usual) + within) * cycle / usual);
      const Seconds first =
          problem_.first_minute() + ((offset + apart) % cycle / kMinute * kMinute);
      add_runs(lines_[number].train, first, wanted, series, plan);
    }
    return count_of(plan) - before;
  }

  // Adds the train in each cycle that wants more than `series` trains, and in enough around those.
  void add_runs(const Train& train, Seconds first, const std::vector<int>& wanted, int series,
                Plan& plan) const {
    const int cycles =
        std::min(((problem_.day_end - first) / problem_.cycle) + 1, count_of(wanted));
    const int least = problem_.cycle_repeats;
    if (first > problem_.day_end || cycles < least) return;
    std::vector<bool> runs(cycles);
    for (int n = 0, length = 0; n < cycles; ++n) {
      length = wanted[n] > series ? length + 1 : 0;
      if (length == 0 || (n + 1 < cycles && wanted[n + 1] > series)) continue;
      const int longer = std::max(length, least);
      const int begin = std::clamp(n + 1 - ((length + longer) / 2), 0, cycles - longer);
      std::fill_n(runs.begin() + begin, longer, true);
    }
    for (int n = 0; n < cycles; ++n) {
      if (runs[n]) plan.emplace_back(train).departure = first + (n * problem_.cycle);
    }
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
        Train train = line.train;
        train.service = static_cast<int>(found - problem_.services.begin());
        train.hold.erase(train.hold.begin(), train.hold.begin() + start);
        for (int n = problem_.cycle > 0 ? problem_.cycle_repeats : 1; n > 0; --n) {
          plan.push_back(train);
          train.departure += problem_.cycle;
        }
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
    const double apart =
        std::min<double>(slices_.width * slices_.count / std::max(count, 1), kHour);
    const double units = std::accumulate(line.boarding.begin(), line.boarding.end(), 0.0);
    return share * ((count * cost(line)) + (waiting(units) * apart / 2));
  }

  const Problem& problem_;
  Slices slices_;
  int type_;
  Seconds gap_;
  std::vector<LineDemand> lines_;
  std::vector<Rates> rates_;                // by line
  std::vector<std::vector<Offer>> offers_;  // lines × slices
};

}  // namespace

// The temperatures and the budgets were fitted to the plan with the roomiest trains, so its scale
// and work stand whichever type runs.
FirstPlan construct(const Problem& problem) {
  Construction construction(problem, problem.roomiest_type());
  FirstPlan first = construction.run();
  // Round trips and series need one type all day.
  if (problem.planned_types.size() == 1 || problem.has_balance || problem.cycle > 0) return first;
  for (const int type : problem.planned_types) {
    if (type != problem.roomiest_type()) construction.mix_in(Construction(problem, type));
  }
  first.plan = construction.run().plan;
  return first;
}

}  // namespace trainplan
