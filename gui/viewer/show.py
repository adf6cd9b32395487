"""The public `show`. Qt is imported only once it is known to be able to load."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import networkx as nx

from routescope.core.formats.maps.bundled import DEFAULT_MAP
from routescope.core.formats.maps.graphs.shown_graph import ShownGraph
from routescope.core.formats.maps.opening import keep_map
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor
from routescope.core.project.document import MapReference
from routescope.core.project.linking import open_reference
from routescope.gui.system_libraries import require_libraries


def show(
    graph: nx.Graph | Map | str | PathLike[str] = DEFAULT_MAP,
    *,
    vertex_colours: Mapping[Any, Any] | str | None = None,
    edge_colours: Mapping[Any, Any] | str | None = None,
    vertex_labels: Mapping[Any, Any] | str | None = None,
    edge_labels: Mapping[Any, Any] | str | None = None,
    paths: Any = (),
    positions: Mapping[Any, Any] | None = None,
    title: str = "",
    save: str | PathLike[str] | None = None,
    wait: bool = True,
) -> None:
    """Open the window on a NetworkX graph, a map, or a map's name or file. See docs/lab.md.

    Colours and labels are dicts by vertex or edge, or the name of an attribute. Values that are not colours
    are given some, and a legend. `paths` is a list of vertices or a `Route`, or a list or dict of those.
    With `save`, a PNG, SVG or PDF is written and no window opens. The call returns when the window is
    closed, or at once if Qt's event loop is running or `wait` is false.
    """
    require_libraries(x11=False)
    from routescope.gui.viewer.styling import read_styling
    from routescope.gui.viewer.windows import Exhibit, open_window, save_picture

    reference = None
    if isinstance(graph, str | PathLike):
        reference, graph = open_reference(MapReference(str(graph)), Monitor())
    shown = ShownGraph(graph, positions)
    marks = vertex_colours, edge_colours, vertex_labels, edge_labels
    styling = read_styling(shown, *marks, paths)
    is_marked = shown.graph is not None or styling.paths or any(each is not None for each in marks)
    map = replace(shown.map, name=title) if title else shown.map
    if save is not None:
        save_picture(Exhibit(map, styling if is_marked else None), Path(save).expanduser())
        return
    if reference is None:
        map, path = keep_map(map)
        reference = MapReference(str(path), map.fingerprint)
    open_window(Exhibit(map, styling if is_marked else None), reference, wait)
