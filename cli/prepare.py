"""`routescope prepare`: compile every kernel now."""

import time
from contextlib import suppress
from functools import partial

import click

from routescope.cli.running import print_json, run, say
from routescope.core.errors import RoutescopeError
from routescope.core.folders import cache_folder
from routescope.core.kernel_receipt import mark_prepared
from routescope.core.monitor import Monitor


def _drawing(is_globe: bool, monitor: Monitor) -> None:
    from routescope.gui.system_libraries import require_libraries

    with suppress(RoutescopeError):  # a machine that cannot load Qt draws nothing
        require_libraries(x11=False)
        from routescope.gui.canvas.tiles.raster import warm_up

        warm_up(is_globe, is_globe)


@click.command("prepare")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def command(as_json: bool) -> None:
    """Compile everything now, so that nothing waits for the compiler later.

    The window does this by itself, in the background. For a classroom, run it once with ROUTESCOPE_CACHE
    naming a folder that everybody can read, and give everybody that setting.
    """
    from routescope.core.preparing import STAGES, Stage

    began = time.monotonic()
    flat, globe = Stage("drawing", partial(_drawing, False)), Stage("the globe", partial(_drawing, True))
    stages = flat, STAGES[0], globe, *STAGES[1:]
    for number, stage in enumerate(stages, 1):
        if not as_json:
            say(f"{number} of {len(stages)}: compiling {stage.title}")
        run(lambda monitor, stage=stage: (stage.run(monitor), monitor.check()))  # type: ignore[misc]
    mark_prepared()
    folder, seconds = cache_folder("kernels"), time.monotonic() - began
    if as_json:
        print_json({"folder": str(folder), "seconds": seconds})
    else:
        say(f"Everything is compiled, after {seconds:.0f} s, into {folder}.")
