"""The savings: two flights by way of an airport that one flight could replace."""

import numpy as np

from routescope.core.flights.airways import Airways, Paths


def savings(airways: Airways, flights: np.ndarray) -> np.ndarray:
    """Rows of (arc in, arc out, the arc that cuts the corner), the greatest saving first.

    Joining the end of one circular route to the start of another is such a row.
    """
    flown = np.flatnonzero(flights)
    leaving = Paths.of(np.bincount(airways.tails[flown], minlength=airways.size), flown)
    onward = leaving.take(airways.heads[flown])
    firsts, seconds = flown[onward.owners], onward.steps
    cuts = airways.between(airways.tails[firsts], airways.heads[seconds])
    rows = np.column_stack([firsts, seconds, cuts])[cuts >= 0]
    saved = airways.hours[rows] @ (1, 1, -1)
    return rows[np.argsort(-saved, kind="stable")[: np.count_nonzero(saved > 0)]]
