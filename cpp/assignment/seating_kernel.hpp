// The greedy assignment, with days in the lanes.
// Compiled once for each kind of processor: see kernel_includes.hpp.
//
// A change unseats those who tried a removed train and those whom an added one tempts. They are
// seated again in the order of their groups, and that ripples on: a group that finds a train full
// unseats later groups from it, and one that leaves seats behind calls back those it had kept out.
// With no limit on ripples the result is that of seating everyone afresh, ties apart.
#pragma once

#include "assignment/estimate_kernel.hpp"
#include "assignment/journeys_kernel.hpp"
#include "assignment/kernel_includes.hpp"
#include "assignment/seats_kernel.hpp"

namespace trainplan {

// `Wide` has kLanes lanes; `Days` is the same, or has one lane for a single day.
template <class Wide, class Days, bool kOneBlock>
class SeatingKernel final : public FastSeating {
  static constexpr int kWidth = Days::kWidth;
  using Amount = Block<kWidth>;
  using Value = typename Days::Value;

 public:
  SeatingKernel(const Timetable& timetable, const SeatingOptions& options)
      : timetable_(timetable),
        problem_(timetable.problem),
        plan_(timetable.plan),
        options_(options),
        seats_(timetable, (options.days.size() + kWidth - 1) / kWidth),
        estimate_(timetable, options.days),
        ledger_(problem_.groups(), blocks()),
        waiting_(problem_.groups()),
        demand_(problem_.groups() * blocks()),
        stand_ins_(problem_.stand_ins.empty() ? 0 : demand_.size()),
        left_(blocks()),
        nobody_(blocks()),
        time_(blocks()) {
    for (int group = 0; group < problem_.groups(); ++group) {
      for (int n = 0; n < count_of(options.days); ++n) {
        demand_[(group * blocks()) + (n / kWidth)].lane[n % kWidth] =
            problem_.units(group, options.days[n]);
        if (stand_ins_.empty()) continue;
        stand_ins_[(group * blocks()) + (n / kWidth)].lane[n % kWidth] =
            problem_.standing_in(group, options.days[n]);
      }
    }
    if (problem_.crowding) crowded_.emplace(problem_, *problem_.crowding);
    cost_ = {std::vector<std::int64_t>(options_.days.size()),
             std::vector<std::int64_t>(options_.days.size())};
    begin_trial();
    for (const int slot : plan_.all()) seats_.empty(slot);
    for (int group = 0; group < problem_.groups(); ++group) {
      if (any(&demand_[group * blocks()])) waiting_.add(group);
    }
    seat_waiting();
    commit();
  }

  [[nodiscard]] const SeatingCost& cost() const override { return cost_; }
  std::int64_t estimate() override { return estimate_.estimate(); }
  [[nodiscard]] SeatingCost audit() const override {
    return audit_trips(timetable_, ledger_, options_.days);
  }

  [[gnu::flatten]] const SeatingCost& reseat() override {
    begin_trial();
    for (const int slot : plan_.added()) seats_.empty(slot);
    for (const int slot : plan_.removed()) {
      for (const Visitor& visitor : ledger_.visitors(slot)) unseat(visitor.group);
    }
    for (const Edit& edit : timetable_.rides.edits()) {
      for (int n = edit.added; n >= 0; n = timetable_.rides.added(n).next) {
        tempt(problem_.pairs[edit.pair], timetable_.rides.added(n).ride);
      }
    }
    seat_waiting();
    return trial_;
  }

  void commit() override {
    for (const Seated& seated : seated_) {
      ledger_.record(plan_, seated.group, fresh_, seated.start, seated.count);
    }
    for (const int slot : plan_.removed()) ledger_.forget(slot);
    std::swap(cost_, trial_);
    on_trial_ = false;
  }

  void discard() override {
    if (std::exchange(on_trial_, false)) seats_.undo();
  }

 private:
  struct Seated {
    int group, start, count;
  };

