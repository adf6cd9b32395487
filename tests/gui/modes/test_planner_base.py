"""What all planners share, worked through Errands with a method that the test holds and lets go."""

import threading
from dataclasses import replace

import pytest

from routescope.core.errands.methods import METHODS
from routescope.core.errors import NoAnswerError
from routescope.core.monitor import Monitor
from routescope.core.planning.methods import Effort


class HeldMethod:
    """It offers a poor plan, and returns the optimum only once it is let go."""

    def __init__(self):
        self.go, self.offers, self.calls, self.error = threading.Event(), True, 0, None

    def solve(self, problem, effort, monitor):
        self.calls += 1
        poor = METHODS["nearest-neighbour"].solve(problem, Effort(), Monitor())
        monitor.start_clock("Holding", None)
        if self.offers:
            monitor.offer(poor, poor.cost)
        while not self.go.wait(0.002):
            if monitor.cancelled and self.offers:
                return poor
            monitor.check()
        if self.error:
            raise self.error
        best = METHODS["auto"].solve(problem, Effort(), Monitor())
        monitor.offer(best, best.cost)
        return best


@pytest.fixture
def held(monkeypatch):
    method = HeldMethod()
    monkeypatch.setitem(METHODS, "local-search", replace(METHODS["local-search"], solve=method.solve))
    return method


@pytest.fixture
def mode(user, held):
    """With a time limit, local search waits to be asked, as the slow planners do."""
    mode = user.switch_to("errands")
    user.press("Load example")
    user.press("Options")
    user.type(mode.controls.effort.fields["time_limit_s"], "60")
    return mode


def begin(user, button="Local search"):
    user.press(button, wait=False)
    user.until(lambda: user.mode.card.figures and user.mode.card.figures.badge == "The best so far")


def finish(user, held):
    held.go.set()
    user.settle()
    held.go.clear()


def test_the_best_plan_shows_live_and_a_stop_keeps_it_for_undo_and_saving(user, mode, held, tmp_path):
    optimum = mode.state.plan
    begin(user)
    assert mode.state.plan is None and mode.view.solution.plan.cost > optimum.cost
    user.until(lambda: mode.convergence.series)
    live = mode.view.solution.plan
    user.press("Stop and keep the best")
    assert mode.state.plan == live and mode.card.figures.badge == ""
    assert mode.solve_button.text() == "Plan again"
    assert mode.convergence.series[0].y[-1] == live.cost
    user.keys("Ctrl+Z")
    assert (mode.state.method, mode.view.solution.plan) == ("auto", optimum)
    assert mode.convergence.series[0].y[-1] == optimum.cost

    user.keys("Ctrl+Shift+Z")
    user.save_and_reopen(tmp_path / "day.routescope")
    assert mode.view.solution.plan == mode.state.plan == live and held.calls == 1


def test_a_solve_that_is_stopped_fails_or_does_worse_loses_nothing(user, mode, held):
    held.offers = False
    user.press("Local search", wait=False)
    user.until(lambda: held.calls)
    user.keys("Esc")
    assert mode.notice.text == "Stopped before there was a plan."
    assert mode.card.figures is None and not mode.exports() and not mode.convergence.series
    assert mode.solve_button.text() == "Plan"

    held.offers = True
    user.press("Plan", wait=False)
    finish(user, held)
    best = mode.state.plan
    user.press("Plan again", wait=False)
    user.until(lambda: held.calls == 3)
    user.press("Stop and keep the best")
    assert mode.state.plan.cost > best.cost
    user.keys("Ctrl+Z")
    assert mode.state.plan is best
    held.error = NoAnswerError("No luck.")
    user.press("Plan again", wait=False)
    finish(user, held)
    assert (mode.notice.text, mode.view.solution.plan) == ("No luck.", best)
    user.type(mode.controls.effort.fields["seed"], "7")
    assert mode.state.plan is best and mode.state.effort.seed == 7


