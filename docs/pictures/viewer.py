"""The window in which programs draw."""

import os
import subprocess
import sys
import tempfile
from itertools import islice
from pathlib import Path

import networkx as nx
from PySide6.QtTest import QTest

import routescope
from routescope.core.recordings.feed import Feed
from routescope.gui.viewer.live.window import LiveWindow


def photograph(studio, name, recording, steps_back):
    with recording.open("rb") as file:
        (feed := Feed(file.fileno(), recording)).read()
    window = LiveWindow(feed)
    window.show()
    for _ in range(steps_back):
        window.timeline.player.step_back()
    while QTest.qWait(200) or window.jobs.is_busy():
        pass
    studio.save(name, window)
    window.close()


def make(studio):
    recording = Path(tempfile.mkdtemp()) / "search.jsonl"
    saving = os.environ | {"ROUTESCOPE_VIEWER_SAVE": str(recording)}
    subprocess.run([sys.executable, studio.examples / "viewer" / "dijkstra.py"], env=saving, check=True)
    photograph(studio, "viewer", recording, 7)

    map = routescope.load_map("helsinki")
    start = routescope.Network(map).route(["Kaivokatu", "Unioninkatu"]).nodes[0]
    with routescope.Viewer(map, window=False, size=(900, 560)) as viewer:
        for count, edge in enumerate(islice(nx.bfs_edges(routescope.to_networkx(map), start), 600), 1):
            viewer.set_edge(edge, colour="#e8590c")
            viewer.frame(f"Breadth-first search has found {count} vertices.")
        viewer.save(recording)
    photograph(studio, "viewer-streets", recording, 200)
