"""The world.

The real window at 1600×1000 under Xvfb, on `world-airports`, with the route from Porto to Sydney and its
search on show. Frames are timed as for [Frames](frames.md), and each figure is the 95th percentile over
600. The globe is dragged in a figure of eight. The flat map is the same network, written as OpenFlights
files so that the first release can open it too, with Route's example. For that peer, set
`ROUTESCOPE_RELEASE` to a Python path that holds the release and its `benchmarks` folder. Opening runs from
the request until the map is painted in full, in a window that shows another map; it is the median of five.
"""

import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from bench_frames import SIZE, BareCopy, beside_bare_copy, counting_paints, gestures, settle

from harness import Figure, seconds
from routescope import load_map
from routescope.gui.application import ensure_application
from routescope.gui.shell.launch import SWITCH_INTERVAL_S
from routescope.gui.shell.window import Window
from screen import virtual_screen

_FLAT = """
import itertools, pathlib, sys, bench_frames as frames
frames.ensure_application(on_screen=True)
sys.setswitchinterval(frames.SWITCH_INTERVAL_S)
for figure in itertools.islice(frames.measure("", pathlib.Path(sys.argv[1]), 1), 3):
    print(figure.ours)
"""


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
    window.stage.set_layer("globe", True)
    settle(window)
    for title, gesture, most in (
        ("Globe, turning", "panning", 4),
        ("Globe, zooming", "zooming", None),
        ("Globe, playing and following the aircraft", "animating", None),
    ):
        own, copy = beside_bare_copy(window, bare, steps[gesture])
        ours, peer = f"{own * 1000:.1f} ms, {own / copy:.2f}×", f"bare copy {copy * 1000:.1f} ms"
        yield Figure(
            title, ours, peer, f"at most {most}×" if most else "", own <= most * copy if most else None
        )
    window.close_without_asking()


def _write_openflights(folder: Path) -> None:
    map = load_map("world-airports")
    codes, links = map.node_ids(np.arange(len(map.ids))), map.links
    places = enumerate(zip(codes, map.y.tolist(), map.x.tolist(), strict=True), 1)
    airports = (
        f'{n},"{code}","{code}","","{code}","",{lat},{lon},0,0,"U",""\n' for n, (code, lat, lon) in places
    )
    (folder / "airports.dat").write_text("".join(airports))
    pairs = zip(links.tails.tolist(), links.heads.tolist(), strict=True)
    routes = (f"XX,1,{codes[a]},{a + 1},{codes[b]},{b + 1},,0,320\n" for a, b in pairs)
    (folder / "routes.dat").write_text("".join(routes))


def _flat(folder: Path, python_path: str) -> list[str]:
    """The frames of panning, zooming and animating, each as text that begins with its milliseconds."""
    command, environment = (
        [sys.executable, "-c", _FLAT, str(folder)],
        os.environ | {"PYTHONPATH": python_path},
    )
    return subprocess.check_output(command, cwd=folder, env=environment, text=True).splitlines()[-3:]


def _flat_frames() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as scratch:
        _write_openflights(folder := Path(scratch))
        ours, release = (
            _flat(folder, str(Path(__file__).resolve().parent)),
            os.environ.get("ROUTESCOPE_RELEASE"),
        )
        theirs = _flat(folder, release) if release else [""] * 3
    for gesture, own, old in zip(("panning", "zooming", "animating"), ours, theirs, strict=True):
        is_met = float(own.split()[0]) <= float(old.split()[0]) if old else None
        yield Figure(f"Flat map, {gesture}", own, old and f"first release {old}", old and "no slower", is_met)


def figures() -> Iterator[Figure]:
    with virtual_screen():
        ensure_application(on_screen=True)
        sys.setswitchinterval(SWITCH_INTERVAL_S)
        counting_paints()
        yield from _frames()
        yield from _flat_frames()
        sources = "world-airports", "helsinki", "coquimbo", "us-airports"
        rounds = [[_opening_s(source) for source in sources] for _ in range(5)]
        world, *others = (statistics.median(each) for each in zip(*rounds, strict=True))
        peers = ", ".join(f"`{name}` {each:.2f} s" for name, each in zip(sources[1:], others, strict=True))
        yield Figure("Opening", f"{world:.2f} s", peers, "as quick as the slowest", world <= max(others))
