"""The changes that are made to errands by hand."""

from dataclasses import astuple, replace
from typing import Literal, NamedTuple, TypeVar

from routescope.core.errands.inputs import Errands, Weights

Row = TypeVar("Row")


class PlaceRef(NamedTuple):
    """Something of the errands that has a place."""

    kind: Literal["start", "destination", "stop", "car park"]
    row: int = 0


START, DESTINATION = PlaceRef("start"), PlaceRef("destination")


def target_thing(errands: Errands, target: int) -> PlaceRef:
    return PlaceRef("stop", target) if target < len(errands.stops) else DESTINATION


def has(errands: Errands, thing: PlaceRef) -> bool:
    if thing.kind in ("start", "destination"):
        return bool(getattr(errands, thing.kind))
    return 0 <= thing.row < len(errands.stops if thing.kind == "stop" else errands.car_parks or ())


def moved(errands: Errands, thing: PlaceRef, place: str) -> Errands:
    if thing == START:
        return replace(errands, start=place)
    if thing == DESTINATION:
        return replace(errands, destination=place)
    if thing.kind == "stop":
        stop = replace(errands.stops[thing.row], place=place)
        return replace(errands, stops=_spliced(errands.stops, thing.row, stop))
    rows = errands.car_parks or ()
    return replace(errands, car_parks=_spliced(rows, thing.row, replace(rows[thing.row], place=place)))


def without(errands: Errands, thing: PlaceRef) -> Errands:
    if thing.kind == "stop":
        return replace(errands, stops=_spliced(errands.stops, thing.row))
    if thing.kind == "car park":
        return replace(errands, car_parks=_spliced(errands.car_parks or (), thing.row))
    return moved(errands, thing, "")


def parks_at(errands: Errands, thing: PlaceRef) -> bool:
    if thing.kind == "stop":
        return errands.stops[thing.row].park
    return thing == DESTINATION and errands.park_at_destination


def with_parking(errands: Errands, thing: PlaceRef, park: bool) -> Errands:
    if thing == DESTINATION:
        return replace(errands, park_at_destination=park)
    stop = replace(errands.stops[thing.row], park=park)
    return replace(errands, stops=_spliced(errands.stops, thing.row, stop))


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
