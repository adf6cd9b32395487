"""Branch-and-price. It branches on follow-ons: how many crews go from one leg straight to another."""

import heapq
import math
from typing import NamedTuple

import numpy as np

from routescope.core.crew.solvers.branch_and_price.column_generation import close_gap, generate
from routescope.core.crew.solvers.branch_and_price.master import Decision, Master
from routescope.core.crew.solvers.covering import GAP, CoveringProblem
from routescope.core.crew.solvers.pricing.pricer import LONGEST_SEARCH

_FRACTIONAL = 1e-4
_MOST_LISTED = 20_000
_TRIALS = 8


class Node(NamedTuple):
    bound: float
    number: int  # later nodes come first among equals
    decisions: tuple[Decision, ...]


class Tree:
    """Best bound first, but after each branching it plunges into the likelier child."""

    def __init__(self, covering: CoveringProblem, budget: int = LONGEST_SEARCH) -> None:
        self.covering, self.budget = covering, budget
        self.master = Master(covering)
        self.relaxation: float | None = None
        self.nodes = 0
        self._open: list[Node] = []
        self._next: Node | None = Node(-math.inf, 0, ())
        self._unsettled = math.inf  # the lowest bound of the nodes that could be neither closed nor split
        self._gains: dict[tuple[int, bool], float] = {}  # in value, for each crew moved on or off an arc

    @property
    def is_done(self) -> bool:
        return self.covering.is_solved or (self._next is None and not self._open)

    def relax(self, rounds: int | None = None) -> bool:
        """Solve the root's linear programme, or go on for so many rounds. Returns whether it ended."""
        self.master.add(self.covering.paths(self.covering.best))
        relaxed = generate(self.master, root=True, rounds=rounds, budget=self.budget)
        if relaxed.exact:
            self.relaxation = self.master.value
        return relaxed.ended

    def step(self) -> None:
        """Solve one node."""
        node, self._next = self._next or heapq.heappop(self._open), None
        if node.bound < self.covering.value - GAP:
            self.nodes += 1
            self._solve(node)
        waiting = [*self._open[:1], *filter(None, [self._next])]
        self.covering.prove(min([self._unsettled, *(each.bound for each in waiting)]))

    def _solve(self, node: Node) -> None:
        covering, master = self.covering, self.master
        master.decide(node.decisions)
        relaxed = generate(master, budget=self.budget)
        bound = max(node.bound, relaxed.bound)
        if bound >= covering.value - GAP:
            return
        flows = master.flows()
        arc = self._choose(flows, node.decisions) if master.value < covering.value - GAP else None
        if arc is None:
            # With deadheads, pairings can be fractional although every follow-on is whole.
            master.decide(node.decisions)
            master.solve()
            if not (relaxed.exact and close_gap(master, _MOST_LISTED)):
                self._unsettled = min(self._unsettled, bound)
            return
        down, up = (
            Node(bound, -2 * self.nodes - decision.at_least, (*node.decisions, decision))
            for decision in _split(arc, flows[arc])
        )
        heapq.heappush(self._open, down)
        lowest = self._open[0].bound
        if lowest == -math.inf or bound - lowest <= (covering.value - lowest) / 2:
            self._next = up
        else:
            heapq.heappush(self._open, up)

    def _choose(self, flows: np.ndarray, decisions: tuple[Decision, ...]) -> int | None:
        """The follow-on whose two branches raise the bound most, as tried on the pairings at hand."""
        master, parts = self.master, flows % 1
        arcs = np.flatnonzero((parts > _FRACTIONAL) & (parts < 1 - _FRACTIONAL))
        arcs = arcs[np.argsort(np.abs(parts[arcs] - 0.5), kind="stable")]
        fresh = [arc for arc in arcs.tolist() if not set(_split(arc, flows[arc])) & set(decisions)]
        value, room = master.value, self.covering.value - master.value
        untried = [arc for arc in fresh if (arc, True) not in self._gains][:_TRIALS]
        trials = [decision for arc in untried for decision in _split(arc, flows[arc])]
        for trial, reached in zip(
            trials, master.estimate([(*decisions, each) for each in trials]), strict=True
        ):
            moved = abs(trial.crews - flows[trial.arc])
            self._gains[trial.arc, trial.at_least] = min(max(reached - value, 0), room) / moved

        def score(arc: int) -> float:
            if (arc, True) not in self._gains:
                return -1.0
            down, up = self._gains[arc, False], self._gains[arc, True]
            return max(down * parts[arc], GAP) * max(up * (1 - parts[arc]), GAP)

        return max(fresh, key=score, default=None)


def _split(arc: int, flow: float) -> tuple[Decision, Decision]:
    return Decision(arc, False, math.floor(flow)), Decision(arc, True, math.ceil(flow))
