// The fast assignment where passengers change trains: their best journeys by the scan, and on top
// of those the seating of everyone else and of their stand-ins (see `Problem::stand_ins`).
// Compiled once for each kind of processor: see kernel_includes.hpp.
#pragma once

#include "assignment/kernel_includes.hpp"
#include "assignment/scan_kernel.hpp"

namespace trainplan {

template <class Lanes>
class JourneysKernel final : public FastSeating {
  using Scan = JourneyScan<Lanes>;
  using Row = typename Scan::Row;
  static_assert(ChangingDemand::kLanesAtOnce == kLanes);

 public:
  // `seating` may be null, which leaves the journeys alone.
  JourneysKernel(const Timetable& timetable, std::vector<int> days,
                 std::unique_ptr<FastSeating> seating)
      : timetable_(timetable),
        demand_(timetable.problem.changing),
        days_(std::move(days)),
        blocks_(demand_.lanes / kLanes),
        seating_(std::move(seating)),
        scan_(timetable),
        costs_(demand_.cells() * blocks_),
        mean_(costs_.size()),
        sums_(days_.size()),
        own_{std::vector<std::int64_t>(days_.size()), std::vector<std::int64_t>(days_.size())} {
    for (std::size_t cell = 0; cell < demand_.cells(); ++cell) leave_unserved(cell);
    find_costs(scan_.scan({}, timetable.plan.all()));
    add_up_days();
    keep_costs();
    total_ = own_;
    if (seating_) total_ += seating_->cost();
  }

  [[nodiscard]] const SeatingCost& cost() const override { return total_; }

  std::int64_t estimate() override { return scan_once() + seating_->estimate(); }

  const SeatingCost& reseat() override {
    scan_once();
    add_up_days();
    trial_total_ = trial_;
    return trial_total_ += seating_->reseat();
  }

  void commit() override {
    seating_->commit();
    scan_.commit(timetable_.plan.removed());
    keep_costs();
    std::swap(total_, trial_total_);
    scanned_ = false;
  }

  void discard() override {
    seating_->discard();
    if (std::exchange(scanned_, false)) {
      scan_.discard(timetable_.plan.removed(), timetable_.plan.added());
    }
  }

  [[nodiscard]] SeatingCost audit() const override {
    SeatingCost total = seating_->audit();
    return total += JourneysKernel(timetable_, days_, nullptr).cost();
  }

 private:
  [[nodiscard]] const std::int32_t* units(std::size_t cell, std::size_t day) const {
    return &demand_.by_cell[((cell * timetable_.problem.days) + days_[day]) * demand_.lanes];
  }

  void leave_unserved(std::size_t cell) {
    const Seconds* most = &demand_.most[cell / demand_.times.size() * demand_.lanes];
    for (int lane = 0; lane < demand_.lanes; ++lane) {
      if (most[lane] == 0) continue;
      std::int64_t total = 0;
      for (std::size_t day = 0; day < days_.size(); ++day) {
        total += units(cell, day)[lane];
        own_.time[day] += std::int64_t{units(cell, day)[lane]} * kUnservedTime;
      }
      count_unserved(cell, lane, 1, own_);
      const std::size_t block = (cell * blocks_) + (lane / kLanes);
      costs_[block].lane[lane % kLanes] = kUnservedTime;
      mean_[block].lane[lane % kLanes] = static_cast<std::int32_t>(total / count_of(days_));
    }
  }

  void count_unserved(std::size_t cell, int lane, int sign, SeatingCost& cost) const {
    bool any = false;
    for (std::size_t day = 0; day < days_.size(); ++day) {
      cost.unserved[day] += std::int64_t{sign} * units(cell, day)[lane];
      any = any || units(cell, day)[lane] > 0;
    }
    cost.groups_unserved += any ? sign : 0;
  }

  // Gives the change in the mean day's time, or zero if the change has been scanned already.
  [[gnu::flatten]] std::int64_t scan_once() {
    if (std::exchange(scanned_, true)) return 0;
    return find_costs(scan_.scan(timetable_.plan.removed(), timetable_.plan.added()));
  }

