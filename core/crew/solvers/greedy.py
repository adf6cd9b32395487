"""Complete a set of pairings greedily."""

from collections import Counter

import numpy as np

from routescope.core.crew.solvers.branch_and_price.column_generation import QUICK_SEARCH
from routescope.core.crew.solvers.covering import Column, CoveringProblem, Solution
from routescope.core.crew.solvers.pricing.completions import CLOSED


def complete(covering: CoveringProblem, start: Solution, rng: np.random.Generator) -> Solution:
    """Add the pairings that cover uncovered legs most cheaply, until none is left that can be covered."""
    solution, legs = list(start), covering.network.legs
    hours = covering.hours_of(solution)
    # Duals rise, so that deadheads and dear pairings are the last resort.
    for dual in (0.5, 4 + 4 * covering.penalty, covering.uncovered_penalty):
        while uncovered := set(covering.uncovered_legs(tuple(solution))):
            others = -covering.penalty - dual / 100 if covering.deadheads else CLOSED
            duals = np.where(np.isin(legs, list(uncovered)), dual * rng.uniform(0.7, 1, len(legs)), others)
            priced = covering.pricer.best(covering.pricer.duals(duals), 2, QUICK_SEARCH)
            size = len(solution)
            crewed: set[int] = set()
            for column in covering.columns(priced.paths[np.argsort(priced.reduced, kind="stable")]):
                if crewed.isdisjoint(column.legs) and fits(covering, column, hours):
                    solution.append(column)
                    crewed.update(column.legs)
                    hours[column.base] += column.hours
            if len(solution) == size:
                break
    return without_spares(covering, solution)


def fits(covering: CoveringProblem, column: Column, hours: np.ndarray) -> bool:
    return bool(hours[column.base] + column.hours <= covering.most_hours[column.base])


def without_spares(covering: CoveringProblem, columns: list[Column]) -> Solution:
    """Drop the pairings whose legs all have other crews, dearest first, unless their hours are needed."""
    crews = Counter(leg for column in columns for leg in column.legs)
    kept, hours = [], covering.hours_of(columns)
    for column in sorted(columns, key=lambda column: -column.cost):
        needed = hours[column.base] - column.hours < covering.least_hours[column.base] - 1e-9
        if needed or any(crews[leg] <= covering.need[leg] for leg in column.legs):
            kept.append(column)
        else:
            crews.subtract(column.legs)
            hours[column.base] -= column.hours
    return tuple(kept)
