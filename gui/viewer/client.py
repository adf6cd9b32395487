"""The public `Viewer`: a window that a Python program draws in while it runs. It imports no Qt."""

import os
import queue
import subprocess
import sys
import tempfile
import threading
import weakref
from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Any, Self

import msgspec
import networkx as nx
import numpy as np

from routescope.core.encoding import dumps
from routescope.core.errors import InputError, RoutescopeError
from routescope.core.formats.maps.bundled import BUNDLED_MAPS
from routescope.core.formats.maps.graphs.shown_graph import ShownGraph
from routescope.core.formats.maps.opening import keep_map, load_map
from routescope.core.graph.map import Map
from routescope.core.graph.parts import BACKWARD
from routescope.core.paths.route import Route
from routescope.core.recordings import fields
from routescope.gui.system_libraries import require_display

_MOST_DRAWN = (
    5000  # vertices of an abstract graph that are sent one by one; a larger one lies under the drawing
)
_PATH_COLOUR = "#2360e8"


class Viewer:
    """Opens a window at once, in a process of its own, and returns. See docs/viewer.md.

    `graph` is a NetworkX graph, a `Map`, or a map's name or file. `positions` maps the vertices of a NetworkX
    graph to (x, y). `size` is in pixels. With `window` false nothing opens, and `save` still works.
    Every method raises `InputError` for a vertex, an edge or a colour that does not exist.
    """

    def __init__(
        self,
        graph: nx.Graph | Map | str | PathLike[str],
        *,
        positions: Mapping[Any, Any] | None = None,
        title: str = "",
        size: tuple[int, int] = (900, 640),
        window: bool = True,
    ) -> None:
        self._has_window = window and not os.environ.get("ROUTESCOPE_VIEWER_SAVE")
        if self._has_window:
            require_display()
        source = str(graph) if isinstance(graph, str | PathLike) else ""
        self._shown = ShownGraph(load_map(source) if source else graph, positions)
        self._names = {self._shown.vertex(name): name for name in self._shown.graph or ()}
        self._sent: set[tuple[str, int]] = set()
        self._paths: dict[Hashable, list[str]] = {}
        self._replies: queue.SimpleQueue[dict[str, Any] | None] = queue.SimpleQueue()
        self._closed, self._lock = threading.Event(), threading.RLock()
        command = [sys.executable, "-P", "-m", "routescope", "view"]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
        )
        threading.Thread(
            target=_listen, args=(self._process, self._replies, self._closed), daemon=True
        ).start()
        self._end = weakref.finalize(self, _end, self._process, not self._has_window)
        title = title or self._shown.map.name
        self._send(
            "hello",
            version=fields.VERSION,
            title=title,
            width=size[0],
            height=size[1],
            replies=True,
            window=window,
        )
        self._draw_graph(source)

    def _draw_graph(self, source: str) -> None:
        map = self._shown.map
        self._is_on_map = not map.is_abstract or len(map.ids) > _MOST_DRAWN or map.grid is not None
        self._send("hold")
        self._send("view", pixel_sizes=True, y_up=map.space.name != "SCREEN")
        if self._is_on_map:
            is_named = source in BUNDLED_MAPS
            self._send(
                "background",
                map=source if is_named else str(Path(source).resolve() if source else keep_map(map)[1]),
            )
        else:
            for vertex in range(len(map.ids)):
                self._vertex(vertex, label=map.label(vertex))
            for link in np.flatnonzero(map.links.access[:, 0]).tolist():
                self._link(link, label=map.weight_text(map.links.length_m[link]) if map.is_weighted else "")
        self._send("frame")

    def set_vertex(
        self,
        vertex: Any,
        colour: Any = None,
        label: Any = None,
        size: float | None = None,
        icon: str | PathLike[str] | None = None,
    ) -> None:
        """Change what is given. A colour is a web name, hex digits or (r, g, b).

        `size` is a diameter in pixels, and `icon` is the file of a picture that stands for the vertex.
        """
        picture = icon and str(Path(icon).expanduser().resolve())
        self._vertex(
            self._shown.vertex(vertex), **_given(colour=colour, label=label, size=size, icon=picture)
        )

    def set_edge(
        self,
        edge: tuple[Any, ...],
        colour: Any = None,
        label: Any = None,
        thickness: float | None = None,
        dashed: bool | None = None,
    ) -> None:
        """Change what is given of the edges `(u, v)`, or of `(u, v, key)`. `thickness` is in pixels."""
        changes = _given(colour=colour, label=label, thickness=thickness, dashed=dashed)
        for each in self._shown.edges(edge):
            self._link(each >> 1, **changes)

    def set_path(
        self,
        path: Iterable[Any] | Route,
        colour: Any = _PATH_COLOUR,
        thickness: float = 6,
        name: Hashable = "path",
    ) -> None:
        """Draw a list of vertices or a `Route` over the graph, in place of the last path of that `name`."""
        vertices, lengths = (
            list(path.nodes if isinstance(path, Route) else path),
            self._shown.map.links.length_m,
        )
        links = [
            min((each >> 1 for each in self._shown.edges(ends)), key=lengths.__getitem__)
            for ends in pairwise(vertices)
        ]
        style = _given(colour=colour, thickness=thickness)
        with self._lock:
            for old in self._paths.pop(name, ()):
                self._send("remove_edge", id=old)
            self._paths[name] = [f"{name} {number + 1}" for number in range(len(links))]
            for own, link in zip(self._paths[name], links, strict=True):
                self._send("edge", id=own, **self._course(link), **style)

    def frame(self, caption: Any = None) -> None:
        """End a frame of the recording, with a caption if one is given."""
        if caption is not None:
            self._send("caption", text=str(caption)[: fields.MOST_LETTERS])
        self._send("frame")

    def wait_for_click(self, timeout_s: float | None = None) -> Any:
        """The vertex that the user clicks next. None if the window is closed or the time is up first."""
        if (click := self._ask("x" if self._is_on_map else "vertex", timeout_s)) is None:
            return None
        map = self._shown.map
        if self._is_on_map:
            squeeze = np.cos(np.radians(click["y"])) if map.is_geographic else 1.0
            vertex = int(np.hypot((map.x - click["x"]) * squeeze, map.y - click["y"]).argmin())
        else:
            vertex = self._shown.vertex(click["vertex"])
        return self._names.get(vertex, map.node_id(vertex))

    def wait_for_key(self, timeout_s: float | None = None) -> str | None:
        """The key that the user presses next, such as "a" or "Return". None as for `wait_for_click`."""
        pressed = self._ask("key", timeout_s)
        return pressed and pressed["key"]  # type: ignore[return-value]

    def save(self, path: str | PathLike[str]) -> None:
        """Write a picture (png, svg, pdf), an animation (gif, webp) or the recording (jsonl)."""
        self._send("save", path=str(Path(path).expanduser().resolve()))
        while (reply := self._next(None)) and reply["event"] not in ("saved", "not_saved"):
            pass
        if reply is None:
            raise RoutescopeError("The viewer has ended, so nothing can be saved.")
        if reply["event"] == "not_saved":
            raise InputError(reply["cause"])

    @property
    def is_open(self) -> bool:
        return self._has_window and not self._closed.is_set()

    def wait(self) -> None:
        """Return once the user has closed the window."""
        if self._has_window:
            self._closed.wait()

    def close(self) -> None:
        """Close the window. A script that ends without this leaves it open."""
        self._send("close")
        self._end()
        self._process.wait()
        self._closed.set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def _repr_png_(self) -> bytes:
        """A notebook shows the picture as it stands."""
        with tempfile.TemporaryDirectory() as folder:
            self.save(path := Path(folder) / "picture.png")
            return path.read_bytes()

    def _vertex(self, vertex: int, **changes: Any) -> None:
        """Over a map, a vertex or a link is sent when it is first needed."""
        map = self._shown.map
        if ("vertex", vertex) not in self._sent:
            self._sent.add(("vertex", vertex))
            changes = {"x": map.x[vertex], "y": map.y[vertex], "visible": bool(changes)} | changes
        elif changes:
            changes["visible"] = True
        if changes:
            self._send("vertex", id=map.node_id(vertex), **changes)

    def _link(self, link: int, **changes: Any) -> None:
        if ("edge", link) not in self._sent:
            self._sent.add(("edge", link))
            changes = self._course(link) | changes
        self._send("edge", id=link, **changes)

    def _course(self, link: int) -> dict[str, Any]:
        map = self._shown.map
        tail, head = int(map.links.tails[link]), int(map.links.heads[link])
        self._vertex(tail)
        self._vertex(head)
        bends = map.pieces.of_edges(np.array([2 * link]))[1:, :2]
        is_directed = not self._is_on_map and not map.links.access[link, 0] & BACKWARD
        through = bends[:: len(bends) // fields.MOST_BENDS + 1] if len(bends) else None
        return {
            "from": map.node_id(tail),
            "to": map.node_id(head),
            "through": through,
            "directed": is_directed,
        }

    def _send(self, op: str, **facts: Any) -> None:
        assert self._process.stdin
        with self._lock, suppress(OSError, ValueError):  # a window that is gone must not end the program
            self._process.stdin.write(dumps({"op": op} | facts) + b"\n")
            self._process.stdin.flush()

    def _ask(self, key: str, timeout_s: float | None) -> dict[str, Any] | None:
        self._send("ask", **{"for": key})
        was_asked = False  # what came before the question is no answer to it
        while self.is_open and (reply := self._next(timeout_s)):
            if was_asked and key in reply:
                return reply
            was_asked = was_asked or reply["event"] == "asked"
        self._send("ask", **{"for": ""})
        return None

    def _next(self, timeout_s: float | None) -> dict[str, Any] | None:
        try:
            reply = self._replies.get(timeout=timeout_s)
        except queue.Empty:
            return None
        if reply is None:
            self._replies.put(None)  # it has ended for whoever asks next, too
        return reply


def _listen(
    process: subprocess.Popen[bytes], replies: "queue.SimpleQueue[Any]", closed: threading.Event
) -> None:
    assert process.stdout
    with process.stdout:
        for line in process.stdout:
            reply = msgspec.json.decode(line)
            if reply["event"] == "closed":
                closed.set()
            replies.put(reply)
    closed.set()
    replies.put(None)
    process.wait()


def _end(process: subprocess.Popen[bytes], waits: bool) -> None:
    assert process.stdin
    with suppress(OSError):
        process.stdin.close()
    if waits:  # for its picture
        process.wait()


def _given(**values: Any) -> dict[str, Any]:
    given = {key: value for key, value in values.items() if value is not None}
    if isinstance(colour := given.get("colour"), tuple | list | np.ndarray) and len(colour) in (3, 4):
        factor = 255 if max(colour) <= 1 else 1
        given["colour"] = "#" + "".join(f"{round(each * factor):02x}" for each in colour)
    if "label" in given:
        given["label"] = str(given["label"])[: fields.MOST_LETTERS]
    for key, check in (("colour", fields.colour), ("size", float), ("thickness", float)):
        try:
            check(given[key]) if key in given else None
        except (TypeError, ValueError):
            raise InputError(f"{given[key]!r} is no {key}.") from None
    return given
