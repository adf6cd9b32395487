"""Tells a matrix from a list, and finds the vertices' names above and beside it."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from routescope.core.formats.maps.graphs.plain.rows import Rows, is_number
from routescope.core.formats.tables.vocabulary import fold

Cells = list[list[str]]
_NO_EDGE = frozenset("- – — -- . ∞ inf +inf infinity none null nan n/a".split()) | {""}  # noqa: SIM905
_WIDEST_LIST = 3  # two vertices and a weight; no wider than this, a matrix must show more signs of being one


class Matrix(NamedTuple):
    tails: list[str]  # the names of its rows
    heads: list[str]  # and of its columns
    body: Rows


def find_matrix(rows: Rows) -> Matrix | None:
    """None if the rows are more likely a list. A broken matrix is still one, so that its fault is named."""
    rows = _without_margins(rows)
    if len(rows.cells) < 2:
        return None
    last_cells = {row[-1] for row in rows.cells[1:] if not _is_weight(row[-1])}
    if rows.cells[0][0] and len(last_cells.intersection(rows.cells[0][:-1])) > 1:  # names on the right
        turned = replace(rows, cells=[[row[-1], *row[:-1]] for row in rows.cells])
        return _named_twice(turned)
    return _named_twice(rows) or _named_above(rows) or _named_beside(rows) or _unnamed(rows)


def is_no_edge(cell: str) -> bool:
    return cell.lower() in _NO_EDGE or cell.lower() in ("x", "na")


def is_zero(cell: str) -> bool:
    return "0" in cell and not cell.lower().partition("e")[0].strip("0.,+-")


def _named_twice(rows: Rows) -> Matrix | None:
    top, below = rows.cells[0], rows.cells[1:]
    firsts, width = [row[0] for row in below], _usual_width(below)
    for names in (top[1:], top):  # with a cell in the corner, or without
        known = set(map(fold, names))
        head_rows = len(known) == len(names) > 1 and 2 * len(known & set(map(fold, firsts))) > len(names)
        # In a list of numbered edges too, the first row's numbers may head the next rows.
        is_sure = not all(map(is_number, top)) or (names == firsts and (width > 4 or len(top) < width))
        has_empty_corner = not top[0] and names != top
        fits = has_empty_corner or (is_sure and width - len(names) in (0, 1))
        if head_rows and fits and _are_weights(body := [row[1:] for row in below]):
            return Matrix(firsts, names, replace(rows.after(1), cells=body))
    return None


def _named_above(rows: Rows) -> Matrix | None:
    top, below = rows.cells[0], rows.cells[1:]
    if not (len(below) == len(set(top)) == len(top) == _usual_width(below) and _are_weights(below)):
        return None
    is_counting = top in ([str(first + each) for each in range(len(top))] for first in (0, 1))
    are_names = is_counting or not any(map(_is_weight, top))
    is_sure = _has_no_loops(below) or (is_counting and len(top) > _WIDEST_LIST)
    return Matrix(top, top, rows.after(1)) if are_names and is_sure else None


def _named_beside(rows: Rows) -> Matrix | None:
    names, body = [row[0] for row in rows.cells], [row[1:] for row in rows.cells]
    is_square = _usual_width(body) == len(set(names)) == len(names)
    if not is_square or any(map(_is_weight, names)) or not _are_weights(body):
        return None
    is_sure = len(names) > _WIDEST_LIST or _has_no_loops(body)
    return Matrix(names, names, replace(rows, cells=body)) if is_sure else None


def _unnamed(rows: Rows) -> Matrix | None:
    cells, size, width = rows.cells, len(rows.cells), _usual_width(rows.cells)
    if width < 2 or not (_are_weights(cells) and _are_weights(cells[:1])):
        return None
    if _has_no_loops(cells):
        is_matrix = width == size or (width > _WIDEST_LIST and size > 2)  # which may have lost rows
    elif is_matrix := width == size:
        firsts, values = {row[0] for row in cells}, {cell for row in cells for cell in row}
        lists_neighbours = len(firsts) == size and values <= firsts
        is_matrix = values <= {"0", "1"} or (size > _WIDEST_LIST and not lists_neighbours)
    names = list(map(str, range(width)))
    return Matrix(names, names, rows) if is_matrix else None


def _without_margins(rows: Rows) -> Rows:
    """A title or the number of vertices may come first, and a spreadsheet adds empty columns."""
    titles = 0
    for first, *rest in rows.cells[: min(len(rows.cells) - 2, 5)]:
        if not first or any(rest) or (rest and _is_weight(first)):
            break
        titles += 1
    rows = rows.after(titles)
    if rows.delimiter == " " or not rows.cells or len(rows.cells[0]) == len(rows.cells):
        return rows
    filled = {at for row in rows.cells for at, cell in enumerate(row) if cell} or {0}
    left, right = min(filled), max(filled) + 1
    return replace(rows, cells=[row[left:right] or [""] for row in rows.cells])


def _usual_width(cells: Cells) -> int:
    return Counter(map(len, cells)).most_common(1)[0][0]


def _is_weight(cell: str) -> bool:
    """As opposed to a name, which x may be."""
    return cell.lower() in _NO_EDGE or is_number(cell)


def _are_weights(cells: Cells) -> bool:
    """Most of them, so that one bad cell is reported as that."""
    sample = [cell for row in cells[:20] for cell in row[:40]]
    return 4 * sum(is_no_edge(cell) or is_number(cell) for cell in sample) >= 3 * len(sample)


def _has_no_loops(cells: Cells) -> bool:
    return all(is_zero(row[at]) or is_no_edge(row[at]) for at, row in enumerate(cells) if at < len(row))
