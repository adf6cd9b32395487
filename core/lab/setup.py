"""What the lab is asked to run."""

import math
import re
from dataclasses import dataclass, replace
from numbers import Real

from routescope.core.errors import InputError
from routescope.core.lab.jobs import find_experiment
from routescope.core.planning.methods import Effort, find_method

MOST_SIZES, LARGEST_SIZE, MOST_SEEDS = 200, 5_000_000, 100
_RANGE = re.compile(r"(\d{1,9})(?:-(\d{1,9})(?:([x+])(\d{1,9}))?)?", re.ASCII)


@dataclass(frozen=True)
class Setup:
    job: str = "route"
    methods: tuple[str, ...] = ()  # none means all
    sizes: tuple[int, ...] = ()  # none means the job's own
    seeds: int = 3  # how many problems of each size, with the seeds from 0
    time_limit_s: float | None = None  # told to the methods, which may use all of it
    give_up_s: float = 5.0  # a run is stopped this long after its time limit, or else its start

    def __post_init__(self) -> None:
        Effort(time_limit_s=self.time_limit_s)
        if not isinstance(self.seeds, int) or not 1 <= self.seeds <= MOST_SEEDS:
            raise InputError(f"The number of seeds must be from 1 to {MOST_SEEDS}, not {self.seeds}.")
        if not 0 < self.give_up_s < math.inf:
            raise InputError(f"A run must be given a positive number of seconds, not {self.give_up_s}.")
        if len(self.sizes) > MOST_SIZES:
            raise InputError(f"There can be at most {MOST_SIZES} sizes.")
        if wrong := [size for size in self.sizes if not _is_size(size)]:
            raise InputError(f"A size must be a whole number from 1 to {LARGEST_SIZE:,}, not {wrong[0]}.")

    def completed(self) -> "Setup":
        """With the job's defaults, nothing twice, and the sizes in order."""
        experiment = find_experiment(self.job)
        for name in self.methods:
            find_method(experiment.methods, name)
        methods = tuple(dict.fromkeys(self.methods or experiment.methods))
        return replace(
            self, methods=methods, sizes=tuple(sorted({*map(int, self.sizes or experiment.sizes)}))
        )

    @property
    def run_count(self) -> int:
        return len(self.methods) * len(self.sizes) * self.seeds


def _is_size(size: object) -> bool:
    return isinstance(size, Real) and float(size).is_integer() and 1 <= float(size) <= LARGEST_SIZE


def parse_sizes(text: str) -> tuple[int, ...]:
    """Numbers and ranges: `4, 6, 8`, `4-8`, `10-50+10` in steps, or `10-160x2` by doubling."""
    plain = re.sub(r"\s*([-x+])\s*", r"\1", re.sub(r"\.\.+|–", "-", re.sub("[X×*]", "x", text)))
    sizes: list[int] = []
    for word in re.findall(r"[^\s,;]+", plain):
        if re.match(r"0\d", word):
            raise InputError(f"'{word}' is not a size. Write thousands without a separator, as in 1000.")
        if not (found := _RANGE.fullmatch(word)):
            raise InputError(f"'{word[:20]}' is not a size. Write 4, 6, 8 or 10-50+10 or 10-160x2.")
        size, last, step = int(found[1]), int(found[2] or found[1]), int(found[4] or 1)
        if last < size or step < (2 if found[3] == "x" else 1):
            raise InputError(f"The sizes '{word}' do not grow.")
        while size <= last and len(sizes) <= MOST_SIZES:
            sizes.append(size)
            size = size * step if found[3] == "x" else size + step
    if not sizes:
        raise InputError("Give at least one size.")
    return Setup(sizes=tuple(sizes)).sizes
