"""Opens any extract as blocks, and turns what is wrong with it into a clear error."""

import subprocess
import sys
import tempfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE, check_readable
from routescope.core.formats.maps.cutting.blocks import BlockFile, OtherCompressionError
from routescope.core.formats.maps.cutting.whole import form_of
from routescope.core.monitor import Monitor

MAX_BYTES = 100_000 * MEGABYTE  # the whole planet
_CONVERTER = """
import os, sys, osmium
try:
    with osmium.SimpleWriter(osmium.io.File(sys.argv[2], "pbf,add_metadata=false")) as writer:
        osmium.apply(osmium.io.File("-", sys.argv[1]), writer)
except Exception as error:
    print(str(error)[:200], file=sys.stderr, flush=True)
    os._exit(1)
"""


@contextmanager
def open_blocks(path: Path, monitor: Monitor) -> Iterator[BlockFile]:
    """XML, and PBF that is not packed with zlib, is first converted into a temporary file."""
    check_readable(path, MAX_BYTES)
    with ExitStack() as opened:
        try:
            blocks, form = None, form_of(path)
            if form == "pbf":
                with suppress(OtherCompressionError):
                    blocks = BlockFile(opened.enter_context(path.open("rb")), monitor)
            if blocks is None:
                converted = Path(opened.enter_context(tempfile.TemporaryDirectory())) / "whole.osm.pbf"
                _convert(path, form, converted, monitor)
                blocks = BlockFile(opened.enter_context(converted.open("rb")), monitor)
            yield blocks
        except (ValueError, IndexError, ZeroDivisionError, OverflowError, zlib.error, OtherCompressionError):
            raise InputError("the file is damaged or cut short. Download it again.", path) from None
        except InputError as error:
            raise (error if error.file else InputError(error.cause, path, error.line)) from None


def _convert(path: Path, form: str, target: Path, monitor: Monitor) -> None:
    """In a process of its own, as osmium holds the interpreter lock and cannot be cancelled."""
    command, no_console = (
        [sys.executable, "-P", "-c", _CONVERTER, form, str(target)],
        getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    with (
        path.open("rb", buffering=0) as file,
        subprocess.Popen(command, stdin=file, stderr=subprocess.PIPE, creationflags=no_console) as converter,
    ):
        try:
            while True:
                # The two processes share the file's position.
                monitor.report(f"Converting {path.name}", file.tell() / path.stat().st_size)
                with suppress(subprocess.TimeoutExpired):
                    complaint = converter.communicate(timeout=0.1)[1]
                    break
        finally:
            converter.kill()
    if converter.returncode:
        said = complaint.decode(errors="replace").strip()[-200:]
        raise InputError(f"this is not OpenStreetMap data, or it is damaged ({said}).")
