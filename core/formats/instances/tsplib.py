"""TSPLIB's files of travelling-salesman problems, symmetric or not, and of their best tours."""

import gzip
import re
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE, check_readable
from routescope.core.formats.sniffing import opening_text
from routescope.core.formats.text import read_text

MAX_POINTS, MAX_MATRIX = 100_000, 3_000
_MAX_BYTES = 100 * MEGABYTE
# How many coordinates each distance function takes.
FUNCTIONS = {
    **dict.fromkeys(("EUC_2D", "CEIL_2D", "MAN_2D", "MAX_2D", "ATT", "GEO"), 2),
    **dict.fromkeys(("EUC_3D", "CEIL_3D", "MAN_3D", "MAX_3D", "XRAY1", "XRAY2"), 3),
}
# A triangle by columns lists the same numbers as the opposite one by rows.
_TRIANGLES = {
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), (np.triu_indices, 1)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), (np.triu_indices, 0)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), (np.tril_indices, -1)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), (np.tril_indices, 0)),
}
_SECTIONS = ("NODE_COORD", "DISPLAY_DATA", "EDGE_WEIGHT", "FIXED_EDGES", "TOUR", "DEPOT", "DEMAND")
_Rows = list[tuple[int, np.ndarray]]  # each line's number, and its numbers


@dataclass(frozen=True, eq=False)
class Instance:
    name: str
    function: str  # a key of `FUNCTIONS`, or "EXPLICIT"
    ids: list[str]
    points: np.ndarray | None
    matrix: np.ndarray | None
    display: np.ndarray | None
    fixed_edge: tuple[int, int] | None  # as rows


def is_tsplib(path: Path) -> bool:
    if {".tsp", ".atsp"}.intersection(each.lower() for each in path.suffixes[-2:]):
        return True
    return path.is_file() and bool(
        re.search(r"(?im)^\s*(DIMENSION|EDGE_WEIGHT_TYPE)\s*:", opening_text(path))
    )


def read_tsplib(path: Path) -> Instance:
    """Raises `InputError` with the line."""
    file = _File(path)
    file.setting("TYPE", ("TSP", "ATSP"), "TSP")
    listed = "EDGE_WEIGHT" in file.sections
    function = file.setting("EDGE_WEIGHT_TYPE", (*FUNCTIONS, "EXPLICIT"), "EXPLICIT" * listed)
    most = MAX_MATRIX if function == "EXPLICIT" else MAX_POINTS
    line, text = file.settings.get("DIMENSION", (None, ""))
    if not re.fullmatch("[0-9]{1,9}", text) or not 1 <= int(text) <= most:
        raise InputError(f"DIMENSION must be a whole number from 1 to {most:,}.", path, line)
    size, points, matrix, display = int(text), None, None, None
    ids = list(range(1, size + 1))
    if function == "EXPLICIT":
        matrix = _matrix(file, size)
    else:
        ids, points = _points(file, "NODE_COORD", size, FUNCTIONS[function])
    for section in ("NODE_COORD",) * (points is None) + ("DISPLAY_DATA",):
        if section in file.sections:
            shown = dict(zip(*_points(file, section, size, 2), strict=True))
            if shown.keys() != set(ids):
                raise InputError(f"{section}_SECTION lists other nodes.", path, file.starts[section])
            display = np.array([shown[each] for each in ids])
    fixed = [each for each in file.numbers("FIXED_EDGES").tolist() if each != -1]
    if fixed and (len(fixed) != 2 or len({*fixed} & {*ids}) != 2):
        cause = "one fixed edge between two of the nodes can be kept, and no more."
        raise InputError(cause, path, file.starts["FIXED_EDGES"])
    edge = (ids.index(fixed[0]), ids.index(fixed[1])) if fixed else None
    return Instance(_stem(path), function, list(map(str, ids)), points, matrix, display, edge)


def read_best_tour(path: Path, ids: list[str]) -> list[int] | None:
    """The rows in the order of the `.opt.tour` file beside an instance, if there is one."""
    beside = (path.with_name(f"{_stem(path)}.opt.tour{packed}") for packed in ("", ".gz"))
    if (found := next(filter(Path.is_file, beside), None)) is None:
        return None
    file, rows = _File(found), {float(each): row for row, each in enumerate(ids)}
    order = [rows.get(each, -1) for each in file.numbers("TOUR")[: len(ids)].tolist()]
    if sorted(order) != list(range(len(ids))):
        raise InputError(
            f"the tour does not have each node of {path.name} once.", found, file.starts.get("TOUR")
        )
    return order


