"""pytest-qt fails the test if any action raises. `ROUTESCOPE_MONKEY_SEED` tries another user."""

import gc
import os
import time
from collections import Counter

import numpy as np
import pytest
from PySide6.QtCore import QObject

from routescope.core.graph.map import Map
from routescope.core.paths.network import Network
from routescope.gui.canvas.tiles.basemap import BaseMap
from routescope.gui.canvas.tiles.tile import Tile
from routescope.gui.modes.catalogue import ALL_MODES, MODES
from routescope.gui.modes.flights import without_closures
from routescope.gui.modes.route.answers import as_asked
from routescope.gui.modes.trips import pricing, seeds
from support.monkey import Monkey

ROUNDS, ACTIONS = 40, 50
OPEN_ENDED = [f"{work} {key}" for work in ("solve", "compare") for key in ALL_MODES]
OPEN_ENDED += [without_closures._LANE, pricing._LANE, seeds._LANE]


def come_to_rest(user):
    """Work that lasts as long as the user has asked for, hours perhaps, gets a moment and is then stopped."""
    jobs, patience = user.window.jobs, time.monotonic() + 0.3

    def is_idle():
        if time.monotonic() > patience:
            for lane in OPEN_ENDED:
                jobs.cancel(lane)
            if user.player.is_playing:  # a heavy animation keeps the tiles' worker busy
                user.player.toggle()
        return not jobs.is_busy()

    user.until(is_idle)
    user.settle()


def check_nothing_is_stale(user, questions):
    session, mode, stage = user.window.session, user.mode, user.window.stage
    assert (ALL_MODES[mode.key].under or mode.key) == user.window.bar.modes.value and stage.is_settled
    assert session.network.conditions.closures == session.document.closures
    for key, state in session.document.modes.items():
        if state.plan is not None and key != "route":
            question = state.inputs, session.document.basis if state.uses_map else None
            assert questions.setdefault(id(state.plan), (state.plan, question))[1] == question
    if mode.key != "route":
        shown = mode._presenter.shown
        assert (mode.card.figures is not None) == bool(shown and shown.plan is not None)
        assert shown is None or (shown.inputs, shown.plan) == (mode.inputs, mode.state.plan)
    elif answer := mode.answer:
        assert (answer.inputs, answer.network) == (as_asked(mode.inputs, session.map), session.network)
        if answer.result:
            route, inputs = answer.result.route, answer.inputs
            steering = {"estimate": inputs.estimate, "factor": inputs.factor}
            again = session.network.route(answer.places, route.algorithm, inputs.by, **steering)
            assert route.length_m == pytest.approx(again.length_m)


def census(user):
    """What is alive once every mode is empty again, on the same map."""
    user.window.session.edit(type(user.window.session.document)(), "Empty")
    user.open("helsinki")
    user.keys("Ctrl+N")
    user.window.set_mode("tours")
    user.settle()
    _ = user.window.guide.controls  # built when they are first needed
    for key in reversed(MODES):
        user.switch_to(key)
    gc.collect()
    things = gc.get_objects()
    counts = Counter(
        kind for each in things for kind in (Map, Network, BaseMap, Tile) if isinstance(each, kind)
    )
    arrays = {id(each): each for each in gc.get_referents(*things) if isinstance(each, np.ndarray)}
    megabytes = sum(each.nbytes for each in arrays.values() if each.base is None) / 1e6
    return counts, megabytes, len(user.window.findChildren(QObject))


def test_two_thousand_random_actions(user):
    monkey, counted = Monkey(user, int(os.environ.get("ROUTESCOPE_MONKEY_SEED", 1))), []
    for _ in range(2):
        questions = {}
        for _ in range(ROUNDS // 2):
            for _ in range(ACTIONS):
                monkey.act()
            monkey.stop_presenting()
            come_to_rest(user)
            check_nothing_is_stale(user, questions)
        del questions
        counted.append(census(user))
    (things, megabytes, objects), (more_things, more_megabytes, more_objects) = counted
    # A mode that is out of sight may hold the last map that it showed. A leak would add one for every edit.
    assert all(more_things[kind] <= things[kind] + 8 for kind in (Map, Network, BaseMap)), counted
    assert more_things[Tile] < 200 and more_megabytes < megabytes + 40 and more_objects < objects + 150, (
        counted
    )


def test_random_actions_in_the_editor(user):
    monkey, drawings = Monkey(user, int(os.environ.get("ROUTESCOPE_MONKEY_SEED", 1))), set()
    monkey.habits |= {monkey.draw: 40, monkey.use_the_editor_s_menus: 8, monkey.begin_a_drawing: 0}
    monkey.habits |= {monkey.switch_mode: 0, monkey.choose_from_a_menu: 0, monkey.press_a_button: 8}
    for title in ("New graph", "New grid", "New graph"):
        user.menu("Map", title)
        for _ in range(ACTIONS):
            monkey.act()
            drawings.add(user.window.session.document.map.drawn)
        monkey.stop_presenting()
        come_to_rest(user)
        check_nothing_is_stale(user, {})
    assert len(drawings) > 15
