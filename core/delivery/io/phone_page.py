"""Run sheets as one web page for a phone. It has no script and loads nothing, so it works offline."""

import re
from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path

import numpy as np

from routescope.core.delivery.io.run_sheets import Entry, RunSheet
from routescope.core.files import replacing
from routescope.core.formats.reports.route_map import LABEL_RADIUS, WIDTH, RouteMap
from routescope.core.monitor import Monitor

PAGE_SUFFIX = ".html"
_DIRECTIONS = "https://www.google.com/maps/dir/?api=1&amp;destination="
_STYLE = """
:root{color-scheme:light dark;--Page:#f2f4f8;--Card:#fff;--Text:#18202e;--Muted:#566174;--Line:#d9dee7;
--Link:#1c54cf;--Soft:#e6eefe;--Water:#c5dff2;--Street:#d9dde4;--Road:#aeb5c1}
@media(prefers-color-scheme:dark){:root{--Page:#12161e;--Card:#1e2430;--Text:#e9edf4;--Muted:#a3aebf;
--Line:#333c4d;--Link:#9dbfff;--Soft:#22345a;--Water:#0d2338;--Street:#333c4d;--Road:#566174}}
*{box-sizing:border-box}
body{max-width:40rem;margin:auto;padding:12px;background:var(--Page);color:var(--Text);
font:17px/1.35 system-ui,sans-serif;overflow-wrap:anywhere}
h1{font-size:1.4rem;margin:4px 4px 12px}p{margin:2px 0}ol{list-style:none;margin:0;padding:0}
summary{padding:12px;cursor:pointer;font-weight:600}
summary,svg,.stop{background:var(--Card);border:1px solid var(--Line);border-radius:12px;margin-bottom:8px}
summary small{display:block;font-weight:400}small,.muted{color:var(--Muted)}
svg{display:block;width:100%;fill:none;stroke-linecap:round;stroke-linejoin:round}
svg text{fill:var(--Text);font-weight:600;text-anchor:middle;dominant-baseline:central}
svg circle{fill:var(--Card);stroke:var(--Text);stroke-width:3}
.stop{padding:12px}.pause{padding:4px 12px 12px;color:var(--Muted)}
label{display:flex;gap:10px;align-items:center}label span{flex:1}
input{width:28px;height:28px;margin:0;flex:none}.load label{padding:6px 12px}.load{margin-bottom:8px}
.load h3{font-size:1rem;margin:8px 12px}.stop:has(:checked){opacity:.5}
.note{border-left:4px solid #e0a100;padding-left:8px;margin:6px 0;white-space:pre-line}
nav{display:flex;flex-wrap:wrap;gap:8px;margin-top:8px}
nav a{flex:1 0 auto;padding:12px 8px;border-radius:8px;background:var(--Soft);text-align:center;
text-decoration:none;font-weight:600}a{color:var(--Link)}footer{margin:16px 4px;font-size:.8rem}
"""


def write_page(path: Path, sheets: Sequence[RunSheet], credit: str, monitor: Monitor) -> None:
    title = _text(sheets[0].route.name if len(sheets) == 1 else "Run sheets")
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width,initial-scale=1">',
        f"<title>{title}</title><style>{_STYLE}</style></head><body><h1>{title}</h1>",
    ]
    for sheet in sheets:
        monitor.check()
        parts += _van(sheet, is_open=len(sheets) == 1)
    parts.append(f'<footer class="muted">{_text(" · ".join(filter(None, ("Routescope", credit))))}</footer>')
    with replacing(path) as scratch:
        scratch.write_text("\n".join([*parts, "</body></html>\n"]), encoding="utf-8", errors="replace")


def _text(text: str) -> str:
    return escape(re.sub(r"[\x00-\x09\x0b-\x1f\x7f]", " ", text))


