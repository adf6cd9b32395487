"""A user's own search, written as a Python function, among the built-in ones."""

import math
import operator
import re
import reprlib
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.graph.conditions import Conditions
from routescope.core.messages import Message
from routescope.core.monitor import Monitor
from routescope.core.paths.query import End, Found, Query
from routescope.core.paths.searches.algorithms import ALGORITHMS, Algorithm
from routescope.core.paths.searches.bellman_ford import bellman_ford
from routescope.core.paths.searches.classic import NO_ARCS, two_ended
from routescope.core.paths.searches.estimates import estimate_for
from routescope.core.paths.searches.interrupting import interruptibly
from routescope.core.paths.searches.own_runs import (
    AlgorithmError,
    Call,
    OwnAlgorithm,
    OwnSteps,
    Run,
    blame,
    own_traceback,
)
from routescope.core.paths.trace import Trace
from routescope.core.paths.vertex_names import vertex_name

Edges = list[tuple[int, float]]
SearchFunction = Callable[["Search"], Iterable[int] | None]
OWN: dict[str, OwnAlgorithm] = {}  # by their names in `ALGORITHMS`
_BUILT_IN = frozenset(ALGORITHMS)
_MOST_CALLS, _MOST_LETTERS = 250_000, 400


class Search:
    """What a user's function is given: the question, the graph, and a way to record its steps.

    Vertices are whole numbers below `size`, and not the map's ids: a junction with forbidden turns is
    several vertices, so that any search obeys the rules of the road. Costs are metres or seconds,
    or a graph's own weights. Each call of `settle`, `label` or `say` is one step in the window's panel.
    """

    def __init__(self, query: Query, conditions: Conditions | None = None, run: Run | None = None) -> None:
        self._query, self._conditions, self._run = query, conditions, run
        self._outermost: Any = None  # the frame of the user's function, which knows where it returned
        self._states = query.arcs.state_count
        self._forward = _views(query.arcs.offsets, query.arcs.heads, query.weights.arcs)
        self._backward = _views(*query.arcs.reverse[:2], query.weights.reverse_arcs)
        self._positions = _views(query.positions.ravel())[0]
        self._per_metre = max(query.weights.per_metre, 0.0)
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
        """The cost of the straight line to the goal, or to another vertex. No path costs less.

        On a graph or a grid, the estimate to the goal is the one that the built-in A* would use.
        """
        if self._run:
            self._run.has_estimated = True
        if other in (None, self.goal) and self._estimates and self._checked(vertex) < self._states:
            return self._estimates[vertex]
        there = self._position(self.goal if other is None else other)
        return self._per_metre * math.dist(self._position(vertex), there)

    def name(self, vertex: int) -> str:
        """The vertex as the window names it, for use in a sentence."""
        if self._checked(vertex) >= self._states:
            return ("the start", "the goal")[vertex - self._states]
        return (
            vertex_name(self._conditions.graph, self._query.arcs.nodes.item(vertex))
            if self._conditions
            else str(vertex)
        )

    def settle(
        self, vertex: int, parent: int | None = None, backward: bool = False, *, why: str = ""
    ) -> None:
        """Count a step, and show it in the replay. `backward` is for a search that spreads from the goal.

        `why` takes the place of the panel's own sentence.
        """
        self._steps.append(step := (self._checked(vertex), self._checked_or_none(parent), backward))
        self._note("settle", why, *step)

    def label(
        self, vertex: int, value: float, parent: int | None = None, backward: bool = False, *, why: str = ""
    ) -> None:
        """Show a number beside a vertex, such as its distance, and the edge from `parent` that gave it."""
        if not isinstance(value, Real) or math.isnan(value):
            raise ValueError(f"a label is a number, and not {reprlib.repr(value)}")
        self._note("label", why, self._checked(vertex), self._checked_or_none(parent), backward, float(value))

    def say(self, sentence: str, vertex: int | None = None) -> None:
        """Tell a step that changes nothing. The edge to a neighbour that is given as `vertex` is marked."""
        self._note("say", sentence, self._checked_or_none(vertex))

    def _note(self, kind: Any, text: object, *rest: Any) -> None:
        if not (self._run and self._query.record):
            return
        if len(self._run.calls) >= _MOST_CALLS:
            self._run.is_cut_short = True
            return
        frame: Any = sys._getframe(2)
        while frame and frame.f_code.co_filename != self._run.algorithm.file:
            frame = frame.f_back
        if self._outermost is None:
            self._outermost = frame
            while frame and self._outermost.f_back.f_code.co_filename == frame.f_code.co_filename:
                self._outermost = self._outermost.f_back
        self._run.calls.append(Call(kind, frame.f_lineno if frame else 0, str(text)[:_MOST_LETTERS], *rest))

    @cached_property
    def _estimates(self) -> list[float]:
        conditions, query = self._conditions, self._query
        is_own = conditions and (conditions.map.is_abstract or (query.estimate, query.factor) != ("auto", 1))
        return estimate_for(conditions, query).values(query).tolist() if conditions and is_own else []

    def _checked_or_none(self, vertex: Any) -> int | None:
        return None if vertex is None else self._checked(vertex)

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

    def _found(self, path: list[int] | None) -> Found:
        steps = [step for step in self._steps if step[0] < self._states]
        trace = self._trace(steps) if self._query.record else None
        states = [each for each in path or () if each < self._states]
        arcs = np.array([self._arc(*pair) for pair in pairwise(states)], np.int32)
        return Found(states[0], arcs, len(steps), trace) if states else Found(-1, NO_ARCS, len(steps), trace)

    def _path(self, answer: list[Any]) -> list[int]:
        """Raises `ValueError` with what is wrong with the answer."""
        path = [self._checked(vertex) for vertex in answer]
        if not path:
            raise ValueError("it is empty (return None where there is no route)")
        if (path[0], path[-1]) != (self.start, self.goal):
            is_reversed = (path[-1], path[0]) == (self.start, self.goal)
            raise ValueError(
                "it runs from the goal to the start, so reverse it"
                if is_reversed
                else (
                    f"it runs from {self._both(path[0])} to {self._both(path[-1])}, "
                    f"and not from {self._both(self.start)} to {self._both(self.goal)}"
                )
            )
        for tail, head in pairwise(path):
            if (tail, head) not in self._added and self._arc(tail, head) < 0:
                raise ValueError(f"no open edge leads from {self._both(tail)} to {self._both(head)}")
        return path

    def _both(self, vertex: int) -> str:
        return f"{self.name(vertex)} (your {vertex})"

    def _trace(self, steps: list[tuple[int, int | None, bool]]) -> OwnSteps:
        def arc(vertex: int, parent: int | None, backward: bool) -> int:
            if parent is None:
                return -1
            return self._arc(vertex, parent) if backward else self._arc(parent, vertex)

        states = np.array([vertex for vertex, _, _ in steps], np.int32)
        sides = np.array([bool(backward) for _, _, backward in steps], np.uint8)
        arcs = np.array([arc(*step) for step in steps], np.int32)
        return OwnSteps(states, sides, arcs[arcs >= 0], (arcs >= 0).astype(int), run=self._run)


