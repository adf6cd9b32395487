import json
import os
import random
import threading

import numpy as np
import pytest

from routescope.core.monitor import Monitor
from routescope.core.recordings import recording as recordings
from routescope.core.recordings.feed import MOST_LINE_BYTES, Feed
from routescope.core.recordings.scene import Playhead
from routescope.core.recordings.writing import write_recording

FRAME = {"op": "frame"}


@pytest.fixture
def read(tmp_path):
    def read(*lines):
        path = tmp_path / "lines.jsonl"
        if lines:
            path.write_bytes(
                b"\n".join(each if isinstance(each, bytes) else json.dumps(each).encode() for each in lines)
            )
        with path.open("rb") as file:
            (feed := Feed(file.fileno(), path)).read()
        return feed

    return read


def state(scene):
    vertices, edges = scene.vertices, scene.edges
    return (
        {
            vertices.id(n): (vertices.value("colour", n), vertices.text("label", n))
            for n in range(len(vertices))
        },
        {
            edges.id(n): (*map(vertices.id, scene.ends[n]), edges.value("weight", n))
            for n in range(len(edges))
        },
    )


def random_program(seed, length):
    """Its lines, and what plain dicts hold at the end of each frame."""
    rng, vertices, edges, lines, frames = random.Random(seed), {}, {}, [], []
    for _ in range(length):
        name, kind = rng.randrange(8), rng.random()
        if kind < 0.45 or not vertices:
            colour, label = rng.randrange(1 << 24), rng.choice(["", "a", '"ü"'])
            vertices[name] = colour << 8 | 255, label
            lines.append(
                {"op": "vertex", "id": name, "x": name, "y": 0, "colour": f"#{colour:06x}", "label": label}
            )
        elif kind < 0.8:
            tail, head, weight = edges[name] = *rng.choices(list(vertices), k=2), rng.choice([None, -2, 0.5])
            lines.append({"op": "edge", "id": name, "from": tail, "to": head, "weight": weight})
        elif kind < 0.9 and edges:
            del edges[name := rng.choice(list(edges))]
            lines.append({"op": "remove_edge", "id": name})
        else:
            del vertices[name := rng.choice(list(vertices))]
            edges = {key: edge for key, edge in edges.items() if name not in edge[:2]}
            lines.append({"op": "remove_vertex", "id": name})
        if rng.random() < 0.3:
            lines.append(FRAME)
            frames.append((dict(vertices), dict(edges)))
    return lines[: len(lines) - lines[::-1].index(FRAME)], frames


@pytest.mark.parametrize("seed", range(12))
def test_every_frame_is_what_was_drawn_in_any_order_and_after_saving(seed, read, tmp_path):
    lines, frames = random_program(seed, 150)
    feed = read(*lines)
    write_recording(tmp_path / "lines.jsonl", feed.recording, (800, 600), Monitor())
    for each in (feed, read()):
        recording, playhead = each.recording, Playhead(each.recording)
        assert (each.problems, recording.frame_count) == ([], len(frames))
        for frame in random.Random(seed).choices(range(len(frames)), k=40):
            assert state(playhead.scene_at(recording.position_of(frame))) == frames[frame]


