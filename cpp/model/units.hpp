// The units and limits that the whole core shares.
#pragma once

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <vector>

namespace trainplan {

using Seconds = std::int32_t;
// How badly rules are broken, in seconds or their like. Zero means that all are kept.
using Faults = std::int64_t;

inline constexpr Seconds kMinute = 60;
inline constexpr Seconds kHour = 3600;
inline constexpr Seconds kDay = 86'400;
inline constexpr Seconds kUnservedTime = kDay;
inline constexpr Seconds kLatest = 1 << 22;  // This bounds every time, so sums of a few are safe.
inline constexpr Seconds kNever = 1 << 26;
inline constexpr std::int32_t kMostUnits = 1 << 28;  // of demand, in a group or on a train
// Each breach is charged this on top of its size, so that a breach of one second still matters.
inline constexpr Faults kBreach = 300;

// For bad arguments. Python sees the exception as a ValueError.
inline void require(bool holds, const char* what) {
  if (!holds) throw std::invalid_argument(what);
}

// For the core's own mistakes. Python sees the exception as a RuntimeError.
inline void ensure(bool holds, const char* what) {
  if (!holds) throw std::logic_error(what);
}

inline bool within(const std::vector<int>& values, int low, int high) {
  return std::ranges::all_of(values, [&](int value) { return low <= value && value <= high; });
}

template <class Container>
int count_of(const Container& items) {
  return static_cast<int>(items.size());
}

// The first whole minute at or after a time that is not negative.
inline Seconds next_minute(Seconds time) { return (time + kMinute - 1) / kMinute * kMinute; }

}  // namespace trainplan
