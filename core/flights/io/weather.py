"""Read METAR reports, and close the airports whose weather is beyond the limits."""

import csv
import gzip
import re
import warnings
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE
from routescope.core.flights.inputs import WeatherLimits
from routescope.core.formats.sniffing import opening_bytes, opening_text
from routescope.core.formats.tables.problems import quoted
from routescope.core.formats.text import normalise_newlines, read_text
from routescope.core.graph.map import Map
from routescope.core.messages import Message
from routescope.core.paths.io.pairs import refuse_rows

MAX_BYTES = 20 * MEGABYTE
_START = re.compile(r"(?:(?:METAR|SPECI) )?(?:COR )?(?P<station>[A-Z][A-Z0-9]{3}) (?:\d{6}Z?|NIL)(?: |$)")
# Archives put a date before each report, and bulletins a heading before several.
_PREFACE = re.compile(
    r"\d{4}[/-]\d\d[/-]\d\d[ T]\d\d:\d\d(?::\d\d)?Z? ?|\d{12} |S[AP][A-Z]{2}\d\d [A-Z]{4} \d{6}.*"
)
_NOT_OBSERVED = re.compile(r" (?:RMK|TEMPO|BECMG|NOSIG)\b.*")
_FORECAST = re.compile(r" \d{4}/\d{4} ")
_RAW_FIELD = re.compile(r'<raw_text>([^<]*)</raw_text>|"(?:rawOb|raw_text)"\s*:\s*"([^"]*)"')
_RAW_COLUMN = re.compile(
    r'^((?:[^\n]*[,;\t])?)[ "]*(?:raw[ _]?text|rawOb|(?<=[,;\t])metar)[ "]*(?:[,;\t].*)?$', re.I | re.M
)
_EXAMPLE = "KORD 201251Z 27015G25KT 10SM BKN040 02/M04 A3001"
_CEILINGS = ("BKN", "OVC", "VV")


def closed_by_metar(file: str, map: Map, limits: WeatherLimits) -> tuple[dict[int, str], list[str]]:
    """The airports that their latest reports close, each with the cause, and what the user should know."""
    if not file:
        return {}, []
    path = Path(file).expanduser()
    reports, notes = read_metar(path)
    closed, elsewhere = {}, []
    for station, report in reports.items():
        if (node := map.find_node(station)) is None:
            elsewhere.append(station)
        elif causes := beyond_limits(report, limits):
            closed[node] = ", ".join(causes)
    if elsewhere:
        notes.append(
            f"{path.name} has reports of stations that are not on the map: {wording.listing(elsewhere)}."
        )
    return closed, notes


def holds_metar(path: Path) -> bool:
    """Whether a file begins like one of reports."""
    with suppress(InputError):
        text = (
            _read(path)[0][:10_000]
            if path.suffix.lower() == ".gz"
            else normalise_newlines(opening_text(path))
        )
        return any(_START.match(code) for _, code in _reports(text))
    return False


def read_metar(path: Path) -> tuple[dict[str, Any], list[str]]:
    """The latest report of each station, and warnings."""
    text, encoding_notes = _read(path)
    found, faults, partial, empty = [], [], [], []
    for line, code in _reports(text):
        if (start := _START.match(code)) and code.endswith(" NIL"):
            empty.append(line)
            continue
        report, is_whole = _decode(code) if start and not _FORECAST.search(code) else (None, False)
        if report is None:
            faults.append((line, quoted(code)))
            continue
        if not is_whole:
            partial.append(f"{report.station_id} on line {line}")
        if report.mod != "NO DATA":
            found.append(report)
    if not found:
        refuse_rows(
            str(path),
            [(line, f"{code} is not a METAR report, such as {_EXAMPLE}.") for line, code in faults],
            "lines",
        )
        raise InputError("there is no METAR report in this file.", path)
    notes = list(encoding_notes)
    if faults or empty:
        skipped = sorted(
            [
                *((line, f"line {line}, {code}") for line, code in faults),
                *((line, f"line {line}, NIL") for line in empty),
            ]
        )
        count, listed = (
            wording.count(len(skipped), "report"),
            wording.listing([text for _, text in skipped], 3),
        )
        notes.append(
            Message(
                "skipped-reports",
                "Skipped {count} in {file} without weather that can be read: {listed}.",
                count=count,
                file=path.name,
                listed=listed,
            )
        )
    if partial:
        notes.append(f"Reports in {path.name} were only partly understood: {wording.listing(partial)}.")
    # A report gives no month. Days that lie far before the last one belong to the month after it.
    last_day = max(report.time.day for report in found)
    found.sort(key=lambda report: (last_day - report.time.day > 15, report.time))
    return {report.station_id: report for report in found}, notes


