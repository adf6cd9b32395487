"""Generated walls for a grid. A maze's rooms are the cells whose column and row are both even."""

from collections.abc import Callable
from random import Random

import numpy as np

from routescope.core.errors import InputError
from routescope.core.graph.grid import OPEN, WALL, Cell, Grid

_SHARE_OF_WALLS = 0.28
_STEPS = ((2, 0), (-2, 0), (0, 2), (0, -2))


def _grown(width: int, height: int, random: Random, choose: Callable[[int], int]) -> np.ndarray:
    """A tree of passages, grown by one of the walls at its rim at a time. `choose` says which of so many."""
    is_open = [[False] * width for _ in range(height)]
    rim = [(0, 0, 0, 0)]  # a room, and the wall before it
    while rim:
        chosen = choose(len(rim))
        rim[chosen], rim[-1] = rim[-1], rim[chosen]
        x, y, wall_x, wall_y = rim.pop()
        if not is_open[y][x]:
            is_open[y][x] = is_open[wall_y][wall_x] = True
            for dx, dy in random.sample(_STEPS, 4):
                if 0 <= x + dx < width and 0 <= y + dy < height and not is_open[y + dy][x + dx]:
                    rim.append((x + dx, y + dy, x + dx // 2, y + dy // 2))
    return np.array(is_open)


def _backtracker(width: int, height: int, random: Random) -> np.ndarray:
    return _grown(width, height, random, lambda size: size - 1)


def _prim(width: int, height: int, random: Random) -> np.ndarray:
    return _grown(width, height, random, random.randrange)


def _division(width: int, height: int, random: Random) -> np.ndarray:
    is_open = np.zeros((height, width), bool)
    chambers = [is_open[: height - 1 + height % 2, : width - 1 + width % 2]]
    chambers[0][:] = True
    while chambers:
        chamber = chambers.pop()
        rows, columns = chamber.shape
        if min(rows, columns) > 1:
            chamber = chamber.T if columns > rows or (columns == rows and random.random() < 0.5) else chamber
            wall = random.randrange(1, len(chamber), 2)
            chamber[wall] = False
            chamber[wall, random.randrange(0, chamber.shape[1], 2)] = True
            chambers += [chamber[:wall], chamber[wall + 1 :]]
    return is_open


def _scattered(width: int, height: int, random: Random) -> np.ndarray:
    is_open = np.random.default_rng(random.getrandbits(32)).random((height, width)) >= _SHARE_OF_WALLS
    is_open[0, 0] = True
    return is_open


MAZES = {
    "backtracker": ("Maze by backtracking", _backtracker),
    "prim": ("Maze by Prim's algorithm", _prim),
    "division": ("Maze by recursive division", _division),
    "random": ("Random walls", _scattered),
}


def generated(grid: Grid, kind: str, seed: int) -> Grid:
    """A grid of the same size. In a maze, exactly one path joins any two open cells."""
    if kind not in MAZES:
        raise InputError(f"There is no maze '{kind}'. Choose from {', '.join(MAZES)}.")
    is_open = MAZES[kind][1](grid.width, grid.height, Random(seed))
    return grid.with_letters(np.where(is_open, ord(OPEN), ord(WALL)))


def nearest_open(grid: Grid, cell: Cell) -> Cell | None:
    if grid.is_open(cell):
        return cell
    rows, columns = np.nonzero(np.isfinite(grid.costs))
    if not len(rows):
        return None
    nearest = int(np.hypot(columns - cell[0], rows - cell[1]).argmin())
    return int(columns[nearest]), int(rows[nearest])
