"""An extract as lines of OPL, osmium's text format, whatever its own format and order.

Osmium decodes in a process of its own, as it would hold the interpreter lock, and so the window, for seconds.
"""

import bz2
import gzip
import os
import re
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE, check_readable
from routescope.core.formats.sniffing import opening_bytes
from routescope.core.monitor import Monitor

Tags = dict[str, str]
MAX_BYTES = {
    "pbf": 500 * MEGABYTE,
    "osm.bz2": 800 * MEGABYTE,
    "osm.gz": 1000 * MEGABYTE,
    "osm": 4000 * MEGABYTE,
}
_CHUNK_BYTES = 1 << 19
_DECODER = """
import os, sys, osmium
try:
    with osmium.SimpleWriter(osmium.io.File("-", "opl,add_metadata=version"), 1 << 19) as writer:
        osmium.apply(osmium.io.File("-", sys.argv[1]), writer)
except Exception as error:
    print(error, file=sys.stderr, flush=True)
    os._exit(1)
"""
_ESCAPE = re.compile(r"%([0-9a-f]+)%")
_XML_ERROR = re.compile(r"XML parsing error at line (\d+), column \d+: (.*)")
_DELETED_IN_EDITOR = re.compile(rb"<(n|w|r)\w+ id=['\"](-?\d+)['\"] action=['\"]delete")


def chunks(path: Path, monitor: Monitor) -> Iterator[str]:
    """Runs of whole lines, each line with a line break before it."""
    form = _format(path)
    size = check_readable(path, MAX_BYTES[form])
    deleted = _deleted_in_editor(path)
    command = [sys.executable, "-P", "-c", _DECODER, form]
    no_console = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    with (
        path.open("rb", buffering=0) as file,
        tempfile.TemporaryFile() as complaints,
        subprocess.Popen(
            command, stdin=file, stdout=subprocess.PIPE, stderr=complaints, creationflags=no_console
        ) as decoder,
    ):
        assert decoder.stdout
        try:
            while chunk := decoder.stdout.read(_CHUNK_BYTES) + decoder.stdout.readline():
                # The two processes share the file's position.
                monitor.report(f"Reading {path.name}", os.lseek(file.fileno(), 0, os.SEEK_CUR) / size)
                text = chunk.decode("utf-8", "replace").rpartition("\n")[0]
                if deleted:
                    text = "\n".join(
                        line for line in text.split("\n") if line.partition(" ")[0] not in deleted
                    )
                yield f"\n{text}"
        except BaseException:
            decoder.kill()
            raise
        if decoder.wait():
            complaints.seek(0)
            raise _explain(complaints.read().decode("utf-8", "replace").strip(), path)


def parse_tags(text: str) -> Tags:
    words = iter(text.replace("=", ",").split(","))  # within keys and values, both signs are escaped
    tags = dict(zip(words, words, strict=False))
    if "%" in text:
        return {key: unescape(value) if "%" in value else value for key, value in tags.items()}
    return tags


def unescape(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text.replace("%20%", " "))


def _format(path: Path) -> str:
    start = opening_bytes(path)
    for mark, opener, form in ((b"\x1f\x8b", gzip.open, "osm.gz"), (b"BZh", bz2.open, "osm.bz2")):
        if start.startswith(mark):
            try:
                with opener(path) as unpacked:
                    inside = unpacked.read(4096)
            except (OSError, EOFError, zlib.error) as error:
                raise InputError(f"the archive is damaged or cut short ({error}).", path) from error
            if b"<osm" not in inside.replace(b"\0", b""):
                raise InputError("the archive does not hold OpenStreetMap XML. Unpack it first.", path)
            return form
    if b"OSMHeader" in start[:32]:
        return "pbf"
    if b"<osm" not in start.replace(b"\0", b""):
        check_readable(path, MAX_BYTES["osm"])
        raise InputError("this is not OpenStreetMap data, either as PBF or as XML.", path)
    return "osm"


def _deleted_in_editor(path: Path) -> set[str]:
    """JOSM keeps what its user has deleted in the file, with a mark that osmium does not read."""
    if b"JOSM" not in opening_bytes(path)[:300]:
        return set()
    with path.open("rb") as file:
        return {(found[1] + found[2]).decode() for line in file if (found := _DELETED_IN_EDITOR.search(line))}


def _explain(complaint: str, path: Path) -> InputError:
    if found := _XML_ERROR.search(complaint):
        return InputError(f"the XML is damaged or cut short ({found[2]}).", path, int(found[1]))
    last_line = complaint.rpartition("\n")[2][:200] or "the decoder stopped"
    return InputError(f"the file is damaged or cut short ({last_line}).", path)
