"""`routescope desktop`: put Routescope into the desktop's menu."""

import click

from routescope.cli.running import say
from routescope.core.errors import RoutescopeError


@click.command("desktop")
@click.option("--remove", is_flag=True, help="Take it out again.")
def command(remove: bool) -> None:
    """Add Routescope, with its icon, to your desktop's menu, and have it open project files."""
    from routescope.gui.system_libraries import require_libraries

    require_libraries(x11=False)
    from routescope.gui import desktop

    try:
        paths = desktop.remove() if remove else desktop.install()
    except OSError as error:
        raise RoutescopeError(f"The menu could not be changed: {error}") from error
    for path in paths:
        say(f"{'Removed' if remove else 'Wrote'} {path}")
    if not paths:
        say("Routescope is not in the menu.")
