"""Reads an adjacency matrix, with or without the vertices' names above and beside it."""

from dataclasses import replace
from typing import NamedTuple

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.formats.maps.graphs.attributed_graph import AttributedGraph
from routescope.core.formats.maps.graphs.rows import Edges, Rows, is_number
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.progress import watched
from routescope.core.formats.tables.problems import quoted
from routescope.core.formats.tables.vocabulary import fold
from routescope.core.monitor import Monitor

MAX_SIDE = 2_000
_NO_EDGE = frozenset(
    ("", "-", "–", "—", "--", ".", "x", "∞", "inf", "+inf", "infinity", "none", "null", "nan", "na", "n/a")
)
_MARKS = ("-1", "99", "999", "9999", "99999", "999999", "1000000000", "2147483647")


class Matrix(NamedTuple):
    tails: list[str]  # the names of its rows
    heads: list[str]  # and of its columns
    body: Rows


def find_matrix(rows: Rows) -> Matrix | None:
    """None if the rows are more likely a list. A broken matrix is still one, so that its fault is named."""
    rows = _without_margins(rows)
    if len(rows.cells) < 2:
        return None
    if (
        rows.cells[0][0]
        and len({*rows.cells[0][:-1]} & {row[-1] for row in rows.cells[1:] if not _is_weight(row[-1])}) > 1
    ):
        rows = replace(rows, cells=[[row[-1], *row[:-1]] for row in rows.cells])  # the names are on the right
    top, firsts = rows.cells[0], [row[0] for row in rows.cells[1:]]
    widths = [len(row) for row in rows.cells[1:]]
    width = max(set(widths), key=widths.count)
    for names in (top[1:], top):  # with a corner, or without
        known, is_corner_empty = set(map(fold, names)), not top[0] and names != top
        is_beside = len(known) == len(names) > 1 and 2 * len(known & set(map(fold, firsts))) > len(names)
        # In a list of edges too, the first row's last two numbers may head the next rows.
        is_sure = not all(map(is_number, top)) or (names == firsts and (len(names) > 3 or len(top) < width))
        if (
            is_beside
            and (is_corner_empty or (is_sure and len(names) <= width <= len(names) + 1))
            and _are_weights(rows.cells[1:], 1)
        ):
            return Matrix(
                firsts,
                names,
                Rows([row[1:] for row in rows.cells[1:]], rows.lines[1:], delimiter=rows.delimiter),
            )
    if len(firsts) == len(top) == width and _are_weights(rows.cells[1:], 0) and len(set(top)) == len(top):
        is_counting = top in ([str(each + first) for each in range(width)] for first in (0, 1))
        if (not any(map(_is_weight, top)) and _has_no_loops(rows.cells[1:])) or (
            is_counting and (width > 3 or _has_no_loops(rows.cells[1:]))
        ):
            return Matrix(top, top, rows.after(1))
    return _without_header(rows)


def _without_header(rows: Rows) -> Matrix | None:
    firsts, size = [row[0] for row in rows.cells], len(rows.cells)
    widths = [len(row) for row in rows.cells]
    width = max(set(widths), key=widths.count)
    if (
        width == size + 1
        and len(set(firsts)) == size
        and not any(map(_is_weight, firsts))
        and _are_weights(rows.cells, 1)
    ):
        body = Rows([row[1:] for row in rows.cells], rows.lines, delimiter=rows.delimiter)
        return Matrix(firsts, firsts, body) if size > 3 or _has_no_loops(body.cells) else None
    if not (_are_weights(rows.cells, 0) and _are_weights(rows.cells[:1], 0)) or width < 2:
        return None
    is_list = len(set(firsts)) == size and {cell for row in rows.cells for cell in row} <= set(firsts)
    has_no_loops = _has_no_loops(rows.cells)
    is_square = width == size and (
        has_no_loops
        or (size > 3 and not is_list)
        or {cell for row in rows.cells for cell in row} <= {"0", "1"}
    )
    names = list(map(str, range(width)))
    is_cut = width > 3 and size > 2 and has_no_loops
    return Matrix(names, names, rows) if is_square or is_cut else None


def _without_margins(rows: Rows) -> Rows:
    """A title or the number of vertices may come first, and a spreadsheet adds empty columns."""
    while (
        len(rows.cells) > 2
        and sum(map(bool, rows.cells[0])) == 1
        and rows.cells[0][0]
        and sum(map(bool, rows.cells[2][1:] + rows.cells[1][1:]))
    ):
        if rows.delimiter != " " and _is_weight(rows.cells[0][0]) and len(rows.cells[0]) > 1:
            break
        rows = rows.after(1)
    if rows.delimiter == " " or len(rows.cells) > MAX_SIDE + 1 or not rows.cells:
        return rows
    filled = [at for row in rows.cells for at, cell in enumerate(row) if cell] or [0]
    left, right = min(filled), max(filled) + 1
    if len(rows.cells[0]) == len(rows.cells):
        return rows
    return Rows([row[left:right] for row in rows.cells], rows.lines, rows.comments, rows.delimiter)


