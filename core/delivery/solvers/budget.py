"""How long a search goes on."""

import math

from routescope.core.monitor import FRACTION, Monitor
from routescope.core.planning.methods import Effort

_WORK_PER_S = 3e8  # about, as the kernels count it
_MOST_WORK = 1.2e9
_LARGEST_STEP = 3e6
_PATIENCE = 100  # a time limit is used up unless it is this many times what the size calls for


class Budget:
    """Without a time limit the search does a set amount of work, so that a seed gives the same plan again."""

    def __init__(self, orders: int, effort: Effort, monitor: Monitor) -> None:
        self._monitor, self._limit_s = monitor, effort.time_limit_s
        needed = 2e6 + 1e5 * orders**2
        self._work = min(needed, _MOST_WORK) if self._limit_s is None else needed * _PATIENCE
        self.expected_work = min(self._work, _WORK_PER_S * (self._limit_s or math.inf))
        self.step = min(_LARGEST_STEP, self.expected_work / 1000)

    def used(self, work: float) -> float:
        """The share of the budget that is gone after so much work."""
        if self._monitor.should_stop:
            return 1.0
        share = max(work / self._work, self._monitor.elapsed_s / self._limit_s if self._limit_s else 0.0)
        self._monitor.signal[FRACTION] = min(share, 1.0)
        return share
