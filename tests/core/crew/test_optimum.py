"""The methods against brute force, and against the figures of the thesis's timetables."""

import random
import threading
import time
from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np
import pytest

from routescope import InputError, NoAnswerError
from routescope.core.crew.io.generator import generate_crews
from routescope.core.crew.problem import build_problem
from routescope.core.crew.solvers import enumeration
from routescope.core.crew.solvers.branch_and_price.bounding import prove_loosely
from routescope.core.crew.solvers.branch_and_price.branching import Tree
from routescope.core.crew.solvers.covering import CoveringProblem
from routescope.core.monitor import Monitor
from routescope.crew import COSTS, METHODS, Base, Cost, Totals, example_crews, plan_crews
from support.crew_cases import THESIS, all_pairings, best_cover, random_crews, thesis_case

EXAMPLE = replace(example_crews(), rules=THESIS)


def cover_of(crews):
    return CoveringProblem(build_problem(crews), range(len(crews.legs)), Monitor())


@pytest.mark.parametrize("seed", range(40))
def test_exact_methods_agree_with_brute_force(seed):
    crews = random_crews(seed)
    pairings = all_pairings(crews)
    if not pairings:
        with pytest.raises(NoAnswerError, match="no legal pairing"):
            plan_crews(crews)
        return
    uncovered, cost = best_cover(crews, pairings)
    for method in ("auto", "enumerate"):
        plan = plan_crews(crews, method)
        assert (len(plan.uncovered), plan.cost, plan.optimal) == (uncovered, pytest.approx(cost), True)
    assert plan.legal_pairings == len(pairings)
    generated = plan_crews(crews, "column-generation")
    assert generated.relaxation == pytest.approx(plan.relaxation)
    if len(generated.uncovered) == uncovered:
        assert (generated.bound or 0) - 1e-6 <= cost <= generated.cost + 1e-6


@pytest.mark.parametrize("cost", COSTS)
def test_pricing_finds_the_least_reduced_cost_whatever_the_duals(cost):
    """Dominance by reduced cost alone would miss pairings under the two ratios."""
    crews = replace(generate_crews(14, 3), cost=cost)
    crews = replace(crews, rules=replace(crews.rules, max_days=3))
    pricer, pairings, rng = cover_of(crews).pricer, all_pairings(crews), np.random.default_rng(0)
    assert len(pairings) > 200
    for turn in range(24):
        pricer.refine(turn % 4)
        duals, pricer.ratio = rng.uniform(-0.5, 1, 14) * rng.uniform(0.1, 1.5), rng.uniform(0, 3)
        reduced = [own / pricer.unit - duals[list(legs)].sum() for legs, own, _, _ in pairings]
        assert pricer.best(pricer.duals(duals), 1, 10**9, 1e3).floor == pytest.approx(min(reduced))
        assert pricer.best(pricer.duals(duals), 1, 5, 1e3).floor <= min(reduced) + 1e-9
        threshold = np.quantile(reduced, 0.1) + 1e-7
        found = pricer.all_below(pricer.duals(duals), threshold, len(pairings), 10**9)
        assert len(found) == sum(each < threshold for each in reduced)


@pytest.mark.parametrize("seed", range(6))
def test_the_hours_of_bases_bind_as_in_brute_force(seed):
    crews = replace(generate_crews(6, seed), deadheads=False, cost="duty-ratio")
    spoke = next(leg.origin for leg in crews.legs if leg.origin != "GRU")
    crews = replace(crews, bases=(Base("GRU"), Base(spoke)), rules=replace(crews.rules, max_days=3))
    plans = [
        (sum(each[1] for each in chosen), sum(each[3] for each in chosen if each[2] == 1))
        for size in (1, 2, 3)
        for chosen in combinations_with_replacement(all_pairings(crews), size)
        if sorted(leg for each in chosen for leg in each[0]) == list(range(6))
    ]
    hours = random.Random(seed).choice([hours for _, hours in plans if hours])
    bounded = replace(crews, bases=(Base("GRU"), Base(spoke, hours - 0.1, hours + 0.1)))
    for method in ("auto", "enumerate"):
        plan = plan_crews(bounded, method)
        assert plan.cost == pytest.approx(min(cost for cost, own in plans if abs(own - hours) <= 0.1))
        assert plan.optimal and abs(plan.base_hours[1] - hours) <= 0.1 + 1e-9


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("cost", "optimum"), [("idle-ratio", 6.9522), ("duty-ratio", 5.6962)])
def test_every_method_solves_the_example(method, cost, optimum):
    plan = plan_crews(replace(EXAMPLE, cost=cost, deadheads=cost == "duty-ratio"), method)
    assert plan.cost == pytest.approx(optimum, abs=5e-5) and not plan.uncovered
    if method in ("local-search", "genetic", "lagrangian"):
        assert 0 <= plan.bound < optimum and not plan.optimal
    else:
        assert plan.optimal and plan.relaxation == pytest.approx(optimum, abs=5e-5)
    assert plan.legal_pairings == (180 if method == "enumerate" else None)


