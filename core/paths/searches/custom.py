"""A user's own search, written as a Python function, among the built-in ones."""

import math
import operator
import re
import reprlib
import traceback
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from routescope.core.errors import InputError
from routescope.core.monitor import Monitor
from routescope.core.paths.query import End, Found, Query, Steps
from routescope.core.paths.searches.algorithms import ALGORITHMS, Algorithm
from routescope.core.paths.searches.classic import NO_ARCS
from routescope.core.paths.searches.interrupting import interruptibly

Edges = list[tuple[int, float]]
SearchFunction = Callable[["Search"], Iterable[int] | None]
_BUILT_IN = frozenset(ALGORITHMS)


class AlgorithmError(InputError):
    """A user's search raised an exception, or returned what is not a path."""


class Search:
    """What a user's function is given: the question, the graph, and a way to record its steps.

    Vertices are whole numbers below `size`, and not the map's ids: a junction with forbidden turns is
    several vertices, so that any search obeys the rules of the road. Costs are metres or seconds.
    """

    def __init__(self, query: Query) -> None:
        self._query = query
        self._states = query.arcs.state_count
        self._forward = _views(query.arcs.offsets, query.arcs.heads, query.weights.arcs)
        self._backward = _views(*query.arcs.reverse[:2], query.weights.reverse_arcs)
        self._positions = _views(query.positions.ravel())[0]
        self._per_metre = query.weights.per_metre
        self._steps: list[tuple[int, int | None, bool]] = []
        # An end that is not simply one vertex, such as a point along a street, gets a vertex of its own.
        self._added: dict[tuple[int, int], float] = {}
        self._added_positions = query.start.position.tolist(), query.goal.position.tolist()
        self.size: int = self._states + 2
        self.start: int = self._attach(query.start, self._states, step=1)
        self.goal: int = self._attach(query.goal, self._states + 1, step=-1)
        if query.bound < math.inf:
            self._added[self.start, self.goal] = query.bound
        self._attached = {vertex for pair in self._added for vertex in pair} | {self.start, self.goal}

    def neighbours(self, vertex: int) -> Edges:
        """The open edges that leave a vertex, as (the other vertex, the cost)."""
        edges = self._edges(self._forward, vertex)
        if vertex in self._attached:
            edges += [(head, cost) for (tail, head), cost in self._added.items() if tail == vertex]
        return edges

    def predecessors(self, vertex: int) -> Edges:
        """The open edges that arrive at a vertex, as (the other vertex, the cost)."""
        edges = self._edges(self._backward, vertex)
        if vertex in self._attached:
            edges += [(tail, cost) for (tail, head), cost in self._added.items() if head == vertex]
        return edges

    def estimate(self, vertex: int, other: int | None = None) -> float:
        """The cost of the straight line to the goal, or to another vertex. No path costs less."""
        there = self._position(self.goal if other is None else other)
        return self._per_metre * math.dist(self._position(vertex), there)

    def settle(self, vertex: int, parent: int | None = None, backward: bool = False) -> None:
        """Count a step, and show it in the replay. `backward` is for a search that spreads from the goal."""
        self._steps.append(
            (self._checked(vertex), None if parent is None else self._checked(parent), backward)
        )

    def _attach(self, end: End, own: int, step: int) -> int:
        if len(end.virtual_edges) == 1 and end.virtual_edges[0].edge < 0:
            return int(end.states[0])
        for state, cost in zip(end.states.tolist(), end.costs.tolist(), strict=True):
            pair = (own, state) if step > 0 else (state, own)
            self._added[pair] = min(cost, self._added.get(pair, math.inf))
        return own

    def _checked(self, vertex: Any) -> int:
        if isinstance(vertex, int | np.integer) and 0 <= vertex < self.size:
            return operator.index(vertex)
        raise ValueError(f"{reprlib.repr(vertex)} is not a vertex")

    def _edges(self, graph: list[Any], vertex: int) -> Edges:
        if self._checked(vertex) >= self._states:
            return []
        offsets, others, costs = graph
        arcs = range(offsets[vertex], offsets[vertex + 1])
        return [(others[arc], costs[arc]) for arc in arcs if costs[arc] < math.inf]

    def _position(self, vertex: int) -> Sequence[float]:
        if self._checked(vertex) >= self._states:
            return self._added_positions[vertex - self._states]
        return self._positions[3 * vertex : 3 * vertex + 3]

    def _arc(self, tail: int, head: int) -> int:
        """The cheapest open arc from one vertex to another, or -1."""
        offsets, heads, costs = self._forward
        arcs = range(offsets[tail], offsets[tail + 1]) if tail < self._states else ()
        joining = [arc for arc in arcs if heads[arc] == head and costs[arc] < math.inf]
        return min(joining, key=costs.__getitem__, default=-1)

    def _found(self, answer: list[Any] | None) -> Found:
        """Raises `ValueError` with what is wrong with the answer."""
        steps = [step for step in self._steps if step[0] < self._states]
        trace = self._trace(steps) if self._query.record else None
        states = [] if answer is None else [each for each in self._path(answer) if each < self._states]
        arcs = np.array([self._arc(*pair) for pair in pairwise(states)], np.int32)
        return Found(states[0], arcs, len(steps), trace) if states else Found(-1, NO_ARCS, len(steps), trace)

    def _path(self, answer: list[Any]) -> list[int]:
        path = [self._checked(vertex) for vertex in answer]
        if not path:
            raise ValueError("it is empty (return None where there is no route)")
        if (path[0], path[-1]) != (self.start, self.goal):
            is_reversed = (path[-1], path[0]) == (self.start, self.goal)
            raise ValueError(
                "it runs from the goal to the start, so reverse it"
                if is_reversed
                else f"it runs from {path[0]} to {path[-1]}, and not from {self.start} to {self.goal}"
            )
        for tail, head in pairwise(path):
            if (tail, head) not in self._added and self._arc(tail, head) < 0:
                raise ValueError(
                    f"no open edge leads from {tail} to {head} (your numbers, not the map's ids)"
                )
        return path

    def _trace(self, steps: list[tuple[int, int | None, bool]]) -> Steps:
        def arc(vertex: int, parent: int | None, backward: bool) -> int:
            if parent is None:
                return -1
            return self._arc(vertex, parent) if backward else self._arc(parent, vertex)

        states = np.array([vertex for vertex, _, _ in steps], np.int32)
        sides = np.array([bool(backward) for _, _, backward in steps], np.uint8)
        return Steps.of(states, sides, np.array([arc(*step) for step in steps], np.int32))


