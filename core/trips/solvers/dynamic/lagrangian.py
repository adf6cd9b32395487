"""What the rest of a trip will cost at least, by Lagrangian relaxation.

The rule that each city is met once is dropped, and each city pays a reward for every visit instead. What is
left is a shortest path. The rewards are tuned until a path drawn at random, with odds that fall with its
cost, meets each city once on average. The temperature says how quickly the odds fall. At any temperature, and
for any rewards, the result is a lower bound. A cold one is tighter; a warm one favours stays with many good
ways on, and so guides a search better.

The rewards r are the Lagrange multipliers. A real trip collects each once, so its cost is
(cost - rewards collected) + sum(r), and the least of the first term over all paths, plus sum(r), is a bound.
At temperature T the least becomes the soft minimum -T log(sum(exp(-x / T))), which is never above it and is
smooth in r. Its derivative by a city's reward is 1 - (expected visits), which `tune` drives to zero.
"""

from typing import NamedTuple

import numpy as np

from routescope.core.compiled import kernel
from routescope.core.trips.solvers.time_expanded import TimeExpandedGraph

COLD = 1e-6
_NEGLIGIBLE = 9.0  # temperatures above the best
_FAR = 1e30
_BALANCED = 0.05  # visits
_LONGEST_STEP = 3.0  # temperatures
_URGENCY = 2.0  # temperatures for each factor of e by which a city's chances have shrunk
_LEAST_ODDS = 1e-4
_GUIDING = 0.1  # the temperature that guides a search best, as a share of the price scale
_ROUNDS = 12


class Estimates(NamedTuple):
    rewards: np.ndarray  # of each city, and 0 for home
    onward: np.ndarray  # for each arc, the cost less rewards from its tail, by it, to home
    bound: float
    urgency: np.ndarray  # by day of the graph and city: what it is likely to cost not to have seen it yet


class Relaxation:
    """Tunes the rewards by BFGS. What it has learnt carries over from one temperature to the next."""

    def __init__(self, graph: TimeExpandedGraph, rewards: np.ndarray | None = None) -> None:
        self._graph = graph
        self.rewards = np.zeros(graph.city_count + 1) if rewards is None else rewards
        self._inverse_curvature = np.eye(len(self.rewards)) / 2
        self._per_node = np.empty((6, len(graph.city)))
        self._onward, self._odds = np.empty((2, len(graph.head)))

    def estimates(self, temperature: float) -> Estimates:
        bound = self._bound(self.rewards, temperature)
        return Estimates(self.rewards, self._onward.copy(), bound, _URGENCY * temperature * self._surprise())

    def bound(self, temperature: float) -> float:
        return self._bound(self.rewards, temperature)

    def _surprise(self) -> np.ndarray:
        """How unlikely it is that a path meets each city after the step that it takes on each day."""
        graph, count = self._graph, len(self.rewards)
        self._shortfall()
        day = graph.day - graph.day.min()
        flow = np.bincount(day * count + graph.city, self._per_node[4:].sum(axis=0), (day.max() + 3) * count)
        later = flow.reshape(-1, count)[::-1].cumsum(axis=0)[::-1][2:]
        surprise = -np.log(np.clip(later, _LEAST_ODDS, 1.0))
        surprise[:, -1] = 0.0
        return surprise

    def tune(self, temperature: float, rounds: int, stop: np.ndarray) -> None:
        bound = self._bound(self.rewards, temperature)
        shortfall, length = self._shortfall(), 1.0
        for _ in range(rounds):
            if stop[0] or np.abs(shortfall).max() < _BALANCED:
                return
            step = (self._inverse_curvature * shortfall).sum(axis=1)
            step *= length * min(1.0, _LONGEST_STEP / np.abs(step).max())
            rewards = self.rewards + temperature * step
            new_bound = self._bound(rewards, temperature)
            new_shortfall = self._shortfall()
            self._learn(step, shortfall - new_shortfall)
            # The bound jumps a little where a stay changes its favourite, so a small loss is no overshoot.
            if new_bound > bound - temperature / 2:
                self.rewards, bound, shortfall, length = (
                    rewards,
                    new_bound,
                    new_shortfall,
                    min(2 * length, 1.0),
                )
            else:
                length /= 2

    def _learn(self, step: np.ndarray, change: np.ndarray) -> None:
        """The BFGS update of H by a step s and a change y of the gradient, written as A + Aᵀ:

        H += (1 + yᵀHy / sᵀy) ssᵀ / sᵀy - (Hysᵀ + syᵀH) / sᵀy
        """
        curvature = (step * change).sum()
        if curvature > 1e-3 * (step * step).sum():
            expected = (self._inverse_curvature * change).sum(axis=1)
            half = np.outer(
                step * (1 + (change * expected).sum() / curvature) / 2 - expected, step / curvature
            )
            self._inverse_curvature += half + half.T

    def _bound(self, rewards: np.ndarray, temperature: float) -> float:
        graph = self._graph
        arrays = graph.first, graph.head, graph.cost, graph.city
        _look_back(*arrays, rewards, float(temperature), self._onward, self._per_node, self._odds)
        return float(self._per_node[0, 0] + rewards.sum())

    def _shortfall(self) -> np.ndarray:
        """How much less than once each city is met: the gradient of the last bound."""
        graph, visits = self._graph, np.zeros(len(self.rewards))
        _count_visits(graph.first, graph.head, graph.city, self._per_node, self._odds, visits)
        visits[-1] = 1.0
        return 1.0 - visits


