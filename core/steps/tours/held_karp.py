"""Held–Karp: the best way through each set of places to each last one, built from the smaller sets."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations
from math import inf

from routescope.core import wording
from routescope.core.steps.board import Board
from routescope.core.steps.step import Lesson, Step
from routescope.core.steps.subjects import Places
from routescope.core.steps.tables import Table, matrix_table
from routescope.core.steps.tours.telling import finish, marked

CODE = {
    "start": "C[{v}, v] ← the leg from the start to v",
    "sets": "for each set S of places, the small ones first",
    "cell": "  for each last place v in S, and u before it",
    "test": "    if C[S − v, u] + leg u → v < C[S, v]",
    "improve": "      C[S, v] ← that sum",
    "close": "add the leg home to each C[all, v]",
    "end": "the least of these is the best tour",
}


@lru_cache(1)
def sets(size: int) -> list[tuple[int, ...]]:
    return [each for count in range(1, size) for each in combinations(range(1, size), count)]


def held_karp(places: Places, board: Board) -> Iterator[Step]:
    name, show, table, count = places.name, places.show, board.record("C"), 1
    ways: dict[tuple[tuple[int, ...], int], list[int]] = {}  # the order behind each cell
    for v in places.vertices[1:]:
        table[(v,), v], ways[(v,), v] = places.cost(0, v), [0, v]
    text = (
        f"C[S, v] is the least cost from {name(0)} through the set S, ending at v. With one place in S, "
        "it is one leg."
    )
    yield Step("start", text, 0, phase="Sets of 1")
    for members in sets(places.size)[places.size - 1 :]:
        if len(members) > count:
            count = len(members)
            text = (
                f"Sets of {count} come next. The order within a smaller set no longer matters, "
                "only its cost and its last place."
            )
            yield Step("sets", text, phase=f"Sets of {count}", cells=((members, members[0]),))
        for v in members:
            rest = tuple(each for each in members if each != v)
            for u in rest:
                way, old = table[rest, u] + places.cost(u, v), table.get((members, v), inf)
                text = (
                    f"Through {places.listing(rest)}, ending at {name(u)}, is {show(table[rest, u])}, "
                    f"and on to {name(v)} is {show(places.cost(u, v))}. {show(way)}"
                )
                edges = marked(places.path(ways[rest, u]), "tree") + marked(
                    [places.leg(u, v)], "improved" if way < old else "rejected"
                )
                step = Step(
                    "test",
                    f"{text} is no better than {show(old)}.",
                    v,
                    edges,
                    turn=u == rest[0],
                    cells=((members, v), (rest, u)),
                )
                if way < old:
                    table[members, v], ways[members, v] = way, [*ways[rest, u], v]
                    step = step._replace(
                        line="improve",
                        text=f"{text} {'is the first way found' if old == inf else f'beats {show(old)}'}.",
                    )
                yield step
    everything, tours = tuple(places.vertices[1:]), []
    for v in everything:
        tours.append((table[everything, v] + places.cost(v, 0), ways[everything, v]))
        text = (
            f"Through all, ending at {name(v)}, is {show(table[everything, v])}, "
            f"and home is {show(places.cost(v, 0))}: {show(tours[-1][0])}."
        )
        yield Step(
            "close",
            text,
            v,
            marked(places.legs(tours[-1][1]), "tried"),
            turn=True,
            phase="Home" * (v == 1),
            cells=((everything, v),),
        )
    best = min(tours, default=(0.0, [0]))[1]
    why = f"{wording.count(len(table), 'cell')} prove that no tour is shorter."
    yield finish(places, board, best, why)._replace(cells=((everything, best[-1]),))


def tables(places: Places, board: Board, step: Step | None) -> list[Table]:
    table = board.record("C")

    def members(each: tuple[int, ...]) -> str:
        """On the screen a long name would crowd out the numbers."""
        names = list(map(places.name, each))
        return " ".join(name[:3] for name in names) if step else ", ".join(names)

    def cell(each: tuple[int, ...], v: int) -> str:
        return places.show(table.get((each, v), inf)) if v in each else ""

    return [
        matrix_table("C", sets(places.size), places.vertices[1:], (members, places.name), cell, step, False)
    ]


LESSON = Lesson(
    "Held–Karp",
    "Tours",
    CODE,
    held_karp,
    tables,
    lambda places: (places.size - 1) * (places.size - 2) * 2.0 ** (min(places.size, 60) - 3),
    states=("", ""),
    trace="last table",
    roles=(("tree", "Known path"), ("improved", "Better"), ("rejected", "No better")),
)
