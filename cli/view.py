"""`routescope view`: the window in which another program draws."""

import gc
import os
import sys
from pathlib import Path

import click

from routescope.cli.running import warn
from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE, check_readable
from routescope.core.recordings.feed import Feed

_MOST_BYTES = 4000 * MEGABYTE
_HELLO_S = 0.5  # how long the window waits for a first line, which may give its size
_BINARY = getattr(os, "O_BINARY", 0)


@click.command("view")
@click.argument("file", type=click.Path(path_type=Path, readable=False, allow_dash=True), required=False)
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    envvar="ROUTESCOPE_VIEWER_SAVE",
    metavar="FILE",
    help="Open no window, and write a picture or an animation once the lines end.",
)
def command(file: Path | None, out: Path | None) -> None:
    """Show the lines of JSON in FILE, or those that a program prints: ./mine | routescope view."""
    if file and str(file) != "-":
        check_readable(file, _MOST_BYTES)
        if out and out.exists() and out.samefile(file):
            raise InputError("the command reads this file. Write the result to another.", out)
        feed = Feed(os.open(file, os.O_RDONLY | _BINARY), file)
    elif sys.stdin.isatty():
        raise click.UsageError("Give a FILE, or pipe a program into this: ./mine | routescope view")
    else:
        feed = Feed(sys.stdin.fileno(), replies=sys.stdout.fileno())
    feed.complain = lambda error: None if feed.hello.replies and not out else warn([str(error)])
    gc.disable()  # until the imports are done, as `open` does
    feed.start()
    _show(feed, out)
    if feed.problem_count > len(feed.problems):
        warn([f"In all, {feed.problem_count:,} lines could not be used."])


def _show(feed: Feed, out: Path | None) -> None:
    from routescope.gui.system_libraries import require_display, require_libraries

    require_libraries(x11=False)
    from routescope.gui.viewer.live import launch

    gc.freeze()
    gc.enable()
    feed.has_begun.wait(_HELLO_S)
    if out or not feed.hello.window:
        launch.draw_without_window(feed, out)
        return
    require_display()
    if feed.hello.replies:  # the terminal belongs to the program, and the window tells of its bad lines
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())
    launch.show_in_window(feed)
