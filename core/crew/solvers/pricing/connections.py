"""The ways in which legs can follow each other. A pairing is a path of arcs.

An arc is a leg together with the way into it: from the base, by a connection, or after a rest. Arc `i`
starts a pairing with leg `i`; then come the connections and the rests, each in the order of their tails; the
last arc stands for nothing, and pads paths to one length.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from routescope.core.crew.costs import Totals
from routescope.core.crew.legality import Route
from routescope.core.crew.problem import Problem, numbered
from routescope.core.crew.solvers.pricing import duties as table
from routescope.core.errors import InputError
from routescope.core.messages import Message, Remedy
from routescope.core.time_zones import DAY_MIN

TOO_LARGE = "too-large-to-list"
MAX_DUTIES = 3_000_000
MAX_ARCS = 3_000_000
_ZONE_SPREAD_MIN = 26 * 60


class ConnectionNetwork:
    """Over some of the problem's tasks (its legs, here), which it numbers from 0."""

    def __init__(self, problem: Problem, legs: Sequence[int]) -> None:
        self.problem, self.rules = problem, problem.crews.rules
        self.legs = np.array(legs, np.int64)
        self.size = len(legs)
        timed = [problem.tasks[leg] for leg in legs]
        self.departure = np.array([leg.departure for leg in timed], np.int64)
        self.minutes = np.array([leg.minutes for leg in timed], np.int64)
        self.day = np.array([leg.day for leg in timed], np.int64)
        self.leaves_base = np.array([problem.base_at.get(leg.origin, -1) for leg in timed], np.int64)
        self.enters_base = np.array([problem.base_at.get(leg.destination, -1) for leg in timed], np.int64)
        airports = numbered([leg.origin for leg in timed] + [leg.destination for leg in timed])
        self._link(problem.stations(timed), airports.reshape(2, -1))
        self.duties = self._list_duties(numbered(leg.aircraft for leg in timed))
        self.duties_from = np.searchsorted(self.duties[:, table.FIRST], np.arange(self.size + 1))
        self.totals = self._totals()

    @property
    def padding(self) -> int:
        return len(self.head) - 1

    @property
    def has_long_legs(self) -> bool:
        return bool((self.minutes > self.rules.long_flight_min).any())

    @cached_property
    def longest_away_min(self) -> int:
        rules = self.rules
        spread = int(np.ptp(self.departure - self.day * DAY_MIN)) if self.size else 0
        by_days = (
            (rules.max_days - 1) * DAY_MIN
            + spread
            + rules.duty_limits(self.has_long_legs)[0]
            + rules.briefing_base_min
        )
        return min(by_days, rules.max_away_min or by_days)

    @cached_property
    def most_duties(self) -> int:
        by_time = self.longest_away_min // (self.rules.min_rest_min + self.rules.around_rest_min) + 1
        return max(min(by_time, self.rules.max_duties or by_time, self.size), 1)

    @cached_property
    def most_legs(self) -> int:
        return self.most_duties * int(self.duties[:, table.LANDINGS].max(initial=1))

    @cached_property
    def most_flight_min(self) -> int:
        flight, rest = int(self.duties[:, table.FLIGHT].max(initial=1)), self.rules.min_rest_min
        by_time = max(
            min(duties * flight, self.longest_away_min - (duties - 1) * rest)
            for duties in range(1, self.most_duties + 1)
        )
        return max(min(by_time, int(self.minutes.sum())), 1)

    def competing(self, arcs: np.ndarray) -> np.ndarray:
        """A mask of the other arcs into the heads of these, and out of their tails."""
        heads, tails = np.zeros((2, self.size + 1), bool)
        heads[self.head[arcs]] = tails[self.tail[arcs]] = True
        heads[-1] = tails[-1] = False
        mask = heads[self.head] | tails[self.tail]
        mask[arcs] = False
        return mask

    def route(self, path: np.ndarray) -> Route:
        arcs = path[path != self.padding]
        days = self.day[arcs[0]] + np.cumsum(self.shift[arcs])
        return tuple(zip(self.legs[self.head[arcs]].tolist(), days.tolist(), strict=True))

    def path(self, route: Route) -> np.ndarray:
        """The arcs of a legal route over this network's legs."""
        legs = np.searchsorted(self.legs, [leg for leg, _ in route])
        shifts = np.diff([day for _, day in route])
        keys, order = self._arc_index
        path = np.full(self.most_legs, self.padding, np.int32)
        path[0] = legs[0]
        path[1 : len(legs)] = order[np.searchsorted(keys, self._key(legs[:-1], legs[1:], shifts))]
        return path

    @cached_property
    def _arc_index(self) -> tuple[np.ndarray, np.ndarray]:
        keys = self._key(self.tail, self.head, self.shift)
        order = np.argsort(keys)
        return keys[order], order

    def _key(self, tail: np.ndarray, head: np.ndarray, shift: np.ndarray) -> np.ndarray:
        return (tail * (self.size + 1) + head) * 64 + shift + 32

    def _link(self, stations: np.ndarray, airports: np.ndarray) -> None:
        rules, size = self.rules, self.size
        tail, head = np.nonzero(stations[1, :, None] == stations[0])
        tail, head = tail[tail != head], head[tail != head]
        between = self.departure[head] - self.departure[tail] - self.minutes[tail]
        road = (rules.road_min or 0) * (airports[1, tail] != airports[0, head])
        period = self.problem.timetable.period
        longest_rest = rules.max_rest_min or rules.max_days * DAY_MIN + _ZONE_SPREAD_MIN
        windows = (
            (rules.min_connection_min, rules.max_connection_min),
            (rules.min_rest_min + rules.around_rest_min, longest_rest + rules.around_rest_min),
        )
        zeros = np.zeros(size, np.int64)
        parts = [np.stack([zeros + size, np.arange(size), zeros, zeros])]
        for shortest, longest in windows:
            found = [np.zeros((4, 0), np.int64)]
            for days in (
                range(-period - (period == 1), rules.max_days + period - 1, period) if period else (0,)
            ):
                ground, shift = between + days * DAY_MIN, self.day[head] - self.day[tail] + days
                fits = (shortest + road <= ground) & (ground <= longest) & (np.abs(shift) < rules.max_days)
                found.append(np.stack([tail[fits], head[fits], ground[fits], shift[fits]]))
                if sum(each.shape[1] for each in found) > MAX_ARCS:
                    raise InputError(_too_large(MAX_ARCS, "ways for one leg to follow another", "rests"))
            arcs = np.hstack(found)
            parts.append(arcs[:, np.argsort(arcs[0], kind="stable")])
        self.tail, self.head, self.ground, self.shift = np.ascontiguousarray(
            np.hstack([*parts, np.array([[size], [size], [0], [0]])])
        )
        self.connections = size + np.searchsorted(parts[1][0], np.arange(size + 1))
        self.rests = self.connections[-1] + np.searchsorted(parts[2][0], np.arange(size + 1))

    def _list_duties(self, aircraft: np.ndarray) -> np.ndarray:
        rules = self.rules
        briefing = min(rules.briefing_base_min, rules.briefing_away_min)
        span = rules.max_duty_min - briefing - rules.debriefing_min
        most_duty, most_flight = rules.duty_limits(True)
        ordinary = span, rules.max_flight_min, rules.max_landings, rules.max_changes
        limits = np.array(
            [*ordinary, rules.long_flight_min, most_duty - rules.max_duty_min, most_flight], np.int64
        )
        for room in (MAX_DUTIES // 100, MAX_DUTIES):
            duties = np.empty((room, table.COLUMNS), np.int32)
            count = table.list_duties(
                self.minutes, aircraft, self.connections, self.head, self.ground, self.shift, limits, duties
            )
            if count >= 0:
                return duties[:count].copy()
        raise InputError(_too_large(MAX_DUTIES, "legal duties", "connections or duties"))

    def _totals(self) -> np.ndarray:
        """What each arc adds to a pairing's `Totals`. A duty's debriefing goes with its first leg."""
        rules, arcs = self.rules, np.arange(len(self.head))
        start = arcs < self.size
        connection = ~start & (arcs < self.rests[0])
        rest = (arcs >= self.rests[0]) & (arcs < self.padding)
        flight = np.append(self.minutes, 0)[self.head]
        briefed = start * (rules.briefing_base_min + rules.debriefing_min)
        columns = {
            "flight": flight,
            "duty": flight + briefed + connection * self.ground + rest * rules.around_rest_min,
            "waiting": connection * (self.ground - rules.min_connection_min),
            "spare_rest": rest * (self.ground - rules.around_rest_min - rules.min_rest_min),
            "away": flight + briefed + self.ground,
            "duties": start | rest,
            "rests": rest,
        }
        return np.column_stack([columns[name] for name in Totals._fields]).astype(np.float64)


def _too_large(limit: int, what: str, shorter: str) -> Message:
    template = "There are more than {limit:,} {what}. Allow shorter {shorter}{remedy}."
    remedy = Remedy("method", "lagrangian", ", or use the method lagrangian")
    return Message(TOO_LARGE, template, remedy, limit=limit, what=what, shorter=shorter)
