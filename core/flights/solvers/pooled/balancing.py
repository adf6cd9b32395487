"""The flights that a load on each arc needs, with the cheapest empty ones that let every aircraft return."""

import highspy
import numpy as np

from routescope.core.flights.problem import Problem
from routescope.core.planning.highs import new_model, run_model


class Balancer:
    """A minimum-cost circulation for each type. The models are kept, so each answer starts from the last."""

    def __init__(self, problem: Problem) -> None:
        self._airways, self._fleet = airways, fleet = problem.airways, problem.fleet
        self._arcs = np.arange(len(airways.hours), dtype=np.int32)
        self._reaches = reaches = fleet.reaches(airways.hours)
        self._opposites = opposites = airways.between(airways.heads, airways.tails)
        # A type surely gets home if it can fly straight back, or can fly every arc.
        self._returns = (reaches & reaches[opposites] & (opposites >= 0)[:, None]) | reaches.all(axis=0)
        self._models = [self._new_model() for _ in fleet.names]

    def _new_model(self) -> highspy.Highs:
        # The simplex method ends in a corner, and the corners of a circulation are whole numbers.
        airways, model, size = self._airways, new_model(solver="simplex"), len(self._arcs)
        even, none = np.zeros(airways.size), np.zeros(0, np.int32)
        model.addRows(airways.size, even, even, 0, none, none, np.zeros(0))
        rows, signs = airways.ends.T.ravel().astype(np.int32), np.tile([1.0, -1.0], size)
        model.addCols(
            size, airways.hours, np.zeros(size), np.full(size, np.inf), 2 * size, 2 * self._arcs, rows, signs
        )
        return model

    def flights_for(self, loads: np.ndarray, given: np.ndarray, rates: np.ndarray) -> np.ndarray:
        """By arc and type: enough for each load, and as many out of each airport as into it.

        The `given` flights, which are balanced, keep their types as far as they are needed.
        """
        seats, typed = self._fleet.seats, given.copy()
        spare = typed @ seats - loads
        for type in np.argsort(-rates, kind="stable"):
            dropped = np.clip(spare // seats[type], 0, typed[:, type])
            typed[:, type] -= dropped
            spare -= dropped * seats[type]
        # The two directions of a link take the same type, or each would send empty aircraft back.
        short = np.flatnonzero(spare < 0)
        both = np.maximum(-spare, np.where(self._opposites < 0, 0, -spare[self._opposites]))[short, None]
        chosen = np.where(self._returns[short], np.ceil(both / seats) * rates, np.inf).argmin(axis=1)
        typed[short, chosen] -= spare[short] // seats[chosen]
        for type, model in enumerate(self._models):
            most = np.where(self._reaches[:, type], np.inf, 0.0)
            model.changeColsBounds(len(self._arcs), self._arcs, typed[:, type].astype(float), most)
            run_model(model)
            typed[:, type] = np.rint(model.getSolution().col_value)
        return typed
