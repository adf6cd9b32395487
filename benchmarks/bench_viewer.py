"""A program in C++ draws.

`benchmarks/recolour.cpp` draws Porto's 53,621 nodes and 59,526 edges through `graphviewer.h`, under Xvfb, and
then changes the colours of nodes, each change a frame. The time to the screen runs from starting the program.
Its peer is `routescope PORTO` with the kernels compiled and the map never opened before; each is the median
of three, in turns. A frame of a pan runs from the mouse's move until it is painted, 60 times a second.
"""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bench_start import ROUTESCOPE, start

from harness import ROOT, Figure, data
from screen import virtual_screen

HERE = Path(__file__).parent
RATE = 50_000


def draw(folder: Path, changes: int = 0, a_second: int = 0) -> dict[str, Any]:
    porto, began = data("streets", "porto"), time.time()
    probe = {
        "ROUTESCOPE_COMMAND": f'"{sys.executable}" "{HERE / "viewer_probe.py"}"',
        "PROBE_FILE": str(folder / "facts.json"),
        "PROBE_VERTICES": "53621",
        "PROBE_CHANGES": str(changes),
        "PROBE_PANS": "1" if a_second else "",
    }
    files = [*porto.glob("*latlng.txt"), *porto.glob("*edges.txt")]
    command = [folder / "recolour", *files, str(changes), str(a_second)]
    subprocess.run(command, env=os.environ | probe, check=True, timeout=120)
    facts = json.loads((folder / "facts.json").read_text())
    return facts | {"to_screen": facts["shown"] - began, "whole": facts["ended"] - began}


def figures() -> Iterator[Figure]:
    with virtual_screen(), tempfile.TemporaryDirectory() as scratch:
        folder, source = Path(scratch), HERE / "recolour.cpp"
        include = f"-I{ROOT / 'resources' / 'graphviewer'}"
        subprocess.run(["g++", "-O2", "-pthread", include, source, "-o", folder / "recolour"], check=True)

        def open_cold(turn: int) -> float:
            copy = shutil.copytree(data("streets", "porto"), folder / f"porto-{time.time_ns()}-{turn}")
            return start(ROUTESCOPE, str(copy))["map"]

        rounds = [(draw(folder)["to_screen"], open_cold(turn)) for turn in range(4)][1:]
        ours, peer = (statistics.median(each) for each in zip(*rounds, strict=True))
        yield Figure(
            "Porto on screen",
            f"{ours:.2f} s, {ours / peer:.2f}×",
            f"{peer:.2f} s",
            "at most 2×",
            ours <= 2 * peer,
        )

        facts = draw(folder, 4 * RATE, RATE)
        yield Figure(
            "Changes taken in while panning",
            f"{facts['rate']:,.0f} a second",
            "",
            f"{RATE:,}, as they are sent",
            facts["rate"] > 0.98 * RATE,
        )
        for name, busy, still in zip(
            ("median", "95th percentile"), facts["busy"], facts["still"], strict=True
        ):
            shown = f"{busy * 1000:.2f} ms, {busy / still:.2f}×"
            yield Figure(
                f"A frame of that pan, {name}",
                shown,
                f"{still * 1000:.2f} ms with no changes",
                "at most 2×",
                busy <= 2 * still,
            )

        none, quarter, half, whole = (draw(folder, count) for count in (0, 250_000, 500_000, 1_000_000))
        for key, name, unit in (("whole", "Time", "s"), ("megabytes", "Memory", "MB")):
            more = [each[key] - none[key] for each in (quarter, half, whole)]
            shown = ", ".join(f"{each:.1f}" for each in more) + f" {unit} more"
            is_linear = more[2] <= 2.4 * more[1] if unit == "s" else more[2] <= 2.4 * max(more[1], 20)
            yield Figure(f"{name} for 250,000, 500,000 and a million changes", shown, "", "linear", is_linear)
