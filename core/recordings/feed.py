"""Reads a program's lines into a recording, and answers it."""

import os
import queue
import reprlib
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import msgspec

from routescope.core.encoding import dumps
from routescope.core.errors import InputError, RoutescopeError
from routescope.core.recordings.fields import FIELDS, VERSION
from routescope.core.recordings.recording import Recording

MOST_LINE_BYTES = 100_000
_CHUNK_BYTES = 1 << 16
_KEPT_PROBLEMS = 100
_KEPT_REPLIES = 1000
_LEAST_RUN = 16  # lines that are worth taking together
_FRAME = b'{"op":"frame"}'
_decode = msgspec.json.Decoder().decode


@dataclass(frozen=True)
class Hello:
    version: int = VERSION
    title: str = ""
    width: int = 800
    height: int = 600
    replies: bool = False
    window: bool = True

    @property
    def size(self) -> tuple[int, int]:
        return min(max(self.width, 16), 8000), min(max(self.height, 16), 8000)


class Feed:
    """Reads no faster than it records, so a program that writes faster waits at its pipe."""

    def __init__(self, source: int, file: Path | None = None, replies: int | None = None) -> None:
        """`source` and `replies` are file descriptors. A `file` gets no replies, and saves nothing."""
        self.recording = Recording(file.parent if file else Path())
        self.file = file
        self.hello = Hello()
        self.problems: list[InputError] = []  # the first few
        self.problem_count = 0
        self.asks_for = ""  # "vertex", "x" for any click, or "key", while the program waits for one
        self.wants_closing = False
        self.is_yielding = False  # the user moves the map, which has first call on the interpreter
        self.has_begun, self.has_ended = threading.Event(), threading.Event()
        self.save: Callable[[Path], object] | None = None  # it may be set a moment late
        self.complain: Callable[[InputError], object] = lambda error: None
        self._source, self._reply_to = source, replies
        self._replies: queue.Queue[bytes] = queue.Queue(_KEPT_REPLIES)

    def start(self) -> None:
        # Both may be stuck on a pipe when the window is gone, so neither may hold up the exit.
        threading.Thread(target=self.read, name="feed", daemon=True).start()
        threading.Thread(target=self._send_replies, name="replies", daemon=True).start()

    def read(self) -> None:
        number = 1
        try:
            for lines in self._chunks():
                for first, stop, op, changes, frames in _runs(lines):
                    if len(changes) < _LEAST_RUN or not self.recording.change_all(op, changes, frames):
                        self._take_each(lines[first:stop], number + first)
                    self.has_begun.set()
                number += len(lines)
        finally:
            self.recording.held_at = None
            self.has_begun.set()
            self.has_ended.set()

    def _chunks(self) -> Iterator[list[bytes]]:
        rest = b""
        while chunk := os.read(self._source, _CHUNK_BYTES):
            began = time.perf_counter()
            *lines, rest = (rest + chunk).split(b"\n")
            rest = rest[: MOST_LINE_BYTES + 1]  # it is refused for its length, so more need not be kept
            if lines:
                yield lines
            if self.is_yielding:
                time.sleep(min(time.perf_counter() - began, 0.05))
            elif len(chunk) < _CHUNK_BYTES / 8:
                time.sleep(0.002)  # lines gather meanwhile, and many are quicker to take than few
        yield [rest]

    def _take_each(self, lines: list[bytes], first: int) -> None:
        for number, line in enumerate(lines, first):
            try:
                self._take(line)
            except InputError as error:
                self._report(InputError(error.cause, self.file, number))

    def _take(self, text: bytes) -> None:
        recording = self.recording
        if text == _FRAME:
            recording.mark_frame()
        elif text.strip() and (line := _parsed(text)):
            op = line.pop("op")
            if op in FIELDS:
                recording.change(op, line)
            elif op in ("remove_vertex", "remove_edge"):
                recording.remove(op.removeprefix("remove_"), line.get("id"))
            else:
                self._obey(op, line)

    def _obey(self, op: str, line: dict[str, Any]) -> None:
        if op == "frame":
            self.recording.mark_frame()
        elif op == "hold":
            self.recording.hold()
        elif op == "hello":
            self._greet(line)
        elif op == "ask":
            self.asks_for = str(line.get("for", "x"))
            self.reply("asked")
        elif op == "close":
            self.wants_closing = self.file is None
        elif op == "save":
            self._save(line.get("path"))
        else:
            raise InputError(f"there is no op {reprlib.repr(op)}.")

    def _greet(self, line: dict[str, Any]) -> None:
        try:
            self.hello = msgspec.convert(line, Hello)
        except msgspec.ValidationError as error:
            raise InputError(f"in 'hello': {error}.") from None
        self.reply("ready", version=VERSION)
        if self.hello.version > VERSION:
            raise InputError(f"the lines are of version {self.hello.version}, and this reads {VERSION}.")

    def _save(self, path: Any) -> None:
        if self.file or not isinstance(path, str):
            raise InputError("'save' needs a 'path', and is obeyed only from a running program.")
        while self.save is None:
            time.sleep(0.01)
        try:
            self.save(Path(path))
            self.reply("saved", path=path)
        except RoutescopeError as error:
            self.reply("not_saved", cause=error.plain)
            raise InputError(error.plain) from error

    def _report(self, error: InputError) -> None:
        self.problem_count += 1
        if self.problem_count <= _KEPT_PROBLEMS:
            self.problems.append(error)
            self.complain(error)
            self.reply("bad_line", line=error.line, cause=error.cause)

    def reply(self, event: str, **facts: Any) -> None:
        """It never waits: a program that does not read its replies loses the later ones."""
        if self.hello.replies and self._reply_to is not None:
            with suppress(queue.Full):
                self._replies.put_nowait(dumps({"event": event} | facts) + b"\n")

    def _send_replies(self) -> None:
        with suppress(OSError):  # the program has ended
            while self._reply_to is not None:
                os.write(self._reply_to, self._replies.get())