  [[nodiscard]] std::size_t blocks() const { return seats_.blocks(); }
  bool any(const Amount* amounts) const { return seats_.fewer(nobody_.data(), amounts); }

  void begin_trial() {
    on_trial_ = true;
    seats_.begin_trial();
    ledger_.make_room(plan_.slots());
    disturbed_.clear();
    seated_.clear();
    fresh_size_ = 0;
    trial_ = cost_;
    for (std::size_t b = 0; b < blocks(); ++b) time_[b] = typename Days::Sum{};
  }

  bool may_disturb(int slot) {
    if (std::ranges::find(disturbed_, slot) != disturbed_.end()) return true;
    if (count_of(disturbed_) == options_.ripples) return false;
    disturbed_.push_back(slot);
    return true;
  }

  void count_unserved(const Amount* amounts, int sign) {
    trial_.groups_unserved += sign;
    for (std::size_t n = 0; n < options_.days.size(); ++n) {
      trial_.unserved[n] += std::int64_t{sign} * amounts[n / kWidth].lane[n % kWidth];
    }
  }

  // Takes off what the group's stand-ins would cost on its first choice, or with a negative sign
  // puts it back.
  void excuse_stand_ins(int group, const Trip& first, int sign) {
    for (std::size_t b = 0; b < blocks(); ++b) {
      const Value amount = Days::load(stand_ins_[(group * blocks()) + b]);
      Days::add_product(time_[b], amount, Days::all(-sign * first.cost));
    }
    if (first.slot == kNoTrain && problem_.pairs[problem_.pair_of_group[group]].needs_no_train) {
      count_unserved(&demand_[group * blocks()], -sign);
    }
  }

  void unseat(int group) {
    if (waiting_.has(group)) return;
    waiting_.add(group);
    const Span span = ledger_.span(group);
    if (!stand_ins_.empty() && span.count > 0) {
      excuse_stand_ins(group, ledger_.kept().trip[span.start], -1);
    }
    for (int n = span.start; n < span.start + span.count; ++n) {
      const Trip trip = ledger_.kept().trip[n];
      const Amount* amounts = &ledger_.kept().amount[n * blocks()];
      for (std::size_t b = 0; b < blocks(); ++b) {
        Days::add_product(time_[b], Days::load(amounts[b]), Days::all(-trip.cost));
      }
      if (trip.slot == kNoTrain) {
        count_unserved(amounts, -1);
      } else if (!plan_.is_removed(trip.slot)) {
        Amount* free = seats_.of(trip.slot);
        for (std::size_t b = 0; b < blocks(); ++b) {
          seats_.take(free, trip, b, Days::subtract(Days::all(0), Days::load(amounts[b])));
        }
      }
    }
  }

  void tempt(const Pair& pair, const Ride& ride) {
    constexpr int kBatch = 64;
    for (int first = pair.first_group; first < pair.end_group; first += kBatch) {
      const int count = std::min(pair.end_group - first, kBatch);
      std::uint64_t tempted = 0;
      for (int n = 0; n < count; n += kLanes) {
        const auto wished = Wide::load(estimate_.wished() + first + n);
        const auto dearest = Wide::load(ledger_.dearest() + first + n);
        tempted |= std::uint64_t{Wide::less(EstimateKernel<Wide>::cost(ride, wished), dearest)}
                   << n;
      }
      tempted &= ~waiting_.from(first) & (~std::uint64_t{0} >> (kBatch - count));
      for (; tempted != 0; tempted &= tempted - 1) unseat(first + std::countr_zero(tempted));
    }
  }

