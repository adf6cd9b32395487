"""One step of an algorithm, and the record of an algorithm that can be told in steps."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum
from math import inf
from typing import Any, Literal, NamedTuple

from routescope.core.steps.board import Board

Role = Literal["tree", "tried", "improved", "rejected", "path", "shortcut"]
Family = Literal["Searches", "Components", "Trees", "Tours", "Deliveries", "Your own"]


class Unit(IntEnum):
    """How far one press of a key goes. A step that begins a unit also begins the smaller ones."""

    LINE = 0
    VERTEX = 1
    PHASE = 2


class Edge(NamedTuple):
    """From `tail` to `head` as the algorithm walks it, which for a backward search is against the arrow."""

    tail: int
    head: int
    weight: float
    id: int = -1  # the map's edge; -1 for a shortcut or a leg of a tour, which is drawn straight


class Step(NamedTuple):
    line: str  # the name of a line of the pseudocode
    text: str  # why, with the real names and numbers
    vertex: int | None = None  # the current one
    edges: tuple[tuple[Edge, Role], ...] = ()  # marked for this step only
    side: int = 0  # 1 in a search from the goal
    turn: bool = False  # it begins the work on another vertex
    phase: str = ""  # the name of the phase that it begins
    asks: str = ""  # a question to which `vertex` is the answer
    answers: tuple[int, ...] = ()  # in place of `vertex`, if another or several are right
    cells: tuple[Any, ...] = ()  # of a table: the one that it works out, and then those that it reads

    @property
    def unit(self) -> Unit:
        return Unit.PHASE if self.phase else Unit.VERTEX if self.turn else Unit.LINE


def plain_label(subject: Any, board: Board, vertex: int) -> str:
    forward, backward = (each.get(vertex) for each in board.labels)
    if backward is None:
        return "" if forward is None else subject.show(forward)
    return (
        subject.show(backward) if forward is None else f"{subject.show(forward)} | {subject.show(backward)}"
    )


def distance_label(subject: Any, board: Board, vertex: int) -> str:
    return plain_label(subject, board, vertex) or "∞" * subject.map.is_abstract * (not subject.map.grid)


@dataclass(frozen=True)
class Lesson:
    """An algorithm that can be told. Its subject is a `StepGraph`, or `Places` for tours and deliveries."""

    title: str
    family: Family
    code: Mapping[str, str]  # the pseudocode, by the names that steps use; two spaces indent
    run: Callable[[Any, Board], Iterator[Step]]
    tables: Callable[[Any, Board, Step | None], list[Any]]  # around a step, or whole
    most_steps: Callable[[Any], float] = lambda graph: 2 * graph.size + graph.edge_count
    label: Callable[[Any, Board, int], str] = plain_label  # what stands beside a vertex
    label_name: str = ""  # what the label is, in the legend
    key_name: str = "d"  # what orders the queue
    states: tuple[str, str] = ("In the queue", "Settled")
    roles: tuple[tuple[Role, str], ...] = ()  # what the edges' colours mean, where they are the point
    weighs: bool = True  # whether its numbers are costs
    most_vertices: float = inf
    # Why a vertex is not the answer to a step's question, where the queue does not show it.
    why_not: Callable[[Any, Board, int], str] | None = None
    first_line: int = 1  # the number of the code's first line
    # The trace table has a row of labels for each turn or phase, or is the first table at each or at the end.
    trace: Literal["turns", "phases", "tables", "last table"] = "turns"