def settle(graph: TimeExpandedGraph, stop: np.ndarray) -> tuple[Relaxation, float]:
    """Tune the rewards while cooling, down to the temperature that guides a search best."""
    relaxation = Relaxation(graph)
    temperature = max(float(np.median(graph.cost[:: len(graph.cost) // 10_000 + 1])) / 4, 0.1)
    while True:
        relaxation.tune(temperature, _ROUNDS, stop)
        target = _GUIDING * price_scale(graph, relaxation.bound(COLD))
        if stop[0] or temperature < 1.3 * target:
            return relaxation, temperature
        temperature = max(temperature / 2.5, target)


def price_scale(graph: TimeExpandedGraph, price: float) -> float:
    """How much dearer a leg of a trip of this price is than the cheapest into the same city."""
    count = graph.city_count + 1
    return max((price - graph.cheapest_entries) / count, 0.05 * price / count, 0.5)


@kernel
def _look_back(
    first: np.ndarray,
    head: np.ndarray,
    cost: np.ndarray,
    city: np.ndarray,
    rewards: np.ndarray,
    temperature: float,
    onward: np.ndarray,
    per_node: np.ndarray,
    odds: np.ndarray,
) -> None:
    """The soft minimum of the cost from each node to home, and each arc's odds.

    Going straight back to the last city is the commonest cheat. So a node also has a value without its
    favourite next city, which applies to those who come from there.
    """
    value, second_value, favourite, favourite_share = per_node[0], per_node[1], per_node[2], per_node[3]
    last = len(city) - 1
    value[last] = second_value[last] = 0.0
    favourite[last] = -1
    for node in range(last - 1, -1, -1):
        best = second = _FAR
        best_city = -1
        barred = city[node] if node else -2
        for arc in range(first[node], first[node + 1]):
            to = head[arc]
            total = (
                cost[arc] - rewards[city[to]] + (second_value[to] if favourite[to] == barred else value[to])
            )
            onward[arc] = total
            if total < best:
                if city[to] != best_city:
                    second, best_city = best, city[to]
                best = total
            elif total < second and city[to] != best_city:
                second = total
        own = others = 0.0
        for arc in range(first[node], first[node + 1]):
            odds[arc] = 0.0
            if onward[arc] <= second + _NEGLIGIBLE * temperature:
                if city[head[arc]] == best_city:
                    odds[arc] = np.exp((best - onward[arc]) / temperature)
                    own += odds[arc]
                else:
                    odds[arc] = np.exp((second - onward[arc]) / temperature)
                    others += odds[arc]
        for arc in range(first[node], first[node + 1]):
            if odds[arc] > 0:
                odds[arc] /= own if city[head[arc]] == best_city else others
        own = max(own, 1.0)
        whole = own + others * np.exp((best - second) / temperature)
        value[node] = best - temperature * np.log(whole)
        second_value[node] = second - temperature * np.log(max(others, 1.0))
        favourite[node] = best_city
        favourite_share[node] = own / whole


@kernel
def _count_visits(
    first: np.ndarray,
    head: np.ndarray,
    city: np.ndarray,
    per_node: np.ndarray,
    odds: np.ndarray,
    visits: np.ndarray,
) -> None:
    favourite, favourite_share, free, barred = per_node[2], per_node[3], per_node[4], per_node[5]
    for node in range(len(city)):
        free[node] = barred[node] = 0.0
    free[0] = 1.0
    for node in range(len(city) - 1):
        flow = free[node] + barred[node]
        if flow < 1e-7:
            continue
        visits[city[node]] += flow
        to_favourite = free[node] * favourite_share[node]
        for arc in range(first[node], first[node + 1]):
            if odds[arc] > 0:
                to = head[arc]
                share = odds[arc] * (to_favourite if city[to] == favourite[node] else flow - to_favourite)
                if node and favourite[to] == city[node]:
                    barred[to] += share
                else:
                    free[to] += share


def detours(graph: TimeExpandedGraph, estimates: Estimates) -> np.ndarray:
    """For each arc, about how much dearer the best relaxed path becomes if it must take that arc."""
    detour = np.empty(len(graph.head))
    _add_up_detours(graph.first, graph.head, estimates.onward, np.full(len(graph.city), _FAR), detour)
    return detour


@kernel
def _add_up_detours(
    first: np.ndarray, head: np.ndarray, onward: np.ndarray, so_far: np.ndarray, detour: np.ndarray
) -> None:
    so_far[0] = 0.0
    for node in range(len(so_far)):
        best = _FAR
        for arc in range(first[node], first[node + 1]):
            best = min(best, onward[arc])
        for arc in range(first[node], first[node + 1]):
            detour[arc] = so_far[node] + onward[arc] - best
            so_far[head[arc]] = min(so_far[head[arc]], detour[arc])
