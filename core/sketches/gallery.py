"""Small graphs that each show one thing."""

from dataclasses import replace
from typing import NamedTuple

from routescope.core.errors import InputError
from routescope.core.sketches.sketch import Edge, Sketch, Vertex


class Example(NamedTuple):
    sketch: Sketch
    lesson: str  # what it shows
    start: str
    goal: str
    algorithm: str
    explained: str = ""  # an algorithm that is no search, whose steps it is for

    @property
    def captioned(self) -> Sketch:
        return replace(self.sketch, lesson=self.lesson)


def _sketch(name: str, vertices: str, edges: str, directed: bool, credit: str = "") -> Sketch:
    """Between commas, a vertex is `name x y [h]` and an edge `tail head [weight]`. `_` is a space."""

    def rows(text: str) -> list[list[str]]:
        return [[word.replace("_", " ") for word in row.split()] for row in text.split(",")]

    return Sketch(
        name,
        tuple(
            Vertex(id, float(x), float(y), "", float(h[0]) if h else None) for id, x, y, *h in rows(vertices)
        ),
        tuple(Edge(tail, head, float(w[0]) if w else None, directed) for tail, head, *w in rows(edges)),
        directed,
        credit=credit,
    )


_ROMANIA = _sketch(
    "Romania",
    """Arad 91 492 366, Bucharest 400 327 0, Craiova 253 288 160, Drobeta 165 299 242, Eforie 562 293 161,
    Fagaras 305 449 176, Giurgiu 375 270 77, Hirsova 534 350 151, Iasi 473 506 226, Lugoj 165 379 244,
    Mehadia 168 339 241, Neamt 406 537 234, Oradea 131 571 380, Pitesti 320 368 100,
    Rimnicu_Vilcea 233 410 193, Sibiu 207 457 253, Timisoara 94 410 329, Urziceni 456 350 80,
    Vaslui 509 444 199, Zerind 108 531 374""",
    """Arad Zerind 75, Arad Sibiu 140, Arad Timisoara 118, Zerind Oradea 71, Oradea Sibiu 151,
    Timisoara Lugoj 111, Lugoj Mehadia 70, Mehadia Drobeta 75, Drobeta Craiova 120, Sibiu Fagaras 99,
    Sibiu Rimnicu_Vilcea 80, Rimnicu_Vilcea Craiova 146, Rimnicu_Vilcea Pitesti 97, Craiova Pitesti 138,
    Fagaras Bucharest 211, Pitesti Bucharest 101, Bucharest Giurgiu 90, Bucharest Urziceni 85,
    Urziceni Hirsova 98, Hirsova Eforie 86, Urziceni Vaslui 142, Vaslui Iasi 92, Iasi Neamt 87""",
    directed=False,
    credit="Russell and Norvig, Artificial Intelligence: A Modern Approach",
)

GALLERY = {
    "romania": Example(
        _ROMANIA,
        "A* from Arad to Bucharest, steered by the textbook's table of straight-line distances.",
        "Arad",
        "Bucharest",
        "astar",
    ),
    "negative-edge": Example(
        _sketch(
            "A negative edge",
            "S 0 3, U 6 6, V 6 0, W 12 6, T 18 3",
            "S U 2, S V 5, V U -4, U W 1, W T 1, V T 3",
            directed=True,
        ),
        "Dijkstra settles U too soon and answers 4. Bellman–Ford finds 3, by the negative edge.",
        "S",
        "T",
        "dijkstra",
    ),
    "negative-cycle": Example(
        _sketch(
            "A negative cycle",
            "S 0 0, U 6 0, V 9 5, W 12 0, T 18 0",
            "S U 4, U V 2, V W -6, W U 3, W T 5",
            directed=True,
        ),
        "Each time round U, V and W saves 1, so no route is the best. Bellman–Ford finds the cycle.",
        "S",
        "T",
        "bellman-ford",
    ),
    "first-meeting": Example(
        _sketch(
            "The first meeting",
            "S 0 3, M 7.5 7, U 5 0, V 10 0, T 15 3",
            "S M 5, M T 5, S U 3, U V 3, V T 3",
            directed=False,
        ),
        "The two searches first meet at M, for 10. To stop there is wrong: the best route costs 9.",
        "S",
        "T",
        "bidirectional-dijkstra",
    ),
    "greedy-misled": Example(
        _sketch(
            "Greedy search is misled",
            "S 0 3 8, P 7 7 3, Q 14 7 2, U 4 -1 7, V 11 -1 4, T 18 3 0",
            "S P 5, P Q 7, Q T 6, S U 2, U V 4, V T 4",
            directed=False,
        ),
        "P looks nearer to the goal than U, so best-first pays 18. A* counts the way so far, and pays 10.",
        "S",
        "T",
        "best-first",
    ),
    "nested-components": Example(
        _sketch(
            "Components that nest",
            "P 0 10, Q 7 10, R 3.5 15, S 14 10, T 21 10, U 17.5 15, V 28 10, W 28 3, X 7 3, Y 0 3, Z 17.5 3",
            "P Q, Q S, S T, T V, V W, W V, T U, U S, T Z, Q X, X Y, Y P, Q R, R P, X Z",
            directed=True,
        ),
        "Cycles lie within cycles. Tarjan starts at P, and finishes three components before P's own.",
        "P",
        "W",
        "",
        explained="tarjan",
    ),
}


def find_example(name: str) -> Example:
    if name not in GALLERY:
        raise InputError(f"There is no example '{name}'. Choose from {', '.join(GALLERY)}.")
    return GALLERY[name]
