// The second half of the first neighbourhood: candidates for those whom the trains cannot take.
#include <algorithm>
#include <cstdlib>

#include "paper/moves.hpp"

namespace trainplan::paper {

std::vector<Stranded> Neighbourhoods::find_stranded() const {
  const MutablePlan& plan = draft_.solution().plan;
  std::vector<Stranded> stranded;
  for (const auto& [group, day, amount, trip] : seating_.flows()) {
    Seconds shift = kUnservedTime;
    if (trip.slot != kNoTrain) {
      const Times& times = plan.times(trip.slot);
      shift = std::abs(times.departure[times.stops[trip.first_leg]] - problem_.wished[group]);
    }
    if (shift > options_.max_shift || trip.slot == kNoTrain) {
      stranded.push_back({group, day, amount, shift});
    }
  }
  return stranded;
}

// Tries the biggest flows in turn, those with no seat at all first, until one gets no train.
void Neighbourhoods::add_trains(std::vector<Stranded> stranded) {
  constexpr int kMostPassedOver = 16;  // flows that no spare candidate could take
  std::vector<std::pair<std::int64_t, std::int64_t>> sizes;
  std::vector<int> passed_over;
  while (count_of(passed_over) < kMostPassedOver) {
    sizes.assign(problem_.groups(), {0, 0});
    for (const Stranded& flow : stranded) {
      auto& [unserved, shifted] = sizes[flow.group];
      (flow.shift == kUnservedTime ? unserved : shifted) += flow.amount;
    }
    for (const int group : passed_over) sizes[group] = {0, 0};
    const auto biggest = std::ranges::max_element(sizes);
    if (biggest == sizes.end() || biggest->first + biggest->second == 0) return;
    const int group = static_cast<int>(biggest - sizes.begin());
    const Added added = add_train(group, biggest->first > 0, stranded);
    if (added == Added::kTooEmpty) return;
    if (added == Added::kNoRoom) passed_over.push_back(group);
  }
}

// Of the spare candidates nearest in time, runs the fullest that the tracks have room for.
Neighbourhoods::Added Neighbourhoods::add_train(int group, bool unserved,
                                                std::vector<Stranded>& stranded) {
  std::vector<std::pair<double, Train>> offers;
  Times times;
  for (const Candidate& candidate : nearest_spares(group, unserved)) {
    Train train = new_train(candidate, group);
    if (!schedule(problem_, train, times)) continue;
    std::vector<Stranded> trial = stranded;
    offers.emplace_back(carry(train, times, trial), std::move(train));
  }
  std::ranges::stable_sort(offers, std::greater{}, [](const auto& offer) { return offer.first; });
  for (auto& [rate, train] : offers) {
    if (rate < options_.add_load && !unserved) return Added::kTooEmpty;
    bool placed = draft_.put(Draft::kNew, train, problem_.period);
    if (!placed && unserved) {
      // The only free path may be one for a slower train.
      std::ranges::fill(train.hold, 0);
      placed = draft_.put(Draft::kNew, train, problem_.period);
    }
    if (!placed) continue;
    carry(draft_.train(draft_.size() - 1), draft_.times(draft_.size() - 1), stranded);
    return Added::kRuns;
  }
  return Added::kNoRoom;
}

// The spare candidates for the group's pair whose period is nearest to its wished time. Unless any
// time will do, that must be within the accepted shift.
std::vector<Candidate> Neighbourhoods::nearest_spares(int group, bool any_time) const {
  const Pair& pair = problem_.pairs[problem_.pair_of_group[group]];
  std::vector<Seconds> leads;  // by service, to the origin; negative if it does not serve the pair
  for (const Service& service : problem_.services) {
    const int board = position_of(service, pair.origin);
    Seconds lead = board >= 0 && position_of(service, pair.destination) > board ? 0 : -1;
    for (int at = 0; at < board && lead >= 0; ++at) {
      const TrainType& type = problem_.types.front();
      const int station = service.stations[at + 1];
      lead += type.run[service.tracks[at]] +
              (type.dwell[station] / (2 - problem_.always_stop[station]));
    }
    leads.push_back(lead);
  }
  std::vector<Candidate> nearest;
  Seconds least = any_time ? kNever : options_.max_shift;
  for (const Candidate& candidate : draft_.candidates()) {
    if (leads[candidate.service] < 0 || !draft_.is_spare(candidate)) continue;
    const auto [first, last] = draft_.window(candidate.period);
    const Seconds ideal = problem_.wished[group] - leads[candidate.service];
    const Seconds off = std::abs(std::clamp(ideal, first, last) - ideal);
    if (off < least) nearest.clear();
    if (off <= least) nearest.push_back(candidate);
    least = std::min(least, off);
  }
  return nearest;
}

// It leaves in the middle of the period's longest gap, and stops as the fullest train does.
Train Neighbourhoods::new_train(const Candidate& candidate, int group) {
  const Service& service = problem_.services[candidate.service];
  const Passages& tracks = draft_.solution().passages;
  const auto [first, last] = draft_.window(candidate.period);
  const auto& passages = tracks.on(service.tracks.front());
  Seconds longest = -1;
  Seconds middle = first;
  for (Seconds before = first, n = tracks.first_from(service.tracks.front(), first);; ++n) {
    const Seconds after = n < count_of(passages) ? std::min(passages[n].enter, last) : last;
    if (after - before > longest) {
      longest = after - before;
      middle = before + (longest / 2);
    }
    if (after == last) break;
    before = after;
  }
  Train train = draft_.all_stops(candidate, middle - ((middle - first) % kMinute));
  if (candidate.type == kAnyType) train.type = random_.below(count_of(problem_.types));

  int fullest = -1;
  for (const int number : studied()) {
    if (draft_.train(number).service != candidate.service) continue;
    if (fullest < 0 || usage_[number].seat_rate > usage_[fullest].seat_rate) fullest = number;
  }
  if (fullest >= 0) train.hold = draft_.train(fullest).hold;
  const Pair& pair = problem_.pairs[problem_.pair_of_group[group]];
  train.hold[position_of(service, pair.origin)] = 0;
  train.hold[position_of(service, pair.destination)] = 0;
  return train;
}

// Takes out of `stranded` those whom the train suits better, and gives its mean seat rate.
double Neighbourhoods::carry(const Train& train, const Times& times,
                             std::vector<Stranded>& stranded) const {
  const auto& stations = problem_.services[train.service].stations;
  std::vector<int> stop_at(problem_.stations(), -1);
  for (const int at : times.stops) stop_at[stations[at]] = at;
  std::vector<std::int32_t> free(seating_.days().size() * stations.size(),
                                 problem_.types[train.type].seats);
  double rate = 0;
  for (auto& [group, day, amount, shift] : stranded) {
    const Pair& pair = problem_.pairs[problem_.pair_of_group[group]];
    const int board = stop_at[pair.origin];
    const int alight = stop_at[pair.destination];
    if (board < 0 || alight <= board) continue;
    if (std::abs(times.departure[board] - problem_.wished[group]) >= shift) continue;
    std::int32_t* seats = &free[day * stations.size()];
    const std::int32_t seated = std::min(amount, *std::min_element(seats + board, seats + alight));
    for (int at = board; at < alight; ++at) seats[at] -= seated;
    amount -= seated;
    rate += seated * seat_rate(train, times, board, alight);
  }
  return rate / count_of(seating_.days());
}

}  // namespace trainplan::paper