  void seat_waiting() {
    int pair = -1;
    int first = 0;
    for (int group = waiting_.take(); group >= 0; group = waiting_.take()) {
      const Seconds wished = problem_.wished[group];
      if (problem_.pair_of_group[group] != pair) {
        pair = problem_.pair_of_group[group];
        first = timetable_.rides.first_from(pair, wished);
      }
      const Ride* rides = timetable_.rides.of(pair).data();
      first += rides[first].departure < wished ? 1 : 0;  // the usual step, without a branch
      while (rides[first].departure < wished) ++first;
      const Choices choices(rides, first, wished, problem_.pairs[pair].least_delay);
      const int start = fresh_size_;
      if (crowded_) {
        seat_crowded(*crowded_, group, choices);
      } else {
        seat(group, choices);
      }
      if (!stand_ins_.empty()) excuse_stand_ins(group, fresh_.trip[start], 1);
      seated_.push_back({group, start, fresh_size_ - start});
      call_back(seated_.back());
    }
    for (std::size_t n = 0; n < options_.days.size(); ++n) {
      trial_.time[n] += Days::lane(time_[n / kWidth], static_cast<int>(n % kWidth));
    }
  }

  Amount* open(const Trip& trip) {
    if (fresh_size_ == count_of(fresh_.trip)) fresh_.grow((2 * fresh_.trip.size()) + 1, blocks());
    fresh_.trip[fresh_size_] = trip;
    return &fresh_.amount[fresh_size_++ * blocks()];
  }

  void seat(int group, Choices choices) {
    const Amount* wanted = &demand_[group * blocks()];
    for (bool refused = true; refused; wanted = left_.data()) {
      const Trip trip = choices.next();
      Amount* taken = open(trip);
      Amount* free = trip.slot == kNoTrain ? nullptr : seats_.of(trip.slot);
      refused = seats_.fit(free, trip, wanted, taken);
      if (refused && displace(group, free, trip, wanted)) {
        refused = seats_.fit(free, trip, wanted, taken);
      }
      for (std::size_t b = 0; b < blocks(); ++b) {
        const Value amount = Days::load(taken[b]);
        seats_.take(free, trip, b, amount);
        Days::add_product(time_[b], amount, Days::all(trip.cost));
        Days::store(left_[b], Days::subtract(Days::load(wanted[b]), amount));
      }
      fresh_.trip[fresh_size_ - 1].refused = refused;
      if (trip.slot == kNoTrain) count_unserved(taken, 1);
    }
  }

  // Unseats later groups from the legs that lack room, the last first, until `wanted` fits.
  bool displace(int group, const Amount* free, const Trip& trip, const Amount* wanted) {
    const auto& visitors = ledger_.visitors(trip.slot);
    int first = trip.first_leg;
    int end = trip.end_leg;
    bool moved = false;
    bool stale = true;
    for (int n = count_of(visitors) - 1; n >= 0 && visitors[n].group > group; --n) {
      if (stale) {
        while (first < end && !seats_.fewer(free + (first * blocks()), wanted)) ++first;
        while (first < end && !seats_.fewer(free + ((end - 1) * blocks()), wanted)) --end;
        if (first == end) break;
        stale = false;
      }
      const Visitor& visitor = visitors[n];
      if (visitor.first_leg >= end || visitor.end_leg <= first) continue;
      if (waiting_.has(visitor.group)) continue;
      if (!may_disturb(trip.slot)) break;
      unseat(visitor.group);
      moved = stale = true;
    }
    return moved;
  }

  // Where a group now takes fewer seats than it did, later groups that were refused try again.
  void call_back(const Seated& seated) {
    const Span span = ledger_.span(seated.group);
    for (int was = span.start; was < span.start + span.count; ++was) {
      const Trip trip = ledger_.kept().trip[was];
      if (trip.slot == kNoTrain || plan_.is_removed(trip.slot)) continue;
      if (!ledger_.has_refused(trip.slot) || !gave_up_seats(seated, was)) continue;
      const auto& visitors = ledger_.visitors(trip.slot);
      for (int n = count_of(visitors) - 1; visitors[n].group > seated.group; --n) {
        const Visitor& visitor = visitors[n];
        if (visitor.refused && visitor.first_leg < trip.end_leg &&
            visitor.end_leg > trip.first_leg && !waiting_.has(visitor.group)) {
          if (!may_disturb(trip.slot)) break;
          unseat(visitor.group);
        }
      }
    }
  }

