"""Flights as lines to export."""

import numpy as np

from routescope.core.graph.geometry import great_circles


def great_circle_lines(ends: np.ndarray) -> list[list[np.ndarray]]:
    """For each row of (x1, y1, x2, y2), its points: in one line, or in two where it crosses the date line."""
    steps, owners = great_circles(ends.reshape(-1, 4))
    lines: list[list[np.ndarray]] = [[] for _ in ends.reshape(-1, 4)]
    cuts = 1 + np.flatnonzero((np.diff(owners) > 0) | (np.abs(steps[1:, 0] - steps[:-1, 2]) > 180))
    for first, part in zip(np.r_[0, cuts], np.split(steps, cuts) if len(steps) else (), strict=False):
        lines[owners[first]].append(np.vstack([part[:, :2], part[-1, 2:]]))
    return lines
