"""Reads an adjacency matrix."""

from dataclasses import replace

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.formats.maps.graphs.attributed_graph import AttributedGraph
from routescope.core.formats.maps.graphs.plain.matrix_shapes import Cells, Matrix, is_no_edge, is_zero
from routescope.core.formats.maps.graphs.plain.rows import Edges, is_number
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.progress import watched
from routescope.core.formats.tables.problems import quoted
from routescope.core.formats.tables.vocabulary import fold
from routescope.core.monitor import Monitor

MAX_SIDE = 2_000
# What programs write for no edge, and what could as well be a weight.
_MARKS = ("-1", "99", "999", "9999", "99999", "999999", "1000000000", "2147483647")
_ONES = {"1", "1.0", "1.000000000000000000e+00"}


def read_matrix(matrix: Matrix, options: MapOptions, monitor: Monitor) -> AttributedGraph:
    """Raises `InputError` with the line of a row that does not fit."""
    matrix, warnings = _without_remarks(matrix)
    _check_shape(matrix)
    columns = {fold(name): at for at, name in enumerate(matrix.heads)}
    diagonal, cells, edges = [columns[fold(name)] for name in matrix.tails], matrix.body.cells, Edges()
    values = {cell for own, row in zip(diagonal, cells, strict=True) for cell in row[:own] + row[own + 1 :]}
    absent = _absent(values, cells, warnings)
    is_weighted = not values - absent <= _ONES
    for name in matrix.heads:
        edges.node(name)
    rows = zip(watched(diagonal, monitor, "Reading the matrix"), cells, matrix.body.lines, strict=True)
    for own, row, line in rows:
        for at, (head, cell) in enumerate(zip(matrix.heads, row, strict=False)):
            if not (is_zero(cell) or is_no_edge(cell) if at == own else cell in absent):
                edges.add(matrix.heads[own], head, cell if is_weighted or cell not in _ONES else None, line)
    if matrix.heads == list(map(str, range(len(cells)))):
        warnings.append(f"The matrix's vertices are numbered from 0 to {len(cells) - 1}.")
    return edges.graph("A matrix", True, options, warnings=warnings, knows_one_way=not _is_triangle(cells))


def _absent(values: set[str], cells: Cells, warnings: list[str]) -> set[str]:
    """Those of the values off the diagonal that mean no edge."""
    zeros, blanks = set(filter(is_zero, values)), set(filter(is_no_edge, values))
    if blanks - {""} if _is_triangle(cells) else blanks:
        said = "A 0 was read as an edge of weight 0, as other cells say where there is none."
        warnings += [said] * bool(zeros)
        return blanks
    if zeros:
        warnings.append("A 0 was read as no edge. If it is a weight, write - or inf where there is no edge.")
    elif mark := next((each for each in _MARKS if each in values), None):
        warnings.append(f"{mark} was read as a weight. If it means no edge, write - or inf in its place.")
    return blanks | zeros


def _is_triangle(cells: Cells) -> bool:
    """Whether one half is left empty, as in a table of distances."""
    below, above = (row[:at] for at, row in enumerate(cells)), (row[at + 1 :] for at, row in enumerate(cells))
    return not (any(map(any, below)) and any(map(any, above)))


def _without_remarks(matrix: Matrix) -> tuple[Matrix, list[str]]:
    """Last columns that head no row and hold no number are not part of it."""
    size, body = len(matrix.tails), matrix.body
    further, cells = matrix.heads[size:], (cell for row in body.cells for cell in row[size:])
    if not further or {*further} & {*matrix.tails} or any(map(is_number, cells)):
        return matrix, []
    rest = Matrix(matrix.tails, matrix.heads[:size], replace(body, cells=[row[:size] for row in body.cells]))
    return rest, [f"Columns not used: {wording.listing(list(map(quoted, further)))}."] * any(further)


def _check_shape(matrix: Matrix) -> None:
    body, size = matrix.body, len(matrix.heads)
    columns = wording.count(size, "column")
    if size > MAX_SIDE:
        raise InputError(f"the matrix has {columns}, and the limit is {MAX_SIDE:,}.", line=body.lines[0])
    unseen = set(map(fold, matrix.heads))
    # A spreadsheet leaves out a row's last cells if they are empty, and so does a lower triangle.
    may_be_short = body.delimiter != " " or len(body.cells[0]) < 2
    for name, row, line in zip(matrix.tails, body.cells, body.lines, strict=False):
        if any(row[size:]) or (len(row) < size and not may_be_short):
            weights = wording.count(len(row), "weight")
            raise InputError(f"the row has {weights}, and the matrix {columns}.", line=line)
        if fold(name) not in unseen:
            cause = f"{quoted(name) or 'this row'} heads no column of the matrix, or has a row already."
            raise InputError(cause, line=line)
        unseen.remove(fold(name))
    if len(body.cells) != size:
        rows, line = wording.count(len(body.cells), "row"), body.lines[: size + 1][-1]
        raise InputError(f"the matrix has {columns} and {rows}.", line=line)
