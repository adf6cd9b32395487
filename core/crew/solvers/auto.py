"""Branch-and-price, in turns with dives and local search. Turns go by work, not by the clock."""

import numpy as np

from routescope.core.crew.solvers.branch_and_price.bounding import prove_root
from routescope.core.crew.solvers.branch_and_price.branching import Tree
from routescope.core.crew.solvers.branch_and_price.column_generation import approach
from routescope.core.crew.solvers.branch_and_price.diving import dive, dive_near_best
from routescope.core.crew.solvers.branch_and_price.master import Master
from routescope.core.crew.solvers.covering import CoveringProblem
from routescope.core.crew.solvers.local_search import LocalSearch
from routescope.core.crew.solvers.search import CrewSearch
from routescope.core.planning.deadline import check_time

_PART_LEGS = 40, 130
_LARGE_LEGS = 400  # from here on, local search gains more in a second than the whole programme does
_ROOT_SLACK = 0.001
_HALVING_FAILURES = 15
_PATIENCE = 300


def solve_auto(search: CrewSearch) -> None:
    covering, tree = search.covering, Tree(search.covering)
    heuristics = PrimalHeuristics(covering, search.rng)
    heuristics.start(tree.master)
    for _ in prove_root(tree):
        heuristics.take_turn()
    search.relaxation = tree.relaxation
    if tree.relaxation is not None:  # where pricing cannot finish, branching proves nothing
        search.monitor.stage = "Branching, and improving the plan"
        while not tree.is_done:
            tree.step()
            heuristics.take_turn()
    search.monitor.stage = "Improving the plan"
    while not covering.is_solved and heuristics.failures < _PATIENCE:
        heuristics.try_once()


class PrimalHeuristics:
    """Finds plans, and proves nothing."""

    def __init__(self, covering: CoveringProblem, rng: np.random.Generator) -> None:
        self.master = Master(covering)
        self.failures = 0  # in a row
        self._cover, self._rng = covering, rng
        self._search = LocalSearch(covering, rng, self._dive_in)
        self._credit, self._counted = 0.0, covering.effort
        self._has_dived = False

    def start(self, root: Master) -> None:
        """Bring the root near its optimum, and dive from there for a good plan long before any bound."""
        covering = self._cover
        between = self.take_turn if covering.network.size > _PART_LEGS[1] else lambda: None
        covering.monitor.stage = "Generating pairings"
        root.add(covering.paths(covering.best))
        approach(root, _ROOT_SLACK, between)
        covering.monitor.stage = "Diving for a plan"
        self.master.add(root.paths)
        dive(self.master, self._rng, between)
        self._has_dived, self._counted = True, covering.effort

    def take_turn(self) -> None:
        """Work in proportion to all else since the last turn, and less once that does not pay."""
        covering = self._cover
        size = covering.network.size / _LARGE_LEGS
        share = max(size**2, 1) if self._has_dived or size > 1 else 0.2
        self._credit += share * (covering.effort - self._counted) / (1 + self.failures / _HALVING_FAILURES)
        while self._credit > 0 and not covering.is_solved:
            self._credit -= self.try_once()
        self._counted = covering.effort

    def try_once(self) -> int:
        """Returns the work that it took."""
        covering, rng = self._cover, self._rng
        check_time(covering.monitor)
        best, start = covering.best, covering.effort + self._search.effort
        # A dive over all the legs costs as much as many over parts of a large timetable.
        if self._has_dived and rng.random() < 0.8 * min(_PART_LEGS[1] / covering.network.size, 1) ** 3:
            dive_near_best(self.master, rng)
        else:
            # While gains come easily, small parts give them soonest.
            legs = rng.uniform(*_PART_LEGS) if self._has_dived or self.failures else _PART_LEGS[0]
            self._search.improve(best, max(round(min(legs / covering.network.size, 0.6) * len(best)), 2))
        self.failures = self.failures + 1 if covering.best is best else 0
        return covering.effort + self._search.effort - start

    def _dive_in(self, part: CoveringProblem) -> None:
        master = Master(part)
        master.add(part.paths(part.best))
        dive(master, self._rng)
