"""The streets, addresses and places of an area, from an Overpass server."""

import gzip
import hashlib
import html
import re
from pathlib import Path
from urllib.parse import urlencode
from xml.parsers import expat

from routescope.core.download import library
from routescope.core.download.area import Box
from routescope.core.download.client import Client, DownloadError, Policy, error_in_page
from routescope.core.download.library import Download
from routescope.core.download.services import Services
from routescope.core.files import MEGABYTE
from routescope.core.formats.maps.osm.wanted import LINKING_RELATIONS, Wanted, wanted_objects
from routescope.core.monitor import Monitor

QUERY_TIMEOUT_S = 180
POLICY = Policy(
    "Overpass",
    interval_s=1.0,
    pause_s=30.0,
    silence_s=QUERY_TIMEOUT_S + 60,
    most_bytes=1_000 * MEGABYTE,  # what its public server allows a user in a day
    advice="Try again later or with a smaller area",
)
BUILDINGS_UP_TO_KM2 = 50.0  # they are most of a town's data

_REMARK = re.compile(rb"<remark>(.*?)</remark>", re.DOTALL)
_OVERLAP_BYTES = 4096


def has_buildings(box: Box) -> bool:
    return box.area_km2 <= BUILDINGS_UP_TO_KM2


def query_for(box: Box) -> str:
    """Only numbers go into the query: nothing that a user typed does."""
    corners = ",".join(f"{side:.6f}" for side in (box.south, box.west, box.north, box.east))
    wanted = "".join(map(_statement, wanted_objects(has_buildings(box))))
    linking = f'rel["type"~"^({"|".join(LINKING_RELATIONS)})(:.*)?$"];'
    return f"[out:xml][timeout:{QUERY_TIMEOUT_S}][bbox:{corners}];({wanted});(._;>;);(._;{linking});out body;"


def _statement(wanted: Wanted) -> str:
    kind = 'rel["type"="multipolygon"]' if wanted.kind == "multipolygon" else wanted.kind
    values = f'~"^({"|".join(wanted.values)})$"' if wanted.values else ""
    name = '["name"]' if wanted.is_named else ""
    return f'{kind}["{wanted.key}"{values}]{name};'


def earlier_download(title: str, box: Box) -> Download | None:
    return library.find(_key(title, box))


def download_streets(
    title: str, box: Box, services: Services, monitor: Monitor, refresh: bool = False
) -> Download:
    """Keep the streets in `box` as a map named `title`. An earlier download is used, unless `refresh`.

    Raises `InputError` for an area that is too large, and `DownloadError` if the service fails.
    """
    box.check_size()

    def fetch(folder: Path) -> Path:
        path, reply = folder / f"{_file_stem(title)}.osm.gz", _Inspector()
        with gzip.open(path, "wb", compresslevel=3) as file:

            def write(piece: bytes) -> None:
                reply.read(piece)
                file.write(piece)

            form = urlencode({"data": query_for(box)}).encode()
            Client(POLICY, services.user_agent, monitor).fetch(services.overpass_url, write, form)
        reply.finish()
        return path

    earlier = None if refresh else earlier_download(title, box)
    return earlier or library.store(_key(title, box), title, box.size_text, fetch, monitor)


def _file_stem(title: str) -> str:
    """The map takes its name from the file's, which must be legal on every system."""
    stem = " ".join(re.sub(r'[\x00-\x1f\x7f<>:"/\\|?*.]', " ", title).split())
    stem = stem.encode(errors="ignore")[:120].decode(errors="ignore").strip()
    return f"{stem} map".strip() if re.fullmatch(r"(?i)|con|prn|aux|nul|(com|lpt)\d", stem) else stem


def _key(title: str, box: Box) -> str:
    corners = [f"{side:.6f}" for side in (box.south, box.west, box.north, box.east)]
    return f"{_file_stem(title)}-{hashlib.sha256(repr(corners).encode()).hexdigest()[:10]}"


class _Inspector:
    """Overpass sends 200 before it has run the query. A failure then shows only inside the reply."""

    def __init__(self) -> None:
        self._parser = expat.ParserCreate()
        self._opening = self._latest = b""
        self._has_streets = False
        self._well_formed = True

    def read(self, piece: bytes) -> None:
        self._opening += piece[: _OVERLAP_BYTES - len(self._opening)]
        self._latest = self._latest[-_OVERLAP_BYTES:] + piece
        self._has_streets = self._has_streets or b"highway" in self._latest
        for found in _REMARK.findall(self._latest):
            remark = " ".join(html.unescape(found.decode(errors="replace")).split())
            if not remark.startswith("runtime remark"):
                raise DownloadError(
                    f"Overpass gave up part of the way, so nothing was kept. "
                    f"It says: {remark[:300].rstrip('.')}. {POLICY.advice}."
                )
        self._parse(piece, final=False)

    def finish(self) -> None:
        self._parse(b"", final=True)
        if b"<osm" not in self._opening:
            cause = error_in_page(self._opening) or "Check its address."
            raise DownloadError(f"The reply of Overpass is not OpenStreetMap data. {cause}")
        if not self._well_formed:
            raise DownloadError("The reply of Overpass broke off. Try again.")
        if not self._has_streets:
            raise DownloadError("OpenStreetMap has no streets in this area. Choose a larger one.")

    def _parse(self, piece: bytes, final: bool) -> None:
        try:
            if self._well_formed:
                self._parser.Parse(piece, final)
        except (expat.ExpatError, ValueError, LookupError):
            self._well_formed = False
