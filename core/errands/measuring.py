"""Keep what was measured, so that moving a slider or showing a plan measures nothing again."""

import threading
from dataclasses import replace
from functools import lru_cache

from routescope.core.errands.inputs import Errands
from routescope.core.errands.networks import DriveWalkNetworks
from routescope.core.errands.problem import Problem, UnservedError, build_problem
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network

_KEPT = 3


class Measurer:
    """Remembers the last few problems on one network. It may be shared between threads."""

    def __init__(self, network: Network) -> None:
        self.networks = DriveWalkNetworks(network)
        self._lock = threading.Lock()
        self._known: list[tuple[object, Problem | dict[int, str]]] = []

    def problem(self, errands: Errands, monitor: Monitor) -> Problem:
        if isinstance(known := self._recall(errands), Problem):
            return replace(known, errands=errands)
        try:
            problem = build_problem(self.networks, errands, monitor)
        except UnservedError as error:
            self._keep(errands, error.reasons)
            raise
        self._keep(errands, problem)
        return problem

    def unserved(self, errands: Errands) -> dict[int, str]:
        """Why targets could not be served, if these errands were tried and failed."""
        known = self._recall(errands)
        return known if isinstance(known, dict) else {}

    def _recall(self, errands: Errands) -> Problem | dict[int, str] | None:
        key = _what_is_measured(errands)
        return next((outcome for own, outcome in self._known if own == key), None)

    def _keep(self, errands: Errands, outcome: Problem | dict[int, str]) -> None:
        with self._lock:
            self._known = [(_what_is_measured(errands), outcome), *self._known][:_KEPT]


@lru_cache(1)
def measurer_of(network: Network) -> Measurer:
    """The one that serves this network, for as long as no other is asked for."""
    return Measurer(network)


def _what_is_measured(errands: Errands) -> object:
    """Any time of leaving counts alike, as it only brings in the tariffs of the map's car parks."""
    return vars(errands) | {"weights": None, "keep_order": None, "depart_s": errands.depart_s is None}