def _runs(texts: list[bytes]) -> Iterator[tuple[int, int, str, list[dict[str, Any]], list[int]]]:
    """Stretches of lines: the first, the end, and their op, changes and frames if those are all alike."""
    first, op, width = 0, "", 0
    changes: list[dict[str, Any]] = []
    frames: list[int] = []
    for place, text in enumerate(texts):
        if text == _FRAME:
            frames.append(len(changes))
            continue
        try:
            own_op = (line := _decode(text))["op"] if len(text) <= MOST_LINE_BYTES else ""
        except (ValueError, TypeError, KeyError, RecursionError, msgspec.DecodeError):
            own_op = ""
        if own_op not in ("vertex", "edge"):
            own_op, line = "", {}
        if own_op != op or len(line) != width:
            if place > first:
                yield first, place, op, changes, frames
            first, op, width, changes, frames = place, own_op, len(line), [], []
        if op:
            changes.append(line)
    yield first, len(texts), op, changes, frames


def _parsed(text: bytes) -> dict[str, Any]:
    if len(text) > MOST_LINE_BYTES:
        raise InputError(f"the line is longer than {MOST_LINE_BYTES:,} bytes.")
    try:
        try:
            line = _decode(text)
        except (UnicodeDecodeError, msgspec.DecodeError):
            line = _decode(_decoded(text))
    except (msgspec.DecodeError, RecursionError) as error:
        raise InputError(f"this is not a line of JSON ({error}).") from None
    if type(line) is not dict or type(line.get("op")) is not str:
        raise InputError('a line must be an object with an "op".')
    return line


def _decoded(text: bytes) -> str:
    """Programs compiled on Windows hold their texts in its code page."""
    try:
        return text.decode("utf-8-sig")
    except UnicodeDecodeError:
        return text.decode("cp1252", "replace")
