// Arithmetic on several days, or several wished times, at once: the plain version.
// kernels_avx2.cpp has the same operations in AVX2.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <numeric>

namespace trainplan {

inline constexpr int kLanes = 8;

template <int kCount>
struct alignas(4 * kCount) Block {
  std::array<std::int32_t, kCount> lane;
};

template <int kCount>
struct PlainLanes {
  static constexpr int kWidth = kCount;
  using Value = Block<kCount>;
  using Sum = std::array<std::int64_t, kCount>;

  template <class Operation>
  static Value each(Operation operation) {
    Value result;
    for (int n = 0; n < kCount; ++n) result.lane[n] = operation(n);
    return result;
  }

  static Value all(std::int32_t value) {
    return each([&](int) { return value; });
  }
  static Value load(const std::int32_t* from) {
    return each([&](int n) { return from[n]; });
  }
  static Value load(const Block<kCount>& from) { return from; }
  static void store(Block<kCount>& to, const Value& value) { to = value; }
  static Value add(const Value& a, const Value& b) {
    return each([&](int n) { return a.lane[n] + b.lane[n]; });
  }
  static Value subtract(const Value& a, const Value& b) {
    return each([&](int n) { return a.lane[n] - b.lane[n]; });
  }
  static Value min(const Value& a, const Value& b) {
    return each([&](int n) { return std::min(a.lane[n], b.lane[n]); });
  }
  static Value distance(const Value& a, const Value& b) {
    return each([&](int n) { return std::abs(a.lane[n] - b.lane[n]); });
  }
  // Zero in all but the first `count` lanes.
  static Value first(int count, const Value& a) {
    return each([&](int n) { return n < count ? a.lane[n] : 0; });
  }
  // `a` with `value` in that lane, if there is such a lane.
  static Value with(int lane, std::int32_t value, const Value& a) {
    return each([&](int n) { return n == lane ? value : a.lane[n]; });
  }
  // Zero if they are equal in every lane.
  static unsigned differ(const Value& a, const Value& b) { return a.lane == b.lane ? 0 : 1; }
  // One bit for each lane.
  static unsigned less(const Value& a, const Value& b) {
    unsigned bits = 0;
    for (int n = 0; n < kCount; ++n) bits |= (a.lane[n] < b.lane[n] ? 1U : 0U) << n;
    return bits;
  }
  static void add_product(Sum& sum, const Value& a, const Value& b) {
    for (int n = 0; n < kCount; ++n) sum[n] += std::int64_t{a.lane[n]} * b.lane[n];
  }
  static std::int64_t total(const Sum& sum) {
    return std::accumulate(sum.begin(), sum.end(), std::int64_t{0});
  }
  static std::int64_t lane(const Sum& sum, int n) { return sum[n]; }
};

}  // namespace trainplan
