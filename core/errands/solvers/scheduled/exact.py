"""The best plan among some orders of some stops: all orders that the "after" rules allow, or just one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routescope.core.errands.solvers.scheduled.kernels import labels as kernels
from routescope.core.errands.solvers.scheduled.kernels.rules import Rules

ALWAYS_STOPS = 10
_MOST_STOPS = 16
_MOST_STEPS, _INSTANT_STEPS = 2e9, 2e8  # the first takes about a second
_MOST_STATES = 12e6  # of 20 bytes
_MOST_LABELS = (200_000, 12_000_000)  # of 56 bytes; the second only if the first is too few


class Outcome(NamedTuple):
    options: np.ndarray | None  # in visiting order
    is_proven: bool  # that this is the best plan, or that there is none


def _size(rules: Rules) -> tuple[float, float]:
    """The states, and the steps to fill their table, for all orders of all stops."""
    stages, sites, options = 2.0 ** (len(rules.service_s) - 1), len(rules.moves), len(rules.sites)
    return stages * (2 * sites + options), stages * (sites**2 + 4 * options * len(rules.service_s))


def is_instant(rules: Rules) -> bool:
    return _size(rules)[1] <= _INSTANT_STEPS


def is_within_reach(rules: Rules) -> bool:
    stops, (states, steps) = len(rules.service_s) - 1, _size(rules)
    return stops <= ALWAYS_STOPS or (stops <= _MOST_STOPS and states <= _MOST_STATES and steps <= _MOST_STEPS)


def in_any_order(rules: Rules, stops: Sequence[int], stop: np.ndarray) -> Outcome:
    """These stops, and then the destination. A stage is a subset of them, by its bits."""
    bits, subsets = {each: 1 << at for at, each in enumerate(stops)}, np.arange(1 << len(stops))
    onward = np.full((len(subsets) + 1, len(rules.service_s)), -1, np.int32)
    for each, bit in bits.items():
        needed = sum({bits.get(first, 0) for first, second in rules.pairs.tolist() if second == each})
        may_follow = subsets[(subsets & bit == 0) & (subsets & needed == needed)]
        onward[may_follow, each] = may_follow | bit
    onward[-2, -1] = len(subsets)
    return _solve(rules, onward, stop)


def in_order(rules: Rules, stops: Sequence[int], stop: np.ndarray) -> Outcome:
    """The best car parks for these stops as they are listed, and then the destination."""
    position = {each: at for at, each in enumerate(stops)}
    if any(
        position.get(first, -1) > position.get(second, len(stops)) for first, second in rules.pairs.tolist()
    ):
        return Outcome(None, True)
    onward = np.full((len(stops) + 2, len(rules.service_s)), -1, np.int32)
    onward[np.arange(len(stops) + 1), [*stops, -1]] = np.arange(1, len(stops) + 2)
    return _solve(rules, onward, stop)


def _solve(rules: Rules, onward: np.ndarray, stop: np.ndarray) -> Outcome:
    first_option = 2 * len(rules.moves)
    shape, is_last = (len(onward), first_option + len(rules.sites)), np.zeros(onward.shape, bool)
    is_last[onward[onward >= 0], np.nonzero(onward >= 0)[1]] = True
    tables = kernels.Tables(onward, is_last, np.full(shape, np.inf), np.full(shape, -np.inf))
    kernels.look_back(rules, tables, stop)
    for room in _MOST_LABELS:
        labels = kernels.Labels(
            np.empty((room, 4)),
            np.empty((room, 3), np.int32),
            np.full(tables.to_go.size, -1, np.int32),
            np.empty(room),
            np.empty(room, np.int32),
            np.zeros(2, np.int64),
            float(rules.hours[:, 0].max()),
        )
        if (label := kernels.search(rules, tables, labels, stop)) != kernels.GAVE_UP or stop[0]:
            break
    if label < 0:
        return Outcome(None, label == kernels.NONE and not stop[0])
    nodes = []
    while label >= 0:
        nodes.append(labels.links[label, kernels.STATE] % shape[1])
        label = labels.links[label, kernels.PARENT]
    return Outcome(
        np.array([node - first_option for node in nodes[::-1] if node >= first_option], np.int64), True
    )
