"""The best bitonic tour: out to the east without turning back, and home to the west likewise.

B[i, j] is the best path that runs west from i to the westernmost place, and then east to j, through all the
places up to the further of the two. Where costs are the same both ways, half of the table is enough.
"""

from collections.abc import Iterator
from math import inf

from routescope.core.steps.board import Board
from routescope.core.steps.step import Lesson, Step
from routescope.core.steps.subjects import Places
from routescope.core.steps.tables import Table, matrix_table
from routescope.core.steps.tours.telling import finish, marked

CODE = {
    "start": "number the places from west to east",
    "next": "for each next place j",
    "extend": "  for i < j − 1: B[i, j] ← B[i, j − 1] + leg to j",
    "switch": "  B[j − 1, j] ← the least B[j − 1, k] + leg k → j",
    "close": "join the two ends of each path through all",
    "end": "the least of these is the best bitonic tour",
}


def west_to_east(places: Places) -> list[int]:
    return sorted(places.vertices, key=lambda v: places.position(v)[0])


def bitonic(places: Places, board: Board) -> Iterator[Step]:
    name, show, table, order = places.name, places.show, board.record("B"), west_to_east(places)
    paths = {(order[0], order[0]): [order[0]]}

    def offer(line: str, kept: int, end: int, j: int, westward: bool) -> Step:
        """Add `j` to the path between `kept` and `end`, at that end."""
        source, cell = ((end, kept), (j, kept)) if westward else ((kept, end), (kept, j))
        if source not in paths:  # its mirror image stands for it
            source = source[::-1]
            paths[source[::-1]] = paths[source][::-1]
        path = [j, *paths[end, kept]] if westward else [*paths[kept, end], j]
        before, leg = table.get(source, 0.0), places.leg(j, end) if westward else places.leg(end, j)
        way, old = before + leg.weight, table.get(cell, inf)
        text = (
            f"The path between {name(kept)} and {name(end)} is {show(before)}, "
            f"and the leg to {name(j)} is {show(leg.weight)}: {show(way)}."
        )
        if way < old:
            table[cell], paths[cell] = way, path
        verdict = (
            ""
            if old == inf
            else f" That beats {show(old)}."
            if way < old
            else f" That is no better than {show(old)}."
        )
        edges = marked(places.path(path), "tree") + marked([leg], "improved" if way < old else "rejected")
        return Step(line, text + verdict, j, edges, cells=(cell, source))

    board.settled[0][order[0]] = True
    text = (
        f"{name(order[0])} lies furthest west. B[i, j] is the best path from i west to it, "
        "and then east to j."
    )
    yield Step("start", text, order[0], phase="Begin")
    for number, j in enumerate(order[1:], 1):
        newest, board.settled[0][j] = order[number - 1], True
        text = f"{name(j)} is next to the east. It follows {name(newest)}, or else the other end of the path."
        yield Step(
            "next",
            text,
            j,
            turn=True,
            phase="Fill the table" * (number == 1),
            asks="Which place is next to the east?",
        )
        for westward in (False,) if places.is_symmetric else (False, True):
            for i in order[: number - 1]:
                yield offer("extend", i, newest, j, westward)
            for k in order[: max(number - 1, 1)]:
                yield offer("switch", newest, k, j, westward)
    tours = []
    for cell in (each for each in list(table) if order[-1] in each):
        tours.append((places.length(paths[cell]), paths[cell]))
        text = (
            f"The path from {name(cell[0])} to {name(cell[1])} is {show(table[cell])}. Closed, "
            f"it is {show(tours[-1][0])}."
        )
        yield Step(
            "close",
            text,
            None,
            marked(places.legs(paths[cell]), "tried"),
            phase="Close" * (len(tours) == 1),
            cells=(cell,),
        )
    yield finish(
        places,
        board,
        min(tours, default=(0.0, [0]))[1],
        "No tour that turns only twice is shorter, though another may be.",
    )


def tables(places: Places, board: Board, step: Step | None) -> list[Table]:
    table, order = board.record("B"), west_to_east(places)
    names = places.name, places.name
    return [
        matrix_table(
            "B", order, order, names, lambda i, j: places.show(table[i, j]) if (i, j) in table else "", step
        )
    ]


def why_not(places: Places, board: Board, v: int) -> str:
    return "It is in the table already." if v in board.settled[0] else "Another lies further west."


LESSON = Lesson(
    "Bitonic",
    "Tours",
    CODE,
    bitonic,
    tables,
    lambda places: 2 * places.size**2,
    states=("", "In the table"),
    most_vertices=100,
    why_not=why_not,
    trace="last table",
    roles=(("tree", "Known path"), ("improved", "Better"), ("rejected", "No better")),
)
