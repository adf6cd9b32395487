"""Lin–Kernighan: a chain of exchanges that may pass through worse tours, as long as it is ahead in sum.

Taking one leg out leaves a path. Each link joins the path's loose end to a place within it, and takes out
the one leg that makes it a path again. After any link, the path may be closed.
"""

import random
from collections.abc import Generator, Iterator
from itertools import count

from routescope.core.steps.board import Board
from routescope.core.steps.step import Edge, Lesson, Step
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

CODE = {
    "start": "tour ← the nearest neighbour's",
    "break": "for each leg: take it out; gain ← its cost",
    "link": "  while a new leg costs less than the gain",
    "link, continued": "    take it in, and another out; update the gain",
    "close": "    if closing here is the best so far, note it",
    "adopt": "  keep the best closing, if it beats the tour",
    "kick": "when none does, swap two pieces and go on",
    "end": "return the best tour",
}
_DEEPEST, _KICKS = 6, 40


def lin_kernighan(places: Places, board: Board) -> Iterator[Step]:
    show, tour = places.show, nearest_order(places)
    adopt(places, board, tour, "Nearest neighbour", 0)
    said = f"The nearest neighbour's tour costs {places.amount(places.length(tour))}."
    yield Step("start", said, phase="Begin")
    for number in count(1):
        before, phase = tour, f"Round {number}"
        for first, way in ((v, way) for v in places.vertices for way in (1, -1) if places.size > 3):
            better = yield from chain(places, tour, first, way, phase)
            saving, phase = places.length(tour) - places.length(better), ""
            if better is not tour:
                out, into = exchange(places, tour, better)
                adopt(places, board, tour := better, f"Exchange {len(out)} legs", saving)
                text = (
                    f"The best closing exchanges {len(out)} legs and saves {show(saving)}. "
                    "It becomes the tour."
                )
                yield Step(
                    "adopt", text, first, marked(out, "rejected") + marked(into, "improved"), turn=True
                )
        if tour is before:
            break
    chance = random.Random(0)
    for number in range(_KICKS * (places.size > 3)):
        a, b, c = sorted(chance.sample(range(1, places.size), 3))
        kicked = tour[:a] + tour[b:c] + tour[a:b] + tour[c:]
        mended = mend(places, kicked, [tour[cut - back] for cut in (a, b, c) for back in (0, 1)])
        old, new = places.length(tour), places.length(mended)
        text = (
            f"Kick {number + 1} swaps two pieces, for {show(places.length(kicked))}, "
            f"and chains mend that to {show(new)}."
        )
        out, into = exchange(places, tour, mended if new < old * (1 - 1e-12) else kicked)
        step = Step(
            "kick",
            f"{text} The tour of {show(old)} stays.",
            None,
            marked(out, "rejected") + marked(into, "tried"),
        )
        if new < old * (1 - 1e-12):
            adopt(places, board, tour := mended, f"Kick {number + 1}", old - new)
            step = Step(
                "kick",
                f"{text} That beats {show(old)}.",
                None,
                marked(out, "rejected") + marked(into, "improved"),
                turn=True,
            )
        yield step._replace(phase="Kicks" * (number == 0))
    yield finish(places, board, tour, "No chain and no kick has found a shorter tour.")


def chain(
    places: Places, tour: list[int], first: int, way: int, phase: str = ""
) -> Generator[Step, None, list[int]]:
    """Begins by taking out the leg on one side of `first`. Returns the best tour that it passes."""
    cost, name, show, at = places.cost, places.name, places.show, tour.index(first)
    path = [tour[(at - way * step) % len(tour)] for step in range(len(tour))]  # its loose end is last
    out, into, best = [places.leg(first, path[-1])], list[Edge](), tour
    gain, least = out[0].weight, places.length(tour)
    text = (
        f"Take out {leg_name(places, out[0])}. That gains {show(gain)}, "
        f"and leaves a loose end at {name(path[-1])}."
    )
    yield Step("break", text, path[-1], marked(out, "rejected"), phase=phase)
    for _ in range(_DEEPEST):
        end = path[-1]
        links = [
            place
            for place, v in enumerate(path[1:-2], 1)
            if cost(end, v) < gain
            and places.leg(end, v) not in out
            and places.leg(v, path[place + 1]) not in into
        ]
        if not links:
            text = f"No new leg from {name(end)} costs less than the gain of {show(gain)}, so the chain ends."
            yield Step("link", text, end, marked(out, "rejected") + marked(into, "tried"))
            break
        place = max(links, key=lambda each: cost(path[each], path[each + 1]) - cost(end, path[each]))
        into.append(places.leg(end, path[place]))
        out.append(places.leg(path[place], path[place + 1]))
        gain, path = gain - into[-1].weight + out[-1].weight, path[: place + 1] + path[:place:-1]
        closed = path if places.is_symmetric else min(path, path[::-1], key=places.length)
        length, edges = places.length(closed), marked(out, "rejected") + marked(into, "tried")
        text = (
            f"In {leg_name(places, into[-1])}, {show(into[-1].weight)}, "
            f"and out {leg_name(places, out[-1])}, {show(out[-1].weight)}: the gain is {show(gain)}. "
            f"Closed here, the tour would be {show(length)}"
        )
        if length < least * (1 - 1e-12):
            best, least = closed, length
            said = f"{text}, the best so far."
            yield Step("close", said, path[-1], edges + marked([places.leg(path[-1], first)], "improved"))
        else:
            yield Step("link", f"{text}, which is no better than {show(least)}.", path[-1], edges)
    return best


def mend(places: Places, tour: list[int], waiting: list[int]) -> list[int]:
    """Chains from the places around the changes, untold, until none helps."""
    while waiting:
        first = waiting.pop()
        for way in (1, -1):
            steps = chain(places, tour, first, way)
            try:
                while True:
                    next(steps)
            except StopIteration as end:
                better = end.value
            if better is not tour:
                waiting += {v for leg in exchange(places, tour, better)[1] for v in leg[:2]} - set(waiting)
                tour = better
    return tour


LESSON = Lesson(
    "Lin–Kernighan",
    "Tours",
    CODE,
    lin_kernighan,
    lambda *given: [improvements(*given)],
    lambda places: 30 * places.size,
    states=("", ""),
    most_vertices=150,
    trace="last table",
    roles=(("path", "Tour"), ("rejected", "Out"), ("tried", "In, on trial"), ("improved", "In")),
)
