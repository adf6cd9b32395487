"""The nearest neighbour: always go on to the nearest place that is left."""

from collections.abc import Iterator

from routescope.core.steps.board import Board
from routescope.core.steps.step import Lesson, Step
from routescope.core.steps.subjects import Places
from routescope.core.steps.tables import Table, log_table, queue_table
from routescope.core.steps.tours.telling import finish, marked

CODE = {
    "start": "u ← the start",
    "loop": "while some place is unvisited",
    "look": "  measure from u to each unvisited place",
    "go": "  go to the nearest, which becomes u",
    "end": "go back to the start",
}
_MOST_DRAWN = 12


def nearest_neighbour(places: Places, board: Board) -> Iterator[Step]:
    name, show, away, visited = places.name, places.show, board.queues[0], board.settled[0]
    order, so_far = [0], 0.0
    visited[0], board.labels[0][0] = True, 0.0
    yield Step("start", f"The tour begins at {name(0)}.", 0, phase="Begin")
    while len(order) < places.size:
        u = order[-1]
        left = sorted((v for v in places.vertices if v not in visited), key=lambda v: places.cost(u, v))
        away.become({v: places.cost(u, v) for v in left[:_MOST_DRAWN]})
        text = f"From {name(u)}, only the next leg counts, and not what it leaves for later."
        yield Step(
            "look", text, u, marked((places.leg(u, v) for v in away), "tried"), phase="Build" * (u == 0)
        )
        v, leg = away.take(), places.leg(u, left[0])
        order.append(v)
        so_far += leg.weight
        visited[v], board.labels[0][v], board.edges[leg] = True, so_far, "path"
        board.record("legs").push((name(v), show(leg.weight), show(so_far)))
        rival = (
            f"The next would be {name(left[1])}, at {show(away[left[1]])}."
            if away
            else "It is the only one left."
        )
        text = f"{name(v)} is the nearest to {name(u)}, at {show(leg.weight)}. {rival}"
        yield Step("go", text, v, marked([leg], "improved"), turn=True, asks="Which place comes next?")
    back = places.cost(order[-1], 0)
    board.record("legs").push((name(0), show(back), show(so_far + back)))
    yield finish(places, board, order, f"The way back, {show(back)}, was never chosen, and is often long.")


def tables(places: Places, board: Board, step: Step | None) -> list[Table]:
    legs = log_table("Tour", ("", "leg", "so far"), "<>>", board.record("legs"), step)
    return (
        [queue_table(places, board, {"away": board.queues[0].__getitem__}, "Nearest"), legs]
        if step
        else [legs]
    )


def why_not(places: Places, board: Board, v: int) -> str:
    return (
        "It has been visited already."
        if v in board.settled[0]
        else "Another place is nearer, or as near and earlier."
    )


LESSON = Lesson(
    "Nearest neighbour",
    "Tours",
    CODE,
    nearest_neighbour,
    tables,
    lambda places: 2 * places.size,
    label_name="the cost so far",
    key_name="away",
    states=("Near", "Visited"),
    why_not=why_not,
    trace="last table",
)
