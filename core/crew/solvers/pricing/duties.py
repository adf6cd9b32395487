"""Every legal duty, as a tree: a duty is a shorter one plus a connection."""

import numpy as np

from routescope.core.compiled import kernel

# The columns of the table of duties.
PARENT, ARC, FIRST, LAST, SPAN, FLIGHT, LANDINGS, CHANGES, SHIFT, EARLIEST, LATEST, ELAPSED, LONG = range(13)
COLUMNS = 13


@kernel
def list_duties(
    minutes: np.ndarray,
    aircraft: np.ndarray,
    connections: np.ndarray,
    head: np.ndarray,
    ground: np.ndarray,
    shift: np.ndarray,
    limits: np.ndarray,
    duties: np.ndarray,
) -> int:
    """Fill `duties`, in the order of their first legs, and return their number, or -1 if they do not fit.

    SHIFT is the day of the last leg, counted from the first; EARLIEST and LATEST are over all the legs.
    ELAPSED runs from the first take-off to the last landing. SPAN is what counts against the ordinary limit
    on that: from a LONG flight on, the augmented crew's extra time is taken off.
    """
    max_span, max_flight, max_landings, max_changes = limits[0], limits[1], limits[2], limits[3]
    long_flight, extra_span, max_long_flight = limits[4], limits[5], limits[6]
    size = 0
    for first in range(len(minutes)):
        is_long = minutes[first] > long_flight
        span = minutes[first] - is_long * extra_span
        if span > max_span or minutes[first] > (max_long_flight if is_long else max_flight):
            continue
        if size == len(duties):
            return -1
        for column in range(COLUMNS):
            duties[size, column] = 0
        root = duties[size]
        root[PARENT] = root[ARC] = -1
        root[FIRST] = root[LAST] = first
        root[ELAPSED] = root[FLIGHT] = minutes[first]
        root[SPAN], root[LONG] = span, is_long
        root[LANDINGS] = 1
        parent = size
        size += 1
        while parent < size:
            old = duties[parent]
            for arc in range(connections[old[LAST]], connections[old[LAST] + 1]):
                leg = head[arc]
                elapsed = old[ELAPSED] + ground[arc] + minutes[leg]
                is_long = old[LONG] > 0 or minutes[leg] > long_flight
                span = max(old[SPAN], elapsed - is_long * extra_span)
                flight = old[FLIGHT] + minutes[leg]
                changes = old[CHANGES] + (aircraft[leg] != aircraft[old[LAST]])
                if span > max_span or flight > (max_long_flight if is_long else max_flight):
                    continue
                if changes > max_changes or old[LANDINGS] == max_landings:
                    continue
                if size == len(duties):
                    return -1
                new = duties[size]
                new[PARENT], new[ARC], new[FIRST], new[LAST] = parent, arc, first, leg
                new[SPAN], new[FLIGHT], new[CHANGES] = span, flight, changes
                new[ELAPSED], new[LONG] = elapsed, is_long
                new[LANDINGS] = old[LANDINGS] + 1
                new[SHIFT] = old[SHIFT] + shift[arc]
                new[EARLIEST] = min(old[EARLIEST], new[SHIFT])
                new[LATEST] = max(old[LATEST], new[SHIFT])
                size += 1
            parent += 1
    return size


@kernel
def sum_along(duties: np.ndarray, amounts: np.ndarray, sums: np.ndarray) -> None:
    """Add up the amounts of each duty's connections."""
    for duty in range(len(duties)):
        parent, arc = duties[duty, PARENT], duties[duty, ARC]
        for column in range(amounts.shape[1]):
            sums[duty, column] = 0.0 if parent < 0 else sums[parent, column] + amounts[arc, column]