@pytest.mark.parametrize(
    ("name", "bases", "cost", "days", "count", "relaxation", "optimum"),
    [
        ("73H_26", "GRU+CGH", "idle-ratio", 4, 180, 6.9522, 6.9522),
        ("738_48", "GRU+CGH GIG+SDU", "idle-ratio", 4, 66_411, 6.4299, 6.4363),
        ("733_92", "GRU+CGH GIG+SDU POA", "idle-ratio", 4, 1_023_818, 6.4238, None),
        ("73H_26", "GRU+CGH", "duty-ratio", 4, 180, 5.6962, 5.6962),
        ("738_48", "GRU+CGH", "duty-ratio", 4, 19_757, 6.2305, 6.2305),
        ("733_92", "GRU+CGH", "duty-ratio", 4, 230_476, 10.6947, None),
        ("cgh_sdu_62", "GRU+CGH", "duty-ratio", 2, 77_519, 10.0455, None),
    ],
)
def test_the_figures_of_the_thesis(data, name, bases, cost, days, count, relaxation, optimum):
    """The optima that take longer are in the benchmarks."""
    crews = thesis_case(data, name, bases, cost, max_days=days, max_duties=days)
    covering = cover_of(crews)
    assert enumeration.count_pairings(covering) == count
    tree = Tree(covering)
    tree.relax()
    assert tree.relaxation == pytest.approx(relaxation, abs=5e-5)
    for method in ("auto", "enumerate") if optimum else ():
        plan = plan_crews(crews, method)
        assert plan.optimal and (plan.relaxation, plan.cost) == pytest.approx((relaxation, optimum), abs=5e-5)


@pytest.mark.parametrize("cost", COSTS)
def test_the_bound_with_repeated_legs_is_below_the_relaxation(cost):
    crews = replace(generate_crews(18, 1), cost=cost)
    relaxation, tree = plan_crews(crews, "enumerate").relaxation, Tree(covering := cover_of(crews))
    bounds = [covering.bound * covering.pricer.unit for _ in prove_loosely(tree.master)]
    assert bounds == sorted(bounds) and 0.5 * relaxation < bounds[-1] <= relaxation + 1e-6


def test_enumeration_refuses_what_will_not_fit():
    with pytest.raises(InputError, match="too many legal pairings.*auto"):
        plan_crews(generate_crews(60, 0), "enumerate")


@pytest.mark.parametrize("method", ["auto", "column-generation", "local-search", "genetic", "lagrangian"])
def test_cancelling_keeps_the_best_plan(method):
    monitor = Monitor()

    def cancel():
        while monitor.best is None:
            time.sleep(0.002)
        monitor.cancel()

    threading.Thread(target=cancel, daemon=True).start()
    plan = plan_crews(generate_crews(120, 1), method, monitor=monitor)
    assert monitor.cancelled and plan.pairings and not plan.optimal
    assert plan.cost == monitor.history[-1].cost


def test_the_cost_falls_and_the_bound_rises_until_they_meet():
    monitor = Monitor()
    plan = plan_crews(example_crews(), monitor=monitor)
    costs = [each.cost for each in monitor.history if each.cost is not None]
    bounds = [each.bound for each in monitor.history if each.bound is not None]
    assert costs == sorted(costs, reverse=True) and costs[0] > plan.cost
    assert bounds == sorted(bounds) and bounds[0] < bounds[-1] == plan.cost == costs[-1]


@pytest.mark.parametrize("method", ["local-search", "genetic"])
def test_a_seed_repeats_its_plan(method):
    crews = replace(generate_crews(12, 1), rounds=1)
    assert plan_crews(crews, method, seed=4) == plan_crews(crews, method, seed=4)


def test_a_new_cost_is_one_small_class(monkeypatch):
    class Nights(Cost):
        title = explanation = "Nights away"

        def sums(self, rules):
            return [Totals(rests=1)]

    monkeypatch.setitem(COSTS, "nights", Nights())
    plan = plan_crews(replace(EXAMPLE, cost="nights", deadheads=False))
    assert plan.optimal and plan.cost == sum(len(pairing.duties) - 1 for pairing in plan.pairings) > 0
