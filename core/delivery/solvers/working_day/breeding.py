"""With time to spare, several plans are annealed apart, and then take over parts of each other.

One long annealing settles early on how the orders are shared among the vans. Exchanging the routes of one
area between plans (selective route exchange, after Nagata and Kobayashi) keeps what each got right.
"""

import random
from collections import Counter
from collections.abc import Sequence

import numpy as np

from routescope.core.delivery.problem import Problem, Routes
from routescope.core.delivery.solvers.working_day.stages import Ranked, Stages
from routescope.core.planning.workers import side_by_side

_PARENT_WORK, _CHILD_WORK = 1.2e6, 3e5  # for each order that is annealed
_PARENTS_SHARE, _UNTIL = 0.35, 0.97  # of the budget
_LEAST_PLANS, _MOST_PLANS = 6, 24
_LEAST_ORDERS, _LEAST_ROUTES = 40, 4
_HOT, _WARM = 0.7, 0.15  # temperatures, for a parent and for a child
_MOST_EXCHANGED = 0.5  # of the routes


def plans_afforded(problem: Problem, routes: Routes, work: float) -> int:
    """How many plans so much work is enough for, or 0 where one is better."""
    if problem.kept or problem.balanced or problem.size < _LEAST_ORDERS or len(routes) < _LEAST_ROUTES:
        return 0
    count = int(_PARENTS_SHARE * work / (_PARENT_WORK * problem.size))
    return min(count, _MOST_PLANS) if count >= _LEAST_PLANS else 0


def breed(problem: Problem, cores: Sequence[Stages], start: Ranked, count: int, seed: int) -> Ranked:
    """The best of so many plans and their children. A child takes its parent's place if it is better."""
    rng, plans, began = random.Random(seed), list[Ranked](), cores[0].progress

    def left() -> float:
        return (_UNTIL - cores[0].progress) / max(_UNTIL - began, 1e-9)

    def annealed(jobs: list[tuple[Routes, list[int]]], work_each: float, hot: float) -> list[Ranked]:
        work = work_each * max(len(centres) for _, centres in jobs)
        return side_by_side(lambda at: cores[at].anneal_apart(*jobs[at], work, hot), range(len(cores)))

    while len(plans) < count and left() > 0.45:
        plans += annealed([(start.routes, list(problem.nodes))] * len(cores), _PARENT_WORK, _HOT)
    while len(plans) > len(cores) and left() > 0:
        parents = rng.sample(range(len(plans)), len(cores))
        children = [
            _exchange(problem, plans[own].routes, rng.choice([*plans[:own], *plans[own + 1 :]]).routes, rng)
            for own in parents
        ]
        for own, child in zip(parents, annealed(children, _CHILD_WORK, _WARM), strict=True):
            if child.rank < plans[own].rank and all(child.rank != each.rank for each in plans):
                plans[own] = child
        # The worst drop out as the time runs out, so that the last of it goes to the best.
        kept = max(round(count * left() / (1 - _PARENTS_SHARE)), len(cores) + 1)
        plans = sorted(plans, key=lambda each: each.rank)[:kept]
    return min([start, *plans], key=lambda each: each.rank)


def _exchange(problem: Problem, own: Routes, other: Routes, rng: random.Random) -> tuple[Routes, list[int]]:
    """A plan that has taken over some neighbouring routes of another, and the orders that this touches."""
    nodes = {van: [node for node, _ in visits if node > 0] for van, visits in other.items()}
    first = nodes[rng.choice(list(other))]
    near = sorted(other, key=lambda van: problem.travel[np.ix_(first, nodes[van])].min(axis=0).mean())
    taken = near[: rng.randint(1, max(int(_MOST_EXCHANGED * len(near)), 2))]
    given = {node for van in taken for node in nodes[van]}
    shared = {van: sum(node in given for node, _ in visits) / len(visits) for van, visits in own.items()}
    losing = sorted(own, key=lambda van: -shared[van])
    child = {van: [visit for visit in own[van] if visit[0] not in given] for van in losing[len(taken) :]}
    child = {van: visits for van, visits in child.items() if any(node > 0 for node, _ in visits)}
    brought: Routes = {}
    for van in taken:
        alike = [
            each for each in {**own, **other} if problem.vehicles[each].kind == problem.vehicles[van].kind
        ]
        slot = max(
            (each for each in alike if each not in brought),
            key=lambda each: (each not in child, shared.get(each, 0)),
        )
        brought[slot] = other[van]
    child |= brought
    amounts: Counter[int] = Counter()
    for node, amount in (visit for visits in child.values() for visit in visits):
        amounts[node] += amount
    whole = {
        van: [visit for visit in visits if visit[0] <= 0 or amounts[visit[0]] == problem.quantity[visit[0]]]
        for van, visits in child.items()
    }
    untouched = {
        node
        for van, visits in whole.items()
        if visits == own.get(van) and van not in brought
        for node, _ in visits
    }
    return whole, [node for node in problem.nodes if node not in untouched]
