"""A linear programme that grows: the little of HiGHS that the assignment needs."""

import highspy
import numpy as np

from trainplan.base.arrays import Floats, Ints

Entries = tuple[Ints, Ints, Floats]  # the new row or column, the existing column or row, the value


class Programme:
    """Minimise over columns from zero to a bound, subject to rows with an upper limit."""

    def __init__(self) -> None:
        self.rows = self.columns = 0
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        for option, value in (
            ("output_flag", False),
            ("threads", 1),
            ("solver", "simplex"),
            ("dual_simplex_cost_perturbation_multiplier", 0.0),  # it undoes a warm start
            ("presolve", "off"),
            ("simplex_scale_strategy", 0),  # every entry is 1 or -1
            ("simplex_dual_edge_weight_strategy", 1),  # Devex costs nothing to restart
        ):
            self._highs.setOptionValue(option, value)

    def add_rows(self, limit: Floats, entries: Entries) -> Ints:
        count = len(limit)
        if count:
            self._highs.addRows(count, np.full(count, -np.inf), limit, *_packed(count, entries))
        self.rows += count
        return np.arange(self.rows - count, self.rows)

    def add_columns(self, cost: Floats, bound: Floats, entries: Entries) -> Ints:
        count = len(cost)
        if count:
            self._highs.addCols(count, cost, np.zeros(count), bound, *_packed(count, entries))
        self.columns += count
        return np.arange(self.columns - count, self.columns)

    def change(self, columns: Ints, cost: Floats, bound: Floats) -> None:
        if count := len(columns):
            self._highs.changeColsCost(count, columns.astype(np.int32), cost)
            self._highs.changeColsBounds(count, columns.astype(np.int32), np.zeros(count), bound)

    def solve(self, seconds: float) -> tuple[Floats, Floats] | None:
        """The columns' values and the rows' prices; nothing if there is no optimum in time."""
        highs, status = self._highs, highspy.HighsModelStatus
        highs.setOptionValue("time_limit", highs.getRunTime() + max(seconds, 0.0))
        highs.run()
        if highs.getModelStatus() not in (status.kOptimal, status.kTimeLimit):
            highs.clearSolver()  # numerical trouble, which a fresh basis usually cures
            highs.run()
        if highs.getModelStatus() != status.kOptimal:
            return None
        solution = highs.getSolution()
        return np.array(solution.col_value), np.maximum(-np.array(solution.row_dual), 0)


def _packed(count: int, entries: Entries) -> tuple[int, np.ndarray, np.ndarray, Floats]:
    new, existing, value = entries
    order = np.argsort(new, kind="stable")
    starts = np.searchsorted(new[order], np.arange(count))
    return len(order), starts.astype(np.int32), existing[order].astype(np.int32), value[order]
