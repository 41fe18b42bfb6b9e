// All but a few trains belong to a series: a run of like trains, each one cycle after the last.
// Series are not stored. They follow from the trains, so a lone train is a series of one.
#include <algorithm>
#include <unordered_map>
#include <utility>

#include "rules/rule.hpp"

namespace trainplan {
namespace {

class CycleRule final : public Rule {
 public:
  explicit CycleRule(const Timetable& timetable) : Rule(timetable) {}

  Price price(bool /*repaired*/) override {
    changed_ = 0;
    for (const int slot : plan_.removed()) {
      Departures& own = trial(slot);
      own.erase(std::ranges::lower_bound(own, plan_.train(slot).departure));
    }
    for (const int slot : plan_.added()) {
      if (plan_.is_fixed(slot)) continue;
      Departures& own = trial(slot);
      const Seconds departure = plan_.train(slot).departure;
      own.insert(std::ranges::lower_bound(own, departure), departure);
    }
    trial_off_ = off_;
    for (int n = 0; n < changed_; ++n) {
      const auto was = by_pattern_.find(trials_[n].first);
      trial_off_ += count_off(trials_[n].second);
      if (was != by_pattern_.end()) trial_off_ -= count_off(was->second);
    }
    return {(kOffCycle * std::max(trial_off_ - problem_.off_cycle_trains, 0)) - total.faults};
  }

  void commit() override {
    off_ = trial_off_;
    for (int n = 0; n < changed_; ++n) {
      const auto& [pattern, departures] = trials_[n];
      if (departures.empty()) {
        by_pattern_.erase(pattern);
      } else {
        by_pattern_[pattern] = departures;
      }
    }
  }

 private:
  using Departures = std::vector<Seconds>;  // rising

  // The moves keep series whole, and an exception gains much, so this rule is all but unbreakable.
  static constexpr Faults kOffCycle = 30 * kBreach;

  // A hash (FNV-1a, by words) of all that the trains of a series share.
  [[nodiscard]] std::uint64_t pattern_of(const Train& train) const {
    std::uint64_t hash = 0xcbf29ce484222325;
    const auto mix = [&](int value) {
      hash = (hash ^ static_cast<unsigned>(value)) * 0x100000001b3;
    };
    for (const int value : {train.service, train.type, train.departure % problem_.cycle})
      mix(value);
    for (const Seconds hold : train.hold) mix(hold);
    return hash;
  }

  // The departures of the train's pattern, as the change under trial leaves them so far.
  Departures& trial(int slot) {
    const std::uint64_t pattern = pattern_of(plan_.train(slot));
    for (int n = 0; n < changed_; ++n) {
      if (trials_[n].first == pattern) return trials_[n].second;
    }
    if (changed_ == count_of(trials_)) trials_.emplace_back();
    auto& [own, departures] = trials_[changed_++];
    own = pattern;
    departures.clear();
    if (const auto was = by_pattern_.find(pattern); was != by_pattern_.end())
      departures = was->second;
    return departures;
  }

  // Takes runs from the earliest train on, and counts the trains of those that are too short.
  int count_off(const Departures& departures) {
    int off = 0;
    for (left_ = departures; !left_.empty();) {
      Seconds next = left_.front();
      const auto length = static_cast<int>(std::erase_if(left_, [&](Seconds departure) {
        const bool taken = departure == next;
        next += taken ? problem_.cycle : 0;
        return taken;
      }));
      off += length < problem_.cycle_repeats ? length : 0;
    }
    return off;
  }

  std::unordered_map<std::uint64_t, Departures> by_pattern_;
  std::vector<std::pair<std::uint64_t, Departures>> trials_;  // the first `changed_` are in use
  int changed_ = 0;
  int off_ = 0, trial_off_ = 0;
  Departures left_;
};

}  // namespace

extern const RuleKind kCycle = {
    .group = RuleKind::kOperating,
    .is_on = [](const Problem& problem) { return problem.cycle > 0; },
    .make = make_rule<CycleRule>,
    .resources = no_resources,
    .limits_all = [](const Problem& problem) { return problem.off_cycle_trains > 0; }};

}  // namespace trainplan