def test_an_edit_or_another_map_in_the_middle_of_a_solve_drops_it(user, mode):
    begin(user)
    user.press("Cheapest", wait=False)
    assert not mode.exports()
    user.settle()
    assert mode.state.plan is None and mode.view.solution is None and mode.card.figures is None
    assert not mode.convergence.series and not mode.is_solving

    begin(user, "Plan")
    user.open("us-airports")
    assert mode.state.plan is None and not mode.drawings[0].markers and not mode.exports()
    assert "planned on a street map" in mode.notice.text and not mode.solve_button.isEnabled()
    user.press("Open Helsinki")
    assert not mode.notice.text and mode.drawings[0].markers and mode.solve_button.isEnabled()


def test_a_plan_that_arrives_in_another_mode_outlives_an_undo_there(user, mode, held):
    begin(user)
    user.press(user.window.bar.modes.buttons["route"], wait=False)
    user.type(user.mode.panel.findChild(type(mode.ends)).fields[0], "Bulevardi", wait=False)
    user.until(lambda: user.mode.inputs.points[0].place)
    finish(user, held)
    user.keys("Ctrl+Z")
    assert not user.mode.inputs.points[0].place
    user.switch_to("errands")
    assert mode.state.plan.optimal and mode.view.solution.plan == mode.state.plan and held.calls == 1


def test_a_comparison_ranks_the_methods_and_a_row_gives_its_plan(user, mode, held):
    rivals = user.tab("Compare methods")
    user.press("Run every method", wait=False)
    user.until(lambda: held.calls and "Local search is running" in rivals.note.text())
    user.keys("Esc")
    assert [row[-1].text for row in rivals.table.rows] == ["", "Stopped early"]
    assert rivals.note.text() == f"Stopped after 2 of {len(METHODS)} methods."

    held.go.set()
    user.press("Run every method")
    assert [row[0] for row in rivals.table.rows] == [each.title for each in METHODS.values()]
    assert rivals.table.rows[0][1].text == "Best" and rivals.table.selected_row == 0
    optimum, poor = mode.state.plan, rivals.outcomes[2].plan
    assert rivals.table.rows[2][1].text == f"+{poor.cost / optimum.cost - 1:.1%}"
    user.click_row(rivals.table, 2)
    assert (mode.state.method, mode.view.solution.plan) == ("nearest-neighbour", poor)
    assert mode.convergence.series[0].y[-1] == poor.cost
    user.keys("Ctrl+Z")
    assert mode.state.plan is optimum and rivals.table.selected_row == 0
    user.press("Cheapest")
    assert not rivals.table.rows


def test_a_method_that_refuses_the_problem_says_why_on_its_chip(user, mode, monkeypatch):
    chip = mode.controls.chips.buttons["held-karp"]
    assert not chip.styleSheet()
    refusing = replace(METHODS["held-karp"], refusal=lambda problem: "Too <many> stops.")
    monkeypatch.setitem(METHODS, "held-karp", refusing)
    user.press("Plan again")
    assert "line-through" in chip.styleSheet() and "Too &lt;many&gt; stops." in chip.toolTip()
    user.press(chip)
    assert mode.notice.text == "Too <many> stops."


@pytest.mark.parametrize("can_be_shown", [True, False])
def test_a_plan_that_is_out_of_date_is_marked_and_can_be_exported(user, mode, tmp_path, can_be_shown):
    def present(inputs, plan, network, monitor):
        if plan is old and not can_be_shown:
            raise NoAnswerError("A stop is off the map.")
        return mode.present(inputs, plan, network, monitor)

    old, mode._presenter._make = replace(mode.state.plan), present
    mode.edit_state(replace(mode.state, plan=old, out_of_date="A street has gone."), "Open")
    user.settle()
    assert mode.notice.text == "This plan is out of date. A street has gone."
    assert bool(mode.card.figures) == can_be_shown
    assert user.export("Plan", tmp_path / "old.csv").read_text().count("\n") > 3
    user.press("Plan again")
    assert not mode.state.out_of_date and not mode.notice.text and mode.card.figures
