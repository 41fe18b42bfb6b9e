// Random numbers that are the same on every platform, which <random>'s distributions are not.
#pragma once

#include <cstdint>

namespace trainplan {

// SplitMix64 (Steele, Lea and Flood, 2014). Never draw twice in one expression where C++ leaves the
// order open, as it does for arguments and operands: compilers would then give different plans.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() {
    std::uint64_t mixed = state_ += 0x9e3779b97f4a7c15;
    mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
    return mixed ^ (mixed >> 31);
  }
  int below(int count) {
    return static_cast<int>(((next() >> 32) * static_cast<std::uint64_t>(count)) >> 32);
  }
  int between(int low, int high) { return low + below(high - low + 1); }
  bool one_in(int count) { return below(count) == 0; }
  bool coin() { return one_in(2); }
  int sign() { return (2 * below(2)) - 1; }
  template <class Container>
  auto pick(const Container& items) {
    return items[below(static_cast<int>(items.size()))];
  }
  // In (0, 1).
  double share() { return (static_cast<double>(next() >> 12) + 0.5) * 0x1p-52; }

 private:
  std::uint64_t state_;
};

}  // namespace trainplan
