"""Changes to a trip's inputs. A city is meant by its row among the visits, or by `HOME` or `END`."""

from dataclasses import replace
from typing import Any

from routescope.core.errors import InputError
from routescope.core.formats.tables import TableOptions
from routescope.core.trips.fares import Fares
from routescope.core.trips.inputs import (
    DEFAULT_SLACK_DAYS,
    MAX_CONNECTIONS,
    MAX_DAYS,
    GeneratedFares,
    Traveller,
    Visit,
)
from routescope.core.trips.io.cities import Gazetteer
from routescope.core.trips.problem import challenge_inputs

HOME, END = -1, -2


def places_of(inputs: Traveller) -> dict[int, str]:
    visits = {row: visit.place for row, visit in enumerate(inputs.visits)}
    return {row: place for row, place in ({HOME: inputs.home} | visits | {END: inputs.end}).items() if place}


def with_city(inputs: Traveller, place: str) -> Traveller:
    return replace(inputs, visits=(*inputs.visits, Visit(place)))


def with_visit(inputs: Traveller, row: int, **changes: Any) -> Traveller:
    visits = inputs.visits
    return replace(inputs, visits=(*visits[:row], replace(visits[row], **changes), *visits[row + 1 :]))


def with_days(inputs: Traveller, row: int, days: int) -> Traveller:
    """The most days of a range rise with the least."""
    most = inputs.visits[row].max_days
    return with_visit(inputs, row, days=days, max_days=None if most is None else max(most, days))


def with_rate(inputs: Traveller, currency: str, rate: float | None) -> Traveller:
    rates = dict(inputs.rates) | {currency: rate}
    return replace(inputs, rates=tuple((name, own) for name, own in rates.items() if own))


def with_airport(inputs: Traveller, row: int, code: str) -> Traveller:
    """The city may also be reached and left by this airport."""
    place = f"{places_of(inputs)[row]}+{code}"
    if row == END:
        return replace(inputs, end=place)
    return replace(inputs, home=place) if row == HOME else with_visit(inputs, row, place=place)


def _pinned(inputs: Traveller, row: int, position: int) -> Traveller:
    """A city that held the position gives it up."""
    freed = tuple(
        replace(each, position=None) if each.position == position else each for each in inputs.visits
    )
    return with_visit(replace(inputs, visits=freed), row, position=position)


def pins(inputs: Traveller, row: int) -> list[tuple[str, Traveller]]:
    """The ways to pin or free a city, each with its title."""
    if row in (HOME, END):
        return []
    ways = {
        "Visit first": _pinned(inputs, row, 1),
        "Visit last": _pinned(inputs, row, len(inputs.visits)),
        "Unpin": with_visit(inputs, row, position=None, date=""),
    }
    return [(title, changed) for title, changed in ways.items() if changed != inputs]


def without(inputs: Traveller, row: int) -> Traveller:
    """A city that was pinned as the last stays the last."""
    if row == HOME:
        return replace(inputs, home="")
    if row == END:
        return replace(inputs, end="")
    last = len(inputs.visits)
    rest = replace(inputs, visits=inputs.visits[:row] + inputs.visits[row + 1 :])
    positions = [visit.position for visit in rest.visits]
    if last in positions and last - 1 not in positions:
        return with_visit(rest, positions.index(last), position=last - 1)
    return rest


def loosenings(inputs: Traveller) -> list[tuple[str, Traveller]]:
    """What a traveller may try when there is no trip, each with its title."""
    slack = DEFAULT_SLACK_DAYS if inputs.slack_days is None else inputs.slack_days
    ways = {
        "Any dates": replace(inputs, leave_from="", leave_until="", return_by=""),
        "Unpin all": replace(
            inputs, visits=tuple(replace(each, position=None, date="") for each in inputs.visits)
        ),
        "More slack": replace(inputs, slack_days=min(slack + 1, MAX_DAYS)),
        "Allow a connection": replace(inputs, connections=min(inputs.connections + 1, MAX_CONNECTIONS)),
    }
    return [(title, changed) for title, changed in ways.items() if changed != inputs]


def on_generated_fares(inputs: Traveller) -> Traveller:
    generated = inputs.generated or GeneratedFares()
    return replace(
        inputs, fares_file="", table_options=TableOptions(), day_zero="", generated=generated, rates=()
    )


def on_fares(inputs: Traveller, fares: Fares, file: str, options: TableOptions) -> Traveller:
    """A challenge file brings its own trip. A table keeps the user's, if it has any of its cities."""
    fresh = Traveller(fares_file=file, table_options=options)
    if fares.home:
        return challenge_inputs(fares, fresh)
    gazetteer, places = Gazetteer(fares.codes, fares.airports), places_of(inputs).values()
    if places and not any(_has_fares(gazetteer, place) for place in places):
        return fresh
    rates = tuple(rate for rate in inputs.rates if rate[0] in dict(fares.currencies))
    return replace(inputs, fares_file=file, table_options=options, generated=None, rates=rates)


def _has_fares(gazetteer: Gazetteer, place: str) -> bool:
    try:
        return bool(gazetteer.find(place).airports)
    except InputError:
        return False
