"""Which legs no legal pairing can hold, and why."""

import numpy as np

from routescope.core.crew.solvers.branch_and_price.column_generation import QUICK_SEARCH
from routescope.core.crew.solvers.pricing.connections import ConnectionNetwork
from routescope.core.crew.solvers.pricing.pricer import LONGEST_SEARCH, Pricer
from routescope.core.crew.solvers.reasons import OVER_LIMITS, Reason, why_impossible

_DUAL = 1e6  # far above any pairing's cost


def impossible_legs(pricer: Pricer, needed: np.ndarray) -> dict[int, Reason]:
    """Legs proven to be in no pairing. One that the search can settle neither way is not among them."""
    network = pricer.network
    unseen, budget = np.append(needed, False), QUICK_SEARCH
    while unseen[:-1].any():
        priced = pricer.best(pricer.duals(unseen[:-1] * _DUAL), 2, budget, -_DUAL / 2)
        unseen[network.head[priced.paths]] = False
        if len(priced.paths):
            continue
        if priced.complete:
            return _explain(network, np.flatnonzero(unseen[:-1]).tolist())
        if budget > LONGEST_SEARCH / 100:
            break
        budget *= 12
    return {}


def _explain(network: ConnectionNetwork, legs: list[int]) -> dict[int, Reason]:
    bases = range(len(network.problem.crews.bases))
    tail, head = network.tail[network.size : -1], network.head[network.size : -1]
    out = [_reached(network.leaves_base == base, tail, head) for base in bases]
    back = [_reached(network.enters_base == base, head, tail) for base in bases]
    there, home = np.any(out, axis=0), np.any(np.logical_and(out, back), axis=0)
    return {
        task: why_impossible(network.problem, task, there[leg], home[leg]) or OVER_LIMITS
        for leg, task in zip(legs, network.legs[legs].tolist(), strict=True)
    }


def _reached(start: np.ndarray, tail: np.ndarray, head: np.ndarray) -> np.ndarray:
    reached = start.copy()
    while len(new := head[reached[tail] & ~reached[head]]):
        reached[new] = True
    return reached
