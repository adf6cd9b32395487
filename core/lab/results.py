"""What the lab measured, run by run and gathered by method and size."""

import math
import statistics
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from routescope.core.lab.experiment import Experiment
from routescope.core.lab.jobs import find_experiment
from routescope.core.lab.setup import Setup

Outcome = Literal["solved", "out of time", "no answer", "refused", "failed", "skipped"]
Measure = Literal["time_s", "quality", "above_best_percent", "steps"]
_SIZES_TO_FIT = 3
_STEEP = 4.5  # an exponent


@dataclass(frozen=True)
class Trial:
    """One method on one problem. A run that was out of time has the quality of its best plan, if any."""

    method: str
    size: int
    seed: int
    outcome: Outcome
    time_s: float | None = None
    quality: float | None = None  # less is better
    steps: float | None = None
    reason: str = ""


class Point(NamedTuple):
    """One method at one size: the median time, and otherwise means, of the seeds that have a figure."""

    method: str
    size: int
    runs: tuple[Trial, ...]
    time_s: float | None
    quality: float | None
    above_best_percent: float | None  # of the best that any method found for the same problem
    steps: float | None

    @property
    def solved(self) -> int:
        return sum(run.outcome == "solved" for run in self.runs)

    @property
    def is_whole(self) -> bool:
        return self.solved == len(self.runs)

    @property
    def remark(self) -> str:
        odd = next((run for run in self.runs if run.outcome != "solved"), None)
        if odd is None:
            return max(run.reason for run in self.runs)
        return f"{odd.outcome.capitalize()}. {odd.reason}".strip()


@dataclass(frozen=True)
class Results:
    setup: Setup
    problems: str  # what was solved, in words
    runs: tuple[Trial, ...] = ()
    note: str = ""
    credit: str = ""

    @property
    def experiment(self) -> Experiment:
        return find_experiment(self.setup.job)

    @property
    def is_complete(self) -> bool:
        return len(self.runs) == self.setup.run_count

    def title_of(self, method: str) -> str:
        return self.experiment.methods[method].title

    @property
    def size_label(self) -> str:
        return _capitalised(self.experiment.size_label)

    @property
    def labels(self) -> dict[Measure, str]:
        """What was measured."""
        experiment = self.experiment
        labels: dict[Measure, str] = {
            "time_s": "Time (s)",
            "quality": _capitalised(experiment.quality_label),
            "above_best_percent": "Above the best (%)",
        }
        if experiment.steps_label:
            labels["steps"] = experiment.steps_label
        return labels

    def above_best_percent(self, run: Trial) -> float | None:
        if run.quality is None:
            return None
        best = self._best[run.size, run.seed]
        if math.isclose(run.quality, best, rel_tol=1e-9):
            return 0.0
        return 100 * (run.quality - best) / abs(best) if best else None

    @cached_property
    def points(self) -> list[Point]:
        """By size, and then in the order of the methods."""
        groups: dict[tuple[str, int], list[Trial]] = defaultdict(list)
        for run in self.runs:
            groups[run.method, run.size].append(run)
        return [self._point(*key, tuple(runs)) for key, runs in groups.items()]

    def points_of(self, method: str) -> list[Point]:
        return [point for point in self.points if point.method == method]

    def growth(self, method: str) -> float | None:
        """The k in time ∝ size^k."""
        sizes, times = self._to_fit(method)
        return statistics.linear_regression(list(map(math.log, sizes)), times).slope if sizes else None

    def base(self, method: str) -> float | None:
        """The b in time ∝ b^size, where the time rises steeply and this fits it better than a power."""
        if (self.growth(method) or 0) <= _STEEP:
            return None
        sizes, times = self._to_fit(method)
        if statistics.correlation(sizes, times) <= statistics.correlation(list(map(math.log, sizes)), times):
            return None
        return math.exp(statistics.linear_regression(sizes, times).slope)

    def _to_fit(self, method: str) -> tuple[list[int], list[float]]:
        """The largest sizes, and their times' logarithms. In the small ones, fixed costs hide the law.

        A time that a limit has set tells nothing of the method.
        """
        points = [each for each in self.points_of(method) if each.time_s and not each.remark]
        larger = points[-max(_SIZES_TO_FIT, len(points) // 2) :] if len(points) >= _SIZES_TO_FIT else []
        return [each.size for each in larger], [math.log(each.time_s or 0) for each in larger]

    @cached_property
    def _best(self) -> dict[tuple[int, int], float]:
        best: dict[tuple[int, int], float] = {}
        for run in self.runs:
            if run.quality is not None:
                best[run.size, run.seed] = min(run.quality, best.get((run.size, run.seed), math.inf))
        return best

    def _point(self, method: str, size: int, runs: tuple[Trial, ...]) -> Point:
        times = [run.time_s for run in runs if run.time_s is not None]
        return Point(
            method,
            size,
            runs,
            statistics.median(times) if times else None,
            _mean(run.quality for run in runs),
            _mean(map(self.above_best_percent, runs)),
            _mean(run.steps for run in runs),
        )


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return statistics.fmean(known) if known else None


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
