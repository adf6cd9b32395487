"""One core's search, and plans going in and out of it."""

import math
from collections.abc import Iterable

import numpy as np

from routescope.core.delivery.problem import BREAK, Problem, Routes, Visit
from routescope.core.delivery.solvers.working_day.kernels import layout
from routescope.core.delivery.solvers.working_day.kernels.annealing import anneal
from routescope.core.delivery.solvers.working_day.model import MOST_OPTIONS

_SHORTLIST, _FIRST_SHORTLIST = 3, 16
_BLINK, _TINY_BLINK = 0.01, 0.1  # the chance to overlook a position
_ABSENCE_WEIGHT = 0.01  # of a step for which an order is left out, against leaving out a mean order


def compile_search(search: layout.Search) -> None:
    """Compile before the clock starts, on a copy without vans."""
    changing = {name: getattr(search, name).copy() for name in ("missing", "settings")}
    anneal(search._replace(vans=search.vans[:0], **changing), 0.0, False)


class Annealer:
    """`vans` are the rows of the vans in `shared`."""

    def __init__(self, problem: Problem, shared: layout.Search, vans: list[int], seed: int) -> None:
        self.vans, self._problem = vans, problem
        copied = ("centres", "orders", "vans", "options", "pending", "missing", "prices", "settings")
        self._search = search = shared._replace(
            routes=np.zeros(shared.routes.shape, layout.STOP),
            saved=np.zeros(shared.saved.shape, layout.SAVED),
            seed=np.random.SeedSequence(seed).generate_state(1, np.uint64).view(np.int64),
            **{name: getattr(shared, name).copy() for name in copied},
        )
        self.settings = search.settings[0]

    @property
    def rank(self) -> list[float]:
        """Of the best plan so far."""
        return [*self.missing, *self.settings["rank"].tolist()]

    @property
    def missing(self) -> list[float]:
        return self._search.missing["best"][:-1].tolist()

    @property
    def lateness(self) -> float:
        slot = self.settings["late_slot"]
        return float(self.settings["rank"][slot]) if slot >= 0 else 0.0

    @property
    def used(self) -> int:
        return int(np.count_nonzero(self._search.vans["sizes"][:, layout.BEST]))

    @property
    def has_caught_up(self) -> bool:
        """Whether the current plan leaves out no more than the best."""
        return self._search.missing["accepted"][:-1].tolist() <= self.missing

    @property
    def mean_fixed_cost(self) -> float:
        return float(self._search.vans["fixed_cost"].mean())

    def typical_leg(self) -> float:
        """The scale of a move's gain: the mean leg, or less where most legs are far shorter than it."""
        routes, sizes = self._search.routes, self._search.vans["size"].tolist()
        legs = np.concatenate(
            [routes[slot, 1 : size + 1 + bool(size)]["leg"] for slot, size in enumerate(sizes)]
        )
        mean = float(legs.mean()) if len(legs) else 0.0
        return math.sqrt(mean * max(float(np.median(legs)), mean / 25)) if mean else 1.0

    def best(self) -> Routes:
        routes, fleet = {}, self._search.vans
        for slot in np.flatnonzero(fleet["sizes"][:, layout.BEST]).tolist():
            visits: list[Visit] = []
            stops = self._search.saved[layout.BEST, slot, 1 : fleet["sizes"][slot, layout.BEST] + 2]
            for order, rests, amount in stops.tolist():
                visits += [*[BREAK] * rests, (order, int(amount) if order else 0)]
            van = self.vans[slot]
            routes[van] = self._problem.kept[van] if fleet["is_closed"][slot] else visits[:-1]
        return routes

    def set_price(self, kind: int, price: float, least: float | None = None) -> None:
        """With `least`, the price follows how often the search breaks the rule."""
        self._search.prices[kind] = (price, price, price, 0) if least is None else (price, least, 1e9, 0)

    def allow_splits(self, nodes: Iterable[int]) -> None:
        self._search.orders["may_split"] = False
        self._search.orders["may_split"][list(nodes)] = True
        self.settings["may_split"] = self._search.orders["may_split"].any()

    def centre_on(self, nodes: list[int]) -> None:
        self._search.centres[: len(nodes)], self.settings["centres"] = nodes, len(nodes)

    def count_absences(self, counts: bool) -> None:
        """An order then costs more the longer it has been left out, so that the hard ones get their turn."""
        self.settings["counts_absences"], self._search.missing["weight"][-1] = (
            counts,
            _ABSENCE_WEIGHT * counts,
        )
        self._search.orders["absences"] = self._search.missing["trial"][-1] = self._search.missing[
            "accepted"
        ][-1] = 0

    def start_from(self, routes: Routes, *, forget: bool = False) -> None:
        """The orders that the routes lack are put in where they fit. `forget` drops the best plan so far."""
        search, settings = self._search, self.settings
        if forget:
            settings["rank"] = search.missing["best"] = np.inf
        settings["shortlist"], settings["blink"] = (
            MOST_OPTIONS if settings["is_thorough"] else _FIRST_SHORTLIST,
            0,
        )
        while True:
            search.vans["size"] = search.orders["pieces"] = 0
            for slot, van in enumerate(self.vans):
                if visits := [visit for visit in routes.get(van, ()) if visit != BREAK]:
                    nodes, amounts = zip(*visits, strict=True)
                    stops = search.routes[slot, 1 : len(visits) + 1]
                    search.vans["size"][slot], stops["order"], stops["amount"] = len(visits), nodes, amounts
                    np.add.at(search.orders["pieces"], list(nodes), 1)
            settings["used"] = np.count_nonzero(search.vans["size"])
            if (slot := anneal(search, 0.0, True)) < 0:
                break
            routes = without_van(routes, self.vans[slot])
        is_exact = not settings["is_timed"]
        settings["shortlist"] = MOST_OPTIONS if settings["is_thorough"] else 1 if is_exact else _SHORTLIST
        settings["blink"] = _TINY_BLINK if settings["is_thorough"] else _BLINK

    def search(self, work: float, temperature: float) -> None:
        self.settings["temperature"] = temperature
        anneal(self._search, float(work), False)


def without_van(routes: Routes, van: int) -> Routes:
    """The other routes, without their parts of that van's orders."""
    gone = {node for node, _ in routes[van] if node > 0}
    return {
        own: [visit for visit in visits if visit[0] not in gone]
        for own, visits in routes.items()
        if own != van
    }