def _stem(path: Path) -> str:
    return Path(path.name.removesuffix(".gz")).stem


class _File:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.settings: dict[str, tuple[int | None, str]] = {}
        self.sections: dict[str, _Rows] = {}
        self.starts: dict[str, int] = {}
        section = ""
        for number, line in enumerate(map(str.strip, self._text().split("\n")), 1):
            key, colon, value = (part.strip() for part in line.upper().partition(":"))
            if key == "EOF":
                break
            if key.endswith("_SECTION") or key == "FIXED_EDGES":
                section = key.removesuffix("_SECTION")
                if section not in _SECTIONS or section in self.sections:
                    why = "stands twice" if section in self.sections else "belongs to another kind of problem"
                    raise InputError(f"{key[:40]} {why}.", path, number)
                self.sections[section], self.starts[section] = [], number
            elif colon:
                self.settings[key] = number, value
            elif line and not section:
                raise InputError("this is not a TSPLIB line of the form KEY : VALUE.", path, number)
            elif line:
                self.sections[section].append((number, self._row(line, number)))

    def _text(self) -> str:
        if self.path.suffix.lower() != ".gz":
            return read_text(self.path, _MAX_BYTES)[0]
        check_readable(self.path, _MAX_BYTES)
        try:
            with gzip.open(self.path, "rt", encoding="latin-1") as stream:
                text = stream.read(_MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise InputError("the archive is damaged.", self.path) from None
        if len(text) > _MAX_BYTES:
            raise InputError(
                f"unpacked, the file passes the limit of {_MAX_BYTES // MEGABYTE} MB.", self.path
            )
        return text

    def _row(self, line: str, number: int) -> np.ndarray:
        try:
            if (np.abs(row := np.array(line.split(), float)) < 1e12).all():
                return row
        except ValueError:
            pass
        raise InputError(f"'{line[:40]}' is not a row of numbers below 10¹².", self.path, number)

    def setting(self, key: str, allowed: tuple[str, ...], default: str) -> str:
        line, text = self.settings.get(key, (None, default))
        if (word := next(iter(text.split()), "")) not in allowed:
            given = f"is {word[:40]}" if word else "is missing"
            raise InputError(f"{key} {given}, and a tour needs one of {', '.join(allowed)}.", self.path, line)
        return word

    def numbers(self, section: str) -> np.ndarray:
        return np.concatenate([np.zeros(0), *(row for _, row in self.sections.get(section, ()))])


def _points(file: _File, section: str, size: int, width: int) -> tuple[list[int], np.ndarray]:
    rows, points = file.sections.get(section, []), dict[int, np.ndarray]()
    for line, row in rows:
        if len(row) != width + 1 or row[0] % 1:
            raise InputError(f"this row must hold a node's number and {width} coordinates.", file.path, line)
        if int(row[0]) in points:
            raise InputError(f"node {row[0]:.0f} is listed twice.", file.path, line)
        points[int(row[0])] = row[1:]
    if len(rows) != size:
        cause = f"{section}_SECTION has {len(rows):,} rows, and DIMENSION is {size:,}."
        raise InputError(cause, file.path, file.starts.get(section))
    return list(points), np.array(list(points.values()))


def _matrix(file: _File, size: int) -> np.ndarray:
    layout, numbers = (
        file.setting("EDGE_WEIGHT_FORMAT", ("FULL_MATRIX", *_TRIANGLES), ""),
        file.numbers("EDGE_WEIGHT"),
    )
    triangle, offset = _TRIANGLES.get(layout, (np.tril_indices, size))
    cells, matrix = triangle(size, offset), np.zeros((size, size))
    if len(numbers) != len(cells[0]):
        wanted = f"a {layout} of {size:,} has {len(cells[0]):,}"
        cause = f"EDGE_WEIGHT_SECTION has {len(numbers):,} numbers, and {wanted}."
        raise InputError(cause, file.path, file.starts.get("EDGE_WEIGHT"))
    matrix[cells[::-1]] = numbers
    matrix[cells] = numbers
    np.fill_diagonal(matrix, 0)
    if matrix.min() < 0:
        line = next(line for line, row in file.sections["EDGE_WEIGHT"] if row.min() < 0)
        raise InputError("a distance cannot be negative.", file.path, line)
    return matrix
