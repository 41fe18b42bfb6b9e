// The free seats on every leg of every train, with days in the lanes, and the means to undo a
// trial. Compiled once for each kind of processor: see kernel_includes.hpp.
#pragma once

#include "assignment/kernel_includes.hpp"

namespace trainplan {

template <class Days, bool kOneBlock>
class Seats {
 public:
  using Amount = Block<Days::kWidth>;
  using Value = typename Days::Value;

  Seats(const Timetable& timetable, std::size_t blocks)
      : problem_(timetable.problem),
        plan_(timetable.plan),
        blocks_(blocks),
        stride_(plan_.longest_way() * blocks) {}

  [[nodiscard]] std::size_t blocks() const { return kOneBlock ? 1 : blocks_; }

  void begin_trial() {
    if (count_of(saved_in_) < plan_.slots()) {
      saved_in_.resize(plan_.slots());
      free_.resize(saved_in_.size() * stride_);
      saved_.resize(free_.size());
    }
    ++trial_;
    touched_.clear();
    saved_size_ = 0;
  }

  void undo() {
    const Amount* from = saved_.data();
    for (const int slot : touched_) {
      copy(from, &free_[slot * stride_], size(slot));
      from += size(slot);
    }
  }

  void empty(int slot) {
    const Value seats = Days::all(problem_.types[plan_.train(slot).type].seats);
    Amount* free = &free_[slot * stride_];
    for (std::size_t n = 0, end = size(slot); n < end; ++n) Days::store(free[n], seats);
    saved_in_[slot] = trial_;
  }

  // The train's free seats, legs × blocks, which the caller may change.
  Amount* of(int slot) {
    Amount* free = &free_[slot * stride_];
    if (saved_in_[slot] != trial_) {
      saved_in_[slot] = trial_;
      touched_.push_back(slot);
      copy(free, &saved_[saved_size_], size(slot));
      saved_size_ += size(slot);
    }
    return free;
  }

  // How many of `wanted` fit. True if some do not.
  bool fit(const Amount* free, const Trip& trip, const Amount* wanted, Amount* fitting) const {
    unsigned refused = 0;
    for (std::size_t b = 0; b < blocks(); ++b) {
      const Value all = Days::load(wanted[b]);
      Value room = all;
      for (std::size_t leg = trip.first_leg; leg < trip.end_leg; ++leg) {
        room = Days::min(room, Days::load(free[(leg * blocks()) + b]));
      }
      refused |= Days::less(room, all);
      Days::store(fitting[b], room);
    }
    return refused != 0;
  }

  void take(Amount* free, const Trip& trip, std::size_t block, const Value& amount) const {
    for (std::size_t leg = trip.first_leg; leg < trip.end_leg; ++leg) {
      Amount& spare = free[(leg * blocks()) + block];
      Days::store(spare, Days::subtract(Days::load(spare), amount));
    }
  }

  // Whether `a` is below `b` on any day.
  bool fewer(const Amount* a, const Amount* b) const {
    unsigned found = 0;
    for (std::size_t n = 0; n < blocks(); ++n) {
      found |= Days::less(Days::load(a[n]), Days::load(b[n]));
    }
    return found != 0;
  }

 private:
  [[nodiscard]] std::size_t size(int slot) const {
    return (plan_.times(slot).stops.size() - 1) * blocks();
  }
  static void copy(const Amount* from, Amount* to, std::size_t count) {
    for (std::size_t n = 0; n < count; ++n) Days::store(to[n], Days::load(from[n]));
  }

  const Problem& problem_;
  const MutablePlan& plan_;
  std::size_t blocks_;
  std::size_t stride_;  // blocks for each slot
  std::vector<Amount> free_, saved_;
  std::vector<std::uint64_t> saved_in_;  // by slot: the last trial to save it
  std::vector<int> touched_;
  std::uint64_t trial_ = 0;
  std::size_t saved_size_ = 0;
};

}  // namespace trainplan
