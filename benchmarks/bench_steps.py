"""Steps.

The real window at 1600×1000 under Xvfb, on Porto, with the panel open on Dijkstra from the middle of the city
to all. A step is timed from the key's action until the X server has the pixels of the panel and the map, as
the 95th percentile of 600 steps at three stages of the search. The bare copy is a widget that only draws one
image of the window's size, timed in the same way and in turns. A jump goes to a random moment with the
scrubber, and is timed until it is painted; the figure is the slowest of 60, each at its best of three. The
compiled search is `Network.route` to the farthest vertex. Memory is what `tracemalloc` sees.
"""

import gc
import random
import sys
import tracemalloc
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
from bench_frames import SIZE, BareCopy, counting_paints, frame_times, settle

from harness import Figure, data, median_seconds, seconds
from routescope import InputError, Monitor, Network
from routescope.core.paths.inputs import Point
from routescope.core.steps.telling import tell_on_map
from routescope.gui.application import ensure_application
from routescope.gui.shell.launch import SWITCH_INTERVAL_S
from routescope.gui.shell.window import Window
from screen import virtual_screen

STAGES, STEPS, JUMPS = (0.1, 0.5, 0.9), 200, 60


def middle_of(network: Network) -> str:
    map, main = network.map, np.flatnonzero(network.conditions.components.labels == 0)
    x, y = map.x[main], map.y[main]
    return map.node_id(main[np.argmin(np.hypot(x - np.median(x), y - np.median(y)))])


def kept_bytes(make: Callable[[], object]) -> tuple[int, object]:
    gc.collect()
    tracemalloc.start()
    made = make()
    gc.collect()
    size = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    return size, made


def in_the_window(window: Window, search_s: float) -> Iterator[Figure]:
    bare, player = BareCopy(), window.stage.player
    for title, direction in (("forward", 1), ("back", -1)):
        ours, copies = [], []
        for share in STAGES:
            player.seek(share)
            settle(window)
            ours += frame_times(window, lambda _, way=direction: window.guide.step(way), STEPS)
            copies += frame_times(bare, lambda _: bare.update(), STEPS)
            bare.hide()
        own, copy = np.percentile(ours, 95), np.percentile(copies, 95)
        yield Figure(
            f"A step {title}",
            f"{own * 1e3:.1f} ms, {own / copy:.2f}×",
            f"bare copy {copy * 1e3:.1f} ms",
            "at most 3×",
            own <= 3 * copy,
        )
    shares = random.Random(1).choices(range(1, 1000), k=JUMPS)
    rounds = [frame_times(window, lambda index: player.seek(shares[index] / 1000), JUMPS) for _ in range(3)]
    jump = max(map(min, *rounds))
    peer = f"compiled search {search_s * 1e3:.1f} ms"
    yield Figure(
        "A jump to any moment",
        f"{jump * 1e3:.0f} ms, {jump / search_s:.1f}×",
        peer,
        "at most 20×",
        jump <= 20 * search_s,
    )


def memory(network: Network, start: str, costs: dict[str, float]) -> Iterator[Figure]:
    size, _ = kept_bytes(lambda: tell_on_map(network, "dijkstra", start, None, "length", Monitor()))
    yield Figure(f"Memory for any moment of {len(costs):,} turns", f"{size / 1e6:.1f} MB")
    ordered, each = sorted(costs, key=costs.__getitem__), []
    for goal in (ordered[len(ordered) // 16], ordered[len(ordered) // 2]):
        replay = tell_on_map(network, "dijkstra", start, goal, "length", Monitor())
        size, whole = kept_bytes(lambda replay=replay: replay.whole(Monitor()))
        each.append((len(whole.entries), size / len(whole.entries)))
    text = ", ".join(f"{own:,.0f} B at {steps:,} steps" for steps, own in each)
    yield Figure(
        "Memory for each step, where all are kept for an export",
        text,
        "",
        "does not grow",
        each[1][1] < 1.2 * each[0][1],
    )


def refusal(network: Network, start: str) -> Figure:
    def ask() -> None:
        with suppress(InputError):
            tell_on_map(network, "floyd-warshall", start, None, "length", Monitor())

    return Figure("Saying that Floyd–Warshall has too many steps", f"{seconds(ask) * 1e3:.0f} ms")


def figures() -> Iterator[Figure]:
    with virtual_screen():
        ensure_application(on_screen=True)
        sys.setswitchinterval(SWITCH_INTERVAL_S)
        counting_paints()
        window = Window()
        window.resize(*SIZE)
        window.show()
        window.open(data("streets", "porto"))
        settle(window)
        window.stage.notice.dismiss()
        network, mode = window.session.network, window.mode
        start = middle_of(network)
        costs = network.costs_from(start)
        ends = start, max(costs, key=costs.__getitem__)
        (search_s,) = median_seconds(lambda: network.route(ends), rounds=15)
        mode.edit(replace(mode.inputs, points=(Point(start), Point()), question="all"), "Search")
        settle(window)
        window.guide.toggle()
        settle(window)
        found = list(in_the_window(window, search_s))
        window.close_without_asking()
    yield from found
    yield from memory(network, start, costs)
    yield refusal(network, start)
