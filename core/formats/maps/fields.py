"""The columns or properties of a map's nodes or edges, each matched with what it holds."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import count
from os import PathLike
from typing import Any, NoReturn

import numpy as np

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.formats.maps.attributes import as_words, is_empty
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.maps.schemas import EDGES, NODE_PROPERTIES, NODES
from routescope.core.formats.tables import CellError, Problem, Schema, TableError, TableOptions
from routescope.core.formats.tables.grid import Grid
from routescope.core.formats.tables.headers import HeaderMatcher, Slot
from routescope.core.formats.tables.headers.names import slot_named
from routescope.core.formats.tables.problems import MOST_LISTED, quoted
from routescope.core.formats.tables.values.numbers import WrittenNumber, convert, marks_shown
from routescope.core.formats.tables.vocabulary import UNITS, is_among, spellings, unit_in, unit_name
from routescope.core.graph.map import FARTHEST
from routescope.core.graph.provenance import Provenance, Use
from routescope.core.messages import Message, Remedy, joined

Pairs = tuple[tuple[str, str], ...]
UNUSED = "unused"  # the key for a column that must not be read as anything
_SAMPLE = 200
_DECIMAL = Remedy("decimal", advice=" Give {flag} '.' or {flag} ',' to say which mark is the decimal one.")


@dataclass
class Fields:
    """Each column has a value for every row: a node, an edge or a feature."""

    size: int
    columns: dict[str, np.ndarray]  # by header, as the file has them
    headers: dict[str, str] = field(default_factory=dict)  # by key
    units: dict[str, str] = field(default_factory=dict)  # by key, where the file or the user names one
    guessed: set[str] = field(default_factory=set)  # the keys that only a weak header names
    chosen: set[str] = field(default_factory=set)  # the keys that the user gave or denied a column
    denied: set[str] = field(default_factory=set)  # the headers that the user does not want read
    parsed: dict[str, np.ndarray] = field(default_factory=dict)  # by key, in the unit of its schema
    roles: dict[str, str] = field(default_factory=dict)  # by header, for a use that no key describes
    lines: Sequence[int | None] | None = None  # of the rows in the file
    file: str | None = None
    decimal: str | None = None
    may_group_by_points: bool = False  # as people do where they separate cells with semicolons

    def __contains__(self, key: str) -> bool:
        return key in self.headers

    def __getitem__(self, key: str) -> np.ndarray:
        return self.parsed[key] if key in self.parsed else self.columns[self.headers[key]]

    @property
    def spare(self) -> list[str]:
        """The headers of the columns that are not used."""
        used = {*self.headers.values(), *self.roles, *self.denied}
        return [header for header in self.columns if header not in used]

    def take(self, key: str, header: str) -> None:
        """Read a column as `key`, unless the user has said what that is."""
        if key not in self.chosen and header not in self.denied:
            self.drop(*(other for other, own in self.headers.items() if own == header))
            self.headers[key] = header
            self.units |= {key: unit} if (unit := unit_in(header)) else {}

    def drop(self, *keys: str) -> None:
        """Leave columns unused, unless the user has chosen them."""
        for key in set(keys) - self.chosen:
            for held in (self.headers, self.units, self.parsed):
                held.pop(key, None)

    def deny(self, options: MapOptions) -> None:
        """Set aside the columns that the user calls unused."""
        unwanted = [header for key, header in options.columns if key == UNUSED]
        loose = [header for header in unwanted if header not in self.columns]
        self.denied = {
            each for each in self.columns if each in unwanted or any(is_called(each, one) for one in loose)
        }
        self.drop(
            *(
                key
                for key, header in self.headers.items()
                if header in self.denied and key not in ("tail", "head")
            )
        )

    def sample(self, header: str) -> list[str]:
        """Distinct values of a column, from its first rows and from throughout."""
        column = self.columns[header]
        values = [*column[:_SAMPLE].tolist(), *column[:: len(column) // _SAMPLE + 1].tolist()]
        return list(dict.fromkeys(as_words(value) for value in values if not is_empty(value)))

    def is_numeric(self, header: str) -> bool:
        sample = self.sample(header)
        return bool(sample) and all(WrittenNumber(each).values for each in sample)

    def words(self, key: str) -> tuple[list[str], np.ndarray]:
        """A column's distinct values as text, and the index of each row's. A missing column is all empty."""
        if key not in self:
            return [""], np.zeros(self.size, np.int32)
        values, codes = distinct(self[key])
        return list(map(as_words, values)), codes

    def numbers(self, key: str, unit: str = "") -> np.ndarray:
        """A column in `unit`, with NaN where it is empty. Raises `InputError` for what is no number."""
        if key not in self:
            return np.full(self.size, np.nan)
        values, own = self[key], self.units.get(key, "")
        if own and unit and UNITS[own][0] != UNITS[unit][0]:
            raise InputError(
                f"{self.headers[key]} is in {unit_name(own)}, which is no {UNITS[unit][0]}.", self.file
            )
        try:
            if (
                key not in self.parsed
                and (self.decimal == "," or self.may_group_by_points)
                and values.dtype == object
            ):
                raise ValueError
            numbers = values.astype(float)
        except (TypeError, ValueError, OverflowError):
            return self._written_numbers(key, own, unit)
        if len(rows := np.flatnonzero(np.abs(numbers) >= FARTHEST)):
            self.refuse((row, self._no_number(key, values[row])) for row in rows[:MOST_LISTED].tolist())
        return (
            numbers * (UNITS[own][1] / UNITS[unit][1]) if own and unit and key not in self.parsed else numbers
        )

    def _written_numbers(self, key: str, own: str, unit: str) -> np.ndarray:
        values, codes = distinct(self[key])
        written = {each: WrittenNumber(each.strip()) for each in values if isinstance(each, str)}
        marks, numbers = marks_shown(written.values()), np.full(len(values), np.nan)
        doubts_points = self.may_group_by_points or "," in marks  # programs write decimal points
        mark = self.decimal or (marks.pop() if len(marks) == 1 else None)
        for code, value in enumerate(values):
            if is_empty(value):
                continue
            number, numbers[code] = written.get(value), math.inf
            if number and number.is_ambiguous and not mark and ("," in value or doubts_points):
                said = "{header} is {value}, which could be {choices}.{remedy}"
                named = {"header": self.headers[key], "value": quoted(value), "choices": number.choices}
                self.refuse(
                    [(int(np.argmax(codes == code)), Message("ambiguous-cell", said, _DECIMAL, **named))]
                )
            with suppress(CellError, TypeError, ValueError, OverflowError):
                if number and number.unit and unit:
                    self.units.setdefault(key, number.unit)
                given = (number and number.unit) or (own if unit else "")
                numbers[code] = convert(number.value(mark) if number else float(value), given, unit)
        if len(rows := np.flatnonzero(np.abs(numbers[codes]) >= FARTHEST)):
            self.refuse((row, self._no_number(key, self[key][row])) for row in rows[:MOST_LISTED].tolist())
        return numbers[codes]

    def _no_number(self, key: str, value: Any) -> str:
        return f"{self.headers[key]} is {quoted(str(value))}, where a number is needed."

    def refuse(self, faults: Iterable[tuple[int, str]]) -> NoReturn:
        """Raise one error for these rows, each given with the cause."""
        listed = list(faults)
        row, cause = listed[0]
        if self.lines is None:
            raise InputError(joined(f"feature {row + 1}: ", cause))
        if len(listed) == 1 or self.lines[row] is None or self.file is None:
            raise InputError(cause, self.file, self.lines[row])
        raise TableError.of((Problem(self.lines[at] or 0, "", "", why) for at, why in listed), self.file)

    def uses(self, schema: Schema) -> tuple[Use, ...]:
        """What became of each column."""
        names = {column.key: column.header for column in schema.columns}
        keys = {header: key for key, header in self.headers.items()}
        return tuple(
            Use(
                header,
                names.get(key := keys.get(header, ""), key) or self.roles.get(header, ""),
                unit_name(self.units.get(key, "")),
                ", ".join(each[:24] for each in self.sample(header)[:3]),
            )
            for header in self.columns
        )


def distinct(values: np.ndarray) -> tuple[list[Any], np.ndarray]:
    """The values without repeats, and the index among them of each."""
    if values.dtype != object:
        found, codes = np.unique(values, return_inverse=True)
        return found.tolist(), codes
    listed = values.tolist()
    first: dict[Any, int] = {}
    try:
        rows = np.fromiter(map(first.setdefault, listed, count()), np.int64, len(listed))
    except TypeError:  # lists, which `as_words` reads back from their text
        return distinct(np.array([each if each is None else str(each) for each in listed], object))
    numbers = np.empty(len(listed), np.int32)
    numbers[list(first.values())] = np.arange(len(first))
    return list(first), numbers[rows]


def choices_for(schema: Schema, headers: Sequence[str], options: MapOptions) -> Pairs:
    """The user's choices that concern these columns, after those that their headers call for."""
    chosen = []
    for key, header in options.columns:
        slot = slot_named(schema.columns, key)
        is_own = slot and key in (slot.name, slot.part, *(each.header for each in schema.columns))
        is_numbered = header[:1] == "#" and header[1:].isdigit() and schema.name != "nodes"
        if slot and (any(is_called(each, header) for each in headers) or is_numbered if header else is_own):
            chosen.append((key, header))
    if schema.name != "edges":
        return tuple(chosen)
    free = [each for each in headers if not any(is_called(each, header) for _, header in chosen)]
    # osm2pgrouting has a length in degrees beside that in metres, and two columns for one-way.
    lengths = [each for each in free if is_among(each, "length, distance")]
    measured = [("length", each) for each in lengths if len(lengths) > 1 and unit_in(each)][:1]
    has_reverse = any(is_among(each, "reverse cost") for each in headers)
    costs = [
        (key, each)
        for key, name in (("weight", "cost"), ("reverse_cost",) * 2)
        for each in free
        if each.lower() == name
    ]
    is_repeated = sum(is_among(each, "oneway") for each in headers) > 1
    return (*measured, *(costs + [("oneway", "")] * is_repeated if has_reverse else []), *chosen)


