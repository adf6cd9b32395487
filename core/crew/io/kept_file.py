"""The pairings of an earlier plan, from the JSON that the command printed."""

from collections.abc import Collection
from os import PathLike
from pathlib import Path
from typing import Any

import msgspec

from routescope.core.crew.inputs import KeptPairing, Leg
from routescope.core.crew.kept import keep
from routescope.core.crew.plan import Plan
from routescope.core.crew.problem import Problem
from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE
from routescope.core.formats.text import read_text


class _Flown(msgspec.Struct, rename={"origin": "from", "destination": "to"}):
    flight: str
    origin: str
    destination: str
    departure: str


class _Printed(msgspec.Struct):
    itineraries: list[list[_Flown]]
    types: list[str]


def itineraries(problem: Problem, plan: Plan) -> list[list[Any]]:
    """Each pairing's legs by flight, airports and departure, which outlast edits of the timetable."""
    return [
        [_Flown(leg.flight, *leg.ends, leg.departure) for leg in each.legs]
        for each in keep(problem, plan.pairings)
    ]


def read_kept(path: str | PathLike[str], numbers: Collection[int] = ()) -> tuple[KeptPairing, ...]:
    """The pairings with these numbers, from 1, or else all. Raises `InputError`."""
    try:
        printed = msgspec.json.decode(read_text(Path(path), 32 * MEGABYTE)[0], type=_Printed)
    except (msgspec.DecodeError, RecursionError) as error:
        raise InputError(f"this is not a plan of crews in JSON: {error}.", path) from None
    if len(printed.types) != len(printed.itineraries):
        raise InputError("the plan does not have a type for each itinerary.", path)
    if unknown := [number for number in numbers if not 1 <= number <= len(printed.types)]:
        raise InputError(f"there is no pairing {unknown[0]}: the plan has {len(printed.types):,}.", path)
    return tuple(
        KeptPairing(
            tuple(Leg(each.origin, each.destination, each.departure, "", each.flight) for each in legs), type
        )
        for number, (legs, type) in enumerate(zip(printed.itineraries, printed.types, strict=True), 1)
        if number in numbers or not numbers
    )
