"""2-opt: take two legs out of the tour, and join the two pieces the other way. Or-opt moves a short run."""

from collections.abc import Generator, Iterator
from itertools import count

from routescope.core.steps.board import Board
from routescope.core.steps.step import Lesson, Step
from routescope.core.steps.subjects import Places
from routescope.core.steps.tours.telling import (
    adopt,
    exchange,
    finish,
    improvements,
    leg_name,
    marked,
    nearest_order,
)
from routescope.core.tours.improvement import OR_OPT_STOPS

CODE = {
    "start": "tour ← the nearest neighbour's",
    "round": "repeat, for each leg a → b of the tour",
    "pairs": "  for each later leg c → d",
    "test": "    if a → c and b → d together cost less",
    "swap": "      take them in, and reverse b … c",
    "shift": "  else move up to 3 places from b, if that pays",
    "end": "until a whole round changes nothing",
}
_ROUNDING = 1e-12


def two_opt(places: Places, board: Board) -> Iterator[Step]:
    tour, moves = [*nearest_order(places), 0], board.record("moves")
    adopt(places, board, tour, "Nearest neighbour", 0)
    text = (
        f"The nearest neighbour's tour costs {places.amount(places.length(tour))}. "
        "Where two legs cross, it can be shortened."
    )
    yield Step("start", text, phase="Begin")
    for number in count(1):
        before = len(moves)
        yield Step("round", f"Round {number} tries every two legs.", phase=f"Round {number}")
        for first in range(1, len(tour) - 1):
            if not (yield from reverse_a_run(places, board, tour, first)):
                yield move_a_run(places, board, tour, first)
        if len(moves) == before:
            break
    yield finish(
        places, board, tour[:-1], f"Round {number} changed nothing, though another kind of move might."
    )


def reverse_a_run(places: Places, board: Board, tour: list[int], first: int) -> Generator[Step, None, bool]:
    cost, show, (a, b) = places.cost, places.show, tour[first - 1 : first + 1]
    turning = 0.0  # what the run costs more when it is driven backwards
    for last in range(first + 1, len(tour) - 1):
        c, d = tour[last : last + 2]
        turning += cost(c, tour[last - 1]) - cost(tour[last - 1], c)
        if a == d and places.is_symmetric:  # that would only turn the whole tour round
            continue
        out, into = [places.leg(a, b), places.leg(c, d)], [places.leg(a, c), places.leg(b, d)]
        old, new = cost(a, b) + cost(c, d), cost(a, c) + cost(b, d) + turning
        turned = "" if places.is_symmetric else f", and {show(turning)} for the reversed part,"
        text = (
            f"Out: {' and '.join(leg_name(places, leg) for leg in out)}, {show(old)}. "
            f"In: {' and '.join(leg_name(places, leg) for leg in into)}{turned or ','} {show(new)}."
        )
        pays = new < old * (1 - _ROUNDING)
        edges = marked(out, "rejected") + marked(into, "improved" if pays else "tried")
        if not pays:
            yield Step("test", f"{text} That saves nothing.", b, edges)
            continue
        tour[first : last + 1] = tour[last : first - 1 : -1]
        adopt(places, board, tour, f"Reverse {places.name(b)} … {places.name(c)}", old - new)
        yield Step("swap", f"{text} That saves {show(old - new)}.", b, edges, turn=True)
        return True
    return False


def move_a_run(places: Places, board: Board, tour: list[int], first: int) -> Step:
    cost, (a, b) = places.cost, tour[first - 1 : first + 1]
    for last in range(first, min(first + OR_OPT_STOPS, len(tour) - 1)):
        c, d = tour[last : last + 2]
        for gap in (each for each in range(len(tour) - 1) if not first - 1 <= each <= last):
            left, right = tour[gap : gap + 2]
            old = cost(a, b) + cost(c, d) + cost(left, right)
            new = cost(a, d) + cost(left, b) + cost(c, right)
            if new < old * (1 - _ROUNDING):
                before, run = tour[:-1], tour[first : last + 1]
                del tour[first : last + 1]
                place = gap + 1 if gap < first else gap + 1 - len(run)
                tour[place:place] = run
                adopt(places, board, tour, f"Move {places.listing(run)}", old - new)
                out, into = exchange(places, before, tour[:-1])
                text = (
                    f"No two legs help here, but moving {places.listing(run)} between {places.name(left)} "
                    f"and {places.name(right)} saves {places.show(old - new)}. This move is called Or-opt."
                )
                return Step("shift", text, b, marked(out, "rejected") + marked(into, "improved"), turn=True)
    text = f"Moving {places.name(b)} elsewhere, alone or with the next places, saves nothing."
    return Step("shift", text, b)


LESSON = Lesson(
    "2-opt",
    "Tours",
    CODE,
    two_opt,
    lambda *given: [improvements(*given)],
    lambda places: 2.5 * places.size**2,
    states=("", ""),
    trace="last table",
    roles=(("path", "Tour"), ("rejected", "Out"), ("tried", "In, on trial"), ("improved", "In")),
)
