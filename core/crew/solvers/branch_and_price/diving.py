"""From the fractions of a linear programme to a plan, without looking back."""

from collections.abc import Callable

import numpy as np

from routescope.core.crew.rules import DAY_MIN
from routescope.core.crew.solvers.branch_and_price.column_generation import approach
from routescope.core.crew.solvers.branch_and_price.master import WHOLE, Master
from routescope.core.crew.solvers.cover import GAP
from routescope.core.crew.solvers.greedy import complete

_SLACK = 0.003
_FREED_SHARES = 0.4, 1.0
_STRIDE = 0.1  # the share of the open follow-ons that one step settles


def dive(master: Master, rng: np.random.Generator, between: Callable[[], object] = lambda: None) -> None:
    """Settle the follow-ons that are nearest to whole, generate what the rest now needs, and repeat.

    Pairings are long, so fixing one at a time would decide too much at once. That is left for the end.
    """
    cover = master.cover
    approach(master, _SLACK / 2, between)
    while not master.is_whole and master.value < cover.value - GAP:
        if not _settle_follow_ons(master, rng) and not _fix_pairing(master):
            cover.offer(
                complete(cover, cover.columns(master.whole_paths(master.amounts - master.unfixed)), rng)
            )
            break
        approach(master, _SLACK, between)
    master.decide(())


def dive_near_best(master: Master, rng: np.random.Generator) -> None:
    """Keep the best plan's follow-ons, but for those at some airports or at some time of day, and dive."""
    cover, network = master.cover, master.network
    master.add(paths := cover.paths(cover.best))
    arcs = paths[paths != network.padding]
    share = rng.uniform(*_FREED_SHARES)
    legs = [cover.problem.timetable.legs[leg] for leg in network.legs]
    if rng.random() < 0.5:
        draws = {code: rng.random() for code in sorted({leg.origin for leg in legs})}
        lots = np.array([draws[leg.origin] for leg in legs]) + rng.uniform(0, 0.2, len(legs))
    else:
        lots = (network.departure + rng.integers(DAY_MIN)) % DAY_MIN + rng.uniform(0, 240, len(legs))
    is_kept = (lots > np.quantile(lots, share)) & (
        np.bincount(network.head[arcs], minlength=network.size) == 1
    )
    closed = network.rivals(arcs[is_kept[network.head[arcs]]])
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
        rivals = network.rivals(np.array([arc]))
        if not closed[arc] and (flows[rivals[:-1] & ~closed[:-1]] > WHOLE).any():
            closed |= rivals
            taken += 1
    if taken:
        master.close(closed)
    return bool(taken)


def _fix_pairing(master: Master) -> bool:
    cover, shares = master.cover, master.unfixed
    if len(whole := np.flatnonzero(shares >= 1 - WHOLE)):
        master.fix(whole)
        return True
    hours = cover.hours_of(cover.columns(master.whole_paths(master.amounts - shares)))
    candidates = np.flatnonzero(shares > WHOLE)
    paths = master.paths[candidates]
    bases = master.network.leaves_base[paths[:, 0]]
    candidates = candidates[hours[bases] + cover.pricer.hours[paths].sum(axis=1) <= cover.most_hours[bases]]
    if len(candidates):
        master.fix(candidates[[np.argmax(shares[candidates])]])
    return bool(len(candidates))