def is_key(key: str) -> bool:
    """Whether a map's column can hold this."""
    return key == UNUSED or any(slot_named(schema.columns, key) for schema in (EDGES, NODE_PROPERTIES, NODES))


def is_about(provenance: Provenance, key: str, header: str) -> bool:
    """Whether a user's choice of a column concerns this map."""
    sides = (EDGES, provenance.edges), (NODE_PROPERTIES, provenance.nodes), (NODES, provenance.nodes)
    options = MapOptions(columns=((key, header),))
    is_known = any(
        is_called(use.header, header) and (key == UNUSED or is_called(use.key, key))
        for _, uses in sides
        for use in uses
    )
    return is_known or any(
        uses and (key, header) in choices_for(schema, [use.header for use in uses], options)
        for schema, uses in sides
    )


def check_choices(provenance: Provenance, choices: Pairs, file: str | PathLike[str]) -> None:
    """Raise `InputError` for a choice of a column that does not concern the map."""
    headers = wording.listing([quoted(use.header) for use in (*provenance.edges, *provenance.nodes)], 20)
    for key, header in choices:
        if not (is_key(key) or is_about(provenance, key, header)):
            keys = ", ".join(column.header for column in (*EDGES.columns, *NODE_PROPERTIES.columns))
            raise InputError(f"A map has nothing called {quoted(key)}. It has {keys}.")
        if not is_about(provenance, key, header):
            has = f"The map has {headers}." if headers else "This map has none to choose from."
            raise InputError(f"there is no column or property {quoted(header)} to read as {key}. {has}", file)


