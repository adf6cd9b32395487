"""Kruskal's minimum spanning tree: take the edges from light to heavy, unless one would close a cycle."""

from collections.abc import Iterator

from routescope.core import wording
from routescope.core.steps.board import Board
from routescope.core.steps.step import Lesson, Step
from routescope.core.steps.structure.prim import keep, spanned
from routescope.core.steps.subjects import StepGraph
from routescope.core.steps.tables import MOST_ROWS, Row, Table, ranking_table

CODE = {
    "start": "put each vertex in a set of its own",
    "loop": "for each edge u – v, the lightest first",
    "test": "  if u and v are in different sets",
    "join": "    the edge joins the tree, and the sets merge",
    "end": "the edges form the lightest spanning tree",
}


def kruskal(graph: StepGraph, board: Board) -> Iterator[Step]:
    name, show, verdicts = graph.name, graph.show, board.record("verdicts")
    once = {edge.id >> 1: edge for u in reversed(graph.vertices) for edge in graph.edges_from(u)}
    edges = sorted(
        once.values(), key=lambda edge: (edge.weight, graph.rank(edge.tail), graph.rank(edge.head))
    )
    board.facts["ranking"], set_of, made = tuple(edges), {v: [v] for v in graph.vertices}, 0
    text = (
        f"Each of the {graph.size:,} vertices is a set of its own. "
        f"The {wording.count(len(edges), 'edge')} are sorted by "
        f"weight{', and then by name' * graph.ties_by_name}."
    )
    yield Step("start", text, phase="Begin")
    for edge in edges:
        if len(board.edges) == graph.size - 1:
            break
        u, v = edge.tail, edge.head
        text = f"{name(u)} – {name(v)} weighs {show(edge.weight)}."
        phase = "" if verdicts else "Join the sets"
        if set_of[u] is set_of[v]:
            verdicts.push("cycle")
            said = f"{text} Both ends are in one set, so it would close a cycle."
            yield Step("test", said, None, ((edge, "rejected"),), turn=True, phase=phase)
            continue
        small, large = sorted((set_of[v], set_of[u]), key=len)
        text += (
            f" It joins the set of {graph.listing(set_of[u], 4)} to that of {graph.listing(set_of[v], 4)}."
        )
        if large[0] not in board.groups:
            board.groups[large[0]], made = made, made + 1
        for member in small:  # the smaller set takes the larger one's colour, so few vertices ever move
            set_of[member], board.groups[member] = large, board.groups[large[0]]
        large += small
        verdicts.push("taken")
        keep(graph, board, edge)
        yield Step(
            "join",
            text,
            None,
            ((edge, "improved"),),
            turn=True,
            phase=phase,
            asks="Which edge joins the tree next? Click one of its ends.",
            answers=(u, v),
        )
    yield spanned(graph, board)


def tables(graph: StepGraph, board: Board, step: Step | None) -> list[Table]:
    edges = ranking_table(graph, board, step, "Edges", "w")
    if graph.size > MOST_ROWS:
        return [edges]
    sets: dict[object, list[int]] = {}
    for v in graph.vertices:
        sets.setdefault(board.groups.get(v, (v,)), []).append(v)
    rows = [
        Row(key, (", ".join(map(graph.name, members)),), members[0], board.groups.get(members[0]))
        for key, members in sorted(sets.items(), key=lambda each: -len(each[1]))
    ]
    return [edges, Table("Sets", ("",), "<", rows)]


LESSON = Lesson(
    "Kruskal",
    "Trees",
    CODE,
    kruskal,
    tables,
    lambda graph: graph.edge_count,
    why_not=lambda graph, board, v: f"The lightest edge between two sets does not end at {graph.name(v)}.",
    states=("", ""),
    trace="last table",
    roles=(("improved", "Joins the tree"), ("rejected", "Would close a cycle")),
)
