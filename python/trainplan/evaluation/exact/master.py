"""One subproblem's assignment on one day, as a linear programme that holds only what is contested.

Each group starts on a key journey, outside the programme. A column moves passengers from the key to
another journey, and is added when that one is the cheapest at the current seat prices. A leg gets a
row once it is overloaded, and a group once it has two columns. A leg may be overloaded at a fine,
which caps its price and is raised until nobody pays it; so prices climb in steps and do not swing.
When nothing is left to add or raise, flows and prices prove each other optimal.
"""

import numpy as np
from scipy.sparse import coo_array

from trainplan.base.arrays import Floats, Ints
from trainplan.base.clock import DAY
from trainplan.evaluation.exact.crowding import Discomfort
from trainplan.evaluation.exact.programme import Entries, Programme
from trainplan.evaluation.exact.travel import Flows, Travel
from trainplan.evaluation.rides import spans

NOBODY = 1e-7  # passengers; the solver's own tolerance
_NO_GAIN = 1e-6  # seconds
_FINEST = 1e-6  # share of the seats to which crowded loads are resolved
_FIRST_FINE = 120.0  # seconds above the estimated price
_SWAP = 0.05  # share of a trainload offered the same change of trains in one round


class Master:
    def __init__(
        self, travel: Travel, discomfort: Discomfort, prices: Floats, start: Flows
    ) -> None:
        """`prices` and `start` are an estimate, with each group's largest flow first."""
        self.travel, self.discomfort = travel, discomfort
        self.passengers, self.seats = travel.passengers, travel.problem.seats
        self.lp = Programme()
        self.optimal = False
        self.prices, group, journey = prices, start.group, start.journey
        rank = np.arange(len(group)) - np.searchsorted(group, group)
        self.key = journey[rank == 0]
        self.key_load = self.load = travel.load(self.key, self.passengers)
        self.values = np.zeros(0)
        none, legs = np.zeros(0, np.int64), len(self.seats)
        self.group, self.journey, self.column = none, none, none  # by move
        self.group_row = np.full(len(self.key), -1)
        self.leg_row, self.fine_column = np.full(legs, -1), np.full(legs, -1)
        self.fine = np.maximum(self.prices, discomfort.at_full) + _FIRST_FINE
        self.fine_step = _FIRST_FINE
        # Crowding is a curve of straight pieces, each a column, split where the optimum lies.
        self.piece_leg, self.piece_column = none, none
        self.piece_low, self.piece_high = np.zeros(0), np.zeros(0)
        self._add_legs(np.flatnonzero((self.prices > 0) | (self.load > discomfort.free + NOBODY)))
        for nth in range(1, rank.max() + 1):
            self._add_moves(group[rank == nth], journey[rank == nth])
        self._refine_crowding()

    def improve(self, seconds: float) -> bool:
        """Solve, then extend the programme. False once it is optimal or out of time."""
        if self.lp.rows or len(self.column):
            if (solution := self.lp.solve(seconds)) is None:
                return False
            self.values = solution[0]
            self.prices = np.append(solution[1], 0.0)[self.leg_row]
        moved, travel = self.values[self.column], self.travel
        self.load = self.key_load + travel.load(self.journey, moved)
        self.load -= travel.load(self.key[self.group], moved)
        over = self.load > self.discomfort.free + NOBODY
        changes = self._raise_fines() + self._refine_crowding()
        changes += self._add_moves(*self._better())
        changes += self._add_legs(np.flatnonzero(over & (self.leg_row < 0)))
        self.optimal = not changes
        return not self.optimal

    def flows(self) -> Flows:
        """The last solution. Unless it is optimal, it may overload legs."""
        solved = self.column < len(self.values)
        group, moved = self.group[solved], self.values[self.column[solved]]
        stay = self.passengers - np.bincount(group, moved, len(self.passengers))
        group = np.append(np.arange(len(stay)), group)
        journey, passengers = np.append(self.key, self.journey[solved]), np.append(stay, moved)
        real = passengers > NOBODY * np.minimum(self.passengers[group], 1)
        return Flows(group[real], journey[real], passengers[real])

    def _better(self) -> tuple[Ints, Ints]:
        """Groups whose cheapest journey beats all that they have been offered, and that journey."""
        held = np.append(np.arange(len(self.key)), self.group), np.append(self.key, self.journey)
        group, journey, gain = self.travel.choices.better(self.prices, *held)
        # Thousands of groups can gain by the same swap of trains, where a few would level it.
        swap = self._boardings(journey) - self._boardings(self.key[group])
        order = np.lexsort((-gain, swap))
        group, journey, swap = group[order], journey[order], swap[order]
        ahead = np.cumsum(self.passengers[group]) - self.passengers[group]
        ahead -= ahead[np.searchsorted(swap, swap)]
        taken = ahead <= _SWAP * self.seats.max(initial=0)
        return group[taken], journey[taken]

    def _boardings(self, journey: Ints) -> Floats:
        """A sum over where each journey boards, such that unlike swaps seldom differ alike."""
        owner, board, _ = self.travel.rides(journey)
        return np.bincount(owner, board * (board + len(self.seats)), len(journey)).astype(float)

    def _crossings(self, group: Ints, journey: Ints, legs: Ints) -> Entries:
        """Each move's effect on `legs`: the move, the position in `legs`, and 1 or -1."""
        before = np.zeros(len(self.leg_row) + 1, np.int64)
        before[legs + 1] = 1
        before, moves = np.cumsum(before), len(group)
        owner, board, alight = self.travel.rides(np.append(journey, self.key[group]))
        ride, leg = spans(before[board], before[alight])
        sign = np.where(owner < moves, 1.0, -1.0)[ride]
        # The conversion adds up entries, which cancels the legs that both journeys use.
        net = coo_array((sign, (owner[ride] % max(moves, 1), leg)), (moves, len(legs))).tocsr()
        net.eliminate_zeros()
        return np.repeat(np.arange(moves), np.diff(net.indptr)), net.indices.astype(int), net.data

    def _add_moves(self, group: Ints, journey: Ints) -> int:
        """At most one for each group."""
        if not len(group):
            return 0
        chosen = np.zeros(len(self.key), np.bool_)
        chosen[group] = True
        lone = np.flatnonzero(chosen[self.group] & (self.group_row[self.group] < 0))
        self.group_row[self.group[lone]] = self.lp.add_rows(
            self.passengers[self.group[lone]],
            (np.arange(len(lone)), self.column[lone], np.ones(len(lone))),
        )
        legs, shared = np.flatnonzero(self.leg_row >= 0), np.flatnonzero(self.group_row[group] >= 0)
        move, leg, sign = self._crossings(group, journey, legs)
        columns = self.lp.add_columns(
            self.travel.cost(group, journey) - self.travel.cost(group, self.key[group]),
            self.passengers[group],
            (
                np.append(move, shared),
                np.append(self.leg_row[legs[leg]], self.group_row[group[shared]]),
                np.append(sign, np.ones(len(shared))),
            ),
        )
        self.group, self.journey = np.append(self.group, group), np.append(self.journey, journey)
        self.column = np.append(self.column, columns)
        return len(group)

    def _add_legs(self, legs: Ints) -> int:
        if not len(legs):
            return 0
        free, seats = self.discomfort.free[legs], self.seats[legs]
        move, leg, sign = self._crossings(self.group, self.journey, legs)
        room = free - self.key_load[legs]
        self.leg_row[legs] = self.lp.add_rows(room, (leg, self.column[move], sign))
        self.fine_column[legs] = self._add_room(legs, self.fine[legs], np.full(len(legs), np.inf))
        self._add_pieces(legs[free < seats], free[free < seats], seats[free < seats])
        return len(legs)

    def _add_room(self, legs: Ints, cost: Floats, amount: Floats) -> Ints:
        entries = np.arange(len(legs)), self.leg_row[legs], np.full(len(legs), -1.0)
        return self.lp.add_columns(cost, amount, entries)

    def _raise_fines(self) -> int:
        legs = np.flatnonzero(self.leg_row >= 0)
        paid = int(np.count_nonzero(self.values[self.fine_column[legs]] > NOBODY))
        if paid:
            self.fine_step = min(2 * self.fine_step, DAY)
            self.fine = np.maximum(self.fine, self.prices + self.fine_step)
            self.lp.change(self.fine_column[legs], self.fine[legs], np.full(len(legs), np.inf))
        return paid

    def _add_pieces(self, legs: Ints, low: Floats, high: Floats) -> None:
        columns = self._add_room(legs, self.discomfort.mean(legs, low, high), high - low)
        self.piece_leg = np.append(self.piece_leg, legs)
        self.piece_column = np.append(self.piece_column, columns)
        self.piece_low = np.append(self.piece_low, low)
        self.piece_high = np.append(self.piece_high, high)

    def _refine_crowding(self) -> int:
        """Bend the curve at the load that each price stands for, unless it bends there already."""
        if not self.discomfort.power:
            return 0
        at, margin = self.discomfort.load_at(self.prices), _FINEST * self.seats
        leg = self.piece_leg
        inside = (self.piece_low < (at - margin)[leg]) & ((at + margin)[leg] < self.piece_high)
        piece = np.flatnonzero(inside)
        leg, low, high = leg[piece], self.piece_low[piece], self.piece_high[piece]
        below, above = (
            self.discomfort.mean(leg, *span) for span in ((low, at[leg]), (at[leg], high))
        )
        bends = above - below > _NO_GAIN
        piece, leg = piece[bends], leg[bends]
        self.lp.change(self.piece_column[piece], below[bends], at[leg] - low[bends])
        self.piece_high[piece] = at[leg]
        self._add_pieces(leg, at[leg], high[bends])
        return len(leg)
