# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""The loop that adds trip records up by day, pair and period, in one pass and without sorting."""

from libc.stdint cimport int32_t, int64_t, uint64_t

import numpy as np


cdef inline Py_ssize_t find(const int64_t[::1] keys, int64_t key, int bits) noexcept nogil:
    """The slot that holds `key`, or the free one that should: Fibonacci hashing, linear probing."""
    cdef Py_ssize_t slot = (<uint64_t>key * <uint64_t>0x9E3779B97F4A7C15) >> (64 - bits)
    while keys[slot] != key and keys[slot] != -1:
        slot = (slot + 1) & (keys.shape[0] - 1)
    return slot


cdef inline bint outside(int32_t code, Py_ssize_t count) noexcept nogil:
    return code < 0 or code >= count


def add_up(
    const int32_t[::1] day,
    const int32_t[::1] origin,
    const int32_t[::1] destination,
    const int32_t[::1] time,
    const int32_t[::1] count,
    *,
    const int64_t[:, ::1] day_of,
    const int64_t[:, ::1] shift_of,
    const int64_t[::1] origin_of,
    const int64_t[::1] destination_of,
    const int64_t[::1] time_of,
    const double[::1] count_of,
    int64_t rollover,
    int64_t grid_start,
    int64_t period,
    int64_t stations,
    int64_t periods,
):
    cdef Py_ssize_t rows = day.shape[0], row = 0, used = 0, slot, old
    if not rows == origin.shape[0] == destination.shape[0] == time.shape[0] == count.shape[0]:
        raise ValueError("the columns differ in length")
    if day_of.shape[1] != 2 or shift_of.shape[1] != 2 or shift_of.shape[0] != day_of.shape[0]:
        raise ValueError("day_of and shift_of need two columns and the same rows")
    if period <= 0:
        raise ValueError("the period must be positive")

    cdef int bits = 12, early
    cdef int64_t key, seconds
    cdef bint bad = False
    cdef int64_t[::1] keys = np.full(1 << bits, -1, np.int64), old_keys
    cdef double[::1] sums = np.zeros(1 << bits), old_sums
    while True:
        with nogil:
            while row < rows and 4 * used < 3 * keys.shape[0]:
                bad = (
                    outside(day[row], day_of.shape[0])
                    or outside(origin[row], origin_of.shape[0])
                    or outside(destination[row], destination_of.shape[0])
                    or outside(time[row], time_of.shape[0])
                    or outside(count[row], count_of.shape[0])
                )
                if bad:
                    break
                seconds = time_of[time[row]]
                early = seconds < rollover
                seconds += shift_of[day[row], early] - grid_start
                key = day_of[day[row], early] * stations + origin_of[origin[row]]
                key = (key * stations + destination_of[destination[row]]) * periods
                key += seconds // period
                slot = find(keys, key, bits)
                used += keys[slot] == -1
                keys[slot] = key
                sums[slot] += count_of[count[row]]
                row += 1
        if bad:
            raise ValueError(f"row {row} has a code outside its table")
        if row == rows:
            break
        old_keys, old_sums = keys, sums
        bits += 1
        keys, sums = np.full(1 << bits, -1, np.int64), np.zeros(1 << bits)
        with nogil:
            for old in range(old_keys.shape[0]):
                if old_keys[old] != -1:
                    slot = find(keys, old_keys[old], bits)
                    keys[slot], sums[slot] = old_keys[old], old_sums[old]
        old_keys, old_sums = None, None

    filled = np.asarray(keys) != -1
    found = np.asarray(keys)[filled]
    order = np.argsort(found)
    return found[order], np.asarray(sums)[filled][order]
