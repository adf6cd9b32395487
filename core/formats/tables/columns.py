"""Reads whole columns, which settle what a single cell leaves open."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cached_property, partial
from operator import itemgetter
from typing import Any

from routescope.core.formats.tables import words
from routescope.core.formats.tables.grid import Grid, Raw, are_plain, as_text, unguard_formula
from routescope.core.formats.tables.headers import Layout, Slot
from routescope.core.formats.tables.options import TableOptions
from routescope.core.formats.tables.problems import CellError, ClockError, Problem, TableError, quoted
from routescope.core.formats.tables.schema import Column, Kind, Schema
from routescope.core.formats.tables.values import numbers, times
from routescope.core.formats.tables.values.numbers import WrittenNumber
from routescope.core.formats.tables.values.times import WrittenTime
from routescope.core.formats.tables.vocabulary import (
    UNITS,
    fold,
    in_brackets,
    listed,
    spellings,
    unit_in,
    unit_name,
)
from routescope.core.messages import Message, Remedy

BAD: Any = object()  # stands for a cell whose problem is already listed
YES_NO = dict.fromkeys(listed(words.YES), True) | dict.fromkeys(listed(words.NO), False)
_NOTHING = frozenset({"", "-", "–", "—", "n/a", "na", "n/d", "null", "none", "nan", "\\n"})
# The commonest numbers that cannot be ambiguous, which take a quicker way than `WrittenNumber`.
_PLAIN_NUMBER = re.compile(
    r"(?:R?[$€£]\s?)?(?P<digits>-?(?:[0-9]{1,15}|[1-9][0-9]{0,2}(?P<group>[.,])[0-9]{3}(?!(?P=group))(?=[.,]))"
    r"(?:(?P<mark>[.,])(?:[0-9]{1,2}|[0-9]{4,20}))?)(?:\s?€)?"
)
_LARGEST_WHOLE = 2**53
_DECIMAL = Remedy("decimal", advice=" Give {flag} '.' or {flag} ',' to say which mark is the decimal one.")
_DATE_ORDER = Remedy("date_order", advice=" Give {flag} dmy (day first) or {flag} mdy (month first).")


class ColumnReader:
    """Each distinct cell is parsed once. Bad cells gather in `problems`."""

    def __init__(self, grid: Grid, layout: Layout, schema: Schema, options: TableOptions) -> None:
        """`grid` holds only the rows of data, each as wide as the header."""
        self.grid, self.layout, self.options = grid, layout, options
        self.problems: list[Problem] = []
        self.warnings: list[str] = []
        self._kinds = {column.key: column.kind for column in schema.columns}
        self._defaults, self._noted = schema.defaults, set[str]()
        self._defaults |= {column.key: "" for column in schema.columns if column.may_be_empty}
        self.rewritten: dict[Slot, list[Raw]] = {}  # cells to read in the place of the file's
        self.units: dict[Slot, str] = {}  # that the columns were read in
        self.zoned: set[Slot] = set()  # those in which a time names its zone

    def cells(self, slot: Slot) -> list[Raw]:
        return self.rewritten.get(slot) or list(map(itemgetter(self.layout.slots[slot]), self.grid.rows))

    def text(self, cell: Raw) -> str:
        """A workbook tells text from formulas by itself, so its text is never guarded."""
        return unguard_formula(as_text(cell)) if self.grid.delimiter else as_text(cell)

    def title(self, slot: Slot) -> str:
        index = self.layout.slots[slot]
        return " ".join(self.layout.header[index].split()) or f"#{index + 1}"

    def complain(self, slot: Slot, row: int, cause: str) -> Any:
        value = as_text(self.grid.rows[row][self.layout.slots[slot]])
        self.problems.append(Problem(self.grid.lines[row], self.title(slot), value, cause))
        return BAD

    def read(self, column: Column) -> list[Any]:
        slot = Slot(column.key)
        match column.kind:
            case Kind.INTEGER | Kind.NUMBER:
                values = self.numbers(slot, column)
            case Kind.YES_NO:
                values = self.each(slot, partial(_yes_or_no, YES_NO | dict(column.answers)))
            case Kind.CLOCK:
                values = self.clocks(slot, column)
            case Kind.MOMENT:
                values = self._moments(column)
            case _:
                values = self._texts(slot)
        return self.fill_empty(column, values)

    def _texts(self, slot: Slot) -> list[Any]:
        cells: list[Any] = self.cells(slot)
        with suppress(TypeError):  # a workbook's numbers
            if are_plain(texts := list(map(str.strip, cells))):
                return [text or None for text in texts]
        return self.each(slot, lambda cell: self.text(cell) or None)

    def each(self, slot: Slot, parse: Callable[[Raw], Any]) -> list[Any]:
        """`parse` gives None for an empty cell, and raises `CellError` for a bad one."""
        cells = self.cells(slot)
        known: dict[Raw, Any] = dict.fromkeys(cells)
        if 2 * len(known) > len(cells):  # too few repeats to be worth looking up
            with suppress(CellError):
                return list(map(parse, cells))
        causes: dict[Raw, str] = {}
        for cell in known:
            try:
                known[cell] = parse(cell)
            except CellError as error:
                known[cell], causes[cell] = BAD, error.args[0]
        for row, cell in enumerate(cells if causes else ()):
            if cell in causes:
                self.complain(slot, row, causes[cell])
        return [known[cell] for cell in cells]

    def fill_empty(self, column: Column, values: list[Any]) -> list[Any]:
        if None not in values:
            return values
        if column.key in self._defaults:
            default = self._defaults[column.key]
            if (slot := Slot(column.key)) in self.layout.slots:
                pairs = zip(self.cells(slot), values, strict=True)
                if word := next((cell for cell, value in pairs if value is None and _is_word(cell)), None):
                    self.note(slot, word, f"Cells that say there is no {column.header} were read as empty")
            return [default if value is None else value for value in values]
        slot = next(slot for slot in self.layout.slots if slot.key == column.key)
        return [
            self.complain(slot, row, "a value is needed here.") if value is None else value
            for row, value in enumerate(values)
        ]

    def numbers(self, slot: Slot, column: Column) -> list[Any]:
        wanted = unit_of(column)
        unit = self._unit_in_header(slot, wanted) if wanted else ""
        plain, written, shown = _sort_numbers(cells := self.cells(slot))
        if len(numbers.currencies_in("\n".join(map(str, (*plain, *written))))) > 1:
            self._refuse_other_currencies(slot, cells)
        if not (written or unit) and column.kind is Kind.NUMBER:
            with suppress(CellError):  # if the least and the greatest are allowed, all are
                for pick in (min, max):
                    _checked(column, pick(plain.values(), default=0))
                return list(map(plain.__getitem__, cells))
        mark = self._decimal_mark(slot, column, written, shown)

        def parse(cell: Raw) -> float | None:
            if cell in plain:
                return _checked(column, numbers.convert(plain[cell], unit, wanted) if unit else plain[cell])
            if is_nothing(cell):
                return None
            if UNITS.get(wanted, ("",))[0] == "time" and ":" in (text := as_text(cell)):
                return _checked(column, numbers.convert(_duration(text), "s", wanted))
            value = written[cell].value(mark)
            if column.kind is Kind.INTEGER and written[cell].is_ambiguous and not value.is_integer():
                other = "," if mark == "." else "."
                remedy = Remedy("decimal", other, f" If {mark} separates thousands, give {{flag}} '{other}'.")
                raise CellError(Message("not-whole", "this is not whole.{remedy}", remedy))
            return _checked(column, numbers.convert(value, written[cell].unit or unit, wanted))

        return self.each(slot, parse)

    def _unit_in_header(self, slot: Slot, wanted: str) -> str:
        """The unit to convert from; empty if the header names none that measures what `wanted` does."""
        title = self.title(slot)
        unit = self.layout.units.get(slot) or unit_in(title)
        if not unit or UNITS[wanted][0] != UNITS[unit][0]:
            strange = [each for each in in_brackets(title) if re.fullmatch(r"[^\W\d]{1,7}\d?", each)]
            if named := unit or "".join(strange[:1]):
                said = f"In column {title}, {quoted(named)} is no unit of {UNITS[wanted][0]} that is known"
                self.warnings.append(f"{said}, and the numbers were read as {unit_name(wanted)}.")
            unit = ""
        self.units[slot] = unit_name(unit or wanted)
        return "" if unit == wanted else unit

    def _refuse_other_currencies(self, slot: Slot, cells: list[Raw]) -> None:
        found = [numbers.currencies_in(as_text(cell)) for cell in cells]
        ((usual, _),) = Counter(name for names in found for name in names).most_common(1)
        for row, names in enumerate(found):
            if names - {usual}:
                self.complain(slot, row, f"other rows are in {usual}. Convert all to one currency.")

    def _decimal_mark(
        self, slot: Slot, column: Column, written: Mapping[Raw, WrittenNumber], shown: set[str]
    ) -> str | None:
        doubtful = [cell for cell, number in written.items() if number.is_ambiguous]
        if self.options.decimal or not doubtful:
            return self.options.decimal
        if len(shown) == 1:
            return next(iter(shown))
        used = {"." if "." in str(cell) else "," for cell in doubtful}
        elsewhere = set() if shown else self._marks_in_table
        if not shown and used == {"."} and self.grid.delimiter == "," and "," not in elsewhere:
            return "."
        # Only a column with three decimals throughout would write a whole number as 1.000.
        padded = all(written[cell].value(min(used)).is_integer() for cell in doubtful)
        padded = padded and len(doubtful) == len({cell for cell in self.cells(slot) if as_text(cell)})
        if not elsewhere and not shown and column.kind is Kind.INTEGER and len(used) == 1 and not padded:
            elsewhere = {".", ","} - used
        if len(elsewhere) != 1:
            raise self._question(slot, doubtful[0], written[doubtful[0]].choices, _DECIMAL)
        mark = next(iter(elsewhere))
        said = "In column {column}, {cell} was read as {value:.15g}{remedy}."
        where, value = (
            {"column": self.title(slot), "cell": quoted(as_text(doubtful[0]))},
            written[doubtful[0]].value(mark),
        )
        self.warnings.append(Message("assumed-decimal", said, Remedy("decimal"), value=value, **where))
        return mark

    @cached_property
    def _marks_in_table(self) -> set[str]:
        numeric = (
            slot
            for slot in self.layout.slots
            if self._kinds[slot.key] in (Kind.INTEGER, Kind.NUMBER) or slot.part in ("lat", "lon", "x", "y")
        )
        return {mark for slot in numeric for mark in _sort_numbers(self.cells(slot))[2]}

    def _question(self, slot: Slot, cell: Raw, choices: str, remedy: Remedy) -> TableError:
        """The error for a cell that the whole table leaves ambiguous."""
        line = self.grid.lines[self.cells(slot).index(cell)]
        problem = Problem(line, self.title(slot), as_text(cell), f"this could be {choices}.")
        cause = Message("ambiguous-cell", "{problem}{remedy}", remedy, problem=problem.description)
        return TableError(cause, self.grid.file, line, (problem,), remedy.option)

    def _time(self, slot: Slot, cell: Raw) -> WrittenTime | None:
        if is_nothing(cell):
            return None
        if _is_fraction(cell):
            return times.from_serial(float(cell))
        time = self._times.get(cell) or times.parse_time(as_text(cell))
        if time.offset is not None:
            self.zoned.add(slot)
        if time.doubt:
            self.note(slot, cell, time.doubt)
        return time

    def note(self, slot: Slot, cell: Raw, doubt: str) -> None:
        """Warn of an assumption, once, with the first cell that needed it."""
        if doubt not in self._noted:
            self._noted.add(doubt)
            self.warnings.append(f"{doubt} (column {self.title(slot)}, {quoted(as_text(cell))}).")

    def clocks(self, slot: Slot, column: Column, part: Callable[[Raw], Raw] = lambda cell: cell) -> list[Any]:
        measure, size_s = UNITS.get(spellings(self.title(slot))[1], ("", 0.0))

        def parse(whole: Raw) -> float | None:
            cell = part(whole)
            # Under "(h)", 9.30 and 0930 are more likely a clock's than a count of hours.
            counted = r"[0-9]{1,2}(?:\.[0-9]|\.[27]5)?" if size_s > 60 else r"[0-9]{1,6}(?:\.[0-9]+)?"
            if measure == "time" and re.fullmatch(counted, as_text(cell)) and not _is_fraction(cell):
                return _checked(column, round(float(cell) * size_s))
            try:
                time = self._time(slot, cell)
            except ClockError:
                raise
            except CellError:
                time = WrittenTime({}, None)
            if time is None:
                return None
            if time.seconds is None:
                raise CellError("this is not a time such as 07:30.")
            if any(date.year > 1904 for date in time.dates.values()):
                self.note(slot, cell, "Dates were left out, and only the times of day read")
            return _checked(column, time.seconds)

        return self.each(slot, parse)

    @cached_property
    def _moment_slots(self) -> list[Slot]:
        return [slot for slot in self.layout.slots if self._kinds[slot.key] is Kind.MOMENT]

    @cached_property
    def _times(self) -> dict[Raw, WrittenTime]:
        parsed = {}
        for cell in dict.fromkeys(cell for slot in self._moment_slots for cell in self.cells(slot)):
            with suppress(CellError):
                parsed[cell] = times.parse_time(as_text(cell))
        return parsed

    @cached_property
    def _date_order(self) -> str:
        shown = Counter(next(iter(time.dates)) for time in self._times.values() if len(time.dates) == 1)
        if self.options.date_order or shown:
            return self.options.date_order or shown.most_common(1)[0][0]
        doubtful = [cell for cell, time in self._times.items() if time.is_ambiguous]
        # No country writes the month first with points.
        if all(re.match(r"\s*\d+\.\s?\d+\.", str(cell)) for cell in doubtful):
            return "dmy"
        slot = next(slot for slot in self._moment_slots if doubtful[0] in self.cells(slot))
        raise self._question(slot, doubtful[0], self._times[doubtful[0]].choices, _DATE_ORDER)

    def _moments(self, column: Column) -> list[Any]:
        slots = sorted(slot for slot in self._moment_slots if slot.key == column.key)
        order = self._date_order

        def parse(slot: Slot, cell: Raw) -> tuple[Any, int | None] | None:
            if (time := self._time(slot, cell)) is None:
                return None
            if slot.part == "date" and not time.dates:
                raise CellError("this is not a date such as 2026-03-01.")
            date = time.date(order)
            return None if date and date.year <= 1904 and time.seconds is not None else date, time.seconds

        parts = [self.each(slot, lambda cell, slot=slot: parse(slot, cell)) for slot in slots]  # type: ignore[misc]
        values: list[Any] = []
        known: dict[tuple, Any] = {}
        for row, found in enumerate(zip(*parts, strict=True)):
            try:
                if found not in known:
                    known[found] = BAD if BAD in found else _join(found)
                values.append(known[found])
            except CellError as error:
                values.append(self.complain(slots[0], row, str(error)))
        return values


def is_nothing(cell: Raw) -> bool:
    return isinstance(cell, str) and as_text(cell).lower() in _NOTHING


def _is_fraction(cell: Raw) -> bool:
    """A workbook keeps a time as a fraction of a day."""
    return isinstance(cell, float) and 0 <= cell < 1


def _is_word(cell: Raw) -> bool:
    return cell != "" and is_nothing(cell) and any(map(str.isalpha, as_text(cell)))


def _join(parts: Iterable[tuple[Any, int | None] | None]) -> str | None:
    """A column of dates may show midnight, which the column of times then overrules."""
    given = [part for part in parts if part]
    date = next((date for date, _ in given if date), None)
    seconds = max((seconds for _, seconds in given if seconds is not None), default=None)
    return times.write_moment(date, seconds) or None


def _sort_numbers(cells: list[Raw]) -> tuple[dict[Raw, float], dict[Raw, WrittenNumber], set[str]]:
    """The cells that are plainly numbers, the rest, and the decimal marks that they show."""
    distinct: list[Any] = list(dict.fromkeys(cells))
    with suppress(TypeError):  # a workbook's numbers
        if (at_once := numbers.read_alike(distinct)) is not None:
            return dict(zip(distinct, at_once[0], strict=True)), {}, at_once[1]
    plain: dict[Raw, float] = {}
    written: dict[Raw, WrittenNumber] = {}
    shown = set()
    for cell in distinct:
        if not isinstance(cell, str):
            plain[cell] = cell
        elif found := _PLAIN_NUMBER.fullmatch(cell):
            digits, group, mark = found.groups()
            plain[cell] = float((digits.replace(group, "") if group else digits).replace(",", "."))
            shown.add(mark)
        else:
            written[cell] = WrittenNumber(unguard_formula(as_text(cell)))
    return plain, written, (shown - {None}) | numbers.marks_shown(written.values())


def unit_of(column: Column) -> str:
    """That of the field; empty if it has none."""
    named = (spellings(name)[1] for name in (column.key, column.title, column.header))
    return column.unit or next(filter(None, named), "")


def _duration(text: str) -> float:
    if not (found := re.fullmatch(r"([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9]))?", text)):
        raise CellError("this is not a number, or a duration such as 0:05:00.")
    hours, minutes, seconds = map(int, found.groups("0"))
    return hours * 3600 + minutes * 60 + seconds


def _yes_or_no(answers: Mapping[str, bool], cell: Raw) -> bool | None:
    if (answer := answers.get(fold(as_text(cell)))) is None and not is_nothing(cell):
        raise CellError("this is neither yes nor no.")
    return answer


def _checked(column: Column, value: float) -> float:
    if not abs(value) < (_LARGEST_WHOLE if column.kind is Kind.INTEGER else 1e300):
        raise CellError("this number is too large.")
    if column.kind is Kind.INTEGER:
        if abs(value - round(value)) > 1e-9:
            raise CellError("this is not a whole number.")
        value = round(value)
    if column.least is not None and value < column.least:
        raise CellError(f"the least allowed is {_limit(column, column.least)}.")
    if column.most is not None and value > column.most:
        raise CellError(f"the most allowed is {_limit(column, column.most)}.")
    return value


def _limit(column: Column, limit: float) -> str:
    return times.write_clock(int(limit)) if column.kind is Kind.CLOCK else f"{limit:.15g}"
