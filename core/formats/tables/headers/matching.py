"""Finds the row that is a table's header, and matches its cells with the columns of a schema."""

import re

from routescope.core import wording
from routescope.core.formats.tables.grid import Grid, Raw, as_text
from routescope.core.formats.tables.headers.guesses import ROW_NUMBERS, numbers_rows, objection
from routescope.core.formats.tables.headers.layout import Layout
from routescope.core.formats.tables.headers.names import (
    ADDRESS_PARTS,
    Rank,
    Slot,
    names_of,
    slot_named,
    takes_bare_parts,
)
from routescope.core.formats.tables.options import TableOptions
from routescope.core.formats.tables.problems import TableError, quoted
from routescope.core.formats.tables.schema import Column, Kind, Schema
from routescope.core.formats.tables.vocabulary import NODE_WORDS, is_weak, spellings, unit_in
from routescope.core.messages import Message, Remedy

HEADER_SEARCH_ROWS = 50
_WIDEST_HEADER = 2_000
_FIGURES = re.compile(r"[-+]?\d[\d.,:/ -]*")
_NUMBER = re.compile(r"[-+]?\d+(?:[.,]\d+)?")
_DETAILS = ADDRESS_PARTS[1:]  # of an address; they mean nothing without its street


class HeaderMatcher:
    def __init__(self, schema: Schema, options: TableOptions) -> None:
        self._schema, self._options, self._required = schema, options, schema.required
        self._names, self._columns = names_of(schema.columns), {each.key: each for each in schema.columns}
        slots = {name: self._slot_named(name) for name, _ in options.columns}
        self._chosen = {slots[name]: header for name, header in options.columns}
        self._units = {
            slot: unit for name, slot in slots.items() if name != slot.name and (unit := unit_in(name))
        }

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
            has += "".join(
                f", and {quoted(layout.header[at])} holds {what}"
                for at, what in layout.refused.items()
                if at not in layout.slots.values()
            )
            said = "the table of {table} has no column for {needs}. {has}. Add or rename the header{remedy}."
            remedy = Remedy("column", advice=", or give {flag} {key}=HEADER")
            names = {"table": self._schema.name, "key": missing[0].header}
            cause = Message("missing-column", said, remedy, needs=needs, has=has, **names)
            raise TableError(cause, grid.file, line, option="columns")
        for slot, index in layout.rivals:
            used, rows = layout.slots[slot], grid.rows[layout.start :]
            same_name = spellings(layout.header[used]) == spellings(layout.header[index])
            is_open = same_name or (slot in layout.guessed and self._columns[slot.key].kind is not Kind.TEXT)
            if is_open and any(row[used : used + 1] != row[index : index + 1] for row in rows):
                both = "are both called {name}" if same_name else "could both be the {title}"
                said = "columns {first} and {second} " + both + ". Rename one{remedy}."
                remedy = Remedy("column", advice=", or give {flag} '{key}=#{first}'")
                names = {"name": quoted(layout.header[used]), "key": slot.name, "title": self.title(slot)}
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
        said = "Column {used} was taken to be the {title}, though its header may mean something else{remedy}."
        for slot in sorted(layout.guessed):
            # A sum of money is what "Amount" most often means.
            if not slot.part and self._columns[slot.key].kind in (Kind.INTEGER, Kind.PLACE):
                named = {"used": names[layout.slots[slot]], "title": self.title(slot), "key": slot.name}
                notes.append(Message("guessed-column", said, remedy, **named))
        known = {*layout.slots.values(), *(index for _, index in layout.rivals)}
        known |= {index for index, what in layout.refused.items() if what == ROW_NUMBERS}
        unused = [name for index, name in enumerate(names) if name and index not in known]
        absent = [
            column.header for column in self._schema.columns if not (layout.holds(column) or column.rare)
        ]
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

    def title(self, slot: Slot) -> str:
        """What a slot is called in messages."""
        column = self._columns[slot.key]
        if slot.part and column.kind is Kind.PLACE and takes_bare_parts(self._schema.columns, column):
            return slot.part
        return f"{column.header} {slot.part}".strip()

    def _slot_named(self, name: str) -> Slot:
        if slot := slot_named(self._schema.columns, name):
            return slot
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
        fits = [
            (Rank.WEAK if is_weak(cell) else rank, inexact, index, slot)
            for index, cell in enumerate(layout.header[:_WIDEST_HEADER])
            for inexact, form in enumerate(spellings(cell)[0])
            for slot, rank in self._names.get(form, {}).items()
            if slot not in self._chosen or (not by_number and self._chosen[slot] in numbered)
        ]
        # The details of an address wait for its street, and a weak "No" is a house number before all else.
        fits.sort(key=lambda fit: (_turn(fit[0], fit[3]), *fit))
        ranks: dict[Slot, Rank] = {}
        for rank, _, index, slot in fits:
            if index in layout.slots.values() or (
                slot.part in _DETAILS and not self._has_street(layout, slot)
            ):
                continue
            if slot in layout.slots and rank != ranks.get(slot):
                continue
            if is_guess := rank is Rank.WEAK and slot.part != "street":
                holds = objection(layout, rows, self._columns[slot.key], slot, index)
                if holds is not None:
                    layout.refused |= {index: holds} if holds else {}
                    continue
            if slot not in layout.slots:
                layout.slots[slot], ranks[slot] = index, rank
                layout.guessed |= {slot} if is_guess else set()
            elif (slot, index) not in layout.rivals:
                layout.rivals.append((slot, index))
        layout.rivals = [rival for rival in layout.rivals if rival[1] not in layout.slots.values()]
        for index in set(range(min(len(layout.header), 3) * by_number)) - set(layout.slots.values()):
            layout.refused |= {index: ROW_NUMBERS} if numbers_rows(layout, rows, index) else {}
        return layout

    def _has_street(self, layout: Layout, slot: Slot) -> bool:
        """Whether the place that `slot` is a detail of is given as an address."""
        if Slot(slot.key, "street") in layout.slots:
            return True
        index = layout.slots.get(Slot(slot.key))
        is_named = index is not None and NODE_WORDS.isdisjoint(spellings(layout.header[index])[0])
        return is_named and slot.key == "place"

    def _place_chosen(self, layout: Layout, by_number: bool) -> None:
        layout.units = self._units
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
        columns = [column for column in self._schema.columns if column.key not in chosen and not column.rare]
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
        prefix = "" if takes_bare_parts(self._schema.columns, column) else f"{column.header}_"
        return f"{column.header} (or {prefix}lat and {prefix}lon)"


def _turn(rank: Rank, slot: Slot) -> int:
    if rank < Rank.WEAK or slot.part == "street":
        return int(slot.part in _DETAILS)
    return 2 if slot.part == "number" else 3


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
