"""List every legal pairing, and solve set partitioning or covering over them all."""

import math

import numpy as np

from routescope.core.crew.solvers.branch_and_price.column_generation import choose_among
from routescope.core.crew.solvers.branch_and_price.master import Master
from routescope.core.crew.solvers.cover import Cover
from routescope.core.crew.solvers.pricing.pricer import TOLERANCE, check_time
from routescope.core.errors import InputError

MAX_PAIRINGS = 2_000_000
_MAX_CELLS = 60_000_000
_STEPS = 300_000_000
_CHUNK = 100_000
_SIFTED = 300
_FIRST_CHOICE = 1_000


def count_pairings(cover: Cover) -> int:
    """Count the legal pairings without storing them, and refuse more than will fit."""
    most = min(MAX_PAIRINGS, _MAX_CELLS // cover.network.most_legs)
    count = cover.pricer.count(most, _STEPS)
    if count is None:
        raise InputError(
            f"There are too many legal pairings to list: the limit here is {most:,}. "
            "Use the method auto, which needs no list."
        )
    return count


def list_pairings(cover: Cover, count: int) -> np.ndarray:
    # With room for one more, the search runs on through the dead ends that follow the last pairing.
    duals = cover.pricer.duals(np.zeros(cover.network.size))
    paths = cover.pricer.all_below(duals, math.inf, count + 1, 2 * _STEPS)
    assert paths is not None
    return paths


def relax(cover: Cover, paths: np.ndarray) -> tuple[float, np.ndarray]:
    """The linear relaxation and each pairing's reduced cost. HiGHS gets only the pairings that matter."""
    master, pricer = Master(cover), cover.pricer
    chunks = np.array_split(paths, len(paths) // _CHUNK + 1)
    costs, hours = [], []
    for chunk in chunks:
        check_time(cover.monitor)
        costs.append(pricer.costs(chunk))
        hours.append(pricer.hours[chunk].sum(axis=1))
    bases = cover.network.leaves_base[paths[:, 0]]
    all_costs, all_hours = np.concatenate(costs), np.concatenate(hours)
    while True:
        master.solve()
        duals = master.duals()
        earned = np.concatenate([duals.arcs[chunk].sum(axis=1) for chunk in chunks])
        reduced = all_costs - earned - duals.hours[bases] * all_hours
        negative = np.flatnonzero(reduced < -TOLERANCE)
        negative = negative[np.argsort(reduced[negative], kind="stable")]
        # The very best are much alike, so an even sample of the rest goes with them.
        taken = np.append(negative[:_SIFTED], negative[:: len(negative) // _SIFTED + 1])
        if not master.add(paths[taken]):
            cover.prove(master.value)
            return master.value, reduced


def choose(cover: Cover, paths: np.ndarray, relaxation: float, reduced: np.ndarray) -> None:
    """Solve over ever more of the pairings, by reduced cost, until the rest can be in no better plan."""
    order, size = np.argsort(reduced, kind="stable"), _FIRST_CHOICE
    while not cover.is_solved:
        size = min(size, int(np.count_nonzero(reduced < cover.value - relaxation)))
        if not choose_among(cover, paths[order[:size]]):
            return
        cover.prove(relaxation + reduced[order[size]] if size < len(order) else math.inf)
        size *= 4
