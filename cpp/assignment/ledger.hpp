// Who rides which train. The kernels do the arithmetic; this keeps the books.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "assignment/lanes.hpp"
#include "model/rides.hpp"

namespace trainplan {

inline constexpr int kNoTrain = -1;

// A ride that a group tried. Its passengers, by day, are kept apart and may be none.
struct Trip {
  int slot;
  std::uint16_t first_leg;
  std::uint16_t end_leg;
  Seconds cost;
  bool refused;  // whether some had to look further
};

struct Visitor {
  int group;
  std::uint16_t first_leg;
  std::uint16_t end_leg;
  bool refused;
};

// Groups that wait for a seat, taken in rising order. The second level of bits keeps the time of
// a move independent of the number of groups.
class Waiting {
 public:
  explicit Waiting(int groups) : bits_((groups / 64) + 2), words_((groups / 4096) + 1) {}

  [[nodiscard]] bool has(int group) const { return ((bits_[group >> 6] >> (group & 63)) & 1) != 0; }
  // One bit for each of the 64 groups from `group` on.
  [[nodiscard]] std::uint64_t from(int group) const {
    const int shift = group & 63;
    return (bits_[group >> 6] >> shift) | (bits_[(group >> 6) + 1] << 1 << (63 - shift));
  }
  void add(int group) {
    bits_[group >> 6] |= std::uint64_t{1} << (group & 63);
    words_[group >> 12] |= std::uint64_t{1} << ((group >> 6) & 63);
  }
  // -1 when nobody is left. Groups added meanwhile must come after the last one taken.
  int take() {
    while (words_[top_] == 0) {
      if (++top_ == count_of(words_)) {
        top_ = 0;
        return -1;
      }
    }
    const int word = (top_ << 6) + std::countr_zero(words_[top_]);
    const int group = (word << 6) + std::countr_zero(bits_[word]);
    bits_[word] &= bits_[word] - 1;
    words_[top_] &= words_[top_] - (bits_[word] == 0 ? 1 : 0);
    return group;
  }

 private:
  std::vector<std::uint64_t> bits_, words_;
  int top_ = 0;
};

// Trips with their passengers, `blocks` blocks of days each.
template <int kWidth>
struct Trips {
  void grow(std::size_t size, std::size_t blocks) {
    trip.resize(size);
    amount.resize(size * blocks);
  }
  std::vector<Trip> trip;
  std::vector<Block<kWidth>> amount;
};

struct Span {
  int start;
  int count;
  int room;
};

template <int kWidth>
class Ledger {
 public:
  Ledger(int groups, std::size_t blocks)
      : blocks_(blocks), spans_(groups), dearest_(groups + kLanes) {
    for (Span& span : spans_) span = {.start = used_++, .count = 0, .room = 1};
    kept_.grow(used_, blocks_);
  }

  void make_room(int slots) {
    visitors_.resize(slots);
    refusals_.resize(slots);
  }
  void forget(int slot) {
    visitors_[slot].clear();
    refusals_[slot] = 0;
  }

  [[nodiscard]] Span span(int group) const { return spans_[group]; }
  [[nodiscard]] const Trips<kWidth>& kept() const { return kept_; }
  // Just above the cost of each group's last choice: only a cheaper ride can tempt it.
  [[nodiscard]] const Seconds* dearest() const { return dearest_.data(); }
  // In the order of their groups.
  [[nodiscard]] const std::vector<Visitor>& visitors(int slot) const { return visitors_[slot]; }
  [[nodiscard]] bool has_refused(int slot) const { return refusals_[slot] > 0; }

  // Replaces a group's trips by `count` of `fresh`, from `start`.
  void record(const MutablePlan& plan, int group, const Trips<kWidth>& fresh, int start,
              int count) {
    Span& span = spans_[group];
    const Trip* now = &fresh.trip[start];
    const Trip* was = &kept_.trip[span.start];
    const auto same = [&](int n) {
      return n < count && n < span.count && now[n].slot == was[n].slot &&
             now[n].refused == was[n].refused;
    };
    for (int n = 0; n < span.count; ++n) {
      if (was[n].slot == kNoTrain || plan.is_removed(was[n].slot) || same(n)) continue;
      visitors_[was[n].slot].erase(place(was[n].slot, group));
      refusals_[was[n].slot] -= was[n].refused ? 1 : 0;
    }
    for (int n = 0; n < count; ++n) {
      if (same(n) || now[n].slot == kNoTrain) continue;
      visitors_[now[n].slot].insert(place(now[n].slot, group),
                                    {group, now[n].first_leg, now[n].end_leg, now[n].refused});
      refusals_[now[n].slot] += now[n].refused ? 1 : 0;
    }
    if (count > span.room) {
      span.start = used_;
      span.room = static_cast<int>(std::bit_ceil(static_cast<unsigned>(count)));
      used_ += span.room;
      if (used_ > count_of(kept_.trip)) kept_.grow(used_ + (used_ / 4), blocks_);
    }
    span.count = count;
    for (int n = 0; n < count; ++n) {
      kept_.trip[span.start + n] = now[n];
      for (std::size_t b = 0; b < blocks_; ++b) {
        kept_.amount[((span.start + n) * blocks_) + b] = fresh.amount[((start + n) * blocks_) + b];
      }
    }
    dearest_[group] = now[count - 1].cost + 1;
  }

 private:
  std::vector<Visitor>::iterator place(int slot, int group) {
    auto& list = visitors_[slot];
    if (list.empty() || list.back().group < group) return list.end();
    return list.begin() + count_below(list.data(), count_of(list), group,
                                      [](const Visitor& visitor) { return visitor.group; });
  }

  std::size_t blocks_;
  int used_ = 0;
  Trips<kWidth> kept_;
  std::vector<Span> spans_;
  std::vector<Seconds> dearest_;
  std::vector<std::vector<Visitor>> visitors_;
  std::vector<int> refusals_;
};

}  // namespace trainplan
