"""A problem as arrays, and the algebra of one stay in a car park.

A stay so far is three numbers (Vidal's duration segments). `early` is the earliest that it can have got this
far. `stayed` is the least that it can have lasted, if the driver parks no sooner than need be. `late` is the
latest that it can have got this far without lasting longer: until then, waiting for a door costs nothing,
since the driver may simply have parked later. So arriving earlier is never worse, and never dearer.
"""

import math
from typing import NamedTuple

import numpy as np

from routescope.core.compiled import inlined
from routescope.core.errands.clock import Hours
from routescope.core.errands.problem import Problem
from routescope.core.errands.solvers.costs import Costs, least_weights


class Rules(NamedTuple):
    """An option is one way to serve one target. Those of target `t` run from `offsets[t]` to the next."""

    moves: np.ndarray  # (to, from) sites: to drive and pay to enter; infinite from a car park to itself
    drive_s: np.ndarray  # (to, from)
    rates: np.ndarray  # of each site: the cost of a second
    max_stay_s: np.ndarray
    site_hours: np.ndarray  # (sites, 2)
    offsets: np.ndarray
    sites: np.ndarray  # of each option
    owners: np.ndarray
    walks_m: np.ndarray  # one way
    option_at: np.ndarray  # (targets, sites), or -1
    between_m: np.ndarray  # (targets, targets)
    service_s: np.ndarray  # of each target
    hours: np.ndarray  # (targets, 2)
    pairs: np.ndarray  # rows of an earlier and a later stop
    per_metre: float  # the cost of walking
    pace: float  # seconds a metre
    depart_s: float

    @classmethod
    def of(cls, problem: Problem) -> "Rules":
        costs, (_, walk, price) = Costs.of(problem), least_weights(problem)
        terms = [None if site.car_park is None else problem.terms[site.car_park] for site in problem.sites]
        moves = np.where(np.isfinite(problem.drives.length_m), costs.moves, np.inf)
        drive_s = problem.drives.duration_s.copy()
        for table in (moves, drive_s):
            np.fill_diagonal(table, [math.inf if each else 0.0 for each in terms])
        owners = np.repeat(np.arange(len(problem.targets)), np.diff(costs.offsets))
        option_at = np.full((len(problem.targets), len(terms)), -1)
        option_at[owners, costs.sites] = np.arange(len(owners))
        return cls(
            np.ascontiguousarray(moves.T),
            np.ascontiguousarray(drive_s.T),
            np.array([price * each.price_per_hour / 3600 if each else 0.0 for each in terms]),
            np.array([each.max_stay_s if each else math.inf for each in terms], float),
            np.array([problem.hours_of(each) if each else Hours() for each in terms], float),
            costs.offsets,
            costs.sites,
            owners,
            np.array([metres for target in problem.targets for metres in target.walks_m.values()], float),
            option_at,
            problem.between_m,
            np.array([60.0 * stop.minutes for stop in problem.errands.targets]),
            np.array(problem.hours, float),
            np.array(problem.pairs, np.int64).reshape(-1, 2),
            walk / 1000,
            float(problem.walk_s_per_m),
            float(problem.depart_s),
        )

    def calls(self, options: np.ndarray) -> list[tuple[int, int]]:
        return list(zip(self.owners[options].tolist(), self.sites[options].tolist(), strict=True))


@inlined
def walk_between(rules: Rules, option: int, onward: int) -> float:
    """The metres between two stops of one stay: straight there, or else by the car."""
    direct = rules.between_m[rules.owners[option], rules.owners[onward]]
    return direct if direct < np.inf else rules.walks_m[option] + rules.walks_m[onward]


@inlined
def serve(rules: Rules, target: int, metres: float, early: float, late: float) -> tuple[float, float, float]:
    """Walk to a stop and do it. Returns `early`, `late`, and how much longer the stay has become."""
    walk_s, service_s = metres * rules.pace, rules.service_s[target]
    opens, closes = rules.hours[target, 0], rules.hours[target, 1]
    longer = walk_s + max(opens - late - walk_s, 0.0) + service_s
    return max(early + walk_s, opens) + service_s, min(max(late + walk_s, opens) + service_s, closes), longer
