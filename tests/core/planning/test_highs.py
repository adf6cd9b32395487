import threading

import numpy as np
import pytest

from routescope.core.monitor import Monitor
from routescope.core.planning import highs


def knapsack(rows, items):
    random = np.random.default_rng(0)
    values, weights = random.random(items), random.random((rows, items))
    model, every = highs.new_model(), np.arange(items, dtype=np.int32)
    model.addVars(items, np.zeros(items), np.ones(items))
    model.changeColsCost(items, every, -values)
    for row in weights:
        model.addRow(-np.inf, items / 4, items, every, row)
    model.changeColsIntegrality(items, every, np.ones(items, np.uint8))
    return model, values, weights


@pytest.mark.parametrize("in_child", [False, True])
def test_a_mip_equals_brute_force(in_child, monkeypatch):
    monkeypatch.setattr(highs, "_SMALL_NONZEROS", 0 if in_child else 1000)
    model, values, weights = knapsack(3, 10)
    choices = np.arange(1024)[:, None] >> np.arange(10) & 1
    best = (choices[(choices @ weights.T <= 2.5).all(axis=1)] @ values).max()
    *_, last = highs.solve_mip(model, Monitor())
    assert last.proven and last.values @ values == pytest.approx(best)


def test_cancel_leaves_nothing_computing(monkeypatch):
    children, start = [], highs.subprocess.Popen
    monkeypatch.setattr(
        highs.subprocess, "Popen", lambda *a, **k: children.append(start(*a, **k)) or children[0]
    )
    monitor, threads = Monitor(), threading.active_count()
    for progress in highs.solve_mip(knapsack(200, 400)[0], monitor):
        assert not progress.proven
        monitor.cancel()
    assert monitor.cancelled and children[0].poll() is not None
    assert threading.active_count() == threads
