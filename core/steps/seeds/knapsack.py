"""The knapsack: the orders that are worth the most, of those that fit into one van."""

from collections.abc import Iterator

from routescope.core.steps.board import Board
from routescope.core.steps.seeds.savings import load_label
from routescope.core.steps.step import Lesson, Step
from routescope.core.steps.subjects import Places
from routescope.core.steps.tables import Table, matrix_table

CODE = {
    "start": "K[none, r] ← 0, for every room r",
    "order": "for each order i, and each room r",
    "large": "  if i does not fit, K[i, r] ← K[i − 1, r]",
    "leave": "  else take the better of K[i − 1, r]",
    "take": "    and K[i − 1, r − load] + worth",
    "back": "go back up: where K changed, i is loaded",
    "end": "return the load",
}


def knapsack(places: Places, board: Board) -> Iterator[Step]:
    from routescope.core.delivery.solvers.constructions import STOP_VALUE  # slow to import

    name, table, loads, full = places.name, board.record("K"), places.loads, places.capacity
    table.become({(0, room): 0 for room in range(full + 1)})
    text = (
        f"A van holds {full:,}, and an order is worth its load plus {STOP_VALUE}. K[i, "
        "r] is the most that the orders up to i are worth in a room of r."
    )
    yield Step("start", text, phase="Begin")
    for i in places.vertices[1:]:
        worth = loads[i] + STOP_VALUE
        said = f"{name(i)} has a load of {loads[i]:,}, and is worth {worth:,}."
        yield Step("order", said, i, turn=True, phase="Fill the table" * (i == 1), cells=((i, 0),))
        for room in range(full + 1):
            table[i, room] = without = table[i - 1, room]
            cells = (i, room), (i - 1, room)
            if loads[i] > room:
                said = f"A load of {loads[i]:,} does not fit into {room:,}, so {without:,} stays."
                yield Step("large", said, i, cells=cells)
                continue
            rest = table[i - 1, room - loads[i]]
            table[i, room] = max(without, rest + worth)
            text = (
                f"With {name(i)}, the {room - loads[i]:,} that are left hold {rest:,}: "
                f"{rest:,} + {worth:,} = {rest + worth:,}."
            )
            line, verdict = ("take", "beats") if rest + worth > without else ("leave", "is no better than")
            said = f"{text} That {verdict} the {without:,} without it."
            yield Step(line, said, i, cells=(*cells, (i - 1, room - loads[i])))
    room, last = full, places.size - 1
    for i in range(last, 0, -1):
        cells, is_taken = ((i, room), (i - 1, room)), table[i, room] != table[i - 1, room]
        text = f"{table[i, room]:,} stands in the row above too, so {name(i)} is left out."
        if is_taken:
            room, board.settled[0][i] = room - loads[i], True
            text = (
                f"The row above has only {table[cells[1]]:,}, so {name(i)} is loaded. "
                f"That leaves a room of {room:,}."
            )
        yield Step("back", text, i, turn=True, phase="Go back" * (i == last), cells=cells)
    board.facts["cost"], board.facts["path"] = table[last, full], tuple(sorted(board.settled[0]))
    text = (
        f"The van takes {places.listing(board.facts['path'])}: a load of {full - room:,}, "
        f"worth {table[last, full]:,}. No load is worth more."
    )
    yield Step("end", text, phase="Result", cells=((last, full),))


def tables(places: Places, board: Board, step: Step | None) -> list[Table]:
    table, names = board.record("K"), (lambda i: places.name(i) if i else "none", str)
    return [
        matrix_table(
            "K",
            places.vertices,
            range(places.capacity + 1),
            names,
            lambda *cell: str(table.get(cell, "")),
            step,
        )
    ]


LESSON = Lesson(
    "Knapsack",
    "Deliveries",
    CODE,
    knapsack,
    tables,
    lambda places: places.size * (places.capacity + 3),
    load_label,
    "each order's load",
    states=("", "Loaded"),
    trace="last table",
    weighs=False,
)
