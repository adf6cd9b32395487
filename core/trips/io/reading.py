"""Reading fares: a table or a challenge file, plain or in a zip or gzip archive."""

import gzip
import tempfile
import zipfile
import zlib
from dataclasses import replace
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import IO

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE, check_readable
from routescope.core.formats.sniffing import opening_bytes
from routescope.core.formats.tables import TableError, TableOptions, read_table
from routescope.core.formats.tables.grid import MAX_BYTES
from routescope.core.formats.tables.workbook import is_workbook
from routescope.core.formats.text import read_text
from routescope.core.monitor import Monitor
from routescope.core.trips.fares import Fares
from routescope.core.trips.inputs import FARES
from routescope.core.trips.io.challenge import is_challenge, parse_challenge
from routescope.core.trips.io.fare_table import fares_of_table

_ZIP, _GZIP = b"PK\x03\x04", b"\x1f\x8b"
_WORKBOOK_PARTS = {"[Content_Types].xml", "content.xml"}
_DAMAGE = (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, ValueError)


def read_fares(path: str | PathLike[str], options: TableOptions, monitor: Monitor) -> Fares:
    path = Path(path).expanduser()
    monitor.report(f"Reading {path.name}")
    check_readable(path, MAX_BYTES)
    if (content := _unpack(path)) is None:
        return _read_plain(path, options, monitor)
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder) / "fares"
        plain.write_bytes(content)
        try:
            return replace(_read_plain(plain, options, monitor), source=path.name)
        except InputError as error:
            lists_lines = isinstance(error, TableError) and len(error.problems) > 1
            raise InputError(error.cause, path, None if lists_lines else error.line) from None


def _read_plain(path: Path, options: TableOptions, monitor: Monitor) -> Fares:
    if not is_workbook(path):
        text, _ = read_text(path, MAX_BYTES, options.encoding, is_table=True)
        if is_challenge(text):
            return parse_challenge(text, path)
    return fares_of_table(read_table(path, FARES, options, monitor=monitor))


def _unpack(path: Path) -> bytes | None:
    """What an archive holds, or None for any other file."""
    opening = opening_bytes(path)
    try:
        if opening.startswith(_GZIP):
            with gzip.open(path) as stream:
                return _bounded(stream, path)
        if not opening.startswith(_ZIP):
            return None
        with zipfile.ZipFile(path) as archive:
            if _WORKBOOK_PARTS.intersection(archive.namelist()):
                return None
            with archive.open(_only_member(archive, path)) as member:
                return _bounded(member, path)
    except _DAMAGE:
        raise InputError("the archive is damaged, or locked with a password.", path) from None


def _only_member(archive: zipfile.ZipFile, path: Path) -> str:
    # The Finder adds hidden files of its own.
    names = [name for name in archive.namelist() if name[-1:] != "/" and PurePosixPath(name).name[:1] != "."]
    if len(names) != 1:
        held = wording.listing(names) or "none"
        raise InputError(f"the archive must hold one file of fares, and it holds {held}.", path)
    return names[0]


def _bounded(stream: IO[bytes] | gzip.GzipFile, path: Path) -> bytes:
    content = stream.read(MAX_BYTES + 1)
    if len(content) > MAX_BYTES:
        raise InputError(f"unpacked, the file passes the limit of {MAX_BYTES / MEGABYTE:,.0f} MB.", path)
    return content