def _is_weight(cell: str) -> bool:
    return cell.lower() in _NO_EDGE - {"x", "na"} or is_number(cell)


def _are_weights(cells: list[list[str]], first: int) -> bool:
    sample = [cell for row in cells[:20] for cell in row[first:40]]
    return 4 * sum(cell.lower() in _NO_EDGE or is_number(cell) for cell in sample) >= 3 * len(sample)


def _is_zero(cell: str) -> bool:
    return not cell.lower().partition("e")[0].strip("0.,+-") and "0" in cell


def _has_no_loops(cells: list[list[str]]) -> bool:
    return all(
        _is_zero(row[at]) or row[at].lower() in _NO_EDGE for at, row in enumerate(cells) if at < len(row)
    )


def read_matrix(matrix: Matrix, options: MapOptions, monitor: Monitor) -> AttributedGraph:
    """Raises `InputError` with the line of a row that does not fit."""
    matrix, warnings = _without_remarks(matrix)
    body, edges = matrix.body, Edges()
    _check_shape(matrix)
    names = {fold(name): name for name in matrix.heads}
    tails = [names[fold(name)] for name in matrix.tails]
    apart = {
        cell
        for tail, row in zip(tails, body.cells, strict=True)
        for head, cell in zip(matrix.heads, row, strict=False)
        if head != tail
    }
    zeros, blanks = set(filter(_is_zero, apart)), {cell for cell in apart if cell.lower() in _NO_EDGE}
    is_triangle = all(not any(row[:at]) for at, row in enumerate(body.cells)) or all(
        not any(row[at + 1 :]) for at, row in enumerate(body.cells)
    )
    zero_counts = bool(blanks - {""} if is_triangle else blanks)
    is_weighted = bool(
        {cell.rstrip("0").rstrip(".,") if "." in cell else cell for cell in apart - zeros - blanks} - {"1"}
    ) or bool(zeros and zero_counts)
    for name in matrix.heads:
        edges.node(name)
    skipped = blanks if zero_counts else blanks | zeros
    for tail, row, line in zip(
        watched(tails, monitor, "Reading the matrix"), body.cells, body.lines, strict=True
    ):
        for head, cell in zip(matrix.heads, row, strict=False):
            if cell not in skipped and (head != tail or not (_is_zero(cell) or cell.lower() in _NO_EDGE)):
                edges.add(tail, head, cell if is_weighted or cell != "1" else None, line)
    if zeros and zero_counts:
        warnings.append(
            "A 0 off the diagonal was read as an edge of weight 0, as other cells say where there is none."
        )
    elif zeros:
        warnings.append(
            "A 0 was read as no edge. If it is a weight, mark where there is no edge with - or inf."
        )
    if not (zero_counts or zeros) and (mark := next((each for each in _MARKS if each in apart), None)):
        warnings.append(
            f"{mark} was read as a weight. If it stands for no edge, write - or inf in its place."
        )
    if matrix.heads == list(map(str, range(len(tails)))):
        warnings.append(f"The matrix's vertices are numbered from 0 to {len(tails) - 1}.")
    return edges.graph("A matrix", True, options, warnings=warnings, knows_one_way=not is_triangle)


def _without_remarks(matrix: Matrix) -> tuple[Matrix, list[str]]:
    """Last columns that head no row and hold no number are not part of it."""
    size, body = len(matrix.tails), matrix.body
    further = matrix.heads[size:]
    if (
        not further
        or {*further} & {*matrix.tails}
        or any(is_number(cell) for row in body.cells for cell in row[size:])
    ):
        return matrix, []
    rest = Matrix(matrix.tails, matrix.heads[:size], replace(body, cells=[row[:size] for row in body.cells]))
    return rest, [f"Columns not used: {wording.listing(list(map(quoted, further)))}."] * any(further)


def _check_shape(matrix: Matrix) -> None:
    body, size = matrix.body, len(matrix.heads)
    if size > MAX_SIDE:
        raise InputError(
            f"the matrix has {size:,} columns, and the limit is {MAX_SIDE:,}.", line=body.lines[0]
        )
    unseen = set(map(fold, matrix.heads))
    for name, row, line in zip(matrix.tails, body.cells, body.lines, strict=False):
        # A spreadsheet leaves out a row's last cells if they are empty, and a triangle has none.
        is_triangle = len(row) in (size - len(unseen), size - len(unseen) + 1) and len(body.cells[0]) < 2
        if any(row[size:]) or (len(row) < size and body.delimiter == " " and not is_triangle):
            raise InputError(
                f"the row has {wording.count(len(row), 'weight')}, and the matrix {size:,} columns.",
                line=line,
            )
        if fold(name) not in unseen:
            raise InputError(
                f"{quoted(name) or 'this row'} heads no column of the matrix, or has a row already.",
                line=line,
            )
        unseen.remove(fold(name))
    if len(body.cells) != size:
        raise InputError(
            f"the matrix has {size:,} columns and {wording.count(len(body.cells), 'row')}.",
            line=body.lines[min(size, len(body.lines) - 1)],
        )