def add_algorithm(
    name: str, function: SearchFunction, *, title: str = "", explanation: str = "", optimal: bool = False
) -> None:
    """Add a search to `ALGORITHMS`, in place of any that was added under that name before.

    `function` takes a `Search`, and returns the vertices from its start to its goal, or None. The explanation
    is by default its docstring. `optimal` claims that it always finds the best route; every answer is then
    checked, and the route's `notes` say if it is not. See docs/own-algorithm.md.
    """
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w.*+-]{0,39}", name):
        raise InputError(f"An algorithm's name is one word, such as 'my-search', not {reprlib.repr(name)}.")
    if name in _BUILT_IN:
        raise InputError(f"'{name}' is a built-in algorithm. Choose another name.")
    if not callable(function):
        raise InputError(f"The algorithm '{name}' must be a function, not {reprlib.repr(function)}.")
    OWN[name] = own = OwnAlgorithm.of(name, function, title=title, explanation=explanation, optimal=optimal)
    ALGORITHMS[name] = Algorithm(
        title or name,
        " ".join((explanation or function.__doc__ or "Added from a script.").split()),
        lambda preparations, by, monitor: partial(_search, own, preparations.conditions, by, monitor),
        optimal,
        is_custom=True,
    )


def _search(own: OwnAlgorithm, conditions: Conditions, by: str, monitor: Monitor, query: Query) -> Found:
    search = Search(query, conditions, run := Run(own))
    spell = conditions.map.weight_text if by == "length" else wording.duration
    try:
        run.path = _ask(own, search, run, monitor)
        found = search._found(run.path)
        is_checked = run.path is None or query.record or own.options["optimal"]
        least = _least_cost(conditions, query, monitor) if is_checked else math.inf
        if run.path is None and least < query.bound:
            said = "The algorithm '{name}' returned None, but there is a route, which costs {best}."
            raise AlgorithmError(Message("route-missed", said, name=own.name, best=spell(least)))
        if len(found.arcs) > 1 and not found.settled:
            raise AlgorithmError(
                f"The algorithm '{own.name}' never called settle(), so it has no steps to show."
            )
    except AlgorithmError as error:
        run.fault, run.last_line = error.cause[:1].upper() + error.cause[1:], error.line or run.last_line
        steps = search._found(None).steps
        error.trace = Trace.of(query, steps) if steps else None
        raise
    if (cost := _cost(query, found)) > least + 1e-9 * abs(least):
        said = "This route costs {cost}, but the best costs {best}."
        said += " The algorithm '{name}' claims to find the best, so it has a fault." * own.options["optimal"]
        run.fault = Message("not-best", said, name=own.name, cost=spell(cost), best=spell(least))
        return found._replace(remarks=(run.fault,))
    return found


