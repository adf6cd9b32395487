"""One core's ruin-and-recreate search: its arrays, and plans going in and out of them."""

import bisect
import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from routescope.core.delivery.problem import Problem, Routes
from routescope.core.delivery.solvers.ruin_and_recreate.kernels import layout
from routescope.core.delivery.solvers.ruin_and_recreate.kernels.annealing import anneal

_NEIGHBOURS = 100
_TIME_WEIGHT = 0.3  # of the time between two windows, against travel, in telling who is near
_WEIGHTLESS_WORTH = 1e-3
_DRIVE_PRICE = 0.05  # beside duration; driving that replaces waiting would otherwise be free


class Standing(NamedTuple):
    """Of the best plan so far. `missing` is infinite while there is none."""

    missing: float
    vans: int
    lateness: float
    longest_day: float


def useful_vans(problem: Problem, most: int) -> list[int]:
    """The fleet without the vans that `most` others beat or equal in both room and speed."""
    kept: list[int] = []
    services: list[float] = []
    for van in problem.fleet:
        if bisect.bisect_right(services, problem.van_service[van]) < most:
            kept.append(van)
            bisect.insort(services, problem.van_service[van])
    return kept


def shared_model(problem: Problem, vans: list[int]) -> layout.Model:
    quantity = problem.quantity.astype(float)
    worth = np.maximum(quantity, _WEIGHTLESS_WORTH)
    worth[0] = 0
    orders = np.column_stack([problem.ready, problem.due, problem.service, quantity, worth, 0 * worth])
    fleet = np.column_stack([problem.capacity[vans].astype(float), problem.van_service[vans]])
    travel, near = np.ascontiguousarray(problem.travel), problem.neighbours(_NEIGHBOURS, _TIME_WEIGHT)
    return layout.Model(
        travel, travel if np.array_equal(travel, travel.T) else travel.T.copy(), orders, fleet, near
    )


def compile_search() -> None:
    """Search a day without orders, so that compiling is over before the clock starts."""
    none = np.zeros((1, 1))
    model = layout.Model(none, none, np.zeros((1, 6)), np.zeros((0, 2)), np.zeros((1, 1), np.int32))
    anneal(model, _new_state(0, 1, 1, 0), 0.0, False, False, np.zeros(4, np.int64))


def _new_state(vans: int, width: int, nodes: int, seed: int) -> layout.State:
    return layout.State(
        stops=np.zeros((3, vans, width), np.int32),
        amounts=np.zeros((3, vans, width)),
        sizes=np.zeros((3, vans), np.int64),
        times=np.zeros((vans, width, 8)),
        totals=np.zeros((vans, 5)),
        home=np.zeros(nodes, np.int32),
        pieces=np.zeros(nodes, np.int32),
        pending=np.zeros(nodes, np.int32),
        keys=np.zeros(nodes),
        prices=np.full((3, 3), np.inf),
        parameters=np.zeros(13),
        rank=np.full(layout.RANK_SIZE, np.inf),
        trial_rank=np.zeros(layout.RANK_SIZE),
        seed=np.random.SeedSequence(seed).generate_state(1, np.uint64).view(np.int64),
    )


class Annealer:
    """`vans` are the rows of the vans in `model`."""

    def __init__(self, problem: Problem, model: layout.Model, vans: list[int], seed: int) -> None:
        self.vans = vans
        self._model = model._replace(orders=model.orders.copy())
        self._feasible_steps = np.zeros(4, np.int64)
        # A route can be a little longer than the most orders that fit in a van.
        longest = np.searchsorted(
            np.cumsum(np.sort(problem.quantity)), 1.3 * problem.capacity[vans[0]], "right"
        )
        self._state = _new_state(len(vans), min(int(longest) + 8, problem.size + 3), problem.size + 1, seed)
        parameters = self.parameters = self._state.parameters
        parameters[layout.DAY_PRICE], parameters[layout.DRIVE_PRICE] = (
            (0, 1) if problem.by_distance else (1, _DRIVE_PRICE)
        )
        parameters[layout.TIMED], parameters[layout.LONG_DAY] = (
            problem.timed or problem.balanced,
            3600 * problem.balanced,
        )
        parameters[layout.PUNCTUAL], parameters[layout.HARD] = problem.punctual, problem.inputs.hard_windows
        parameters[layout.VAN_LIMIT], parameters[layout.LEVELLING] = len(vans), problem.balanced

    @property
    def standing(self) -> Standing:
        missing, _, _, lateness, longest, *_ = self._state.rank.tolist()
        return Standing(missing, int(np.count_nonzero(self._state.sizes[layout.BEST])), lateness, longest)

    @property
    def rank(self) -> list[float]:
        return self._state.rank.tolist()

    def typical_leg(self) -> float:
        """The scale of a move's gain: the mean leg, or less where most legs are far shorter than it."""
        sizes = self._state.sizes[layout.TRIAL].tolist()
        legs = [
            leg
            for van, size in enumerate(sizes)
            for leg in self._state.times[van, : size + bool(size), layout.LEG]
        ]
        mean = float(np.mean(legs or [0]))
        return math.sqrt(mean * max(np.median(legs), mean / 25)) if mean else 1.0

    def best(self) -> Routes:
        stops, amounts = self._state.stops[layout.BEST], self._state.amounts[layout.BEST]
        return {
            van: list(
                zip(stops[slot, 1 : size + 1].tolist(), map(int, amounts[slot, 1 : size + 1]), strict=True)
            )
            for slot, (van, size) in enumerate(
                zip(self.vans, self._state.sizes[layout.BEST].tolist(), strict=True)
            )
            if size
        }

    def set_price(self, kind: int, price: float, least: float | None = None) -> None:
        """With `least`, the price follows how often the search breaks the rule."""
        self._state.prices[kind] = (price, price, price) if least is None else (price, least, 1e12)

    def allow_splits(self, nodes: Iterable[int]) -> None:
        self._model.orders[:, layout.MAY_SPLIT] = 0
        self._model.orders[list(nodes), layout.MAY_SPLIT] = 1

    def start_from(self, routes: Routes, *, fill: bool = False, forget: bool = False) -> None:
        """`fill` puts in the orders that the routes lack, and `forget` drops the best plan so far."""
        state = self._state
        state.sizes[layout.TRIAL] = state.pieces[:] = 0
        if forget:
            state.rank[:] = np.inf
        for slot, van in enumerate(self.vans):
            if visits := routes.get(van):
                nodes, amounts = zip(*visits, strict=True)
                state.sizes[layout.TRIAL, slot] = len(visits)
                state.stops[layout.TRIAL, slot, 1 : len(visits) + 1] = nodes
                state.amounts[layout.TRIAL, slot, 1 : len(visits) + 1] = amounts
                state.pieces[list(nodes)] += 1
        self.parameters[layout.LEFT_OUT] = self._model.orders[state.pieces == 0, layout.WORTH].sum()
        anneal(self._model, state, 0.0, True, fill, self._feasible_steps)

    def search(self, work: float, temperature: float) -> None:
        self.parameters[layout.TEMPERATURE] = temperature
        anneal(self._model, self._state, float(work), False, False, self._feasible_steps)
