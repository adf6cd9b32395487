"""A problem under its weights, as the arrays that solvers run on."""

from dataclasses import astuple
from typing import NamedTuple

import numpy as np

from routescope.core.errands.problem import Problem

# A weight of zero still breaks ties, or the cheapest plan would drive about at random.
_LEAST_WEIGHT = 1e-9


def least_weights(problem: Problem) -> list[float]:
    """Of driving, walking and price."""
    return [max(float(each), _LEAST_WEIGHT) for each in astuple(problem.errands.weights)]


class Costs(NamedTuple):
    """An option is one way to serve one target. Those of target `t` run from `offsets[t]` to the next."""

    moves: np.ndarray  # (sites, sites): to drive from one to the other and pay there; staying is free
    offsets: np.ndarray  # int64 (targets + 1)
    sites: np.ndarray  # int64 (options)
    walks: np.ndarray  # (options): to walk there and back
    no_route: float  # what a move costs that cannot be driven: more than any plan without one

    @classmethod
    def of(cls, problem: Problem) -> "Costs":
        drive, walk, price = least_weights(problem)
        prices = np.array([problem.price_at(site) for site in range(len(problem.sites))])
        moves = drive / 1000 * problem.drives.length_m + price * prices
        np.fill_diagonal(moves, 0)
        options = [each for target in problem.targets for each in target.walks_m.items()]
        walks = np.array([2 * walk / 1000 * metres for _, metres in options])
        possible = np.isfinite(moves)
        no_route = float(moves[possible].max() + walks.max()) * (len(problem.targets) + 1) + 1
        moves[~possible] = no_route
        offsets = np.cumsum([0, *(len(target.walks_m) for target in problem.targets)], dtype=np.int64)
        return cls(moves, offsets, np.array([site for site, _ in options], np.int64), walks, no_route)

    @property
    def stop_count(self) -> int:
        return len(self.offsets) - 2

    def options(self, target: int) -> slice:
        return slice(self.offsets[target], self.offsets[target + 1])


# The smallest problem that makes each kernel run, so that it is compiled before the clock starts.
WARM_UP = Costs(np.ones((2, 2)), np.arange(4, dtype=np.int64), np.ones(3, np.int64), np.ones(3), 0.0)