def _van(sheet: RunSheet, is_open: bool) -> Iterator[str]:
    yield f"<details{' open' * is_open}><summary>{_text(sheet.route.name)}"
    yield f"<small>{_text(sheet.caption)}</small></summary>"
    if sheet.course:
        yield _svg(sheet.route_map())
    yield '<details class="load"><summary>Loading list<small>The last stop goes in first.</small></summary>'
    last = 0
    for trip, number, name, quantity, bulk in sheet.loading:
        if trip != last and sheet.route.reloads:
            yield f"<h3>Trip {(last := trip)}</h3>"
        yield f'<label><input type="checkbox"><span>{number}. {_text(name)}'
        yield f"<small>{bulk}</small></span><b>{quantity:,}</b></label>"
    yield "</details><ol>"
    yield from (_entry(entry, sheet.courses.map.is_geographic) for entry in sheet.entries)
    yield "</ol></details>"


def _entry(entry: Entry, is_geographic: bool) -> str:
    links = []
    if number := _dialled(entry.phone):
        links.append(f'<a href="tel:{number}">Call</a>')
    if entry.position and is_geographic:
        point = f"{entry.position[1]:.6f},{entry.position[0]:.6f}"
        links.append(f'<a href="{_DIRECTIONS}{point}" rel="noreferrer">Navigate</a>')
        links += [f'<a href="geo:{point}?q={point}">Map app</a>'] * bool(entry.stop)
    if entry.stop is None:
        place = f"<br>{_text(entry.address)} {' '.join(links)}" * bool(entry.address)
        return f'<li class="pause"><b>{entry.time} · {entry.name}</b>{place}</li>'
    facts = [f"Quantity {entry.quantity}" if entry.quantity[0].isdigit() else entry.quantity.capitalize()]
    facts += [f"window {entry.window}"] * bool(entry.window) + [_text(entry.phone)] * bool(entry.phone)
    return "".join(
        (
            f'<li class="stop"><label><span><b>{entry.number}. {_text(entry.name)}</b></span>',
            f"<b>{entry.time}</b>",
            f'<input type="checkbox" aria-label="Stop {entry.number} is done"></label>',
            f'<p>{_text(entry.address)}</p><p class="muted">{" · ".join(facts)}</p>',
            *(f'<p class="note">{_text(note)}</p>' for note in entry.notes),
            f"<nav>{''.join(links)}</nav></li>",
        )
    )


def _dialled(phone: str) -> str:
    """The first number in a cell, as a phone dials it."""
    found = re.search(r"\+?\(?\d[\d ().\u00a0-]*(?:/ ?\d{1,7}(?![\d ]))?", phone.replace("(0)", ""), re.ASCII)
    return re.sub(r"[^+0-9]", "", found[0]) if found else ""


def _path(points: np.ndarray) -> str:
    return "M" + " ".join(map(str, points.ravel().tolist()))


def _svg(map: RouteMap) -> str:
    def strokes(lines: np.ndarray, colour: str, width: float) -> str:
        path = "".join(_path(line) for line in lines)
        return f'<path d="{path}" style="stroke:var(--{colour.capitalize()})" stroke-width="{width}"/>'

    labels = (
        f'<circle cx="{x}" cy="{y}" r="{LABEL_RADIUS + 4}"/>'
        f'<text x="{x}" y="{y}" font-size="{26 if len(text) < 3 else 19}">{text}</text>'
        for text, (x, y) in zip(map.labels, map.label_points.tolist(), strict=True)
    )
    return "".join(
        (
            f'<svg viewBox="0 0 {WIDTH} {map.height}" role="img" aria-label="A map of the route">',
            f'<path d="{"".join(_path(ring) for ring in map.water)}" '
            'style="fill:var(--Water)" fill-rule="evenodd"/>',
            *(strokes(map.streets, "street", 2), strokes(map.main_roads, "road", 3.5)),
            *(
                strokes(map.line[None], "link", 8),
                strokes(np.hstack([map.points, map.label_points]), "text", 2),
            ),
            *labels,
            "</svg>",
        )
    )
