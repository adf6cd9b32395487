"""Finds a table's header, and which of its columns holds what."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from routescope.core import wording
from routescope.core.formats.tables.grid import Grid, Raw, as_text
from routescope.core.formats.tables.options import TableOptions
from routescope.core.formats.tables.problems import TableError, quoted
from routescope.core.formats.tables.schema import Column, Kind, Schema
from routescope.core.formats.tables.vocabulary import PART_WORDS, spellings, synonyms
from routescope.core.messages import Message, Remedy

PARTS = {Kind.PLACE: ("lat", "lon", "x", "y"), Kind.MOMENT: ("date", "time")}
HEADER_SEARCH_ROWS = 50
_WIDEST_HEADER = 2_000
_FIGURES = re.compile(r"[-+]?\d[\d.,:/ -]*")
_NUMBER = re.compile(r"[-+]?\d+(?:[.,]\d+)?")
# How sure a match is, surest first.
_OWN, _LISTED, _PART, _USUAL = range(4)


class Slot(NamedTuple):
    """What a column of a file can hold: a column of the schema, or a part of one."""

    key: str
    part: str = ""

    @property
    def name(self) -> str:
        return f"{self.key}_{self.part}" if self.part else self.key


@dataclass
class Layout:
    header: list[str]  # "#1", "#2"… where the file has none
    start: int  # the grid's first row of data
    has_header: bool = True
    slots: dict[Slot, int] = field(default_factory=dict)
    rivals: list[tuple[Slot, int]] = field(default_factory=list)  # columns that fit a filled slot as well

    def holds(self, column: Column) -> bool:
        found = {slot.part for slot in self.slots if slot.key == column.key}
        return bool(found & {"", "date", "time"}) or {"lat", "lon"} <= found or {"x", "y"} <= found


class HeaderMatcher:
    def __init__(self, schema: Schema, options: TableOptions) -> None:
        self._schema, self._options, self._required = schema, options, schema.required
        self._names: dict[str, dict[Slot, int]] = {}
        for column in schema.columns:
            self._learn(column)
        self._chosen = {self._slot_named(name): header for name, header in options.columns}

    def score(self, rows: list[list[Raw]]) -> int:
        """The number of columns that the best header among the first rows names."""
        return len(self._best(rows).slots)

    def fits(self, grid: Grid) -> bool:
        return not self.missing(self._best(grid.rows))

    def missing(self, layout: Layout) -> list[Column]:
        return [column for column in self._required if not layout.holds(column)]

    def lay_out(self, grid: Grid, header_optional: bool) -> Layout:
        line = self._options.header_line
        if line == 0:
            return self._by_position(grid)
        if line is not None:
            if line not in grid.lines:
                raise TableError("the header cannot be here: the line is empty.", grid.file, line)
            return self._match(grid.rows, grid.lines.index(line))
        layout = self._best(grid.rows)
        if self._is_header(layout):
            return layout
        first = self._match(grid.rows, _first_full_row(grid.rows))
        has_figures = any(_FIGURES.fullmatch(cell) for cell in first.header)
        by_number = any(header.startswith("#") for header in self._chosen.values())
        if (header_optional and not by_number) or (by_number and has_figures):
            return self._by_position(grid)
        return layout if layout.slots and not by_number else first

    def check(self, layout: Layout, grid: Grid) -> None:
        """Refuse a layout that lacks a column, or has one twice."""
        line = grid.lines[max(layout.start - 1, 0)]
        found = wording.listing([quoted(name) for name in layout.header if name], 20)
        for slot, header in self._chosen.items():
            if header and slot not in layout.slots:
                cause = f"there is no column {quoted(header)}. The columns are {found}."
                raise TableError(cause, grid.file, line, option="columns")
        halves = [column for column in self._schema.columns if _has_half(layout, column)]
        if missing := self.missing(layout) or halves or ([] if layout.slots else list(self._schema.columns)):
            needs = ", ".join(self._describe(column) for column in missing)
            has = (
                f"The header has {found}"
                if layout.has_header
                else "The rows have no header and too few cells"
            )
            said = "the table of {table} has no column for {needs}. {has}. Add or rename the header{remedy}."
            remedy = Remedy("column", advice=", or give {flag} {key}=HEADER")
            names = {"table": self._schema.name, "key": missing[0].header}
            cause = Message("missing-column", said, remedy, needs=needs, has=has, **names)
            raise TableError(cause, grid.file, line, option="columns")
        for slot, index in layout.rivals:
            used, rows = layout.slots[slot], grid.rows[layout.start :]
            same_name = spellings(layout.header[used]) == spellings(layout.header[index])
            if same_name and any(row[used : used + 1] != row[index : index + 1] for row in rows):
                said = "columns {first} and {second} are both called {name}. Rename one{remedy}."
                remedy = Remedy("column", advice=", or give {flag} '{key}=#{first}'")
                names = {"name": quoted(layout.header[used]), "key": slot.name}
                cause = Message("twin-columns", said, remedy, first=used + 1, second=index + 1, **names)
                raise TableError(cause, grid.file, line, option="columns")

    def doubts(self, layout: Layout) -> list[str]:
        """What was left out, where it may have been meant."""
        said = "Column {used} was read as {key}, and {other} was not{remedy}."
        remedy = Remedy("column", advice=" (or give {flag} {key}=HEADER)")
        names = [quoted(name) for name in layout.header]
        notes: list[str] = [
            Message(
                "rival-column",
                said,
                remedy,
                key=slot.name,
                used=names[layout.slots[slot]],
                other=names[index],
            )
            for slot, index in layout.rivals
        ]
        known = {*layout.slots.values(), *(index for _, index in layout.rivals)}
        unused = [name for index, name in enumerate(names) if name and index not in known]
        absent = [column.header for column in self._schema.columns if not layout.holds(column)]
        if unused:
            hint = (
                Remedy("column", advice=" If one holds {absent}, give {flag} {key}=HEADER.")
                if absent
                else None
            )
            said, wanted = (
                "Columns not used: {unused}.{remedy}",
                {"absent": " or ".join(absent), "key": "".join(absent[:1])},
            )
            notes.append(Message("unused-columns", said, hint, unused=wording.listing(unused), **wanted))
        return notes

    def _learn(self, column: Column) -> None:
        ranks: dict[str, int] = {}
        for rank, names in ((_OWN, (column.header, column.key, column.title)), (_LISTED, column.synonyms)):
            for form in (form for name in names for form in spellings(name)[0]):
                ranks.setdefault(form, rank)
        ranks = {other: _USUAL for form in ranks for other in synonyms(form)} | ranks
        for form, rank in ranks.items():
            self._add(form, Slot(column.key), rank)
        for part in PARTS.get(column.kind, ()):
            for word in PART_WORDS[part]:
                for form, rank in ranks.items():
                    self._add(form + word, Slot(column.key, part), max(rank, _PART))
                    self._add(word + form, Slot(column.key, part), max(rank, _PART))
                if self._takes_bare_parts(column):
                    self._add(word, Slot(column.key, part), _USUAL if word in ("day", "dia") else _PART)

    def _takes_bare_parts(self, column: Column) -> bool:
        """Whether a plain `lat` or `date` belongs to this column."""
        alike = [each for each in self._schema.columns if each.kind == column.kind]
        return column is alike[0] if column.kind is Kind.MOMENT else len(alike) == 1 or column.key == "place"

    def _add(self, form: str, slot: Slot, rank: int) -> None:
        slots = self._names.setdefault(form, {})
        slots[slot] = min(rank, slots.get(slot, rank))

    def _slot_named(self, name: str) -> Slot:
        for column in self._schema.columns:
            for part in ("", *PARTS.get(column.kind, ())):
                if (slot := Slot(column.key, part)).name == name:
                    return slot
        for form in spellings(name)[0]:
            if slots := self._names.get(form):
                return min(slots, key=slots.__getitem__)
        names = ", ".join(column.header for column in self._schema.columns)
        cause = f"A table of {self._schema.name} has no column {quoted(name)}. It has {names}."
        raise TableError(cause, option="columns")

    def _best(self, rows: list[list[Raw]]) -> Layout:
        layouts = (self._match(rows, index, False) for index in range(min(len(rows), HEADER_SEARCH_ROWS)))
        best = max(layouts, key=lambda each: (-len(self.missing(each)), len(each.slots)), default=None)
        if best is None or not best.slots:
            return Layout([], 0)
        return self._match(rows, best.start - 1)

    def _is_header(self, layout: Layout) -> bool:
        cells = [cell for cell in layout.header if cell]
        named = [slot for slot in layout.slots if not self._chosen.get(slot, "").startswith("#")]
        if not layout.slots or (len(named) < 2 and any(_FIGURES.fullmatch(cell) for cell in cells)):
            return False
        return not self.missing(layout) or len(named) > 1 or 2 * len(named) >= len(cells)

    def _match(self, rows: list[list[Raw]], row: int, by_number: bool = True) -> Layout:
        layout = Layout([as_text(cell) for cell in rows[row]], row + 1)
        self._place_chosen(layout, by_number)
        numbered = {header for header in self._chosen.values() if header.startswith("#")}
        fits = sorted(
            (rank, inexact, index, slot)
            for index, cell in enumerate(layout.header[:_WIDEST_HEADER])
            for inexact, form in enumerate(spellings(cell)[0])
            for slot, rank in self._names.get(form, {}).items()
            if slot not in self._chosen or (not by_number and self._chosen[slot] in numbered)
        )
        ranks: dict[Slot, int] = {}
        for rank, _, index, slot in fits:
            if index in layout.slots.values():
                continue
            if slot not in layout.slots:
                layout.slots[slot], ranks[slot] = index, rank
            elif rank == ranks[slot] and (slot, index) not in layout.rivals:
                layout.rivals.append((slot, index))
        layout.rivals = [rival for rival in layout.rivals if rival[1] not in layout.slots.values()]
        return layout

    def _place_chosen(self, layout: Layout, by_number: bool) -> None:
        for slot, wanted in self._chosen.items():
            forms = spellings(wanted)[0][:1]
            alike = (i for i, cell in enumerate(layout.header) if forms and forms[0] in spellings(cell)[0])
            if re.fullmatch(r"#[0-9]{1,6}", wanted):
                if by_number and 1 <= int(wanted[1:]) <= len(layout.header):
                    layout.slots[slot] = int(wanted[1:]) - 1
            elif wanted and wanted in layout.header:
                layout.slots[slot] = layout.header.index(wanted)
            elif (index := next(alike, None)) is not None:
                layout.slots[slot] = index

    def _by_position(self, grid: Grid) -> Layout:
        """Without a header the columns come in the schema's order, and a place may take two."""
        sample = grid.rows[:HEADER_SEARCH_ROWS]
        width = max(index + 1 for row in sample for index, cell in enumerate(row) if as_text(cell))
        layout = Layout([f"#{index + 1}" for index in range(width)], 0, has_header=False)
        self._place_chosen(layout, by_number=True)
        free = [index for index in range(width) if index not in layout.slots.values()]
        chosen = {slot.key for slot in self._chosen}
        columns = [column for column in self._schema.columns if column.key not in chosen]
        needed = [column for column in columns if column in self._required]
        # A bare list of places has no room for the optional names that come before them.
        too_few = bool(needed) and len(free) <= columns.index(needed[-1])
        only_coordinates = len(free) == 2 and _are_coordinates(sample, free) and len(needed) == 1
        for column in needed if too_few or only_coordinates else columns:
            in_two = column.kind is Kind.PLACE and len(free) > 1 and _are_coordinates(sample, free[:2])
            for part in ("lat", "lon") if in_two else ("",) if free else ():
                layout.slots[Slot(column.key, part)] = free.pop(0)
        return layout

    def _describe(self, column: Column) -> str:
        if column.kind is not Kind.PLACE:
            return column.header
        prefix = "" if self._takes_bare_parts(column) else f"{column.header}_"
        return f"{column.header} (or {prefix}lat and {prefix}lon)"


def _has_half(layout: Layout, column: Column) -> bool:
    return not layout.holds(column) and any(Slot(column.key, part) in layout.slots for part in ("lat", "lon"))


def _first_full_row(rows: list[list[Raw]]) -> int:
    """A title fills fewer cells than a header does."""
    filled = [sum(1 for cell in row if as_text(cell)) for row in rows[:HEADER_SEARCH_ROWS]]
    return next(index for index, count in enumerate(filled) if 2 * count > max(filled) or not max(filled))


def _are_coordinates(rows: list[list[Raw]], indices: list[int]) -> bool:
    """Ids are whole numbers, and degrees are not."""
    columns = [[as_text(row[index]) for row in rows if index < len(row)] for index in indices]
    return all(
        any(_NUMBER.fullmatch(cell) and not cell.lstrip("+-").isdigit() for cell in cells)
        for cells in columns
    )
