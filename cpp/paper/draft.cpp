#include "paper/draft.hpp"

#include <algorithm>

namespace trainplan::paper {
namespace {

constexpr Faults kNoPath = INT64_MAX;
constexpr Faults kWhateverItBreaks = kNoPath - 1;
constexpr int kMostTrains = 1'000'000;

}  // namespace

Draft::Draft(const Problem& problem, std::vector<Candidate> candidates, const Plan& plan)
    : problem_(problem),
      candidates_(std::move(candidates)),
      periods_(std::max((problem.day_end - problem.day_start - 1) / problem.period, 0) + 1),
      solution_(problem, plan),
      slots_(solution_.plan.running()),
      spare_(cell(count_of(problem.services), 0, kAnyType)) {
  int total = 0;
  for (const auto& [service, period, type, trains] : candidates_) {
    require(0 <= service && service < count_of(problem.services) && 0 <= period &&
                period < periods_ && kAnyType <= type && type < count_of(problem.types) &&
                0 < trains && trains <= kMostTrains - total,
            "bad candidate");
    total += trains;
    spare_[cell(service, period, type)] += trains;
  }
  for (int number = 0; number < size(); ++number) count(train(number), -1);
}

std::pair<Seconds, Seconds> Draft::window(int period) const {
  const Seconds begin = problem_.day_start + (period * problem_.period);
  const Seconds length = period + 1 < periods_ ? problem_.period - 1 : problem_.day_end - begin;
  return {begin, begin + (length / kMinute * kMinute)};
}

int Draft::period_of(Seconds departure) const {
  return std::clamp((departure - problem_.day_start) / problem_.period, 0, periods_ - 1);
}

bool Draft::is_spare(const Candidate& candidate) const {
  const auto& [service, period, type, trains] = candidate;
  int spare = spare_[cell(service, period, type)];
  if (type != kAnyType) return spare > 0;
  // Trains beyond the candidates of their own type have used up those of any type.
  for (int other = 0; other < count_of(problem_.types); ++other) {
    spare += std::min(spare_[cell(service, period, other)], 0);
  }
  return spare > 0;
}

Train Draft::all_stops(const Candidate& candidate, Seconds departure) const {
  const int type = candidate.type == kAnyType ? problem_.roomiest_type() : candidate.type;
  const std::size_t stations = problem_.services[candidate.service].stations.size();
  return {candidate.service, type, departure, std::vector<Seconds>(stations, 0)};
}

bool Draft::put(int number, Train train, Seconds reach, Faults allowed) {
  const Seconds ideal = train.departure;
  const auto [first, last] =
      window(period_of(number == kNew ? ideal : this->train(number).departure));
  for (Seconds off = 0; off <= reach; off = off > 0 ? -off : kMinute - off) {
    train.departure = ideal + off;
    if (train.departure < first || train.departure > last) continue;
    std::optional<Train> before;
    if (number != kNew) before = this->train(number);
    if (before == train || !replace(number, &train, allowed)) continue;
    undo_.emplace_back(number == kNew ? size() - 1 : number, std::move(before));
    return true;
  }
  return false;
}

Faults Draft::price(const Train& train) {
  solution_.plan.add() = train;
  const Faults change = price_change(false);
  solution_.discard();
  return change;
}

bool Draft::remove(int number, Faults allowed) {
  Train before = train(number);
  if (!replace(number, nullptr, allowed)) return false;
  undo_.emplace_back(number, std::move(before));
  return true;
}

void Draft::keep() {
  undo_.clear();
  std::erase_if(slots_, [](int slot) { return slot < 0; });
}

void Draft::undo() {
  for (; !undo_.empty(); undo_.pop_back()) {
    const auto& [number, before] = undo_.back();
    replace(number, before ? &*before : nullptr, kWhateverItBreaks);
  }
  keep();
}

// Of the change drafted on the plan. Unless `anyhow`, a new fault on a track rules it out.
Faults Draft::price_change(bool anyhow) {
  if (!solution_.schedule_drafts()) return kNoPath;
  const Faults operating = solution_.rules.price_operation().faults;
  return operating > 0 && !anyhow ? kNoPath : operating + solution_.price_service();
}

bool Draft::replace(int number, const Train* train, Faults allowed) {
  MutablePlan& plan = solution_.plan;
  const int old = number == kNew ? -1 : slots_[number];
  if (old >= 0) plan.remove(old);
  if (train != nullptr) plan.add() = *train;
  if (price_change(allowed == kWhateverItBreaks) > allowed) {
    solution_.discard();
    return false;
  }
  if (old >= 0) count(plan.train(old), 1);
  if (train != nullptr) count(*train, -1);
  (number == kNew ? slots_.emplace_back() : slots_[number]) =
      train != nullptr ? plan.added().front() : -1;
  solution_.rides.toggle(solution_.plan);
  solution_.commit();
  return true;
}

std::size_t Draft::cell(int service, int period, int type) const {
  const std::size_t offer = (static_cast<std::size_t>(service) * periods_) + period;
  return (offer * (problem_.types.size() + 1)) + (type + 1);
}

void Draft::count(const Train& train, int change) {
  spare_[cell(train.service, period_of(train.departure), train.type)] += change;
}

}  // namespace trainplan::paper
