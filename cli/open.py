"""`routescope [MAP or PROJECT]`: the window."""

import gc
from pathlib import Path
from typing import Any

import click

from routescope.cli.options import map_flags
from routescope.core.errors import InputError
from routescope.core.formats.maps.bundled import BUNDLED_MAPS
from routescope.core.formats.maps.options import MapOptions


@click.command("open")
@click.argument("source", metavar="[MAP or PROJECT]", required=False)
@map_flags
def command(source: str | None, map_options: MapOptions) -> None:
    """Open the window. This is what runs when no command is named."""
    from routescope.gui.system_libraries import require_display

    if source and not (Path(source).expanduser().exists() or source in BUNDLED_MAPS):
        raise InputError(
            "there is no such file, folder, bundled map or command. See routescope --help.", source
        )
    require_display()
    gc.disable()  # all that the imports make is there to stay, and searching it takes a tenth of the start
    from routescope.core.project.document import MapReference
    from routescope.core.project.storage import is_project
    from routescope.gui.shell.launch import run_window

    def begin(window: Any) -> None:
        gc.freeze()
        gc.enable()
        if source is None and map_options == MapOptions():
            window.begin()
        elif source and (map_options == MapOptions() or is_project(Path(source))):
            window.open(source)
        else:
            window.maps.open_reference(MapReference(source or MapReference.source, **vars(map_options)))
        window.projects.offer_recovery_soon()

    run_window(begin)
