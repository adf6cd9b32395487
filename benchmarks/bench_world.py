"""The world.

The real window at 1600×1000 under Xvfb, on `world-airports`, with the route from Porto to Sydney and its
search on show. Frames are timed as for [Frames](frames.md), and each figure is the 95th percentile over 600.
The globe is dragged in a figure of eight, and the flat map likewise, across the date line. Opening runs from
the request until the map is painted in full, in a window that shows another map; it is the median of five.
"""

import statistics
import sys
from collections.abc import Iterator
from functools import partial

from bench_frames import SIZE, BareCopy, beside_bare_copy, counting_paints, gestures, settle

from harness import Figure, seconds
from routescope.gui.application import ensure_application
from routescope.gui.shell.launch import SWITCH_INTERVAL_S
from routescope.gui.shell.window import Window
from screen import virtual_screen


def _open(window: Window, source: str) -> None:
    window.open(source)
    settle(window)
    assert window.stage.canvas.is_sharp


def _opening_s(source: str) -> float:
    window = Window()
    window.resize(*SIZE)
    window.show()
    _open(window, "coquimbo" if source != "coquimbo" else "helsinki")
    spent = seconds(partial(_open, window, source))
    window.close_without_asking()
    return spent


def _frames() -> Iterator[Figure]:
    window, bare = Window(), BareCopy()
    window.resize(*SIZE)
    window.show()
    _open(window, "world-airports")
    for field, place in zip(window.mode.inputs_panel.points.fields, ("OPO", "SYD"), strict=True):
        field.chosen.emit(place)
        settle(window)
    assert window.mode.answer.result
    steps = gestures(window)
    for title, is_globe, gesture, most in (
        ("Globe, turning", True, "panning", 4),
        ("Globe, zooming", True, "zooming", None),
        ("Globe, playing and following the aircraft", True, "animating", None),
        ("Flat map, panning", False, "panning", None),
        ("Flat map, zooming", False, "zooming", None),
    ):
        window.stage.set_layer("globe", is_globe)
        settle(window)
        own, copy = beside_bare_copy(window, bare, steps[gesture])
        ours, peer = f"{own * 1000:.1f} ms, {own / copy:.2f}×", f"bare copy {copy * 1000:.1f} ms"
        yield Figure(
            title, ours, peer, f"at most {most}×" if most else "", own <= most * copy if most else None
        )
    window.close_without_asking()


def figures() -> Iterator[Figure]:
    with virtual_screen():
        ensure_application(on_screen=True)
        sys.setswitchinterval(SWITCH_INTERVAL_S)
        counting_paints()
        yield from _frames()
        sources = "world-airports", "helsinki", "coquimbo", "us-airports"
        rounds = [[_opening_s(source) for source in sources] for _ in range(5)]
        world, *others = (statistics.median(each) for each in zip(*rounds, strict=True))
        peers = ", ".join(f"`{name}` {each:.2f} s" for name, each in zip(sources[1:], others, strict=True))
        yield Figure("Opening", f"{world:.2f} s", peers, "as quick as the slowest", world <= max(others))
