"""What both ways of finding the strong components end in: the graph of the components."""

from collections.abc import Iterator

from routescope.core import wording
from routescope.core.steps.board import Board
from routescope.core.steps.step import Step
from routescope.core.steps.subjects import StepGraph
from routescope.core.steps.tables import MOST_ROWS, NOTHING, Row, Table

_MOST_NAMED = 20


def add_component(board: Board, members: list[int]) -> int:
    """Returns its number, from 1."""
    components = board.record("components")
    for v in members:
        board.groups[v], board.settled[0][v] = len(components), True
    components.push(tuple(members))
    return len(components)


def condense(graph: StepGraph, board: Board) -> Iterator[Step]:
    group, leads, count = board.groups, board.record("leads to"), len(board.record("components"))
    board.facts["components"] = count
    board.parents[0].become({})
    text = (
        f"There {'is' if count == 1 else 'are'} {wording.count(count, 'strong component')}. "
        "Think of each as one vertex, and keep only the edges between them."
    )
    yield Step("condense", text, phase="The graph of components")
    for u in graph.vertices:
        for edge in graph.edges_from(u):
            one, other = group[u], group[edge.head]
            if one != other and other not in leads.get(one, ()):
                leads[one], board.edges[edge] = (*leads.get(one, ()), other), "path"
                text = (
                    f"{graph.chain([u, edge.head])} leads from component {one + 1} to component "
                    f"{other + 1}. No way leads back, or they would be one."
                )
                yield Step("condense", text, u, ((edge, "improved"),), turn=True)
    edges = wording.count(sum(map(len, leads.values())), "edge")
    text = (
        f"The graph of components has {wording.count(count, 'vertex', 'vertices')} and {edges}, and no cycle."
    )
    yield Step("condense", text, phase="Result")


def component_table(graph: StepGraph, board: Board, step: Step | None) -> Table:
    components, leads, rows = board.record("components"), board.record("leads to"), []
    is_condensed = "components" in board.facts
    for number in range(max(len(components) - MOST_ROWS, 0) if step else 0, len(components)):
        members = components[number]
        names = ", ".join(map(graph.name, members[: _MOST_NAMED if step else None]))
        size = f"{len(members):,} vertices, " * (len(members) > _MOST_NAMED)
        cells = (f"{number + 1}: {size}{names}",)
        onward = wording.listing([str(each + 1) for each in sorted(leads.get(number, ()))]) or NOTHING
        rows.append(Row(number, (*cells, onward) if is_condensed else cells, members[0], number))
    header = ("", "leads to") if is_condensed else ("",)
    first = len(components) - len(rows)
    links = tuple((a - first, b - first) for a, others in leads.items() for b in others if not first)
    return Table("Components", header, "<|"[: len(header)], rows, first, links=links)
