"""Run a user's search on many small graphs, and find the smallest on which it is wrong."""

import math
import random
import threading
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import permutations
from string import ascii_uppercase

from routescope.core import wording
from routescope.core.errors import CancelledError, InputError
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.paths.searches.algorithms import find_algorithm
from routescope.core.sketches.sketch import Edge, Sketch, Vertex, sketch_map
from routescope.core.steps.telling import tell_on_map

START, GOAL = "S", "T"
_GRAPHS_OF_EACH_SIZE, _SIZES = 40, range(2, 10)
_SHRUNK = 6  # of the failures
_MOST_S = 2.0  # on one graph


@dataclass(frozen=True)
class Findings:
    """What `check_algorithm` found. As text it is the verdict, in a few sentences.

    Attributes:
        graphs: On how many generated graphs it was run.
        fault: What is wrong on the smallest graph that it fails on; empty if there is none.
        graph: That graph. The question is the path from its vertex S to its vertex T.
        step: The first step there that leaves the built-in search, from 1, if one does.
        step_text: What that step does, and what the built-in search does instead.
        is_endless: The fault is that it did not end.
    """

    graphs: int
    fault: str = ""
    graph: Sketch | None = None
    step: int | None = None
    step_text: str = ""
    is_endless: bool = False

    @property
    def passed(self) -> bool:
        return not self.fault

    @property
    def edges(self) -> list[tuple[str, str, float]]:
        """Of that graph: from, to and weight."""
        return [(edge.tail, edge.head, edge.weight or 0) for edge in self.graph.edges] if self.graph else []

    def __str__(self) -> str:
        if self.graph is None:
            return (
                f"It is right on all {self.graphs:,} generated graphs, "
                f"of {_SIZES[0]} to {_SIZES[-1]} vertices, with cycles, ties, "
                "edges of weight 0 and goals out of reach."
            )
        edges = ", ".join(f"{tail} → {head} ({weight:g})" for tail, head, weight in self.edges) or "no edge"
        size = wording.count(len(self.graph.vertices), "vertex", "vertices")
        step = f"\nStep {self.step}: {self.step_text}" if self.step else ""
        return f"It fails from {START} to {GOAL} on this graph of {size}: {edges}.\n{self.fault}{step}"


def check_algorithm(name: str, *, monitor: Monitor | None = None) -> Findings:
    """Run a search of your own on seeded small graphs, and compare its answers with the best.

    A graph on which it fails is made smaller for as long as it still does. A path that is not the best counts
    as a failure, whether the algorithm claims to be optimal or not.

    Args:
        name: As it was given to `add_algorithm`.
        monitor: For progress and cancelling.

    Raises:
        InputError: No algorithm has been added under that name.
    """
    monitor, failures, count = monitor or Monitor(), list[Findings](), 0
    if not find_algorithm(name).is_custom:
        raise InputError(f"'{name}' is built in. Check is for an algorithm of your own.")
    for count, sketch in enumerate(_graphs(), 1):
        monitor.report("Checking the algorithm", count / (_GRAPHS_OF_EACH_SIZE * len(_SIZES)))
        try:
            failures += filter(None, [_try(name, sketch, monitor)])
        except TimeoutError:
            return Findings(count, f"It had not ended after {_MOST_S:g} s.", sketch, is_endless=True)
        if len(failures) == _SHRUNK:
            break
    monitor.report("Making the graph smaller")
    shrunk = [_shrunk(name, each, monitor) for each in failures]
    return replace(min(shrunk, key=_size, default=Findings(0)), graphs=count)


def _size(found: Findings) -> tuple[int, int]:
    return len(found.graph.vertices) if found.graph else 0, len(found.edges)


def _graphs() -> Iterator[Sketch]:
    """On a ring, so that they draw well. In four of five, no edge is shorter than its line."""
    for size in _SIZES:
        ids = [START, *ascii_uppercase[: size - 2], GOAL]
        angles = [math.pi * (0.9 - 1.8 * n / (size - 1) * (1 - 1 / size)) for n in range(size)]
        vertices = tuple(
            Vertex(id, 3 * math.cos(a), 3 * math.sin(a)) for id, a in zip(ids, angles, strict=True)
        )
        for seed in range(_GRAPHS_OF_EACH_SIZE):
            chance, edges = random.Random(size * 1000 + seed), []
            density = chance.uniform(0.2, 0.7)
            for one, other in permutations(vertices, 2):
                line = math.ceil(math.dist((one.x, one.y), (other.x, other.y)))
                weight = chance.randint(0, 3) if seed % 5 == 4 else line + chance.choice((0, 0, 1, 2, 5, 9))
                edges += [Edge(one.id, other.id, weight, True)] * (chance.random() < density)
            yield Sketch("Check", vertices, tuple(edges), directed=True)


def _try(name: str, sketch: Sketch, monitor: Monitor) -> Findings | None:
    """Raises `TimeoutError` if the algorithm does not end."""
    monitor.check()
    own = Monitor()
    (timer := threading.Timer(_MOST_S, own.cancel)).start()
    try:
        timeline = tell_on_map(Network(sketch_map(sketch)), name, START, GOAL, "length", own)
    except CancelledError:
        raise TimeoutError from None
    finally:
        timer.cancel()
    timeline.seek_share(1.0)
    if not (fault := timeline.board.facts.get("fault")):
        return None
    if timeline.fault is None:
        return Findings(0, str(fault), sketch)
    timeline.seek(timeline.fault)
    return Findings(0, str(fault), sketch, timeline.fault + 1, timeline.step.text.replace(fault, "").strip())


def _shrunk(name: str, found: Findings, monitor: Monitor) -> Findings:
    assert found.graph
    for smaller in _smaller(found.graph):
        try:
            if still := _try(name, smaller, monitor):
                return _shrunk(name, still, monitor)
        except TimeoutError:
            break
    return found


def _smaller(sketch: Sketch) -> Iterator[Sketch]:
    """Without one of its vertices, and then without one of its edges."""
    for gone in sketch.vertices[1:-1]:
        edges = tuple(edge for edge in sketch.edges if gone.id not in (edge.tail, edge.head))
        yield replace(
            sketch, vertices=tuple(each for each in sketch.vertices if each is not gone), edges=edges
        )
    for index in range(len(sketch.edges)):
        yield replace(sketch, edges=sketch.edges[:index] + sketch.edges[index + 1 :])