def add_algorithm(
    name: str, function: SearchFunction, *, title: str = "", explanation: str = "", optimal: bool = False
) -> None:
    """Add a search to `ALGORITHMS`, in place of any that was added under that name before.

    `function` takes a `Search`, and returns the vertices from its start to its goal, or None. The explanation
    is by default its docstring. `optimal` claims that it always finds the best route. See docs/lab.md.
    """
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w.*+-]{0,39}", name):
        raise InputError(f"An algorithm's name is one word, such as 'my-search', not {reprlib.repr(name)}.")
    if name in _BUILT_IN:
        raise InputError(f"'{name}' is a built-in algorithm. Choose another name.")
    if not callable(function):
        raise InputError(f"The algorithm '{name}' must be a function, not {reprlib.repr(function)}.")
    ALGORITHMS[name] = Algorithm(
        title or name,
        " ".join((explanation or function.__doc__ or "Added from a script.").split()),
        lambda preparations, by, monitor: partial(_search, name, function, monitor),
        optimal,
    )


def blame(culprit: str, error: BaseException, file: str) -> AlgorithmError:
    """An exception in a user's code, at the last line of their file that it passed."""
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    what = ": ".join(filter(None, (type(error).__name__, str(error).rstrip("."))))
    return AlgorithmError(f"{culprit} raised {what}.", file or None, frames[-1].lineno if frames else None)


def _search(name: str, function: SearchFunction, monitor: Monitor, query: Query) -> Found:
    search = Search(query)

    def ask() -> Any:
        answer = function(search)
        # A generator, such as reversed(path), is the user's code too and may fail or never end.
        return list(answer) if isinstance(answer, Iterable) and not isinstance(answer, str | dict) else answer

    try:
        answer = interruptibly(ask, monitor)
    except (Exception, SystemExit) as error:
        monitor.check()
        code = getattr(function, "__code__", None)
        raise blame(f"the algorithm '{name}'", error, code.co_filename if code else "") from error
    if answer is not None and not isinstance(answer, list):
        raise AlgorithmError(
            f"The algorithm '{name}' returned {reprlib.repr(answer)}, and not a list of vertices or None."
        )
    try:
        found = search._found(answer)
    except ValueError as error:
        raise AlgorithmError(f"What the algorithm '{name}' returned is not a path: {error}.") from None
    if len(found.arcs) > 1 and not found.settled:
        raise AlgorithmError(f"The algorithm '{name}' never called settle(), so it has no steps to show.")
    return found


def _views(*arrays: np.ndarray) -> list[Any]:
    """Memory views give Python's own numbers, and several times sooner than arrays give NumPy's."""
    return [np.ascontiguousarray(array).data for array in arrays]