def _ask(own: OwnAlgorithm, search: Search, run: Run, monitor: Monitor) -> list[int] | None:
    def ask() -> Any:
        answer = own.function(search)
        # A generator, such as reversed(path), is the user's code too and may fail or never end.
        return list(answer) if isinstance(answer, Iterable) and not isinstance(answer, str | dict) else answer

    try:
        answer = interruptibly(ask, monitor)
    except (Exception, SystemExit) as error:
        monitor.check()
        run.traceback = own_traceback(error, own.file)
        raise blame(f"the algorithm '{own.name}'", error, own.file) from error
    run.last_line, search._outermost = search._outermost.f_lineno if search._outermost else 0, None
    if answer is not None and not isinstance(answer, list):
        raise AlgorithmError(
            f"The algorithm '{own.name}' returned {reprlib.repr(answer)}, and not a list of vertices or None."
        )
    try:
        return None if answer is None else search._path(answer)
    except ValueError as error:
        raise AlgorithmError(f"What the algorithm '{own.name}' returned is not a path: {error}.") from None


def _cost(query: Query, found: Found) -> float:
    if found.first_state < 0:
        return query.bound
    last = query.arcs.heads[found.arcs[-1]] if len(found.arcs) else found.first_state
    ends = (query.start, found.first_state), (query.goal, last)
    return float(
        query.weights.arcs[found.arcs].sum()
        + sum(end.costs[end.states == state].min() for end, state in ends)
    )


def _least_cost(conditions: Conditions, query: Query, monitor: Monitor) -> float:
    query = replace(query, record=False)
    return _cost(
        query, bellman_ford(monitor, query) if conditions.map.has_negative_weights else two_ended(query)
    )


def _views(*arrays: np.ndarray) -> list[Any]:
    """Memory views give Python's own numbers, and several times sooner than arrays give NumPy's."""
    return [np.ascontiguousarray(array).data for array in arrays]
