"""The timetable as a time-space network, which stores no arcs, and the pairings that are found in it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routescope.core.crew.costs import Totals
from routescope.core.crew.legality import Route
from routescope.core.crew.problem import Problem, numbered
from routescope.core.crew.solvers.lagrangian import labelling as at
from routescope.core.time_zones import DAY_MIN

_MOST_LEGS = 36  # in a pairing that this method finds
_FAR = 2**24  # minutes: beyond any timetable


class Pairings(NamedTuple):
    paths: np.ndarray  # of nodes, padded with -1
    costs: np.ndarray  # in units of `Problem.unit`, without deadheads
    hours: np.ndarray
    bases: np.ndarray

    def take(self, rows: np.ndarray) -> "Pairings":
        return Pairings(*(column[rows] for column in self))

    def joined(self, *others: "Pairings") -> "Pairings":
        return Pairings(*map(np.concatenate, zip(self, *others, strict=True)))


class TimeSpaceNetwork:
    """A node is a task on a day, in the order of departure. A repeating timetable is unrolled far enough."""

    def __init__(self, problem: Problem) -> None:
        self.problem, rules, tasks = problem, problem.crews.rules, problem.tasks
        period, base_at, size = problem.timetable.period, problem.base_at, len(tasks)
        table = np.column_stack(
            [
                np.arange(size),
                [(task.day, task.departure, task.minutes) for task in tasks],
                numbered(task[end] for end in (0, 1) for task in tasks).reshape(2, -1).T,
                numbered(task.aircraft for task in tasks),
                [(base_at.get(task.origin, -1), base_at.get(task.destination, -1)) for task in tasks],
            ]
        )
        later = np.repeat(np.arange(0, period + rules.max_days - 1, period) if period else [0], size)
        table = np.tile(table, (len(later) // size, 1))
        table[:, [at.DAY, at.LEAVES]] += later[:, None] * (1, DAY_MIN)
        table[later > 0, at.STARTS] = -1
        table = table[table[:, at.DAY] < period + rules.max_days - 1] if period else table
        table = table[np.argsort(table[:, at.LEAVES], kind="stable")]
        self.task_of = np.append(table[:, at.TASK], size)  # padding gets a task of its own
        self.minutes = np.array([task.minutes for task in tasks] + [0], float)

        starts, ends = problem.stations(tasks)[:, table[:, at.TASK]] * 4 * _FAR
        landings = ends + table[:, at.LEAVES] + table[:, at.MINUTES]
        self._arrivals = np.argsort(landings, kind="stable")
        rests = rules.min_rest_min, rules.max_rest_min or (rules.max_days + 1) * DAY_MIN
        grounds = (rules.max_connection_min, rules.min_connection_min - 1)
        grounds += (rests[1] + rules.around_rest_min, rests[0] + rules.around_rest_min - 1)  # type: ignore[assignment]
        ranges = landings[self._arrivals].searchsorted((starts + table[:, at.LEAVES])[:, None] - grounds)
        self.nodes = np.ascontiguousarray(np.column_stack([table, ranges]))

        most_duties = rules.max_duties or 3 * rules.max_days
        self.width = min(most_duties * rules.max_landings, _MOST_LEGS)
        (duty, flight), (long_duty, long_flight) = rules.duty_limits(False), rules.duty_limits(True)
        limits = [duty, long_duty, flight, long_flight, rules.long_flight_min, rules.max_landings]
        limits += [rules.max_changes, most_duties, rules.max_days, rules.max_away_min or _FAR]
        limits += [rules.debriefing_min, rules.road_min or 0, 0 < period < rules.max_days]
        self._limits = np.array(limits, np.int64)
        rest = rules.min_rest_min + rules.around_rest_min
        self._ways = np.array(
            [(0, rules.briefing_base_min), (rules.min_connection_min, 0), (rest, rules.briefing_away_min)]
        )
        self._rates = self._rates_of_ways()
        self._salts = np.append(np.random.default_rng(0).integers(2**56, size=len(table)), 0)

    def _rates_of_ways(self) -> np.ndarray:
        """By way and amount: what it adds by itself, for a minute on the ground, and for one of flight."""
        rules = self.problem.crews.rules
        briefed, around = rules.briefing_base_min + rules.debriefing_min, rules.around_rest_min
        flying = Totals(flight=1, duty=1, away=1)
        rested = Totals(duty=around, spare_rest=-around - rules.min_rest_min, duties=1, rests=1)
        totals = [
            (Totals(duty=briefed, away=briefed, duties=1), Totals(), flying),
            (Totals(waiting=-rules.min_connection_min), Totals(duty=1, waiting=1, away=1), flying),
            (rested, Totals(spare_rest=1, away=1), flying),
        ]
        sums = np.array(self.problem.cost.sums(rules), float) / self.problem.unit
        return np.ascontiguousarray(np.einsum("wrt,at->war", totals, np.vstack([Totals(duty=1 / 60), sums])))

    @property
    def none(self) -> Pairings:
        return Pairings(np.zeros((0, self.width), np.int32), np.zeros(0), np.zeros(0), np.zeros(0, np.int64))

    def price(
        self,
        is_active: np.ndarray,
        duals: np.ndarray,
        hourly: np.ndarray,
        ratio: float,
        rng: np.random.Generator,
    ) -> tuple[Pairings, np.ndarray]:
        """Good pairings over the active nodes, and their reduced costs. `hourly` is each base's dual.

        Which sum will be the greatest is not known until a pairing ends, so each call ranks labels by another
        mix of them. A cost per flight minute is ranked by how far it is from `ratio`.
        """
        order, arrives = np.flatnonzero(is_active), is_active[self._arrivals]
        ranks, arrivals = np.r_[0, np.cumsum(arrives)], self._arrivals[arrives]
        sums, slots = self._rates.shape[1] - 1, self._limits[at.MOST_DAYS] * (at.LANDING_SLOTS + 1)
        labels = np.empty((2 + len(order) * slots, at.AMOUNTS + 1 + sums))
        labels[0] = 0
        ranges, scratch = np.zeros((len(self.nodes), 3), np.int64), np.empty((4, slots + sums + 1))
        found, reduced, per_flight = [], [np.zeros(0)], self.problem.cost.per_flight
        for base in np.unique(self.nodes[order, at.STARTS]).tolist():
            if base < 0:
                continue
            greatest = rng.uniform(0.3, 1)
            weights = np.r_[-ratio * per_flight, 0, (1 - greatest) * rng.dirichlet(np.ones(sums)), greatest]
            weights /= rng.uniform(400, 1_500) if per_flight else 1  # the minutes that a pairing may fly
            weights[1] = -hourly[base]
            room = np.count_nonzero(self.nodes[order, at.ENDS] == base)
            paths, figures = np.full((room, self.width), -1, np.int32), np.empty((room, 3))
            count = at.label_pairings(
                order, self.nodes, arrivals, ranks, base, self._limits, self._ways, self._rates, duals,
                weights, per_flight, int(rng.integers(2**20)), labels, ranges, scratch, paths, figures,
            )  # fmt: skip
            costs, hours, earned = figures[:count].T
            found.append(Pairings(paths[:count], costs, hours, np.full(count, base)))
            reduced.append(costs - earned - hourly[base] * hours)
        return self.none.joined(*found), np.concatenate(reduced)

    def keys(self, pairings: Pairings) -> np.ndarray:
        """Equal for equal pairings."""
        return self._salts[pairings.paths].sum(axis=1)

    def routes(self, pairings: Pairings) -> list[Route]:
        stops = list(map(tuple, self.nodes[:, [at.TASK, at.DAY]].tolist()))
        return [tuple(stops[node] for node in path if node >= 0) for path in pairings.paths.tolist()]

    def reach(self) -> tuple[np.ndarray, np.ndarray]:
        """For each task, whether a crew can get to it, and then also home, whatever the limits on duties."""
        tasks, base_at = self.problem.tasks, self.problem.base_at
        stations, is_dated = self.problem.stations(tasks).T.tolist(), self.problem.timetable.dated
        flights = sorted(
            (task.departure * is_dated, (task.departure + task.minutes) * is_dated, *stations[index], index)
            for index, task in enumerate(tasks)
        )
        backwards = sorted(
            (-lands, -leaves, end, start, index) for leaves, lands, start, end, index in flights
        )
        there, home = np.zeros((2, len(tasks)), bool)
        for base in set(base_at.values()):
            out = _reached(flights, [base_at.get(task.origin) == base for task in tasks])
            there |= out
            home |= out & _reached(backwards, [base_at.get(task.destination) == base for task in tasks])
        return there, home


def _reached(flights: Sequence[tuple[int, ...]], reached: list[bool]) -> np.ndarray:
    """A scan of the flights by departure. Where times play no part, it is repeated until nothing is new."""
    earliest, known = dict[int, int](), -1
    while known != len(earliest):
        known = len(earliest)
        for leaves, lands, start, end, index in flights:
            if reached[index] or earliest.get(start, _FAR) <= leaves:
                reached[index], earliest[end] = True, min(earliest.get(end, _FAR), lands)
    return np.array(reached)