  // Lists the blocks of `costs_` that change, and gives what that adds to the mean day's time.
  std::int64_t find_costs(const std::vector<typename Scan::Altered>& altered) {
    const auto& times = demand_.times;
    typename Lanes::Sum sum{};
    changed_ = 0;
    for (const auto& [station, from, until] : altered) {
      const std::size_t row = demand_.row_of[station];
      const Seconds* least = &demand_.least[row * demand_.lanes];
      const Seconds* most = &demand_.most[row * demand_.lanes];
      if (changes_.size() <= changed_ + (times.size() * blocks_)) {
        changes_.resize(2 * (changed_ + (times.size() * blocks_)));
      }
      const auto& leaving = scan_.leaving(station);
      int next = Scan::first_from(leaving, from + 1);
      int n = count_below(times.data(), count_of(times), from + 1, std::identity{});
      for (; n < count_of(times) && times[n] <= until; ++n) {
        while (leaving[next].time < times[n]) ++next;
        const Row* later = scan_.later(leaving[next].leg);
        const Row* earlier = scan_.earlier(leaving[next - 1].leg);
        const auto wished = Lanes::all(times[n]);
        const std::size_t first = ((row * times.size()) + n) * blocks_;
        for (std::size_t b = 0; b < blocks_; ++b) {
          auto now = Lanes::min(Lanes::subtract(Lanes::load(later[b]), wished),
                                Lanes::add(Lanes::load(earlier[b]), wished));
          now = Lanes::subtract(now, Lanes::load(least + (b * kLanes)));
          now = Lanes::min(now, Lanes::load(most + (b * kLanes)));
          const auto was = Lanes::load(costs_[first + b]);
          Lanes::add_product(sum, Lanes::load(mean_[first + b]), Lanes::subtract(now, was));
          Lanes::store(changes_[changed_].costs, now);
          changes_[changed_].block = first + b;
          changed_ += Lanes::differ(now, was) != 0 ? 1 : 0;
        }
      }
    }
    return Lanes::total(sum);
  }

  void add_up_days() {
    trial_ = own_;
    for (auto& sum : sums_) sum = typename Lanes::Sum{};
    const auto served = Lanes::all(kUnservedTime - 1);
    for (std::size_t n = 0; n < changed_; ++n) {
      const std::size_t cell = changes_[n].block / blocks_;
      const int first = static_cast<int>(changes_[n].block % blocks_) * kLanes;
      const auto now = Lanes::load(changes_[n].costs);
      const auto was = Lanes::load(costs_[changes_[n].block]);
      for (std::size_t day = 0; day < days_.size(); ++day) {
        Lanes::add_product(sums_[day], Lanes::load(units(cell, day) + first),
                           Lanes::subtract(now, was));
      }
      const unsigned stranded = Lanes::less(served, now);
      for (unsigned lanes = stranded ^ Lanes::less(served, was); lanes != 0; lanes &= lanes - 1) {
        const int lane = std::countr_zero(lanes);
        count_unserved(cell, first + lane, ((stranded >> lane) & 1) != 0 ? 1 : -1, trial_);
      }
    }
    for (std::size_t day = 0; day < days_.size(); ++day) {
      trial_.time[day] += Lanes::total(sums_[day]);
    }
  }

  void keep_costs() {
    for (std::size_t n = 0; n < changed_; ++n) costs_[changes_[n].block] = changes_[n].costs;
    std::swap(own_, trial_);
  }

  struct Change {
    Row costs;
    std::size_t block;
  };

  const Timetable& timetable_;
  const ChangingDemand& demand_;
  std::vector<int> days_;
  std::size_t blocks_;
  std::unique_ptr<FastSeating> seating_;
  Scan scan_;
  std::vector<Row> costs_, mean_;  // cells × blocks: each group's seconds, and its mean units
  std::vector<Change> changes_;    // the first `changed_` are those of the change under trial
  std::size_t changed_ = 0;
  std::vector<typename Lanes::Sum> sums_;
  SeatingCost own_, trial_;  // of the journeys alone
  SeatingCost total_, trial_total_;
  bool scanned_ = false;
};

}  // namespace trainplan
