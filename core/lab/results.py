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
_STEEP, _LEEWAY = 4.5, 0.15  # exponents
_MOST_OFF = 1.3  # the factor between a figure and the fitted line
_LEAST_SPAN = 3  # from the least size that is fitted to the greatest, or for a steep rise between the figures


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

    def growth(self, method: str, measure: Measure = "time_s") -> float | None:
        """The k in time ∝ size^k, or that of the steps. None where the runs do not carry one."""
        return None if self.doubt(method, measure) else _slope(*self._to_fit(method, measure))

    def doubt(self, method: str, measure: Measure = "time_s") -> str:
        """Why no exponent is given, if none is."""
        sizes, values = self._to_fit(method, measure)
        if not sizes:
            return f"Fewer than {_SIZES_TO_FIT} sizes were solved in full."
        slope = _slope(sizes, values)
        if slope > _STEEP and values[-1] - values[0] > math.log(_LEAST_SPAN):
            return ""
        if sizes[-1] < _LEAST_SPAN * sizes[0]:
            return "The sizes are too close together."
        if measure == "time_s":
            # Time cannot grow more slowly than the steps do, nor than an input that has to be read.
            steps = self._to_fit(method, "steps")
            if slope < (_slope(*steps) if steps[0] else 1.0) - _LEEWAY or values[-1] - values[0] < math.log(
                2
            ):
                return "Fixed costs swamp these sizes. Try larger ones."
        off = [value - slope * math.log(size) for size, value in zip(sizes, values, strict=True)]
        if max(abs(each - statistics.fmean(off)) for each in off) > math.log(_MOST_OFF):
            return "The points lie on no straight line."
        return ""

    def base(self, method: str) -> float | None:
        """The b in time ∝ b^size, where the time rises steeply and this fits it better than a power."""
        if (self.growth(method) or 0) <= _STEEP:
            return None
        sizes, times = self._to_fit(method, "time_s")
        if statistics.correlation(sizes, times) <= statistics.correlation(list(map(math.log, sizes)), times):
            return None
        return math.exp(statistics.linear_regression(sizes, times).slope)

    def _to_fit(self, method: str, measure: Measure) -> tuple[list[int], list[float]]:
        """The largest sizes, and their figures' logarithms. In the small ones, fixed costs hide the law.

        A time that a limit has set tells nothing of the method.
        """
        points = [each for each in self.points_of(method) if getattr(each, measure) and not each.remark]
        if len(points) < _SIZES_TO_FIT:
            return [], []
        count = max(_SIZES_TO_FIT, len(points) // 2 + 1)
        while count < len(points) and not _spans(points[-count], points[-1], measure):
            count += 1
        wide = points[-count:]
        return [each.size for each in wide], [math.log(getattr(each, measure)) for each in wide]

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


def _spans(least: Point, greatest: Point, measure: Measure) -> bool:
    """Whether two points are far enough apart to fit a law between them."""
    rise, span = getattr(greatest, measure) / getattr(least, measure), greatest.size / least.size
    return span >= _LEAST_SPAN or rise > max(span**_STEEP, _LEAST_SPAN)


def _slope(sizes: list[int], logarithms: list[float]) -> float:
    return statistics.linear_regression(list(map(math.log, sizes)), logarithms).slope


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return statistics.fmean(known) if known else None


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
