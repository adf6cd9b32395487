"""A recording as the lines that would draw it again."""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from routescope.core.encoding import dumps
from routescope.core.files import replacing
from routescope.core.monitor import Monitor
from routescope.core.recordings.fields import EXISTS, FIELDS, SETTINGS, VERSION, WIDTH, Type
from routescope.core.recordings.recording import Recording

RECORDING_SUFFIX = ".jsonl"
_KEYS = {op: (("", Type.FLAG), *keys.items()) for op, keys in FIELDS.items()}  # by column


def write_recording(path: Path, recording: Recording, size: tuple[int, int], monitor: Monitor) -> None:
    count, first = recording.frame_count, None
    with replacing(path) as scratch, scratch.open("wb") as file:
        file.write(dumps({"op": "hello", "version": VERSION, "width": size[0], "height": size[1]}) + b"\n")
        for frame in range(count):
            monitor.report("Writing the recording", frame / count)
            _, cells, values = recording.changes(first, stop := recording.position_of(frame))
            changes = list(zip(cells.tolist(), values.tolist(), strict=True))
            if first is None and recording.start:  # the oldest frames have been folded into one
                changes = _without_history(recording, changes)
            file.writelines(dumps(line) + b"\n" for line in _lines(recording, changes))
            file.write(b'{"op":"frame"}\n')
            first = stop


def _without_history(recording: Recording, changes: list[tuple[int, float]]) -> list[tuple[int, float]]:
    """What stands at the end of the changes, with the vertices before the edges."""
    last = dict(changes)
    kept = [each for each in last.items() if last.get(each[0] // WIDTH * WIDTH + EXISTS, 1)]
    return sorted(kept, key=lambda each: (recording.ops[each[0] // WIDTH] == "edge", each[0]))


def _lines(recording: Recording, changes: list[tuple[int, float]]) -> Iterator[dict[str, Any]]:
    for row, own in groupby(changes, lambda change: change[0] // WIDTH):
        op = recording.ops[row]
        named = {} if op in SETTINGS else {"id": recording.ids[row]}
        line: dict[str, Any] | None = None
        for cell, value in own:
            if cell % WIDTH == EXISTS and not value:
                yield from filter(None, [line, {"op": f"remove_{op}"} | named])
                line = None
                continue
            line = line or {"op": op} | named
            if EXISTS < cell % WIDTH < len(_KEYS[op]):
                key, kind = _KEYS[op][cell % WIDTH]
                line[key] = None if value != value else _written(recording, kind, value)
        yield from filter(None, [line])


def _written(recording: Recording, kind: Type, value: float) -> Any:
    if kind in (Type.TEXT, Type.PATH, Type.POINTS):
        return recording.texts[int(value)]
    if kind is Type.VERTEX:
        return recording.ids[int(value)]
    return f"#{int(value):08x}" if kind is Type.COLOUR else bool(value) if kind is Type.FLAG else value
