"""The changes that are made to errands by hand."""

from contextlib import suppress
from dataclasses import astuple, replace
from typing import Any, Literal, NamedTuple, TypeVar

from routescope.core.errands.clock import earlier_stops
from routescope.core.errands.inputs import Errands, Stop, Weights
from routescope.core.errors import InputError

Row = TypeVar("Row")


class PlaceRef(NamedTuple):
    """Something of the errands that has a place."""

    kind: Literal["start", "destination", "stop", "car park"]
    row: int = 0


START, DESTINATION = PlaceRef("start"), PlaceRef("destination")


def target_ref(errands: Errands, target: int) -> PlaceRef:
    return PlaceRef("stop", target) if target < len(errands.stops) else DESTINATION


def has(errands: Errands, ref: PlaceRef) -> bool:
    if ref.kind in ("start", "destination"):
        return bool(getattr(errands, ref.kind))
    return 0 <= ref.row < len(errands.stops if ref.kind == "stop" else errands.car_parks or ())


def moved(errands: Errands, ref: PlaceRef, place: str) -> Errands:
    if ref == START:
        return replace(errands, start=place)
    if ref == DESTINATION:
        return replace(errands, destination=place)
    if ref.kind == "stop":
        return with_stop(errands, ref, place=place)
    rows = errands.car_parks or ()
    return replace(errands, car_parks=_spliced(rows, ref.row, replace(rows[ref.row], place=place)))


def without(errands: Errands, ref: PlaceRef) -> Errands:
    if ref.kind == "stop":
        return replace(errands, stops=_spliced(_forgetting(errands.stops, ref.row), ref.row))
    if ref.kind == "car park":
        return replace(errands, car_parks=_spliced(errands.car_parks or (), ref.row))
    return moved(errands, ref, "")


def _forgetting(stops: tuple[Stop, ...], row: int) -> tuple[Stop, ...]:
    """No stop waits for this one any longer. Those that they still wait for are spelled by name or place."""
    changed = list(stops)
    for at, stop in enumerate(stops):
        with suppress(InputError):
            names = [
                stops[each].name or stops[each].place for each in earlier_stops(stops, at) if each != row
            ]
            changed[at] = replace(stop, after="; ".join(dict.fromkeys(names)))
    return tuple(changed)


def with_stop(errands: Errands, ref: PlaceRef, **changes: Any) -> Errands:
    return replace(
        errands, stops=_spliced(errands.stops, ref.row, replace(errands.stops[ref.row], **changes))
    )


def parks_at(errands: Errands, ref: PlaceRef) -> bool:
    if ref.kind == "stop":
        return errands.stops[ref.row].park
    return ref == DESTINATION and errands.park_at_destination


def with_parking(errands: Errands, ref: PlaceRef, park: bool) -> Errands:
    if ref == DESTINATION:
        return replace(errands, park_at_destination=park)
    return with_stop(errands, ref, park=park)


def swapped(errands: Errands, row: int, other: int) -> Errands:
    stops = list(errands.stops)
    stops[row], stops[other] = stops[other], stops[row]
    return replace(errands, stops=tuple(stops))


def rebalanced(weights: Weights, index: int, share: float) -> Weights:
    """Give one weight this share. The other two keep their proportion, and the sum stays 1."""
    others = [each for own, each in enumerate(astuple(weights)) if own != index]
    first = (1 - share) * (others[0] / sum(others) if sum(others) else 0.5)
    shares = [round(first, 6), round(max(1 - share - first, 0.0), 6)]
    shares.insert(index, share)
    return Weights(*shares)


def _spliced(rows: tuple[Row, ...], row: int, *instead: Row) -> tuple[Row, ...]:
    return (*rows[:row], *instead, *rows[row + 1 :])
