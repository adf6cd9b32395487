"""Brute force: measure every order of the places."""

from collections.abc import Iterator
from itertools import permutations
from math import factorial, inf

from routescope.core import wording
from routescope.core.steps.board import Board
from routescope.core.steps.step import Lesson, Step
from routescope.core.steps.subjects import Places
from routescope.core.steps.tours.telling import adopt, finish, improvements, marked

CODE = {
    "start": "best ← ∞",
    "loop": "for each order of the places after the start",
    "test": "  if its round trip costs less than best",
    "improve": "    best ← that tour",
    "end": "return best",
}


def orders(places: Places) -> int:
    """A tour and its mirror image count once, if they cost the same."""
    return max(factorial(min(places.size - 1, 20)) // (1 + places.is_symmetric), 1)


def brute_force(places: Places, board: Board) -> Iterator[Step]:
    show, least, best, second, number = places.show, inf, [0], None, 0
    mirrors = ", as a tour costs the same both ways round" * places.is_symmetric
    text = (
        f"There {'is' if orders(places) == 1 else 'are'} {wording.count(orders(places), 'order')} to "
        f"try{mirrors}. One more place would make {places.size} times as many."
    )
    yield Step("start", text, phase="Begin")
    for rest in permutations(places.vertices[1:]):
        if places.is_symmetric and rest[:1] > rest[-1:]:
            continue
        order, number = [0, *rest], number + 1
        length = places.length(order)
        phase = f"By {places.name(rest[0])} first" if rest and rest[0] != second else ""
        second, text = rest[0] if rest else None, f"{places.chain([*order, 0])} costs {show(length)}."
        if length < least * (1 - 1e-12):
            verdict = (
                "It is the first, and so the best so far." if least == inf else f"That beats {show(least)}."
            )
            adopt(places, board, order, f"Order {number:,}", least - length if least < inf else 0)
            least, best = length, order
            yield Step(
                "improve",
                f"{text} {verdict}",
                None,
                marked(places.legs(order), "improved"),
                turn=True,
                phase=phase,
            )
        else:
            said = f"{text} That is no better than {show(least)}."
            yield Step("test", said, None, marked(places.legs(order), "tried"), phase=phase)
    yield finish(places, board, best, "Every order has been tried, so this is the best.")


LESSON = Lesson(
    "Brute force",
    "Tours",
    CODE,
    brute_force,
    lambda *given: [improvements(*given)],
    orders,
    states=("", ""),
    trace="last table",
    roles=(("tried", "On trial"), ("improved", "Better"), ("path", "Best so far")),
)
