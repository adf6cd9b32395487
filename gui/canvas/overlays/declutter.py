"""Keep markers and their titles from covering each other. Boxes are rows of (left, top, right, bottom)."""

from collections.abc import Mapping

import numpy as np

_CELL_PIXELS = 28.5
_MOST_REQUIRED = 300  # among more, optional markers are not tested against each
_MOST_COMPARED = 30
_MOST_TITLES = 80


def uncrowded(pixels: np.ndarray, bodies: np.ndarray, is_optional: np.ndarray) -> np.ndarray:
    """The indices of the markers to show: the required, and those optional ones for which there is room."""
    shown, optional = ~is_optional, np.flatnonzero(is_optional)
    # One survivor in each cell of a grid, then in each of three shifted grids.
    for shift in ((0, 0), (0.5, 0), (0, 0.5), (0.5, 0.5)) if len(optional) > _MOST_COMPARED else ():
        cells = np.floor(pixels[optional] / _CELL_PIXELS + shift).astype(np.int64)
        optional = optional[np.sort(np.unique(cells[:, 0] << 32 ^ cells[:, 1], return_index=True)[1])]
    if len(optional) and shown.sum() <= _MOST_REQUIRED:
        optional = optional[~_overlaps(bodies[optional], bodies[shown]).any(axis=1)]
    if 1 < len(optional) <= _MOST_COMPARED:  # few are compared one by one, as a tag is wider than a cell
        kept: list[int] = []
        for at, meets in enumerate(_overlaps(bodies[optional], bodies[optional]).tolist()):
            kept += [at] * (not any(meets[other] for other in kept))
        optional = optional[kept]
    shown[optional] = True
    return np.flatnonzero(shown)


def title_sides(
    choices: Mapping[int, np.ndarray], required: np.ndarray, optional: np.ndarray
) -> dict[int, int]:
    """Which of its boxes each title takes, in turn. It never covers a title or a required marker."""
    sides, taken = {}, required
    for index, boxes in list(choices.items())[:_MOST_TITLES]:
        free = np.flatnonzero(~_overlaps(boxes, taken).any(axis=1))
        if len(free):
            sides[index] = side = int(free[_overlaps(boxes[free], optional).sum(axis=1).argmin()])
            taken = np.vstack([taken, boxes[side]])
    return sides


def _overlaps(some: np.ndarray, others: np.ndarray) -> np.ndarray:
    on_axis = (some[:, None, :2] < others[:, 2:]) & (some[:, None, 2:] > others[:, :2])
    return on_axis[..., 0] & on_axis[..., 1]
