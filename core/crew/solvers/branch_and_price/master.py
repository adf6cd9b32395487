"""The linear programme that chooses among known pairings, on HiGHS.

Rows: one for each leg, one for each base's hours, and one for each branching decision taken so far.
Columns: a fixed block that makes every programme feasible at a price, and then the pairings.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import highspy
import numpy as np

from routescope.core.crew.solvers.covering import GAP, CoveringProblem
from routescope.core.crew.solvers.pricing.completions import CLOSED
from routescope.core.crew.solvers.pricing.pricer import Duals
from routescope.core.planning.deadline import StoppedError, check_time
from routescope.core.planning.highs import Status, new_model, run_model, solve_mip

WHOLE = 1e-6  # how near an integer counts as one
_PRIMAL_SIMPLEX, _DUAL_SIMPLEX = 4, 1
_PIVOTS_AT_ONCE = 500
_POOL = 1_000, 6  # the most pairings kept: so many, and so many for each leg
_TRIAL_PIVOTS = 40


class Decision(NamedTuple):
    """At least, or at most, so many `crews` use this arc."""

    arc: int
    at_least: bool
    crews: int


class Master:
    def __init__(self, covering: CoveringProblem, repeats: bool = False) -> None:
        """With `repeats`, a pairing may hold a leg twice. That gives no plan, but an easier bound."""
        self.covering, self.network, self.repeats = covering, covering.network, repeats
        self.paths = np.zeros((0, self.network.most_legs), np.int32)
        self.closed = np.zeros(len(self.network.head), bool)  # arcs that no pairing may use
        self.value = math.inf
        self.amounts = np.zeros(0)  # of each pairing
        self._known: set[bytes] = set()
        self._fixed = np.zeros(0)
        self._decision_rows: dict[tuple[int, bool], int] = {}
        self._bounds_changed = False
        self._highs = new_model()
        self._lay_out()

    def _lay_out(self) -> None:
        covering, legs = self.covering, self.network.size
        need = np.array(list(covering.need.values()), float)
        # Pairings have no entry in the row of a base without limits, so that row must be free and its dual 0.
        least = np.where(covering.least_hours > 0, covering.least_hours, -math.inf)
        self._add_rows(np.append(need, least), np.append(need, covering.most_hours))
        bases = (legs + np.flatnonzero(covering.least_hours > 0)).tolist()
        entries = [(row, 1.0, covering.uncovered_penalty) for row in range(legs)]
        entries += [(row, -1.0, covering.penalty) for row in range(legs) if covering.deadheads]
        entries += [(row, 1.0, covering.hour_penalty) for row in bases]
        rows, signs, costs = (np.array(each) for each in zip(*entries, strict=True))
        self._add_columns(costs, np.arange(len(rows)), rows, signs)
        self._artificial = len(rows)  # stands in for the pairings that a decision asks for
        self._add_columns(np.array([covering.hour_penalty]), np.zeros(1), rows[:0], signs[:0])
        self._first = self._artificial + 1

    def _add_rows(self, lower: np.ndarray, upper: np.ndarray) -> None:
        nothing = np.zeros(0, np.int32)
        self._highs.addRows(len(lower), lower, upper, 0, nothing, nothing, np.zeros(0))

    def _add_columns(
        self, costs: np.ndarray, starts: np.ndarray, rows: np.ndarray, values: np.ndarray
    ) -> None:
        size = len(costs)
        self._highs.addCols(
            size, costs, np.zeros(size), np.full(size, math.inf),
            len(rows), starts.astype(np.int32), rows.astype(np.int32), values,
        )  # fmt: skip

    def add(self, paths: np.ndarray) -> int:
        """Add those of the pairings that are new, and return their number."""
        fresh = {key: row for row, path in enumerate(paths) if (key := path.tobytes()) not in self._known}
        if not fresh:
            return 0
        self._known.update(fresh)
        paths, network, pricer = paths[list(fresh.values())], self.network, self.covering.pricer
        rows = [np.where(paths == network.padding, -1, network.head[paths])]
        for at_least in {at_least for _, at_least in self._decision_rows}:
            row_of = np.full(len(network.head), -1)
            for (arc, sense), row in self._decision_rows.items():
                if sense == at_least:
                    row_of[arc] = row
            rows.append(row_of[paths])
        base = network.leaves_base[paths[:, 0]]
        limited = (self.covering.least_hours > 0) | (self.covering.most_hours < math.inf)
        entries = np.column_stack([*rows, np.where(limited[base], network.size + base, -1)])
        values = np.ones(entries.shape)
        values[:, -1] = pricer.hours[paths].sum(axis=1)
        present, height = entries >= 0, self._highs.getNumRow()
        cells, alike = np.unique(np.nonzero(present)[0] * height + entries[present], return_inverse=True)
        starts = np.searchsorted(cells, np.arange(len(paths)) * height)
        self._add_columns(pricer.costs(paths), starts, cells % height, np.bincount(alike, values[present]))
        self.paths = np.concatenate([self.paths, paths])
        self._fixed = np.append(self._fixed, np.zeros(len(paths)))
        return len(paths)

    def solve(self) -> None:
        highs = self._highs
        highs.setOptionValue("simplex_strategy", _DUAL_SIMPLEX if self._bounds_changed else _PRIMAL_SIMPLEX)
        self._bounds_changed = False
        if self._run() != Status.kOptimal:
            highs.clearSolver()  # a worn basis can stall; the programme itself always has an optimum
            highs.setOptionValue("simplex_strategy", _DUAL_SIMPLEX)
            if self._run() != Status.kOptimal:
                raise StoppedError
        self._solution = highs.getSolution()
        self.value = highs.getObjectiveValue()
        self.amounts = np.array(self._solution.col_value[self._first :])

    def _run(self) -> Status:
        """Solve in slices, so that a large programme can be stopped."""
        while (status := self._pivot(_PIVOTS_AT_ONCE)) == Status.kIterationLimit:
            pass
        return status

    def _pivot(self, most: int) -> Status:
        highs = self._highs
        check_time(self.covering.monitor)
        highs.setOptionValue("simplex_iteration_limit", most)
        status = run_model(highs)
        pivots = max(highs.getInfoValue("simplex_iteration_count")[1], 0)
        self.covering.work += 10_000 + (pivots + 10) * highs.getNumNz() // 20
        return status

    def estimate(self, options: Sequence[Sequence[Decision]]) -> list[float]:
        """About what the value would be under each set of decisions, after a few pivots from this basis."""
        highs, values = self._highs, []
        for decisions in options:
            for arc, at_least, count in decisions:
                if count:
                    self._decision_row(arc, at_least)
        basis = highs.getBasis()
        highs.setOptionValue("simplex_strategy", _DUAL_SIMPLEX)
        for decisions in options:
            self.decide(decisions)
            highs.setBasis(basis)
            self._pivot(_TRIAL_PIVOTS)
            values.append(highs.getObjectiveValue())
        highs.setBasis(basis)
        return values

    def duals(self) -> Duals:
        duals, legs = np.array(self._solution.row_dual), self.network.size
        arcs = np.append(duals[:legs], 0.0)[self.network.head]
        for (arc, _), row in self._decision_rows.items():
            arcs[arc] += duals[row]
        arcs[self.closed] = CLOSED
        return Duals(arcs, duals[legs : legs + len(self.covering.least_hours)], self.repeats)

    def flows(self) -> np.ndarray:
        """How many pairings use each arc."""
        used = self.amounts > WHOLE
        weights = np.repeat(self.amounts[used], self.paths.shape[1])
        return np.bincount(self.paths[used].ravel(), weights, len(self.closed))[:-1]

    def whole_paths(self, amounts: np.ndarray) -> np.ndarray:
        """The pairings of a solution, rounded to the nearest whole numbers."""
        return np.repeat(self.paths, np.rint(amounts).astype(int).clip(0), axis=0)

    @property
    def is_whole(self) -> bool:
        return bool(np.all(np.abs(self.amounts - np.rint(self.amounts)) < WHOLE))

    def decide(self, decisions: Sequence[Decision]) -> None:
        """Put these decisions in the place of all earlier ones, and free the fixed pairings."""
        network, limits = self.network, {}
        self.closed[:] = False
        for arc, at_least, count in decisions:
            if not count:
                self.closed[arc] = True
                continue
            limits[self._decision_row(arc, at_least)] = (count, math.inf) if at_least else (-math.inf, count)
            if at_least and not self.covering.deadheads:
                self.closed |= network.competing(np.array([arc]))
        if rows := list(self._decision_rows.values()):
            lower, upper = np.array([limits.get(row, (-math.inf, math.inf)) for row in rows], float).T
            self._highs.changeRowsBounds(len(rows), np.array(rows, np.int32), lower.copy(), upper.copy())
        self._fixed[:] = 0
        self._bound_columns()

    def close(self, arcs: np.ndarray) -> None:
        """Forbid the arcs of this mask, in the place of those forbidden so far."""
        self.closed[:] = arcs
        self._bound_columns()

    def fix(self, columns: np.ndarray) -> None:
        """Take one more of each of these pairings, whatever else is chosen."""
        self._fixed[columns] += 1
        if not self.covering.deadheads:
            self.closed |= np.isin(self.network.head, self.network.head[self.paths[columns]])
            self.closed[-1] = False
        self._bound_columns()

    @property
    def unfixed(self) -> np.ndarray:
        return self.amounts - self._fixed

    def _bound_columns(self) -> None:
        upper = np.where(self.closed[self.paths].any(axis=1), self._fixed, math.inf)
        self._highs.changeColsBounds(len(upper), self._indices(), self._fixed, upper)
        self._bounds_changed = True

    def _indices(self) -> np.ndarray:
        return np.arange(self._first, self._first + len(self.paths), dtype=np.int32)

    def _decision_row(self, arc: int, at_least: bool) -> int:
        if (arc, at_least) not in self._decision_rows:
            users = self._indices()[(self.paths == arc).any(axis=1)]
            users = np.append(users, [self._artificial] * at_least).astype(np.int32)
            self._decision_rows[arc, at_least] = self._highs.getNumRow()
            self._highs.addRow(-math.inf, math.inf, len(users), users, np.ones(len(users)))
        return self._decision_rows[arc, at_least]

    def trim(self) -> None:
        """Once there are many pairings, drop the less promising half. Call it after `solve`."""
        most = _POOL[0] + _POOL[1] * self.network.size
        if len(self.paths) <= most:
            return
        reduced = np.array(self._solution.col_dual[self._first :])
        reduced[self.closed[self.paths].any(axis=1) & (reduced != 0)] = math.inf
        dropped = (reduced > max(np.sort(reduced)[most // 2], GAP)) & (self.amounts < WHOLE)
        self._highs.deleteCols(int(dropped.sum()), self._indices()[dropped])
        self._known.difference_update(path.tobytes() for path in self.paths[dropped])
        kept = ~dropped
        self.paths, self._fixed, self.amounts = self.paths[kept], self._fixed[kept], self.amounts[kept]

    def solve_whole(self, most_nodes: int | None = None) -> bool:
        """Solve in whole numbers, and offer what is found. The master is spent afterwards.

        Returns whether no choice of these pairings is better than its best.
        """
        highs, covering, is_proven = self._highs, self.covering, False
        kinds = np.full(len(self.paths), highspy.HighsVarType.kInteger.value, np.uint8)
        highs.changeColsIntegrality(len(kinds), self._indices(), kinds)
        limits = {"objective_bound": covering.value - GAP / 2, "mip_max_nodes": most_nodes or 2**31 - 1}
        for news in solve_mip(highs, covering.monitor, None, mip_abs_gap=GAP / 2, **limits):
            if news.values is not None:
                covering.offer(covering.columns(self.whole_paths(news.values[self._first :])))
            is_proven = news.proven
        check_time(covering.monitor)
        covering.work += 100 * highs.getNumNz()
        return is_proven
