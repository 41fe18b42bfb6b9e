#include "rules/trainsets.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>

namespace trainplan {
namespace {

// A train without a return saves most of a train's cost, so it must count as many breaches.
constexpr Faults kUnbalanced = 10 * kBreach;
// A set too many counts by how long it is needed. It serves many passengers meanwhile, so a second
// of it weighs more than a second of headway.
constexpr Faults kShortageSlope = 4;
// The last set of a terminal counts as half used if it is out for this long in the day.
constexpr Seconds kHalfUse = kHour;
constexpr std::int64_t kWholeUse = 1 << 20;

// A set costs the same whether it works for a minute or all day, which hides every step towards
// saving it but the last. This rises smoothly from nothing to kWholeUse with its time at work.
std::int64_t use_of_last_set(const Terminal::Summary& own) {
  return (kWholeUse * own.at_peak / (own.at_peak + kHalfUse)) -
         (kWholeUse * kDay / (kDay + kHalfUse));
}

}  // namespace

TrainsetRule::TrainsetRule(const Timetable& timetable)
    : Rule(timetable),
      terminals_(problem_.types.size() * problem_.stations()),
      summaries_(terminals_.size()),
      listed_(terminals_.size()),
      fleets_(problem_.types.size()) {}

// Counts the trains in or out. The summaries of their terminals are saved, and left as they were.
void TrainsetRule::enter(const std::vector<int>& slots, int sign) {
  for (const int slot : slots) {
    const int type = plan_.train(slot).type;
    if (!problem_.types[type].balanced) continue;
    const Times& times = plan_.times(slot);
    const Seconds leaves = times.departure.front();
    const Seconds ready = times.arrival.back() + problem_.types[type].turnaround;
    fleets_[type].count += sign * ((ready / kDay) - (leaves / kDay));  // at work at midnight
    const auto note = [&](int station, Terminal::Event event) {
      const int at = place(type, station);
      sign > 0 ? terminals_[at].insert(event) : terminals_[at].erase(event);
      if (std::exchange(listed_[at], 1) == 0) fleets_[type].terminals.push_back(at);
      const auto is_here = [&](const auto& saved) { return saved.first == at; };
      if (std::ranges::none_of(saved_, is_here)) saved_.emplace_back(at, summaries_[at]);
    };
    note(times.way->stations.front(), {leaves % kDay, Terminal::kLeaves, slot});
    note(times.way->stations.back(), {ready % kDay, Terminal::kReady, slot});
  }
}

void TrainsetRule::summarise(int at, const Terminal::Summary& summary) {
  const Terminal::Summary was = std::exchange(summaries_[at], summary);
  Fleet& fleet = fleets_[at / problem_.stations()];
  fleet.count += summary.peak - was.peak;
  fleet.use += use_of_last_set(summary) - use_of_last_set(was);
  imbalance_ += std::abs(summary.surplus) - std::abs(was.surplus);
}

int TrainsetRule::count(std::span<const int> types) const {
  int sets = 0;
  for (const int type : types) sets += fleets_[type].count;
  return sets;
}

// The sets too many are taken to be those that would be missed least.
Faults TrainsetRule::excess_faults(std::span<const int> types, int limit) {
  const int excess = count(types) - limit;
  if (excess <= 0) return 0;
  shortages_.clear();
  for (const int type : types) {
    for (const int at : fleets_[type].terminals) {
      terminals_[at].add_shortages(summaries_[at].peak, excess, shortages_);
    }
  }
  const auto end = shortages_.begin() + excess;
  std::partial_sort(shortages_.begin(), end, shortages_.end());
  return (kBreach * excess) +
         (kShortageSlope * std::accumulate(shortages_.begin(), end, Faults{0}));
}

Price TrainsetRule::price(bool /*repaired*/) {
  enter(plan_.removed(), -1);
  enter(plan_.added(), 1);
  if (saved_.empty()) return {};
  for (const auto& [at, was] : saved_) summarise(at, terminals_[at].summary());
  Price change{(kUnbalanced * imbalance_) - total.faults, -total.cost, -total.guidance};
  for (int type = 0; type < count_of(fleets_); ++type) {
    const double each = problem_.types[type].trainset_cost;
    change +=
        {excess_faults({&type, 1}, problem_.types[type].trainsets), each * fleets_[type].count,
         each * static_cast<double>(fleets_[type].use) / kWholeUse};
  }
  change.faults += excess_faults(problem_.planned_types, problem_.most_trainsets);
  return change;
}

void TrainsetRule::discard() {
  if (saved_.empty()) return;
  enter(plan_.added(), -1);
  enter(plan_.removed(), 1);
  for (const auto& [at, was] : saved_) summarise(at, was);
  saved_.clear();
}

int TrainsetRule::critical(int type, int station, int change, Seconds from, Seconds until) const {
  const int at = place(type, station);
  return terminals_[at].critical(summaries_[at].peak, change, from % kDay, until % kDay);
}

extern const RuleKind kTrainsets = {
    .group = RuleKind::kOperating,
    .is_on =
        [](const Problem& problem) {
          return std::ranges::any_of(problem.types, &TrainType::balanced);
        },
    .make = make_rule<TrainsetRule>,
    .resources =
        [](const Problem&, const Service& service) {
          return std::vector{service.stations.front(), service.stations.back()};
        },
    .excuses_fixed = false,
    .limits_all =
        [](const Problem& problem) {
          return problem.most_trainsets < kNever ||
                 std::ranges::any_of(
                     problem.types, [](const TrainType& type) { return type.trainsets < kNever; });
        }};

}  // namespace trainplan
