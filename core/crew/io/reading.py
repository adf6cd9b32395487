"""Read a timetable."""

import datetime as dt
from dataclasses import replace
from os import PathLike

from routescope.core.crew.inputs import LEGS, MAX_LEGS, Crews, Leg
from routescope.core.crew.problem import Problem, build_problem
from routescope.core.crew.timetable import LegError
from routescope.core.errors import InputError
from routescope.core.formats import tables
from routescope.core.messages import Message, Remedy


def read_legs(
    path: str | PathLike[str], options: tables.TableOptions, dated: bool = False
) -> tables.Table[Leg]:
    try:
        table = tables.read_table(path, LEGS, options, header_optional=True)
    except tables.TableError as question:
        if question.option != "date_order":
            raise
        table = _settle_date_order(path, options, dated, question)
    if len(table.rows) > MAX_LEGS:
        raise InputError(f"there are {len(table.rows):,} legs, and the limit is {MAX_LEGS:,}.", path)
    if not table.rows:
        raise InputError("the timetable has no legs.", path)
    return table


def problem_of_table(table: tables.Table[Leg], crews: Crews) -> Problem:
    """The problem of these legs. A leg that cannot be flown is named by its line."""
    if any(getattr(warning, "code", "") == "on-time-table" for warning in table.warnings):
        crews = replace(crews, dated=True)  # it lists what was flown, day by day
    try:
        return build_problem(replace(crews, legs=table.rows))
    except LegError as error:
        faults = [tables.Problem(table.lines[row], "", "", cause) for row, cause in error.faults]
        raise tables.TableError.of(faults, table.file) from None


def _settle_date_order(
    path: str | PathLike[str], options: tables.TableOptions, dated: bool, question: tables.TableError
) -> tables.Table[Leg]:
    """A timetable can tell more than its cells: no flight lands a month after it leaves."""
    readings = {
        first: tables.read_table(path, LEGS, replace(options, date_order=order), header_optional=True)
        for first, order in (("day", "dmy"), ("month", "mdy"))
    }
    sound = [first for first, table in readings.items() if all(map(_lands_soon, table.rows))]
    if len(sound) == 1:
        return readings[sound[0]]
    table = readings["day"]
    if sound and dated and len({_date(leg.departure) for leg in table.rows}) > 1:
        raise question
    guess = Message("date-order-guessed", "Dates were read with the day first{remedy}.", Remedy("date_order"))
    return replace(table, warnings=(*table.warnings, guess))


def _date(moment: str) -> dt.date | None:
    return dt.date.fromisoformat(moment[:10]) if "T" in moment else None


def _lands_soon(leg: Leg) -> bool:
    leaves, lands = _date(leg.departure), _date(leg.arrival)
    return leaves is None or lands is None or abs((lands - leaves).days) <= 2
