"""Add the cheapest empty flights that let every aircraft return."""

import numpy as np

from routescope.core.flights.airways import Airways
from routescope.core.planning.highs import new_model, run_model


class Balancer:
    """A minimum-cost circulation. The model is kept, so that each answer starts from the last."""

    def __init__(self, airways: Airways) -> None:
        self._arcs = np.arange(len(airways.hours), dtype=np.int32)
        self._unlimited = np.full(len(self._arcs), np.inf)
        # The simplex method ends in a corner, and the corners of a circulation are whole numbers.
        self._model = new_model(solver="simplex")
        even, none = np.zeros(airways.size), np.zeros(0, np.int32)
        self._model.addRows(airways.size, even, even, 0, none, none, np.zeros(0))
        size = len(self._arcs)
        rows, signs = airways.ends.T.ravel().astype(np.int32), np.tile([1.0, -1.0], size)
        self._model.addCols(
            size, airways.hours, np.zeros(size), self._unlimited, 2 * size, 2 * self._arcs, rows, signs
        )

    def flights_for(self, loads: np.ndarray, seats: int) -> np.ndarray:
        """The flights on each arc: enough for its load, and as many out of each airport as into it."""
        self._model.changeColsBounds(len(self._arcs), self._arcs, np.ceil(loads / seats), self._unlimited)
        run_model(self._model)
        return np.rint(self._model.getSolution().col_value).astype(np.int64)
