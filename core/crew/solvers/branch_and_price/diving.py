"""From the fractions of a linear programme to a plan, without looking back."""

from collections.abc import Callable

import numpy as np

from routescope.core.crew.solvers.branch_and_price.column_generation import approach
from routescope.core.crew.solvers.branch_and_price.master import WHOLE, Master
from routescope.core.crew.solvers.covering import GAP
from routescope.core.crew.solvers.greedy import complete
from routescope.core.time_zones import DAY_MIN

_SLACK = 0.003
_FREED_SHARES = 0.4, 1.0
_STRIDE = 0.1  # the share of the open follow-ons that one step settles


def dive(master: Master, rng: np.random.Generator, between: Callable[[], object] = lambda: None) -> None:
    """Settle the follow-ons that are nearest to whole, generate what the rest now needs, and repeat.

    Pairings are long, so fixing one at a time would decide too much at once. That is left for the end.
    """
    covering = master.covering
    approach(master, _SLACK / 2, between)
    while not master.is_whole and master.value < covering.value - GAP:
        if not _settle_follow_ons(master, rng) and not _fix_pairing(master):
            covering.offer(
                complete(covering, covering.columns(master.whole_paths(master.amounts - master.unfixed)), rng)
            )
            break
        approach(master, _SLACK, between)
    master.decide(())


def dive_near_best(master: Master, rng: np.random.Generator) -> None:
    """Keep the best plan's follow-ons, but for those at some airports or at some time of day, and dive."""
    covering, network = master.covering, master.network
    master.add(paths := covering.paths(covering.best))
    arcs = paths[paths != network.padding]
    share = rng.uniform(*_FREED_SHARES)
    legs = [covering.problem.tasks[leg] for leg in network.legs]
    if rng.random() < 0.5:
        draws = {code: rng.random() for code in sorted({leg.origin for leg in legs})}
        draws_of_legs = np.array([draws[leg.origin] for leg in legs]) + rng.uniform(0, 0.2, len(legs))
    else:
        draws_of_legs = (network.departure + rng.integers(DAY_MIN)) % DAY_MIN + rng.uniform(0, 240, len(legs))
    is_kept = (draws_of_legs > np.quantile(draws_of_legs, share)) & (
        np.bincount(network.head[arcs], minlength=network.size) == 1
    )
    closed = network.competing(arcs[is_kept[network.head[arcs]]])
    closed[arcs] = False
    master.close(closed)
    dive(master, rng)


def _settle_follow_ons(master: Master, rng: np.random.Generator) -> bool:
    network, flows = master.network, master.flows()
    crews = np.append(np.bincount(network.head[:-1], flows, network.size), 0)
    # A leg with a second crew needs more than one way in and out.
    single = np.maximum(crews[network.head[:-1]], crews[network.tail[:-1]]) < 1.3
    split = np.flatnonzero(single & (flows > WHOLE) & (flows < 1 - WHOLE))
    split = split[np.argsort(-flows[split] * rng.uniform(0.8, 1, len(split)))]
    stride = int(_STRIDE * len(np.unique(network.head[split])))
    closed, taken = master.closed.copy(), 0
    for arc in split.tolist():
        if taken > stride or (taken and flows[arc] < 0.5):
            break
        competing = network.competing(np.array([arc]))
        if not closed[arc] and (flows[competing[:-1] & ~closed[:-1]] > WHOLE).any():
            closed |= competing
            taken += 1
    if taken:
        master.close(closed)
    return bool(taken)


def _fix_pairing(master: Master) -> bool:
    covering, shares = master.covering, master.unfixed
    if len(whole := np.flatnonzero(shares >= 1 - WHOLE)):
        master.fix(whole)
        return True
    hours = covering.hours_of(covering.columns(master.whole_paths(master.amounts - shares)))
    candidates = np.flatnonzero(shares > WHOLE)
    paths = master.paths[candidates]
    bases = master.network.leaves_base[paths[:, 0]]
    candidates = candidates[
        hours[bases] + covering.pricer.hours[paths].sum(axis=1) <= covering.most_hours[bases]
    ]
    if len(candidates):
        master.fix(candidates[[np.argmax(shares[candidates])]])
    return bool(len(candidates))
