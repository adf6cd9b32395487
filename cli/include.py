"""`routescope include`: where the C++ header is."""

from pathlib import Path

import click

import routescope.resources
from routescope.cli.running import say


@click.command("include")
def command() -> None:
    """Print the folder that holds graphviewer.h, for a compiler's -I or CMake's add_subdirectory."""
    say(str(Path(routescope.resources.__file__).resolve().parent / "graphviewer"))
