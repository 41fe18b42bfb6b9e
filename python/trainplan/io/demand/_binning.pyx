# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False
"""The loop that adds trip records up by day, pair and period.

It deals the rows into one pile for each day and origin, then adds each pile up in a table of
destinations × periods, which fits the processor's cache. Memory follows the rows, not the grid.
"""

from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint8_t
from libcpp.algorithm cimport sort

import numpy as np


cdef struct Record:
    int32_t cell  # destination and period
    int32_t count


cdef int check(object values, int64_t end) except -1:
    """The loops below check no index, so every one is checked here."""
    values = np.asarray(values)
    if values.size and not 0 <= values.min() <= values.max() < end:
        raise ValueError("a code lies outside its table")
    return 0


def add_up(
    const int32_t[::1] day not None,
    const int32_t[::1] origin not None,
    const int32_t[::1] destination not None,
    const int32_t[::1] time not None,
    const int32_t[::1] count not None,
    *,
    const int64_t[:, ::1] day_of not None,
    const int64_t[:, ::1] shift_of not None,
    const int64_t[::1] origin_of not None,
    const int64_t[::1] destination_of not None,
    const int64_t[::1] time_of not None,
    const double[::1] count_of not None,
    int32_t rollover,
    int32_t grid_start,
    int32_t period,
    int64_t stations,
    int64_t periods,
):
    cdef Py_ssize_t rows = day.shape[0], row, pile, at, begin = 0, found = 0, first
    if not rows == origin.shape[0] == destination.shape[0] == time.shape[0] == count.shape[0]:
        raise ValueError("the columns differ in length")
    if day_of.shape[1] != 2 or shift_of.shape[1] != 2 or shift_of.shape[0] != day_of.shape[0]:
        raise ValueError("day_of and shift_of need two columns and the same rows")
    if not (period > 0 and stations > 0 and 0 < periods <= INT32_MAX // stations):
        raise ValueError("the grid is empty or too large")
    check(day, day_of.shape[0])
    check(origin, origin_of.shape[0])
    check(destination, destination_of.shape[0])
    check(time, time_of.shape[0])
    check(count, count_of.shape[0])
    check(day_of, INT32_MAX // stations)
    check(origin_of, stations)
    check(destination_of, stations)
    for shift in np.unique(shift_of):
        check(np.asarray(time_of) + shift - grid_start, min(periods * period, INT32_MAX))

    cdef Py_ssize_t piles = (np.max(day_of, initial=0) + 1) * stations, cells = stations * periods
    cdef int64_t[::1] ends = np.zeros(piles + 1, np.int64)
    cdef Record[::1] records = np.empty(rows, [("cell", np.int32), ("count", np.int32)])
    cdef double[::1] table = np.zeros(cells), sums = np.empty(rows)
    cdef uint8_t[::1] used = np.zeros(cells, np.uint8)
    cdef int64_t[::1] keys = np.empty(rows, np.int64)
    cdef int32_t seconds, cell
    cdef int early

    with nogil:
        for row in range(rows):
            early = time_of[time[row]] < rollover
            ends[day_of[day[row], early] * stations + origin_of[origin[row]] + 1] += 1
        for pile in range(piles):
            ends[pile + 1] += ends[pile]
        for row in range(rows):  # moves each pile's entry in `ends` from its start to its end
            early = time_of[time[row]] < rollover
            pile = day_of[day[row], early] * stations + origin_of[origin[row]]
            seconds = time_of[time[row]] + shift_of[day[row], early] - grid_start
            records[ends[pile]].cell = destination_of[destination[row]] * periods + seconds // period
            records[ends[pile]].count = count[row]
            ends[pile] += 1

        for pile in range(piles):
            first = found
            for at in range(begin, ends[pile]):
                cell = records[at].cell
                keys[found] = cell
                found += 1 - used[cell]
                used[cell] = 1
                table[cell] += count_of[records[at].count]
            begin = ends[pile]
            if 32 * (found - first) > cells:  # then a scan is quicker than a sort
                at, cell = first, 0
                while at < found:
                    keys[at] = cell
                    at += used[cell]
                    cell += 1
            elif found > first:
                sort(&keys[first], &keys[first] + (found - first))
            for at in range(first, found):
                cell = keys[at]
                keys[at], sums[at] = pile * cells + cell, table[cell]
                table[cell], used[cell] = 0, 0
    return np.asarray(keys)[:found], np.asarray(sums)[:found]
