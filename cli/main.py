"""The `routescope` command: finds the subcommand, and turns every failure into a message and a status."""

import codecs
import errno
import io
import os
import sys
import unicodedata
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import click

from routescope.core.errors import CancelledError, InputError, NoAnswerError, RoutescopeError

# Each is a module of this package with a `command`, imported when it is asked for.
COMMANDS = (
    *("open", "info", "find", "route", "matrix", "reach", "render", "tour", "graph", "explain", "check"),
    *("errands", "deliver", "flights", "crew", "trip"),
    *("download", "extract", "lab", "project", "view", "include", "prepare", "desktop"),
)
NO_ANSWER, BAD_INPUT, FAULT, INTERRUPTED = 1, 2, 70, 130
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_SPELLINGS = {
    "→": "->",
    "←": "<-",
    "≈": "~",
    "−": "-",
    "–": "-",
    "×": "x",
    "·": "-",
    "∞": "inf",
    "≤": "<=",
    "≥": ">=",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        return import_module(f"routescope.cli.{name}").command if name in COMMANDS else None

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if not args or args[0] not in (*COMMANDS, "-h", "--help", "--version"):
            args = ["open", *args]
        return super().parse_args(ctx, args)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="routescope")
def routescope() -> None:
    """Routes on real maps. `routescope [MAP or PROJECT]` opens the window; the commands need no display.

    MAP is helsinki, coquimbo, us-airports, world-airports, a file or a folder. PLACE is an address, a name,
    a node id, an airport code or lat,lon. Exit 0: answered. 1: no answer exists. 2: bad input.
    """


def run(arguments: list[str]) -> int:
    """Run a command line, and return its exit status."""
    try:
        return routescope.main(arguments, "routescope", standalone_mode=False) or 0
    except click.ClickException as error:
        error.show()
        return _fail(arguments, error.format_message(), BAD_INPUT, shown=True)
    except (click.Abort, CancelledError):
        return _fail(arguments, "Cancelled.", INTERRUPTED)
    except NoAnswerError as error:
        return _fail(arguments, str(error), NO_ANSWER)
    except RoutescopeError as error:
        where = {"file": error.file, "line": error.line} if isinstance(error, InputError) else {}
        return _fail(arguments, str(error), BAD_INPUT, False, **where)
    except MemoryError:
        return _fail(arguments, "There is not enough memory for an input of this size.", BAD_INPUT)
    except Exception as error:
        if isinstance(error, OSError) and error.errno in _NO_ROOM:
            return _fail(arguments, f"The output cannot be written ({error.strerror}).", BAD_INPUT)
        from routescope.core.faults import record_fault

        return _fail(arguments, record_fault(error), FAULT)


def _fail(arguments: list[str], message: str, status: int, shown: bool = False, **where: object) -> int:
    from routescope.cli.running import print_json, printable

    with suppress(OSError):  # the streams themselves may be what failed
        if not shown:
            click.echo(printable(message if status == NO_ANSWER else f"Error: {message}"), err=True)
        if "--json" in arguments:
            print_json({"error": message, **where})
    return status


def _spelled(error: UnicodeError) -> tuple[str, int]:
    """What a code page lacks is spelt out, and never becomes a question mark."""
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    bare = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore")
    return _SPELLINGS.get(letter) or (
        bare or letter.encode("ascii", "backslashreplace")
    ).decode(), error.start + 1


def main() -> None:
    codecs.register_error("spelled", _spelled)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # a launcher without a console
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            is_free = sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ
            stream.reconfigure(encoding="utf-8" if is_free else None, errors="spelled")
    # NumPy's linear algebra is not used, and starting its threads takes time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    status = run(sys.argv[1:])
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:  # Python would try again as it exits, and print a traceback
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
            status = status or BAD_INPUT
    sys.exit(status)