def _read(path: Path) -> tuple[str, tuple[str, ...]]:
    """The Aviation Weather Center's file of all current reports comes gzipped."""
    if not opening_bytes(path).startswith(b"\x1f\x8b"):
        return read_text(path, MAX_BYTES)
    try:
        with gzip.open(path) as packed:
            data = packed.read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("the archive is damaged or cut short.", path) from None
    if len(data) > MAX_BYTES:
        raise InputError(
            f"unpacked, the file has more than {MAX_BYTES // MEGABYTE} MB, which is the limit.", path
        )
    return normalise_newlines(data.decode(errors="replace")), ()


def _reports(text: str) -> Iterator[tuple[int, str]]:
    """Each report with its line, from a field of CSV, XML or JSON, or else from plain text."""
    if marked := list(_RAW_FIELD.finditer(text)):
        line, before = 1, 0
        for found in marked:
            line, before = line + text.count("\n", before, found.start()), found.start()
            yield line, _tidy(found[1] or found[2] or "")
    elif header := _RAW_COLUMN.search(text[:4096]):
        start = text.count("\n", 0, header.start()) + 1
        mark, lines = max(",;\t", key=header[0].count), text[header.start() :].split("\n")
        at = header[1].count(mark)
        for line, row in enumerate(lines[1:], start + 1):
            cells = next(
                csv.reader([row[:10_000].replace("\0", "")], delimiter=mark, skipinitialspace=True), []
            )
            if any(map(str.strip, cells)) and row != lines[0]:
                yield line, _tidy("".join(cells[at : at + 1]))
    else:
        yield from _plain_reports(text)


def _tidy(code: str) -> str:
    return " ".join(code.upper().split()).rstrip("= ")


def _plain_reports(text: str) -> Iterator[tuple[int, str]]:
    """Each report with its first line. One ends at `=` or its line's end, unless the next is indented."""
    first, code = 0, ""
    for line, raw in enumerate(text.split("\n"), 1):
        words = " ".join(raw.upper().split()).strip('",;')
        words = words[preface.end() :] if (preface := _PREFACE.match(words)) else words
        if words.startswith("#") or words in ("", "METAR", "SPECI"):
            continue
        for number, part in enumerate(each.strip() for each in words.split("=")):
            if code and not number and raw[0].isspace() and not _START.match(part):
                code += f" {part}"
                continue
            if code:
                yield first, code
            first, code = line, part
    if code:
        yield first, code


def _decode(code: str) -> tuple[Any, bool]:
    """The report or None, and whether all of it was understood."""
    from metar.Metar import Metar, ParserError

    observed = _NOT_OBSERVED.sub("", code)
    try:
        return Metar(observed, month=1, year=2000), True  # any month of 31 days will do
    except ParserError:
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            report = Metar(observed, month=1, year=2000, strict=False)
    return (report if report.time and (report.wind_speed or report.vis or report.sky) else None), False


def beyond_limits(report: Any, limits: WeatherLimits) -> list[str]:
    causes = []
    for what, speed, limit in (
        ("wind", report.wind_speed, limits.wind_kt),
        ("gusts", report.wind_gust, limits.gust_kt),
    ):
        if speed and (knots := round(speed.value("KT"))) > limit:
            causes.append(f"{what} of {knots} kt")
    if report.vis and (metres := round(report.vis.value("M"))) < limits.visibility_m:
        causes.append(f"visibility of {metres:,} m")
    layers = [round(height.value("FT")) for cover, height, _ in report.sky if cover in _CEILINGS and height]
    if layers and min(layers) < limits.ceiling_ft:
        causes.append(f"ceiling of {min(layers):,} ft")
    # VC marks weather in the vicinity, and not at the airport.
    here = [
        description or "" for intensity, description, *_ in report.weather if "VC" not in (intensity or "")
    ]
    if limits.close_in_thunderstorms and any("TS" in each for each in here):
        causes.append("thunderstorm")
    return causes
