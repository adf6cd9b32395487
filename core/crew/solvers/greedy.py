"""Complete a set of pairings greedily."""

from collections import Counter

import numpy as np

from routescope.core.crew.solvers.branch_and_price.column_generation import QUICK_SEARCH
from routescope.core.crew.solvers.cover import Column, Cover, Solution
from routescope.core.crew.solvers.pricing.completions import CLOSED


def complete(cover: Cover, start: Solution, rng: np.random.Generator) -> Solution:
    """Add the pairings that cover bare legs most cheaply, until none is left that can be covered."""
    solution, legs = list(start), cover.network.legs
    hours = cover.hours_of(solution)
    # Duals rise, so that deadheads and dear pairings are the last resort.
    for prize in (0.5, 4 + 4 * cover.penalty, cover.bare_penalty):
        while bare := set(cover.bare_legs(tuple(solution))):
            others = -cover.penalty - prize / 100 if cover.deadheads else CLOSED
            duals = np.where(np.isin(legs, list(bare)), prize * rng.uniform(0.7, 1, len(legs)), others)
            priced = cover.pricer.best(cover.pricer.duals(duals), 2, QUICK_SEARCH)
            size = len(solution)
            crewed: set[int] = set()
            for column in cover.columns(priced.paths[np.argsort(priced.reduced, kind="stable")]):
                if crewed.isdisjoint(column.legs) and fits(cover, column, hours):
                    solution.append(column)
                    crewed.update(column.legs)
                    hours[column.base] += column.hours
            if len(solution) == size:
                break
    return without_spares(cover, solution)


def fits(cover: Cover, column: Column, hours: np.ndarray) -> bool:
    return bool(hours[column.base] + column.hours <= cover.most_hours[column.base])


def without_spares(cover: Cover, columns: list[Column]) -> Solution:
    """Drop the pairings whose legs all have other crews, dearest first, unless their hours are needed."""
    crews = Counter(leg for column in columns for leg in column.legs)
    kept, hours = [], cover.hours_of(columns)
    for column in sorted(columns, key=lambda column: -column.cost):
        needed = hours[column.base] - column.hours < cover.least_hours[column.base] - 1e-9
        if needed or any(crews[leg] <= cover.need[leg] for leg in column.legs):
            kept.append(column)
        else:
            crews.subtract(column.legs)
            hours[column.base] -= column.hours
    return tuple(kept)