def test_a_full_recording_gives_up_its_oldest_frames_and_no_change(read, monkeypatch):
    monkeypatch.setattr(recordings, "MOST_CHANGES", 400)
    lines, frames = random_program(1, 2000)
    recording = read(*lines).recording
    count = recording.frame_count
    assert 5 < count < 60
    for back in range(1, count - 1):
        assert state(Playhead(recording).scene_at(recording.position_of(count - back))) == frames[-back]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (b"Choose an option:", "not a line of JSON"),
        (b"[" * 5000, "not a line of JSON"),
        (b"[1]", 'an object with an "op"'),
        (b'{"op":"vertex","id":1,"label":"' + b"a" * MOST_LINE_BYTES * 3 + b'"}', "longer than"),
        ({"op": "paint"}, "no op 'paint'"),
        ({"op": "vertex"}, "an id must be"),
        ({"op": "vertex", "id": 1, "label": "new", "colur": "red"}, "no key 'colur'"),
        ({"op": "vertex", "id": 1, "label": "new", "colour": "rouge"}, "'colour' must be a colour"),
        ({"op": "vertex", "id": 1, "x": 1e300}, "'x' must be a number"),
        ({"op": "edge", "id": 1, "from": 1, "to": 9}, "no vertex 9"),
        ({"op": "edge", "id": 1, "colour": "red"}, "needs 'from' and 'to'"),
        ({"op": "remove_edge", "id": 4}, "no edge 4"),
        ({"op": "save", "path": "picture.png"}, "only from a running program"),
        ({"op": "hello", "version": 2}, "of version 2"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_bad_line_is_named_and_changes_nothing(line, cause, read):
    feed = read({"op": "vertex", "id": 1, "label": "old"}, line, {"op": "vertex", "id": 2})
    (problem,) = feed.problems
    assert problem.line == 2 and cause in problem.cause
    assert state(Playhead(feed.recording).scene_at(feed.recording.end)) == (
        {1: (None, "old"), 2: (None, "")},
        {},
    )


@pytest.mark.parametrize("seed", range(20))
def test_long_runs_of_lines_are_taken_as_single_lines_are(seed, read, monkeypatch):
    rng, lines = random.Random(seed), [{"op": "hold"}]
    for op in ("vertex", "edge", "vertex", "edge", "edge"):
        ends = ("from", "to") if op == "edge" and len(lines) < 150 else ()
        for name in range(60):
            line = {"op": op, "id": name, "colour": rng.choice(["red", "#123456"]), "label": f"{name % 7}"}
            lines.append(line | {end: rng.randrange(60) for end in ends} | {"label_size": rng.random()})
            lines += [b'{"op":"frame"}'] * (rng.random() < 0.2)
    odd = [
        {"id": 3},
        {"colour": "rouge"},
        {"label": [1]},
        {"label_size": True},
        {"label_size": 10**30},
        {"label": None},
    ]
    rng.choice([line for line in lines[1:] if isinstance(line, dict)]).update(rng.choice(odd))
    lines.append({"op": "remove_vertex", "id": 5})

    def outcome():
        recording = (feed := read(*lines)).recording
        frames = map(Playhead(recording).scene_at, map(recording.position_of, range(recording.frame_count)))
        return [state(each) for each in frames], list(map(str, feed.problems))

    together = outcome()
    monkeypatch.setattr(recordings.Recording, "change_all", lambda *_: False)
    assert together == outcome()


def test_lines_from_windows_keep_their_letters(read):
    feed = read(
        b'\xef\xbb\xbf{"op":"vertex","id":1}\r', b"\r", b'{"op":"vertex","id":1,"label":"Bolh\xe3o"}\r'
    )
    assert Playhead(feed.recording).scene_at(feed.recording.end).vertices.text("label") == "Bolhão"


def test_vertices_without_positions_are_laid_out_apart(read):
    ring = [{"op": "edge", "id": n, "from": n, "to": (n + 1) % 6} for n in range(6)]
    recording = read(*({"op": "vertex", "id": n} for n in range(6)), *ring).recording
    places = Playhead(recording).scene_at(recording.end).places @ (1, 1j)
    assert np.sort(np.abs(places[:, None] - places))[:, 1].min() > 40


def test_a_program_that_never_reads_its_replies_is_not_held_up():
    (source, lines), (unread, replies) = os.pipe(), os.pipe()
    (feed := Feed(source, replies=replies)).start()

    def write():
        with os.fdopen(lines, "wb") as pipe:
            pipe.write(
                b'{"op":"hello","replies":true}\n' + b'{"op":"ask"}\n' * 20_000 + b'{"op":"vertex","id":1}'
            )

    threading.Thread(target=write).start()
    assert feed.has_ended.wait(60) and feed.recording.ids[-1] == 1
    os.close(unread)
