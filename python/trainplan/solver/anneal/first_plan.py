"""A plan to start from, and the size of the sums of money that the search will deal in."""

from typing import NamedTuple

import numpy as np

from trainplan import _core
from trainplan.base.arrays import Floats
from trainplan.solver.packed import Packed, pack
from trainplan.solver.problem import Part

_SLICE = 1800  # seconds over which the frequency of trains is even
_LOAD = 0.8  # generous: the search removes trains more readily than it adds them
_USUAL_PAIRS = 50  # on a line of about ten stations
_LEAST_GRAIN = 0.4
_MOST_A_SECOND = 1 / 20  # on one line, whatever its demand


class FirstPlan(NamedTuple):
    plan: Packed
    scale: float  # of the costs at stake on a typical train: its own and its passengers' waiting
    trains: int
    work: float  # for sharing out time: trains, weighted by how long each takes to improve


def first_plan(part: Part) -> FirstPlan:
    """Stopping trains of the largest type over each whole line, as often as its demand asks."""
    given = part.arguments
    start, end, period = given["day"]
    kind = max(range(len(given["types"])), key=lambda number: given["types"][number][0])
    seats, fixed_cost, cost_per_second, run, dwell = given["types"][kind]
    edges = np.linspace(start, end, max(round((end - start) / _SLICE), 1) + 1)
    width = max(edges[1] - edges[0], 60)
    services = [part.services.index(line) for line in part.lines]
    lines = [_Line(part, service, np.array(run), np.array(dwell)) for service in services]
    sharing = np.sum([line.serves for line in lines], axis=0)

    wanted, costs, boarders = [], [], []
    for line in lines:
        load, boarding = line.demand(part, sharing, edges)
        cost = given["operator_weight"] * (fixed_cost + cost_per_second * line.journey)
        waiting = boarding / given["units_per_passenger"] * given["cost_per_passenger_second"]
        # The square-root rule: n trains in a slice shift its passengers by width / 4n on average.
        rate = np.minimum(np.sqrt(waiting * width / (4 * cost + 1e-300)), width / 240)
        rate = np.maximum(rate, load / (_LOAD * seats))
        if line.has_gap_rule(sharing):
            rate = np.maximum(rate, width / max(min(given["max_gaps"]) - 60, 60))
        wanted.append(rate)
        costs.append(cost)
        boarders.append(waiting.sum())

    spacing = max(-(-given["headway"] // 60) * 60, 1 / _MOST_A_SECOND)
    room = np.minimum(given["trains_per_period"] / period, 1 / spacing) * width
    use = np.zeros((len(room), len(edges) - 1))
    for line, rate in zip(lines, wanted, strict=True):
        use[line.tracks] += rate
    trains, money, work = [], 0.0, 0.0
    for service, line, rate, cost, waiting in zip(
        services, lines, wanted, costs, boarders, strict=True
    ):
        fits = (room[line.tracks, None] / np.maximum(use[line.tracks], 1e-9)).min(axis=0)
        so_far = np.append(0, np.cumsum(rate * np.minimum(fits, 1) + 1e-9))
        count = int(np.ceil(so_far[-1]))
        if line.has_gap_rule(sharing):  # which wants a train near each end of the day
            count, places = count + 1, np.linspace(0, 1, count + 1)
        else:
            places = (np.arange(count) + 0.5) / count
        times = np.interp(places * so_far[-1], so_far, edges)
        minutes = np.clip(np.rint(times / 60), -(-start // 60), end // 60).astype(int)
        trains += [[service, kind, 60 * minute, *line.holds] for minute in minutes.tolist()]
        if line.has_gap_rule(sharing):
            trains += line.openers(part, kind, -(-start // 60) * 60)
        # The more pairs share a train, the less of its cost any one stop or minute decides.
        grain = np.sqrt(_USUAL_PAIRS / max(line.serves.sum(), _USUAL_PAIRS / 2))
        # Where cheaper types can run, there are more trains, each with less at stake.
        prices = [fixed + running * line.journey for _, fixed, running, *_ in given["types"]]
        grain *= max(min(prices) / prices[kind], _LEAST_GRAIN) if prices[kind] else 1
        money += grain * (count * cost + waiting * min((end - start) / count, 3600) / 2)
        work += count * len(line.holds) ** 1.5
    return FirstPlan(pack(trains), max(money / len(trains), 1e-300), len(trains), work)


class _Line:
    def __init__(self, part: Part, service: int, run: np.ndarray, dwell: np.ndarray) -> None:
        stations, self.tracks = part.arguments["services"][service]
        self.way = part.services[service]
        position = np.full(len(part.stations), -1)
        position[stations] = np.arange(len(stations))
        self.board, self.alight = position[part.arguments["pairs"][:, :2]].T
        self.serves = (self.board >= 0) & (self.board < self.alight)
        self.covered = self.serves & (part.arguments["pairs"][:, 6] > 0)
        stops = part.arguments["always_stop"][stations].copy()
        stops[self.board[self.serves]] = stops[self.alight[self.serves]] = True
        self.holds = np.where(stops, 0, _core.PASS).tolist()
        self.offsets = np.cumsum([0, *(run[self.tracks] + (stops * dwell[stations])[1:])])
        self.journey = self.offsets[-1]

    def has_gap_rule(self, sharing: np.ndarray) -> bool:
        """Whether the rule covers any of the pairs that depend most on this line."""
        return bool((sharing[self.covered] == sharing[self.serves].min()).any())

    def openers(self, part: Part, kind: int, dawn: int) -> list[list[int]]:
        """A first train from each terminal that the line's own first train reaches too late."""
        limit, opens = min(part.arguments["max_gaps"]), part.arguments["pairs"][:, 7]
        number = {way: service for service, way in enumerate(part.services)}
        trains, begun = [], 0
        for at in np.unique(self.board[self.covered]).tolist():
            due = opens[self.covered & (self.board == at)].min() + limit
            if dawn + self.offsets[at] - self.offsets[begun] > due:
                starts = [first for first in range(begun + 1, at + 1) if self.way[first:] in number]
                if starts:
                    begun = starts[-1]
                    trains.append([number[self.way[begun:]], kind, dawn, *self.holds[begun:]])
        return trains

    def demand(self, part: Part, sharing: np.ndarray, edges: Floats) -> tuple[Floats, Floats]:
        """By slice of departures: the heaviest load on any section and day, and mean boardings."""
        given, slices = part.arguments, len(edges) - 1
        pair = np.repeat(np.arange(len(sharing)), given["pairs"][:, 5] - given["pairs"][:, 4])
        groups = np.flatnonzero(self.serves[pair])
        pair = pair[groups]
        units = given["demand"][groups] / sharing[pair, None]
        leaves = given["wished"][groups] - self.offsets[self.board[pair]]
        when = np.clip(np.searchsorted(edges, leaves) - 1, 0, slices - 1)
        change = np.zeros((slices, len(self.offsets), units.shape[1]))
        np.add.at(change, (when, self.board[pair]), units)
        np.subtract.at(change, (when, self.alight[pair]), units)
        load = _smooth(change.cumsum(axis=1)).max(axis=(1, 2))
        return load, _smooth(np.bincount(when, units.mean(axis=1), slices).astype(np.float64))


def _smooth(by_slice: Floats) -> Floats:
    """Wished times may be further apart than slices are; the total is kept."""
    padded = np.concatenate([by_slice[:1], by_slice, by_slice[-1:]])
    return np.asarray((padded[:-2] + 2 * by_slice + padded[2:]) / 4)
