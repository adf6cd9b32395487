"""Christofides: a spanning tree, made even by a matching, walked in one go, and cut short.

The tree costs no more than the best tour, and the matching no more than half of it. If a direct leg is never
longer than a detour, the tour is therefore at most 1.5 times the best.
"""

from collections import Counter
from collections.abc import Iterator

from routescope.core import wording
from routescope.core.monitor import Monitor
from routescope.core.steps.board import Board
from routescope.core.steps.step import Edge, Lesson, Step
from routescope.core.steps.subjects import Places
from routescope.core.steps.tables import Table, log_table
from routescope.core.steps.tours.telling import finish, marked
from routescope.core.tours.construction import euler_walk

CODE = {
    "tree": "build the lightest spanning tree",
    "odd": "find the places with an odd number of its edges",
    "match": "pair them off as cheaply as possible",
    "walk": "walk every edge once: an Euler tour",
    "keep": "follow it, and keep each place's first visit",
    "skip": "  cut past a place that has been visited",
    "end": "return to the start",
}
_ODD_COLOUR = 1


def christofides(places: Places, board: Board) -> Iterator[Step]:
    name, show, log, total = places.name, places.show, board.record("edges"), 0.0
    mean = (places.matrix + places.matrix.T) / 2
    tree, pairs, walk = euler_walk(mean, Monitor(), "prim") if places.size > 1 else ([], [], [0])
    inside, left = board.settled[0], [*tree, *(edge[::-1] for edge in tree)]
    inside[0] = True
    while leaving := [(u, v) for u, v in left if u in inside and v not in inside]:
        u, v = min(leaving, key=mean.item)
        leg, inside[v], total = Edge(u, v, mean.item(u, v)), True, total + mean.item(u, v)
        board.edges[leg] = "tree"
        log.push((f"{name(u)} – {name(v)}", "tree", show(mean.item(u, v))))
        text = (
            f"{name(u)} – {name(v)}, at {show(mean.item(u, v))}, "
            f"is the lightest edge that leaves the tree. The tree weighs {show(total)} so far."
        )
        yield Step(
            "tree",
            text,
            v,
            marked([leg], "improved"),
            turn=True,
            phase="The tree" * (len(log) == 1),
            asks="Which place joins the tree next?",
        )
    inside.become({})
    odd = sorted(v for v, degree in Counter(v for edge in tree for v in edge).items() if degree % 2)
    board.groups.become(dict.fromkeys(odd, _ODD_COLOUR))
    text = (
        "A round trip leaves each place as often as it arrives. "
        f"That cannot be at the {len(odd)} places with an odd number of edges: {places.listing(odd, 6)}."
    )
    yield Step("odd", text, phase="Odd places")
    for u, v in pairs:
        leg = Edge(u, v, mean.item(u, v), -2)  # it may double an edge of the tree
        total = total + mean.item(u, v)
        board.edges[leg] = "shortcut"
        del board.groups[u], board.groups[v]
        log.push((f"{name(u)} – {name(v)}", "pair", show(mean.item(u, v))))
        text = (
            f"The cheapest pairing of all the odd places joins {name(u)} and {name(v)}, "
            f"at {show(mean.item(u, v))}. Both are now even."
        )
        yield Step(
            "match",
            text,
            None,
            marked([leg], "improved"),
            turn=True,
            phase="The matching" * (len(log) == len(tree) + 1),
        )
    text = (
        f"Every place is even, so one walk takes each of the {wording.count(len(log), 'edge')} once: "
        f"{places.chain(walk, 14)}, at {show(total)}."
    )
    yield Step("walk", text, 0, marked(places.path(walk), "tried"), phase="The Euler tour")
    order, inside[0], has_skipped = [0], True, False
    for number, v in enumerate(walk[1:-1]):
        phase = "Short cuts" * (number == 0)
        if v in inside:
            has_skipped = True
            text = f"The walk comes to {name(v)} again. The tour passes it by."
            yield Step("skip", text, v, marked(places.path(walk[number : number + 2]), "rejected"))
            continue
        leg, inside[v] = places.leg(order[-1], v), True
        board.edges[leg] = "path"
        text = (
            f"A short cut leads from {name(order[-1])} straight to {name(v)}."
            if has_skipped
            else f"The walk goes on to {name(v)}, which is new."
        )
        order, has_skipped = [*order, v], False
        yield Step("keep", text, v, marked([leg], "improved"), turn=True, phase=phase)
    order = min(order, [0, *order[:0:-1]], key=places.length)
    yield finish(places, board, order, f"The short cuts turn the walk of {show(total)} into a tour:")


def tables(places: Places, board: Board, step: Step | None) -> list[Table]:
    return [log_table("Edge", ("", "part of", "cost"), "<|>", board.record("edges"), step)]


def why_not(places: Places, board: Board, v: int) -> str:
    return (
        "It is in the tree already." if v in board.settled[0] else "Another has a lighter edge to the tree."
    )


LESSON = Lesson(
    "Christofides",
    "Tours",
    CODE,
    christofides,
    tables,
    lambda places: 4 * places.size,
    states=("", "Reached"),
    most_vertices=150,
    why_not=why_not,
    trace="last table",
    roles=(("tree", "Tree"), ("shortcut", "Matching"), ("tried", "Euler tour"), ("path", "Tour")),
)
