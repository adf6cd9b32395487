"""Column generation."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from routescope.core.crew.solvers.branch_and_price.master import WHOLE, Master
from routescope.core.crew.solvers.covering import GAP, CoveringProblem
from routescope.core.crew.solvers.pricing.pricer import LONGEST_SEARCH, Duals, Priced

QUICK_SEARCH = 3_000  # steps from one first leg
_FLAT_ROUNDS, _MOST_ROUNDS = 3, 200
_STEEP = 20


class Relaxed(NamedTuple):
    bound: float  # proven by pricing, for every plan better than the best that obeys the master's decisions
    exact: bool  # the master's value is that of the programme over all legal pairings
    ended: bool = True  # more rounds would be of no use


def generate(
    master: Master, *, root: bool = False, rounds: int | None = None, budget: int = LONGEST_SEARCH
) -> Relaxed:
    """Add pairings for so many rounds, or until none is worth adding or the best plan cannot be beaten."""
    covering, bound, done = master.covering, -math.inf, 0
    while True:
        _solve(master)
        if done == rounds:
            return Relaxed(bound, False, ended=False)
        priced = _price(master, master.duals(), budget)
        # The Lagrangian bound: a plan costs the duals' sum, which is the master's value, plus the reduced
        # costs of its pairings, and none of those is below the floor.
        bound = max(bound, master.value + _most_pairings(covering) * min(priced.floor, 0.0))
        if priced.complete and not len(priced.paths):
            bound = master.value
        if root:
            covering.prove(bound)
        elif bound >= covering.value - GAP:
            return Relaxed(bound, False)
        master.trim()
        if not master.add(priced.paths):
            # Known pairings come back if HiGHS took their reduced cost for zero.
            exact = priced.complete and priced.floor > -GAP
            bound = master.value if exact else bound
            if root:
                covering.prove(bound)
            return Relaxed(bound, exact)
        done += 1


def approach(master: Master, slack: float, between: Callable[[], object] = lambda: None) -> None:
    """Generate with brief searches, until a few rounds gain less than this share of the value."""
    covering, values = master.covering, list[float]()
    while True:
        _solve(master)
        values.append(master.value)
        priced = _price(master, master.duals(), QUICK_SEARCH)
        enough = slack * min(master.value, covering.value - covering.penalties(covering.best) or 1)
        # In a degenerate programme the value can stand still although much is left to gain.
        is_flat = len(values) > _FLAT_ROUNDS and values[-1 - _FLAT_ROUNDS] - values[-1] <= enough
        steepest = -priced.reduced.min(initial=0)
        if (is_flat and steepest <= _STEEP * enough) or steepest <= enough / 2 or len(values) > _MOST_ROUNDS:
            return
        master.trim()
        if not master.add(priced.paths):
            return
        between()


def _solve(master: Master) -> None:
    covering = master.covering
    master.solve()
    if not master.repeats and master.is_whole and master.value < covering.value:
        covering.offer(covering.columns(master.whole_paths(master.amounts)))


def _price(master: Master, duals: Duals, most_steps: int) -> Priced:
    """Search briefly at first, and harder only when that finds too little."""
    pricer, network = master.covering.pricer, master.network
    if pricer.per_flight and (used := master.amounts > WHOLE).any():
        pricer.ratio = float(np.median(pricer.costs(master.paths[used])))
    starts = max(int(np.count_nonzero(network.leaves_base >= 0)), 1)
    each, budget = min(max((40 + network.size // 2) // starts, 2), 20), QUICK_SEARCH
    while True:
        priced = pricer.best(duals, each, min(budget, most_steps))
        if priced.complete or len(priced.paths) > each or budget >= most_steps:
            return priced
        budget *= 12


def _most_pairings(covering: CoveringProblem) -> float:
    """How many pairings a better plan can have. Each can undercut the master by the lowest reduced cost."""
    most = float(np.count_nonzero(covering.network.leaves_base >= 0))
    if covering.deadheads:
        # Without a penalty: no more than one for each leg, and those that only make up hours.
        spare = (
            covering.network.size + covering.least_hours.clip(0).sum() * 60 / covering.network.minutes.min()
        )
        most = (
            min(most + covering.value / covering.penalty, spare + most) if covering.penalty else spare + most
        )
    least = covering.problem.cost.least / covering.pricer.unit
    return min(most, covering.value / least) if least else most


def close_gap(master: Master, most: int, most_nodes: int | None = None) -> bool:
    """After exact generation: list each pairing that a better plan could hold, and choose among them exactly.

    Returns whether that was done, which it is not if there are more than `most`.
    """
    covering = master.covering
    paths = covering.pricer.all_below(master.duals(), covering.value - master.value, most, LONGEST_SEARCH)
    return paths is not None and choose_among(covering, np.concatenate([paths, master.paths]), most_nodes)


def choose_among(covering: CoveringProblem, paths: np.ndarray, most_nodes: int | None = None) -> bool:
    """Offer the covering problem the best choice of these pairings. Returns whether the choice was proven."""
    master = Master(covering)
    master.add(paths)
    return master.solve_whole(most_nodes)