def is_called(header: str, wanted: str) -> bool:
    """Whether a user who writes `wanted` means this header."""
    return header == wanted or any(form in spellings(header)[0] for form in spellings(wanted)[0][:1])


def chosen_keys(schema: Schema, choices: Pairs, options: MapOptions) -> set[str]:
    """The keys that the user has settled."""
    slots = (slot_named(schema.columns, pair[0]) for pair in choices if pair in options.columns)
    return {slot.part or slot.key for slot in slots if slot}


def match_properties(
    properties: dict[str, np.ndarray],
    size: int,
    schema: Schema,
    options: MapOptions,
    lines: Sequence[int | None] | None = None,
) -> Fields:
    """Tell by their names what properties hold. Without `lines`, the rows are the features of a file."""
    names = list(properties)
    choices = choices_for(schema, names, options)
    matcher = HeaderMatcher(schema, TableOptions(columns=choices, header_line=1))
    layout = matcher.lay_out(Grid([[*names]], [1], ""), header_optional=False)
    fields = Fields(
        size, properties, chosen=chosen_keys(schema, choices, options), lines=lines, decimal=options.decimal
    )
    for slot, at in layout.slots.items():
        fields.headers[slot.key] = names[at]
        if unit := layout.units.get(Slot(slot.key)) or unit_in(names[at]):
            fields.units |= {slot.key: unit} if slot.key != "h" else {}
    fields.guessed = {slot.key for slot in layout.guessed}
    fields.deny(options)
    return fields


@contextmanager
def explaining(provenance: Callable[[], Provenance]) -> Iterator[None]:
    """Let an error carry what was understood so far, so that the user can correct that."""
    try:
        yield
    except InputError as error:
        vars(error).setdefault("provenance", provenance())
        raise


def provenance_of(error: Exception) -> Provenance | None:
    """What was understood of a map that could not be read, if anything."""
    return getattr(error, "provenance", None)


def names_in_words(headers: Iterable[str]) -> str:
    return wording.listing(list(map(quoted, headers)))
