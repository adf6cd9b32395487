"""Methods on the same problem, one after another."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Generic

from routescope.core.errors import CancelledError, InputError, RoutescopeError
from routescope.core.monitor import Milestone, Monitor
from routescope.core.planning.methods import SEEDS, Effort, Method, Plan, Problem, find_method


@dataclass(frozen=True, eq=False)
class Outcome(Generic[Plan]):
    """One method with one seed. Without a plan, the error says why."""

    method: str
    seed: int
    plan: Plan | None
    error: RoutescopeError | None
    seconds: float
    history: tuple[Milestone, ...]
    was_cancelled: bool


def compare(
    methods: Mapping[str, Method[Problem, Plan]],
    problem: Problem,
    effort: Effort,
    monitor: Monitor,
    names: Iterable[str] | None = None,
    seeds: int = 1,
    settles: Callable[[Plan], bool] = lambda plan: False,
) -> Iterator[Outcome[Plan]]:
    """Run the named methods, or all, with so many seeds in a row. Cancel ends it with `CancelledError`.

    A method's other seeds are skipped once it refuses the problem, or finds a plan that `settles` it.
    """
    for name in methods if names is None else names:
        method = find_method(methods, name)
        for number in range(seeds):
            seed, plan, error = (effort.seed + number) % SEEDS, None, None
            # The last method's deadline and best plan must not pass for this one's.
            monitor.start_clock(method.title, None)
            monitor.best = None
            try:
                plan = method.run(problem, replace(effort, seed=seed), monitor)
            except CancelledError:
                raise
            except RoutescopeError as failure:
                error = failure
            yield Outcome(
                name, seed, plan, error, monitor.elapsed_s, tuple(monitor.history), monitor.cancelled
            )
            if isinstance(error, InputError) or (plan is not None and settles(plan)):
                break
