"""One day's assignment of passengers to trains."""

from dataclasses import dataclass

import numpy as np

from trainplan.base.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Seating:
    """A flow is the passengers of one group who make the same journey.

    Calls are numbered through the whole plan, as the rows of plan.csv.
    """

    group: Ints  # by flow: its position among the evaluation's groups
    board: Ints  # the call where its journey begins; -1 for the unserved
    alight: Ints  # the call where it ends
    passengers: Floats
    load: Floats  # by call: passengers on board on leaving it
    seat_value: Floats  # by stop: what one more seat as far as the next stop takes off H
    change_flow: Ints  # by change, in the order of the flows and then of each journey
    change_from: Ints  # the call where the flow gets off
    change_to: Ints  # the call where it gets on again

    def rides(self) -> tuple[Ints, Ints, Ints]:
        """Each ride's flow, and the calls where it begins and ends, in the order of the changes."""
        seated = np.flatnonzero(self.board >= 0)
        begins, ends = np.append(seated, self.change_flow), np.append(self.change_flow, seated)
        by_begin, by_end = np.argsort(begins, kind="stable"), np.argsort(ends, kind="stable")
        board = np.append(self.board[seated], self.change_to)[by_begin]
        return begins[by_begin], board, np.append(self.change_from, self.alight[seated])[by_end]

    def changes_by_flow(self) -> Ints:
        """How often each flow changes trains."""
        return np.bincount(self.change_flow, minlength=len(self.group))

    def boardings(self) -> Floats:
        """By call: the passengers who get on, those who change trains among them."""
        flow, board, _ = self.rides()
        return np.bincount(board, self.passengers[flow], len(self.load)).astype(np.float64)

    def alightings(self) -> Floats:
        """By call: the passengers who get off, those who change trains among them."""
        flow, _, alight = self.rides()
        return np.bincount(alight, self.passengers[flow], len(self.load)).astype(np.float64)
