"""A grid of cells: open ground, costly ground and walls."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from routescope.core.errors import InputError

OPEN, WALL = ".", "@"
MAX_SIDE = 1024
Cell = tuple[int, int]  # the column and the row, from 0 at the top left

_COSTS = np.full(256, np.nan)
_COSTS[[ord(each) for each in f"{WALL}{OPEN}23456789"]] = math.inf, *range(1, 10)
_ROW_TEXTS = np.array([str(number) for number in range(MAX_SIDE)], object)
_COLUMN_TEXTS = _ROW_TEXTS + ","
# Each move has its opposite, which is left out. Columns and rows, in the order of the cells that they reach.
_MOVES = ((1, 0), (-1, 1), (0, 1), (1, 1))


@dataclass(frozen=True)
class Grid:
    """Each row is text: `.` is open, `@` is a wall, and a digit from 2 to 9 is ground that costs so much.

    A move costs its length times the mean cost of its two cells. A diagonal one cuts no corner.
    """

    rows: tuple[str, ...] = (OPEN * 40,) * 25
    diagonals: bool = True
    name: str = "Grid"

    def __post_init__(self) -> None:
        _check_size(self.width if self.rows else 0, self.height)
        if any(len(row) != self.width for row in self.rows):
            raise InputError("The rows of a grid must be equally long.")
        if np.isnan(_COSTS[self.letters]).any():
            raise InputError(f"A grid's cells are '{OPEN}', '{WALL}' or a digit from 2 to 9.")

    @property
    def width(self) -> int:
        return len(self.rows[0])

    @property
    def height(self) -> int:
        return len(self.rows)

    @property
    def letters(self) -> np.ndarray:
        """The cells as bytes, by row and column."""
        return np.frombuffer("".join(self.rows).encode("ascii", "replace"), np.uint8).reshape(self.height, -1)

    @property
    def costs(self) -> np.ndarray:
        """By row and column; infinite for a wall."""
        return _COSTS[self.letters]

    def with_letters(self, letters: np.ndarray) -> "Grid":
        return replace(self, rows=tuple(row.tobytes().decode() for row in letters.astype(np.uint8)))

    def painted(self, cells: Iterable[Cell], letter: str) -> "Grid":
        """Cells beyond the rim are ignored."""
        letters = self.letters.copy()
        for column, row in filter(self.holds, cells):
            letters[row, column] = ord(letter)
        return self.with_letters(letters)

    def resized(self, width: int, height: int) -> "Grid":
        """Cut, or filled with open cells, on the right and below."""
        _check_size(width, height)
        rows = (*self.rows, *[""] * height)[:height]
        return replace(self, rows=tuple(row[:width].ljust(width, OPEN) for row in rows))

    def holds(self, cell: Cell) -> bool:
        return 0 <= cell[0] < self.width and 0 <= cell[1] < self.height

    def is_open(self, cell: Cell) -> bool:
        return self.holds(cell) and self.rows[cell[1]][cell[0]] != WALL

    def refusal(self, place: str) -> str:
        """Why a place is no open cell."""
        if (cell := parse_cell(place)) and self.holds(cell):
            return f"The cell {cell_text(cell)} is a wall."
        last = cell_text((self.width - 1, self.height - 1))
        return f"'{place}' is no cell of this grid. A cell is COLUMN,ROW, from 0,0 at the top left to {last}."

    def moves(self) -> Iterator[tuple[Cell, np.ndarray]]:
        """Each way of moving east or south, with its cost from every cell; infinite where it is barred."""
        padded = np.pad(own := self.costs, 1, constant_values=np.inf)

        def beside(across: int, down: int) -> np.ndarray:
            return padded[1 + down : 1 + down + self.height, 1 + across : 1 + across + self.width]

        for across, down in _MOVES:
            if self.diagonals or not (across and down):
                costs = (own + beside(across, down)) * (math.hypot(across, down) / 2)
                if across and down:
                    costs[np.isinf(beside(across, 0)) | np.isinf(beside(0, down))] = np.inf
                yield (across, down), costs


def _check_size(width: int, height: int) -> None:
    if not (0 < width <= MAX_SIDE and 0 < height <= MAX_SIDE):
        raise InputError(f"A grid has from 1 to {MAX_SIDE:,} columns and rows.")


def parse_cell(text: str) -> Cell | None:
    """The cell that is written `COLUMN,ROW`."""
    parts = [part.strip() for part in text.split(",")]
    is_cell = len(parts) == 2 and all(part.isascii() and part.isdigit() and len(part) < 10 for part in parts)
    return (int(parts[0]), int(parts[1])) if is_cell else None


def stroke(first: Cell, last: Cell, radius: int = 0) -> set[Cell]:
    """The cells under a square brush that moves from one to another, with no gap at a corner."""
    steps = max(abs(last[0] - first[0]), abs(last[1] - first[1]))
    line = np.linspace(first, last, steps + 1).round().astype(int).tolist()
    line += [(before[0], after[1]) for before, after in pairwise(line)]
    around = range(-radius, radius + 1)
    return {(column + across, row + down) for column, row in line for across in around for down in around}


def cell_text(cell: Cell) -> str:
    return f"{cell[0]},{cell[1]}"


def cell_texts(columns: np.ndarray, rows: np.ndarray) -> list[str]:
    """As `cell_text`, but quick for the many thousand cells of a route through a maze."""
    return (_COLUMN_TEXTS[columns] + _ROW_TEXTS[rows]).tolist()
