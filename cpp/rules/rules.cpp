#include "rules/rules.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace trainplan {

// Every rule is defined in the file of its name, and listed here.
extern const RuleKind kHeadway, kPassing, kCapacity, kGap, kSingleTrack, kClosure, kPlatforms,
    kTrainsets, kCycle;

namespace {

std::vector<const RuleKind*> kinds_on(const Problem& problem) {
  std::vector kinds = {&kHeadway,   &kPassing,   &kCapacity, &kSingleTrack, &kClosure,
                       &kPlatforms, &kTrainsets, &kCycle,    &kGap};
  std::erase_if(kinds, [&](const RuleKind* kind) { return !kind->is_on(problem); });
  return kinds;
}

}  // namespace

Rules::Rules(const Timetable& timetable) {
  for (const RuleKind* kind : kinds_on(timetable.problem)) {
    groups_[kind->group].push_back({kind, kind->make(timetable), {}});
    const Rule* rule = groups_[kind->group].back().rule.get();
    totals_[kind->group] += rule->total;
    if (kind->asks_for_waits) waiting_.push_back(rule);
  }
}

void Rules::commit() {
  for (std::size_t group = 0; group < groups_.size(); ++group) {
    for (Entry& entry : groups_[group]) {
      entry.rule->commit();
      entry.rule->total += entry.pending;
      totals_[group] += std::exchange(entry.pending, {});
    }
  }
}

void Rules::discard() {
  for (auto& group : groups_) {
    for (Entry& entry : group) {
      entry.rule->discard();
      entry.pending = {};
    }
  }
}

void Rules::excuse_fixed_trains() {
  for (auto& group : groups_) {
    for (Entry& entry : group) {
      if (!entry.kind->excuses_fixed) continue;
      totals_[entry.kind->group].faults -= std::exchange(entry.rule->total.faults, 0);
    }
  }
}

Faults Rules::curable() const {
  Faults faults = 0;
  for (const Entry& entry : groups_[RuleKind::kService]) faults += entry.rule->curable();
  return faults;
}

Wait Rules::wait_needed(int slot, int position) const {
  Wait wait;
  for (const Rule* rule : waiting_) wait.at_least(rule->wait_needed(slot, position));
  return wait;
}

bool limits_all_trains(const Problem& problem) {
  return std::ranges::any_of(kinds_on(problem), [&](const RuleKind* kind) {
    return kind->limits_all != nullptr && kind->limits_all(problem);
  });
}

std::vector<std::vector<int>> resources_used(const Problem& problem) {
  std::vector<const Service*> ways;
  ways.reserve(problem.services.size() + problem.fixed.size());
  for (const Service& service : problem.services) ways.push_back(&service);
  for (const FixedTrain& train : problem.fixed) ways.push_back(&train.way);
  int count = limits_all_trains(problem) ? 1 : 0;
  std::vector used(ways.size(), std::vector<int>(count));
  for (const RuleKind* kind : kinds_on(problem)) {
    std::map<int, int> numbers;
    for (std::size_t way = 0; way < ways.size(); ++way) {
      for (const int resource : kind->resources(problem, *ways[way])) {
        const auto [entry, is_new] = numbers.try_emplace(resource, count);
        count += static_cast<int>(is_new);
        used[way].push_back(entry->second);
      }
    }
  }
  return used;
}

}  // namespace trainplan
