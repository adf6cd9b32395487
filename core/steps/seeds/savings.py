"""Clarke and Wright's savings: join two routes end to start, where that saves the most driving."""

from collections.abc import Iterator
from itertools import combinations, permutations

from routescope.core import wording
from routescope.core.steps.board import Board
from routescope.core.steps.step import Edge, Lesson, Step
from routescope.core.steps.subjects import Places
from routescope.core.steps.tables import Row, Table, ranking_table
from routescope.core.steps.tours.telling import marked

CODE = {
    "start": "give each order a route of its own",
    "rank": "saving(u, v) ← u → depot + depot → v − u → v",
    "loop": "for each pair u, v, the largest saving first",
    "ends": "  if u ends one route and v begins another",
    "load": "    and one van holds both loads",
    "join": "      join the two routes by u → v",
    "end": "return the routes",
}


def savings(places: Places, board: Board) -> Iterator[Step]:
    name, show, cost, verdicts = places.name, places.show, places.cost, board.record("verdicts")
    orders, routes = places.vertices[1:], board.record("routes")
    route_of = {v: v for v in orders}  # a route is known by one of its orders
    routes.become({v: (v,) for v in orders})
    text = (
        f"Each of the {wording.count(len(orders), 'order')} has a van of its own, there and back: "
        f"{places.amount(draw(places, board))} in all."
    )
    yield Step("start", text, 0, phase="Begin")
    pairs = combinations(orders, 2) if places.is_symmetric else permutations(orders, 2)
    ranking = sorted(
        (Edge(u, v, cost(u, 0) + cost(0, v) - cost(u, v)) for u, v in pairs), key=lambda pair: -pair.weight
    )
    board.facts["ranking"] = tuple(ranking)
    said = (
        "Going from u straight to v spares one way back to the depot and one way out. "
        "The pairs are sorted by that saving."
    )
    yield Step("rank", said, phase="The savings")
    for u, v, saving, _ in ranking:
        one, two, leg = routes[route_of[u]], routes[route_of[v]], places.leg(u, v)
        if places.is_symmetric:  # a route may be driven either way round
            one, two = one if one[-1] == u else one[::-1], two if two[0] == v else two[::-1]
        load = sum(places.loads[each] for each in one + two)
        text = (
            f"{name(u)} and {name(v)} would save {show(cost(u, 0))} + {show(cost(0, v))} − "
            f"{show(cost(u, v))} = {show(saving)}."
        )
        if route_of[u] == route_of[v]:
            line, verdict, why = "ends", "one route", "But they are on one route already."
        elif one[-1] != u or two[0] != v:
            line = "ends"
            verdict = "no end"
            why = (
                f"But {name(u)} does not end its route."
                if one[-1] != u
                else f"But {name(v)} does not begin its route."
            )
        elif load > places.capacity:
            line = "load"
            verdict = "too much"
            why = f"But the loads make {load:,}, and a van holds {places.capacity:,}."
        else:
            del routes[route_of[v]]
            routes[route_of[u]] = one + two
            taken = set(board.groups.values())
            colour = board.groups.get(u, board.groups.get(v, min(set(range(places.size)) - taken)))
            for each in one + two:
                route_of[each], board.groups[each] = route_of[u], colour
            line = "join"
            verdict = "joined"
            why = f"The routes join, with a load of {load:,}. All now cost {show(draw(places, board))}."
        verdicts.push(verdict)
        yield Step(
            line,
            f"{text} {why}",
            None,
            marked([leg], "improved" if line == "join" else "rejected"),
            turn=line == "join",
            phase="Join" * (len(verdicts) == 1),
        )
    board.facts["cost"] = total = draw(places, board)
    said = (
        f"No pair is left. {wording.count(len(routes), 'van')} serve{'s' * (len(routes) == 1)} all "
        f"orders, for {places.amount(total)}."
    )
    yield Step("end", said, phase="Result")


def draw(places: Places, board: Board) -> float:
    """Mark the routes' legs, and return their cost."""
    legs = [leg for route in board.record("routes").values() for leg in places.legs([0, *route])]
    board.edges.become({leg: "tree" if 0 in leg[:2] else "path" for leg in legs})
    return sum(leg.weight for leg in legs)


def tables(places: Places, board: Board, step: Step | None) -> list[Table]:
    rows = [
        Row(
            key,
            (places.chain(route, 3 if step else places.size), f"{sum(places.loads[v] for v in route):,}"),
            route[0],
            board.groups.get(key),
        )
        for key, route in sorted(board.record("routes").items(), key=lambda each: (-len(each[1]), each[0]))
    ]
    return [ranking_table(places, board, step, "Savings", "saves"), Table("Routes", ("", "load"), "<>", rows)]


def load_label(places: Places, board: Board, v: int) -> str:
    return f"{places.loads[v]:,}" if v else ""


LESSON = Lesson(
    "Clarke–Wright savings",
    "Deliveries",
    CODE,
    savings,
    tables,
    lambda places: places.size**2,
    load_label,
    "each order's load",
    states=("", ""),
    trace="last table",
    roles=(("improved", "Joined"), ("rejected", "Cannot be joined")),
)
