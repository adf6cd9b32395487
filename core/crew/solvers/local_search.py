"""Free a few pairings, and plan their legs anew, exactly."""

from collections.abc import Callable

import numpy as np

from routescope.core.crew.solvers.branch_and_price.branching import Tree
from routescope.core.crew.solvers.branch_and_price.column_generation import QUICK_SEARCH
from routescope.core.crew.solvers.covering import GAP, CoveringProblem, Solution

_MOST_NODES = 200
_MOST_UNCOVERED = 30
_PRICING_STEPS = 12 * QUICK_SEARCH


def solve_exactly(part: CoveringProblem) -> None:
    tree = Tree(part, _PRICING_STEPS)
    tree.relax()
    while not tree.is_done and tree.nodes < _MOST_NODES:
        tree.step()


class LocalSearch:
    def __init__(
        self,
        covering: CoveringProblem,
        rng: np.random.Generator,
        solve: Callable[[CoveringProblem], None] = solve_exactly,
    ) -> None:
        self.covering, self.rng, self._solve = covering, rng, solve
        self.effort = 0
        self._tried: set[int] = set()
        legs = covering.problem.tasks
        # Pairings can trade legs where they meet, and they all meet at a base.
        # Unless legs are daily they must also be there on the same day, and then a base tells something too.
        bases = set() if covering.problem.timetable.period != 1 else set(covering.problem.base_at)
        self._stops = [{(code, leg.day) for code in {leg.origin, leg.destination} - bases} for leg in legs]

    def improve(self, solution: Solution, freed: int) -> Solution:
        """One round. Returns the very same solution if it finds nothing better."""
        covering = self.covering
        uncovered = self.rng.permutation(covering.uncovered_legs(solution))[:_MOST_UNCOVERED].tolist()
        chosen = self._choose(solution, uncovered, freed)
        free = tuple(solution[index] for index in sorted(chosen))
        kept = tuple(column for index, column in enumerate(solution) if index not in chosen)
        legs = {leg for column in free for leg in column.legs}.union(uncovered)
        if covering.missing_hours(solution).any() and covering.deadheads:
            legs = set(covering.need)  # hours may have to be made up by riding other crews' legs
        self.effort += 20_000
        riders = frozenset(legs.intersection(leg for column in kept for leg in column.legs))
        if not legs or (key := hash((frozenset(free), frozenset(legs), riders))) in self._tried:
            return solution
        part = CoveringProblem(covering.problem, legs, covering.monitor, covering.kept + kept)
        part.offer(free)
        before = part.value
        part.on_progress = lambda improved: covering.offer(kept + part.best) if improved else None
        self._solve(part)
        self.effort += part.effort
        if part.value < before - GAP:
            return kept + part.best
        self._tried.add(key)
        return solution

    def _choose(self, solution: Solution, uncovered: list[int], freed: int) -> set[int]:
        """Pairings at random, but rather those that share airports or legs with the ones chosen already."""
        legs = [set(column.legs) for column in solution]
        stops = [set().union(*(self._stops[leg] for leg in each)) for each in legs]
        near_stops, near_legs = set().union(*(self._stops[leg] for leg in uncovered[:1])), set[int]()
        chosen: set[int] = set()
        while len(chosen) < min(freed, len(solution)):
            weights = np.array(
                [
                    (1.0 + len(at & near_stops) + 3 * len(own & near_legs)) ** 3
                    for at, own in zip(stops, legs, strict=True)
                ]
            )
            weights[list(chosen)] = 0
            index = int(self.rng.choice(len(solution), p=weights / weights.sum()))
            chosen.add(index)
            near_stops |= stops[index]
            near_legs |= legs[index]
        return chosen
