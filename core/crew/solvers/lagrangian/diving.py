"""Cover some tasks: generate pairings, fix those that the relaxation likes best, and go on with the rest."""

import numpy as np

from routescope.core.crew.solvers.lagrangian import labelling, relaxation
from routescope.core.crew.solvers.lagrangian.relaxation import HOURS_A_UNIT, HOURS_DUAL
from routescope.core.crew.solvers.lagrangian.time_space import Pairings, TimeSpaceNetwork

_STIFFNESS = 0.5  # in mean duals
_REWARD = 0.1  # of the stiffness
_SWEEPS = 40
_POOL = 6  # pairings for each open task
_RIDES = 0.25  # the share of the other crews' flights that one round may ride
_SURE = 0.8  # an amount that is fixed without ado
_MOST_DUAL = 4  # in pairings with a deadhead


class Dive:
    """`is_open` marks the tasks that need a crew, and `hours` is each base's least and most for them."""

    def __init__(
        self,
        network: TimeSpaceNetwork,
        is_open: np.ndarray,
        hours: np.ndarray,
        duals: np.ndarray,
        mean_dual: float,
        rng: np.random.Generator,
    ) -> None:
        self.network, self.rng, problem = network, rng, network.problem
        self.is_open, self.duals, self.fixed = is_open.copy(), duals.copy(), network.none
        self.ratio = problem.cost.least
        self._hours, self._hourly = hours.copy(), np.zeros(len(hours))
        self._deadheads, self._penalty = problem.crews.deadheads, problem.penalty / problem.unit
        self._most_dual = _MOST_DUAL * (max(self._penalty, 10 * mean_dual) + 1)
        least = -self._penalty if self._deadheads else -self._most_dual
        self._settings = np.array([_STIFFNESS * mean_dual, least, self._most_dual, 0.0])
        self._pool, self._amounts = network.none, np.zeros(0)
        self._offsets, self._rows = np.zeros(1, np.int64), np.zeros(0, np.int64)
        self._costs = np.zeros(0)

    @property
    def left(self) -> int:
        return int(np.count_nonzero(self.is_open))

    def add(self, pairings: Pairings, amount: float = 0.0) -> None:
        keys, first = np.unique(self.network.keys(pairings), return_index=True)
        fresh = pairings.take(first[~np.isin(keys, self.network.keys(self._pool))])
        self._set_pool(self._pool.joined(fresh), np.append(self._amounts, np.full(len(fresh.costs), amount)))

    def _set_pool(self, pool: Pairings, amounts: np.ndarray) -> None:
        """Each pairing's open rows, and its cost with the deadheads on its other legs."""
        tasks = self.network.task_of[pool.paths]
        is_open = self.is_open[tasks]
        sizes = is_open.sum(axis=1)
        rides = (pool.paths >= 0).sum(axis=1) - sizes
        is_useful = (
            (sizes > 0) & (pool.hours <= self._hours[pool.bases, 1]) & (self._deadheads | (rides == 0))
        )
        self._pool, self._amounts = pool.take(is_useful), amounts[is_useful]
        self._offsets = np.r_[0, np.cumsum(sizes[is_useful])]
        self._rows = tasks[is_open & is_useful[:, None]]
        self._costs = (pool.costs + self._penalty * rides)[is_useful]

    def _price(self, duals: np.ndarray, rides: float) -> tuple[Pairings, np.ndarray]:
        network, rules = self.network, self.network.problem.crews.rules
        is_active = self.is_open[network.task_of[:-1]]
        if self._deadheads:
            days = network.nodes[:, labelling.DAY]
            is_near = np.convolve(np.bincount(days, is_active), np.ones(2 * rules.max_days - 1))
            is_active |= (is_near[days + rules.max_days - 1] > 0) & (self.rng.random(len(days)) < rides)
        return network.price(
            is_active, np.where(self.is_open, duals, -self._penalty), self._hourly, self.ratio, self.rng
        )

    def generate(self) -> None:
        """One round of column generation."""
        found, reduced = self._price(self.duals, _RIDES)
        self.add(found.take(reduced < self._settings[relaxation.STIFFNESS] / 10))
        reduced = self._sweep(self._amounts, self.duals, 0.0)
        if (used := self._amounts > 0).any():
            self.ratio = float(np.average(self._pool.costs[used], weights=self._amounts[used]))
        if len(reduced) > (most := _POOL * self.left + 100):
            keeps = used | (reduced <= np.partition(reduced, most * 3 // 4)[most * 3 // 4])
            self._set_pool(self._pool.take(keeps), self._amounts[keeps])

    def _sweep(self, amounts: np.ndarray, duals: np.ndarray, reward: float) -> np.ndarray:
        pool, reduced = self._pool, np.zeros(len(amounts))
        bases = np.column_stack([self._hours / HOURS_A_UNIT, self._hourly * HOURS_A_UNIT, self._hourly])
        self._settings[relaxation.REWARD] = reward * self._settings[relaxation.STIFFNESS]
        relaxation.sweep(
            self._offsets, self._rows, self._costs, pool.bases, pool.hours / HOURS_A_UNIT,
            np.flatnonzero(self.is_open), self._settings, _SWEEPS, amounts, duals, bases,
            np.empty(len(duals)), reduced,
        )  # fmt: skip
        self._hourly = bases[:, HOURS_DUAL] / HOURS_A_UNIT
        return reduced

    def fix(self, wanted: int) -> bool:
        """Fix pairings for about so many tasks, or more where there is no doubt. Returns whether it could."""
        amounts = self._amounts.copy()
        self._sweep(amounts, self.duals.copy(), _REWARD)
        amounts += self._amounts
        sure = np.diff(self._offsets)[self._amounts > _SURE].sum()
        return self._take(
            np.argsort(-amounts, kind="stable")[: np.count_nonzero(amounts)],
            max(wanted, min(sure, 3 * wanted)),
        )

    def _take(self, order: np.ndarray, wanted: int) -> bool:
        pool = self._pool
        taken = relaxation.take_disjoint(
            order,
            self._offsets,
            self._rows,
            pool.bases,
            pool.hours,
            int(wanted),
            self.is_open,
            self._hours[:, 1].copy(),
        )
        fixed = pool.take(order[:taken])
        self.fixed = self.fixed.joined(fixed)
        self._hours -= np.bincount(fixed.bases, fixed.hours, len(self._hours))[:, None]
        self._set_pool(pool, self._amounts)
        return taken > 0

    def take_greedily(self, duals: np.ndarray, rides: float) -> bool:
        """Fix all that pays at these duals, the best for its length first. Returns whether there was any."""
        self.add(self._price(duals, rides)[0])
        earned = np.add.reduceat(np.append(duals[self._rows], 0), self._offsets[:-1])
        shares = self._costs / np.maximum(earned, 1e-9)
        return self._take(np.argsort(shares, kind="stable")[: np.count_nonzero(shares < 1)], self.left)

    def complete(self) -> None:
        """Give a crew to whatever can still have one, at any price."""
        for _ in range(2):
            while self.left and self.take_greedily(
                self._most_dual * 10 * self.rng.uniform(0.5, 1, len(self.duals)), 1
            ):
                pass
