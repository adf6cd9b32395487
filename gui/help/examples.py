"""The working examples that the first screen and the search for commands lead to."""

from typing import Any

from routescope.core.graph.map import Map
from routescope.core.project.document import MapReference
from routescope.gui.shell.workbench import Workbench


def watch(window: Workbench, name: str = "romania") -> None:
    from routescope.core.sketches.gallery import GALLERY

    window.in_mode("route", lambda _: window.editor.open_example(GALLERY[name]))


def draw(window: Workbench) -> None:
    window.in_mode("route", lambda _: window.editor.new_graph())


def fly(window: Workbench) -> None:
    def play(mode: Any) -> None:
        window.stage.set_layer("globe", True)
        mode.play(["SYD", "LAX"], "dijkstra")

    def arrive(reference: MapReference, map: Map) -> None:
        session = window.session
        if session.is_started:
            session.edit(session.document.on_map(reference), f"Open {map.name}", map=map)
        else:
            window.projects.start_anew(reference, map)
        window.in_mode("route", play)

    window.session.open_map(MapReference("world-airports"), arrive, window.maps.complain)


def example(window: Workbench, key: str) -> None:
    window.in_mode(key, lambda mode: mode.load_example())


def deliver(window: Workbench) -> None:
    window.in_mode("delivery", lambda mode: mode.load_working_day())  # type: ignore[attr-defined]


def travel(window: Workbench) -> None:
    window.in_mode("trips", lambda mode: mode.load_world_example())  # type: ignore[attr-defined]


def own(window: Workbench) -> None:
    window.maps.choose_file()
