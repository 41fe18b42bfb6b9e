#pragma once

namespace trainplan {

// How many of `count` items, rising by `key`, lie below `value`. Free of unpredictable branches,
// which would cost more than the comparisons in lists as short as ours.
template <class Item, class Key>
int count_below(const Item* items, int count, int value, Key key) {
  if (count == 0) return 0;
  const Item* base = items;
  while (count > 1) {
    const int half = count / 2;
    base = key(base[half]) < value ? base + half : base;
    count -= half;
  }
  return static_cast<int>(base - items) + static_cast<int>(key(*base) < value);
}

}  // namespace trainplan
