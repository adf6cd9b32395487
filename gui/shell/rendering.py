"""Draw a project into a file, as the window would show it, without a display."""

import time
from pathlib import Path

from routescope.core.errors import RoutescopeError
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor
from routescope.core.project.document import Project
from routescope.gui.application import apply_theme, ensure_application
from routescope.gui.canvas.layers import Layers
from routescope.gui.canvas.snapshot import FILM_SUFFIXES
from routescope.gui.exports.writing import ViewExport
from routescope.gui.modes.base import Host
from routescope.gui.modes.catalogue import ALL_MODES, mode_class
from routescope.gui.shell.jobs import JobRunner
from routescope.gui.shell.session import Session
from routescope.gui.shell.stage import Stage


def render(project: Project, map: Map, path: Path, size: tuple[int, int], theme: str) -> list[str]:
    """Without a view of its own, the project's result is shown. Returns what the mode had to say."""
    application = ensure_application()
    apply_theme(theme)
    jobs = JobRunner()
    stage, session = Stage(jobs), Session(jobs, jobs)
    stage.panes.resize(*size)
    stage.canvas.resize(*size)
    host = Host(jobs, session, stage, open_map=lambda _: None)
    mode = mode_class(project.mode if project.mode in ALL_MODES else "route")(host, jobs)

    def refresh() -> None:
        session.set_profile(mode.profile)
        if session.network:
            stage.set_conditions(session.network.conditions)
        mode.refresh()

    try:
        session.changed.connect(refresh)
        stage.set_layers(Layers.of(project.layers))
        stage.show_view_later(project.view)
        mode.set_active(True)
        session.start(project.document, map)
        while jobs.is_busy():
            application.processEvents()
            time.sleep(0.002)
        if project.view is None:
            mode.fit()
        as_film = path.suffix.lower() in FILM_SUFFIXES
        if stage.map is None:
            raise RoutescopeError("The map could not be drawn.")
        if as_film and stage.player.animation is None:
            raise RoutescopeError(
                "There is nothing to animate: give --from and --to, or a project with a plan."
            )
        ViewExport(stage, as_film).write(path, Monitor())
        return [mode.notice.text] if mode.notice.text else []
    finally:
        jobs.close()
        for widget in (stage, mode.panel, *mode.tabs.values(), jobs):
            widget.deleteLater()
