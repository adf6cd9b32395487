"""Which legs no legal pairing can hold, and why."""

import numpy as np

from routescope.core import wording
from routescope.core.crew.plan import Uncovered
from routescope.core.crew.solvers.branch_and_price.column_generation import QUICK_SEARCH
from routescope.core.crew.solvers.pricing.connections import ConnectionNetwork
from routescope.core.crew.solvers.pricing.pricer import LONGEST_SEARCH, Pricer

_DUAL = 1e6  # far above any pairing's cost


def impossible_legs(pricer: Pricer) -> dict[int, Uncovered]:
    """Legs proven to be in no pairing. One that the search can settle neither way is not among them."""
    network = pricer.network
    unseen, budget = np.ones(network.size + 1, bool), QUICK_SEARCH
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


def _explain(network: ConnectionNetwork, legs: list[int]) -> dict[int, Uncovered]:
    rules, bases = network.rules, range(len(network.problem.crews.bases))
    tail, head = network.tail[network.size : -1], network.head[network.size : -1]
    out = [_reached(network.leaves_base == base, tail, head) for base in bases]
    back = [_reached(network.enters_base == base, head, tail) for base in bases]
    briefed = rules.debriefing_min + min(rules.briefing_base_min, rules.briefing_away_min)
    longest = min(rules.max_flight_min, rules.max_duty_min - briefed)

    def reason(leg: int) -> tuple[str, str]:
        timed = network.problem.timetable.legs[network.legs[leg]]
        if timed.minutes > longest:
            takes, allowed = (wording.duration(60 * max(each, 0)) for each in (timed.minutes, longest))
            return f"It takes {takes}, and a duty has room for {allowed} of flight.", "too-long"
        if not any(each[leg] for each in out):
            return f"No crew can get from a base to {timed.origin} in time for it.", "no-way-out"
        if not any(there[leg] and home[leg] for there, home in zip(out, back, strict=True)):
            return (
                f"No legal connection or rest leads from {timed.destination} back to the crew's base.",
                "no-way-home",
            )
        return (
            "Every trip from a base through it and back breaks a limit on duties, rests or days.",
            "over-limits",
        )

    return {
        row: Uncovered(row, *reason(leg)) for leg, row in zip(legs, network.legs[legs].tolist(), strict=True)
    }


def _reached(start: np.ndarray, tail: np.ndarray, head: np.ndarray) -> np.ndarray:
    reached = start.copy()
    while len(new := head[reached[tail] & ~reached[head]]):
        reached[new] = True
    return reached
