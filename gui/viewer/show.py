"""The public `show`. Qt is imported only once it is known to be able to load."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import networkx as nx

from routescope.core.formats.maps.bundled import DEFAULT_MAP
from routescope.core.formats.maps.graphs.shown_graph import ShownGraph
from routescope.core.formats.maps.opening import keep_map
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor
from routescope.core.project.document import MapReference
from routescope.core.project.linking import open_reference
from routescope.gui.system_libraries import require_libraries

if TYPE_CHECKING:
    from routescope.gui.viewer.windows import Exhibit


class Marks(NamedTuple):
    """What a script asks for, as `show` takes it."""

    vertex_colours: Mapping[Any, Any] | str | None = None
    edge_colours: Mapping[Any, Any] | str | None = None
    vertex_labels: Mapping[Any, Any] | str | None = None
    edge_labels: Mapping[Any, Any] | str | None = None
    paths: Any = ()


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
    """Open the window on a NetworkX graph, a map, or a map's name or file. See docs/show.md.

    Colours and labels are dicts by vertex or edge, or the name of an attribute. Values that are not colours
    are given some, and a legend. `paths` is a list of vertices or a `Route`, or a list or dict of those.
    With `save`, a PNG, SVG or PDF is written and no window opens. The call returns when the window is
    closed, or at once if Qt's event loop is running or `wait` is false.
    """
    require_libraries(x11=False)
    from routescope.gui.viewer.windows import open_window, save_picture

    marks = Marks(vertex_colours, edge_colours, vertex_labels, edge_labels, paths)
    shown, reference = exhibit(graph, marks, positions, title, keeps=save is None)
    if save is None:
        open_window(shown, reference, wait)
    else:
        save_picture(shown, Path(save).expanduser())


def exhibit(
    graph: nx.Graph | Map | str | PathLike[str],
    marks: Marks,
    positions: Mapping[Any, Any] | None = None,
    title: str = "",
    keeps: bool = True,
) -> tuple["Exhibit", MapReference]:
    """The styled map, and where a project finds it. A graph without a file gets one, if it `keeps`."""
    from routescope.gui.viewer.styling import read_styling
    from routescope.gui.viewer.windows import Exhibit

    reference = None
    if isinstance(graph, str | PathLike):
        reference, graph = open_reference(MapReference(str(graph)), Monitor())
    shown = ShownGraph(graph, positions)
    styling = read_styling(shown, *marks)
    is_marked = shown.graph is not None or styling.paths or any(each is not None for each in marks[:4])
    map = replace(shown.map, name=title) if title else shown.map
    if reference is None and keeps:
        map, path = keep_map(map)
        reference, styling = (
            MapReference(str(path), map.fingerprint),
            replace(styling, fingerprint=map.fingerprint),
        )
    return Exhibit(map, styling if is_marked else None), reference or MapReference()
