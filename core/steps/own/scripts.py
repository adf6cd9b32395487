"""Run the script that adds a user's algorithms, and again once it has been edited."""

import linecache
import runpy
import sys
from pathlib import Path
from typing import Any

from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE, check_readable
from routescope.core.monitor import Monitor
from routescope.core.paths.searches.custom import OWN, add_algorithm
from routescope.core.paths.searches.interrupting import interruptibly
from routescope.core.paths.searches.own_runs import blame


def run_script(path: Path, monitor: Monitor) -> list[str]:
    """Returns the names of the algorithms that it has added or replaced.

    It is not run as `__main__`, and its calls of `routescope.show` do nothing. An algorithm that came from
    this file is replaced by the function of the same name, even if the script does not add it again.

    Raises:
        InputError: The file cannot be read, is not Python, or raises an exception.
    """
    check_readable(path, 10 * MEGABYTE)
    before, package = dict(OWN), vars(sys.modules["routescope"])
    linecache.cache.pop(str(path), None)
    package["show"] = lambda *given, **options: (
        None
    )  # it hides the real one, which the package finds on demand
    try:
        names: dict[str, Any] = interruptibly(lambda: runpy.run_path(str(path)), monitor)
    except SyntaxError as error:
        raise InputError(
            f"this is not valid Python ({error.msg}).", error.filename or path, error.lineno
        ) from None
    except (Exception, SystemExit) as error:
        monitor.check()
        raise blame("the script", error, str(path)) from None
    finally:
        package.pop("show", None)
    for name, own in before.items():
        function = names.get(getattr(own.function, "__name__", ""))
        if (
            OWN[name] is own
            and own.file
            and Path(own.file).resolve() == path.resolve()
            and callable(function)
        ):
            add_algorithm(name, function, **own.options)
    return [name for name, own in OWN.items() if own is not before.get(name)]


def load_algorithms(path: Path, monitor: Monitor) -> list[str]:
    """As `run_script`, but a script that adds none is an error."""
    if names := run_script(path, monitor):
        return names
    said = "the script adds no algorithm. Call routescope.add_algorithm in it, and not only under __main__."
    raise InputError(said, path)
