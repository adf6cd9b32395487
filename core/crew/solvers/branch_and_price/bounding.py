"""Prove the root's lower bound, a little at a time.

With long pairings, the rule that none holds a leg twice makes pricing too hard to finish soon. So a looser
programme without that rule goes first. Every legal pairing is in it, so its bound holds.
"""

from collections.abc import Iterator

import numpy as np

from routescope.core.crew.solvers.branch_and_price.branching import Tree
from routescope.core.crew.solvers.branch_and_price.column_generation import QUICK_SEARCH, generate
from routescope.core.crew.solvers.branch_and_price.master import Master
from routescope.core.crew.solvers.covering import GAP

_ROUNDS = 3  # of generation, in one turn
_EASY_SEARCH = 12 * QUICK_SEARCH
_PROOF_SEARCH = 12 * _EASY_SEARCH
_SHARE = 0.4
_NEAR = 0.005
_TURNS_A_LEVEL = 12


def prove_root(tree: Tree) -> Iterator[None]:
    """It yields now and then, so that other work can have a turn."""
    covering, master = tree.covering, tree.master
    covering.monitor.stage = "Proving the lower bound"
    master.solve()
    if not covering.pricer.best(master.duals(), 1, _EASY_SEARCH).complete:
        yield from prove_loosely(master)
    while not tree.relax(_ROUNDS):
        yield


def prove_loosely(start: Master) -> Iterator[None]:
    covering, master = start.covering, Master(start.covering, repeats=True)
    master.add(start.paths)
    level, turns, is_over = 0, 0, False
    while not is_over:
        covering.pricer.refine(level)
        relaxed = generate(
            master, root=True, rounds=_ROUNDS, budget=_PROOF_SEARCH if level > 2 else _EASY_SEARCH
        )
        master.solve()
        while not (is_near := master.value - covering.bound <= _NEAR * master.value + GAP) and _prove_share(
            master
        ):
            pass
        covering.pricer.refine(0)
        turns += 1
        is_over = is_near or covering.is_solved or (relaxed.ended and level > 2)
        level += relaxed.ended or (level < 2 and turns % _TURNS_A_LEVEL == 0)
        yield


def _prove_share(master: Master) -> bool:
    """Try to raise the bound a part of the way to the master's value, long before generation ends.

    If no pairing is worth adding at lower duals, those are a solution of the dual, and their sum is a bound.
    """
    covering, network = master.covering, master.network
    duals, loss = master.duals(), (1 - _SHARE) * (master.value - max(covering.bound, 0))
    legs = duals.arcs[: network.size]
    cuts = loss * network.minutes / network.minutes.sum()
    if covering.deadheads:
        cuts = np.minimum(cuts, legs + covering.penalty)  # a leg with a lower dual would pay for its riders
    lower = duals._replace(arcs=covering.pricer.duals(legs - cuts).arcs)
    if covering.is_solved or not covering.pricer.is_none_below(lower, 0.0, _PROOF_SEARCH):
        return False
    covering.prove(master.value - loss)
    return True