  [[nodiscard]] bool gave_up_seats(const Seated& seated, int was) const {
    const Amount* before = &ledger_.kept().amount[was * blocks()];
    for (int now = seated.start; now < seated.start + seated.count; ++now) {
      if (fresh_.trip[now].slot == ledger_.kept().trip[was].slot) {
        return seats_.fewer(&fresh_.amount[now * blocks()], before);
      }
    }
    return any(before);
  }

  [[gnu::noinline]] void seat_crowded(const CrowdedBoarding& boarding, int group, Choices choices) {
    const int start = fresh_size_;
    for (std::size_t day = 0; day < options_.days.size(); ++day) {
      const std::size_t block = day / kWidth;
      const std::size_t lane = day % kWidth;
      const auto trip = [&](int n) {
        if (start + n == fresh_size_) std::fill_n(open(choices.next()), blocks(), Amount{});
        return fresh_.trip[start + n];
      };
      const auto spare = [&](const Trip& ride, int leg) -> std::int32_t& {
        return seats_.of(ride.slot)[(leg * blocks()) + block].lane[lane];
      };
      const auto take = [&](int n, std::int32_t amount) {
        const Trip ride = trip(n);
        for (int leg = ride.first_leg; leg < ride.end_leg; ++leg) spare(ride, leg) -= amount;
        fresh_.amount[((start + n) * blocks()) + block].lane[lane] += amount;
        trial_.time[day] += std::int64_t{amount} * ride.cost;
      };
      boarding.seat(plan_, demand_[(group * blocks()) + block].lane[lane], trip, spare, take);
    }
    while (!any(&fresh_.amount[(fresh_size_ - 1) * blocks()])) --fresh_size_;
    const int last = fresh_size_ - 1;
    for (int n = start; n < last; ++n) fresh_.trip[n].refused = true;
    if (fresh_.trip[last].slot == kNoTrain) count_unserved(&fresh_.amount[last * blocks()], 1);
  }

  const Timetable& timetable_;
  const Problem& problem_;
  const MutablePlan& plan_;
  SeatingOptions options_;
  Seats<Days, kOneBlock> seats_;
  EstimateKernel<Wide> estimate_;
  std::optional<CrowdedBoarding> crowded_;
  Ledger<kWidth> ledger_;
  Waiting waiting_;
  std::vector<Amount> demand_, stand_ins_, left_, nobody_;
  std::vector<typename Days::Sum> time_;
  SeatingCost cost_, trial_;
  bool on_trial_ = false;

  Trips<kWidth> fresh_;
  int fresh_size_ = 0;
  std::vector<Seated> seated_;
  std::vector<int> disturbed_;  // trains that ripples have reached
};

template <class Wide, class Single>
std::unique_ptr<FastSeating> make_direct_kernel(const Timetable& timetable,
                                                const SeatingOptions& options) {
  if (options.days.size() == 1) {
    return std::make_unique<SeatingKernel<Wide, Single, true>>(timetable, options);
  }
  if (options.days.size() <= kLanes) {
    return std::make_unique<SeatingKernel<Wide, Wide, true>>(timetable, options);
  }
  return std::make_unique<SeatingKernel<Wide, Wide, false>>(timetable, options);
}

template <class Wide, class Single>
std::unique_ptr<FastSeating> make_kernel(const Timetable& timetable,
                                         const SeatingOptions& options) {
  auto seating = make_direct_kernel<Wide, Single>(timetable, options);
  if (!timetable.problem.changing.any()) return seating;
  return std::make_unique<JourneysKernel<Wide>>(timetable, options.days, std::move(seating));
}

}  // namespace trainplan
