"""What the tours have in common."""

from collections.abc import Iterable, Sequence

from routescope.core.steps.board import Board
from routescope.core.steps.step import Edge, Role, Step
from routescope.core.steps.subjects import Places
from routescope.core.steps.tables import Table, log_table


def marked(edges: Iterable[Edge], role: Role) -> tuple[tuple[Edge, Role], ...]:
    return tuple((edge, role) for edge in edges)


def exchange(places: Places, old: Sequence[int], new: Sequence[int]) -> tuple[list[Edge], list[Edge]]:
    """The legs that go out and those that come in. One that only turns round is neither."""

    def only(one: Sequence[int], other: Sequence[int]) -> list[Edge]:
        kept = {frozenset(leg[:2]) for leg in places.legs(other)}
        return [leg for leg in places.legs(one) if frozenset(leg[:2]) not in kept]

    return only(old, new), only(new, old)


def leg_name(places: Places, leg: Edge) -> str:
    return f"{places.name(leg.tail)} {'–' if places.is_symmetric else '→'} {places.name(leg.head)}"


def show_tour(places: Places, board: Board, order: Sequence[int]) -> None:
    board.edges.become(dict.fromkeys(places.legs(order), "path"))


def adopt(places: Places, board: Board, tour: Sequence[int], move: str, saving: float) -> None:
    """Make it the current tour, and list the move."""
    show_tour(places, board, tour)
    board.record("moves").push(
        (move, places.show(saving) if saving else "", places.show(places.length(tour)))
    )


def nearest_order(places: Places) -> list[int]:
    order, left = [0], places.vertices[1:]
    while left:
        order.append(min(left, key=lambda v: places.cost(order[-1], v)))
        left.remove(order[-1])
    return order


def finish(places: Places, board: Board, order: Sequence[int], why: str) -> Step:
    first = order.index(0)
    order = [*order[first:], *order[:first]]
    show_tour(places, board, order)
    board.facts["cost"], board.facts["path"] = places.length(order), tuple(order)
    board.settled[0].become(dict.fromkeys(order, True))
    text = f"{why} {places.chain([*order, 0], 9)} costs {places.amount(board.facts['cost'])}."
    return Step("end", text, phase="Result")


def improvements(places: Places, board: Board, step: Step | None) -> Table:
    return log_table("Tour", ("", "saves", "length"), "<>>", board.record("moves"), step)
