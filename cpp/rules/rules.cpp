#include "rules/rules.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace trainplan {

// Every rule is defined in the file of its name, and listed here.
extern const RuleKind kHeadway, kPassing, kCapacity, kGap;

namespace {

std::vector<const RuleKind*> kinds_on(const Problem& problem) {
  std::vector kinds = {&kHeadway, &kPassing, &kCapacity, &kGap};
  std::erase_if(kinds, [&](const RuleKind* kind) { return !kind->is_on(problem); });
  return kinds;
}

}  // namespace

Rules::Rules(const Timetable& timetable) {
  for (const RuleKind* kind : kinds_on(timetable.problem)) {
    groups_[kind->group].push_back({kind->make(timetable), {}});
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

Faults Rules::curable() const {
  Faults faults = 0;
  for (const Entry& entry : groups_[RuleKind::kService]) faults += entry.rule->curable();
  return faults;
}

Seconds Rules::wait_needed(int slot, int position) const {
  Seconds wait = 0;
  for (const Rule* rule : waiting_) wait = std::max(wait, rule->wait_needed(slot, position));
  return wait;
}

std::vector<std::vector<int>> resources_used(const Problem& problem) {
  std::vector<std::vector<int>> used(problem.services.size());
  int count = 0;
  for (const RuleKind* kind : kinds_on(problem)) {
    std::map<int, int> numbers;
    for (std::size_t service = 0; service < used.size(); ++service) {
      for (const int resource : kind->resources(problem, problem.services[service])) {
        const auto [entry, is_new] = numbers.try_emplace(resource, count);
        count += static_cast<int>(is_new);
        used[service].push_back(entry->second);
      }
    }
  }
  return used;
}

}  // namespace trainplan
