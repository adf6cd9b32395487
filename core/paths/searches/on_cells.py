"""A* straight on the cells of a grid. It needs no graph, so it keeps up with a brush on a large one."""

import numpy as np

from routescope.core.compiled import allocation_free, early
from routescope.core.graph.grid import Cell, Grid
from routescope.core.paths.searches.heap import pop, push


@early
@allocation_free
def _search(
    ground: np.ndarray,
    width: int,
    diagonals: bool,
    ends: tuple[int, int],
    labels: tuple[np.ndarray, np.ndarray, np.ndarray],
    heap: tuple[np.ndarray, np.ndarray],
) -> None:
    """`ground` has the cost of each cell, row by row, within a rim of walls."""
    (start, goal), (costs, parents, settled), (keys, items) = ends, labels, heap
    saving = np.sqrt(2.0) - 2 if diagonals else 0.0  # of one diagonal move over two straight ones
    costs[start], size = 0.0, push(keys, items, 0, 0.0, start)
    while size and not settled[goal]:
        cell = items[0]
        size = pop(keys, items, size)
        if settled[cell]:
            continue
        settled[cell], row, column = True, cell // width - goal // width, cell % width - goal % width
        for down in range(-1, 2):
            for across in range(-1, 2):
                other, length = cell + down * width + across, 1.0
                if across and down:
                    if not diagonals or ground[cell + across] + ground[other - across] == np.inf:
                        continue
                    length = np.sqrt(2.0)
                cost = costs[cell] + (ground[cell] + ground[other]) * (length / 2)
                if cost < costs[other] and not settled[other]:
                    costs[other], parents[other] = cost, cell
                    dx, dy = abs(column + across), abs(row + down)
                    # A hair more than the estimate follows one of many equal paths, and not all.
                    size = push(
                        keys, items, size, cost + (dx + dy + saving * min(dx, dy)) * (1 + 1e-9), other
                    )


def route_on_cells(grid: Grid, start: Cell, goal: Cell) -> tuple[float, np.ndarray]:
    """The least cost and the path as rows of (column, row); or infinity and no rows."""
    ground, width = np.pad(grid.costs, 1, constant_values=np.inf).ravel(), grid.width + 2
    if not (grid.is_open(start) and grid.is_open(goal)):
        return np.inf, np.zeros((0, 2), int)
    first, last = ((row + 1) * width + column + 1 for column, row in (start, goal))
    costs, parents = np.full(len(ground), np.inf), np.empty(len(ground), np.int32)
    heap = np.empty(8 * len(ground)), np.empty(8 * len(ground), np.int32)
    _search(ground, width, grid.diagonals, (first, last), (costs, parents, np.zeros(len(ground), bool)), heap)
    path, before = [last] * bool(np.isfinite(costs[last])), parents.data
    while path and path[-1] != first:
        path.append(before[path[-1]])
    rows, columns = np.divmod(np.array(path[::-1], int), width)
    return float(costs[last]), np.column_stack([columns, rows]) - 1
