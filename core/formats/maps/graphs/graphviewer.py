"""GraphViewer's two text files: a count, then `(id, a, b)` for each node or `(from, to)` for each edge."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE
from routescope.core.formats.maps.bundled import share_on_land
from routescope.core.formats.maps.gis.axes import decide_axes, looks_planar
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.sniffing import opening_text
from routescope.core.formats.text import read_text
from routescope.core.graph.geometry import Space
from routescope.core.graph.map import Map, assemble
from routescope.core.graph.parts import Links
from routescope.core.monitor import Monitor

MAX_BYTES = 400 * MEGABYTE

_NODE = np.dtype([("id", np.int64), ("a", np.float64), ("b", np.float64)])
_EDGE = np.dtype([("tail", np.int64), ("head", np.int64)])
_FORMS = {_NODE: "(id, a, b)", _EDGE: "(from, to)"}
_PUNCTUATION = str.maketrans('(),;"', "     ")
_LINES_AT_ONCE = 10_000
_WIDEST_TOWN_DEGREES = 20
_ROLE_WORDS = {"nodes", "node", "edges", "edge", "latlng", "latlon", "lat", "lon", "lng", "xy", "x", "y"}


def _first_rows(path: Path) -> list[list[float]]:
    """The numbers on a file's first lines, without the count. Nothing if it is not a GraphViewer file."""
    lines = [line.strip(' \t,;"') for line in opening_text(path).splitlines()[:40] if line.strip()]
    counted = bool(lines) and lines[0].isdigit()
    rows = []
    for line in lines[counted:]:
        if counted or line.startswith("("):
            with suppress(ValueError):
                rows.append([float(word) for word in line.translate(_PUNCTUATION).split()])
    return rows


def role(path: Path) -> str | None:
    """Whether a file holds nodes or edges, by its name or else by its content."""
    rows = _first_rows(path)
    named = next((word for word in ("node", "edge") if word in path.stem.lower()), None)
    if named and (rows or path.suffix.lower() == ".txt"):
        return named
    return {3: "node", 2: "edge"}.get(len(rows[0])) if rows else None


def _family(path: Path) -> set[str]:
    return set(re.findall(r"[^\W_]+", path.stem.lower())) - _ROLE_WORDS


def is_graphviewer(path: Path) -> bool:
    """A list of edges looks the same but for the brackets, and has no file of nodes beside it."""
    rows = _first_rows(path)
    if not role(path) or (path.suffix.lower() in (".csv", ".tsv") and not rows):
        return False
    lines = opening_text(path).splitlines()[:40]
    if rows and any(line.lstrip(' \t"').startswith("(") for line in lines):
        return role(path) == "node" or len(rows[0]) == 2 or _has_partner(path, "node", 3)
    if role(path) == "node":
        return _has_partner(path, "edge", 2)
    return not (rows and len(rows[0]) > 2) and _has_partner(path, "node", 3)


def _has_partner(path: Path, kind: str, width: int) -> bool:
    beside = (each for each in path.parent.iterdir() if each != path and each.suffix.lower() == ".txt")
    named = (each for each in beside if each.is_file() and role(each) == kind)
    return any(
        len((_first_rows(each) or [[]])[0]) == width
        and ("(" in opening_text(each) or (kind in each.stem.lower() and _family(each) == _family(path)))
        for each in named
    )


def _is_planar(path: Path) -> bool:
    """By its numbers: a town's degrees lie close together, and on land."""
    rows = np.array([row for row in _first_rows(path) if len(row) == 3]).reshape(-1, 3)
    first, second = rows[:, 1], rows[:, 2]
    if looks_planar(first, second) or max(np.ptp(first), np.ptp(second)) > _WIDEST_TOWN_DEGREES:
        return True
    return max(share_on_land(first, second), share_on_land(second, first)) < 0.5


def _first_ids(path: Path) -> set[float]:
    return {row[0] for row in _first_rows(path) if row}


def find_files(path: Path, options: MapOptions) -> list[Path]:
    """The nodes and edges files of the map that a folder holds, or that a file is one half of."""
    folder = path if path.is_dir() else path.parent
    files = [each for each in sorted(folder.iterdir()) if each == path or each.suffix.lower() == ".txt"]
    roles = {each: role(each) for each in files if each.is_file()}
    found = {kind: [each for each in roles if roles[each] == kind] for kind in ("node", "edge")}
    for kind, own in found.items():
        if not own:
            raise InputError(
                f"a GraphViewer map needs a file of {kind}s, and there is none in {folder}.", path
            )
    if path.is_dir() and len(found["edge"]) > 1:
        names = wording.listing([each.name for each in found["edge"]])
        raise InputError(f"the folder holds several maps ({names}). Open one of their files.", path)
    anchor = found["edge"][0] if path.is_dir() else path

    def kin(candidates: list[Path]) -> list[Path]:
        strangeness = [len(_family(each) ^ _family(anchor)) for each in candidates]
        return [each for each, own in zip(candidates, strangeness, strict=True) if own == min(strangeness)]

    nodes, edges = kin(found["node"]), [anchor] if anchor in found["edge"] else kin(found["edge"])
    # The planar files are stretched, so geographic ones are preferred.
    if len(found["node"]) > 1:
        fitting = [each for each in found["node"] if _is_planar(each) == (options.axes == "planar")]
        ids = set().union(*map(_first_ids, nodes))
        twins = [each for each in fitting if len(found["edge"]) == 1 or _first_ids(each) & ids]
        nodes = [each for each in nodes if each in fitting] or kin(twins) or nodes
    nodes = [anchor] if anchor in nodes else nodes
    for own in (nodes, edges):
        if len(own) > 1:
            names = wording.listing([each.name for each in own])
            raise InputError(f"it could go with any of {names}. Put the map's two files in a folder.", anchor)
    return [nodes[0], edges[0]]


def _parse(lines: list[str], dtype: np.dtype) -> np.ndarray:
    text = "\n".join(lines)
    if text.count("(") != text.count(")"):
        raise ValueError("unclosed bracket")
    rows = np.loadtxt(text.translate(_PUNCTUATION).split("\n"), dtype, comments=None, ndmin=1)
    if dtype == _NODE and not np.isfinite(rows["a"] + rows["b"]).all():
        raise ValueError("not finite")
    return rows


def _read_rows(
    path: Path, dtype: np.dtype, warnings: list[str], monitor: Monitor
) -> tuple[np.ndarray, list[int]]:
    """The rows, and the line that each is on."""
    text, noticed = read_text(path, MAX_BYTES)
    warnings += noticed
    lines = text.split("\n")
    numbers = [number for number, line in enumerate(lines, 1) if line.strip(' \t,;"()\xa0')]
    first = lines[numbers[0] - 1].strip(' \t,;"') if numbers else ""
    promised = int(first) if first.isascii() and first.isdigit() and len(first) < 19 else None
    numbers = numbers[promised is not None :]
    parts = [np.zeros(0, dtype)]
    for start in range(0, len(numbers), _LINES_AT_ONCE):
        monitor.report(f"Reading {path.name}", start / len(numbers))
        batch = numbers[start : start + _LINES_AT_ONCE]
        try:
            parts.append(_parse([lines[number - 1] for number in batch], dtype))
        except ValueError:
            for number in batch:
                try:
                    _parse([lines[number - 1]], dtype)
                except ValueError:
                    cut = " The file seems to be cut short." * (number == numbers[-1] and len(numbers) > 1)
                    cause = f"expected {_FORMS[dtype]}, and found '{lines[number - 1].strip()[:60]}'.{cut}"
                    raise InputError(cause, path, number) from None
            raise
    if promised is None:
        warnings.append(
            f"{path.name} has no count on its first line, so it cannot be checked for being whole."
        )
    elif promised > len(numbers):
        cause = f"the first line promises {promised:,} rows, but the file ends after {len(numbers):,}."
        raise InputError(cause, path, numbers[-1] if numbers else 1)
    elif promised < len(numbers):
        warnings.append(f"{path.name} promises {promised:,} rows and has {len(numbers):,}. All were read.")
    return np.concatenate(parts), numbers


def read_graphviewer(files: list[Path], options: MapOptions, monitor: Monitor) -> Map:
    nodes_file, edges_file = files
    warnings: list[str] = []
    nodes, node_lines = _read_rows(nodes_file, _NODE, warnings, monitor)
    edges, edge_lines = _read_rows(edges_file, _EDGE, warnings, monitor)
    for rows, path in ((nodes, nodes_file), (edges, edges_file)):
        if not len(rows):
            raise InputError("the file has no rows.", path)

    ids, firsts, which = np.unique(nodes["id"], return_index=True, return_inverse=True)
    if len(clashes := np.flatnonzero(nodes != nodes[firsts][which])):
        row = clashes[0]
        cause = (
            f"node {nodes['id'][row]} is already on line {node_lines[firsts[which[row]]]}, somewhere else."
        )
        raise InputError(cause, nodes_file, node_lines[row])
    if len(ids) < len(nodes):
        warnings.append(f"{wording.count(len(nodes) - len(ids), 'repeated node')} read once.")
    nodes = nodes[firsts]
    named = np.column_stack([edges["tail"], edges["head"]])
    ends = np.minimum(ids.searchsorted(named), len(ids) - 1)
    if len(strays := np.argwhere(ids[ends] != named)):
        cause = f"node {named[tuple(strays[0])]} is not in {nodes_file.name}."
        raise InputError(cause, edges_file, edge_lines[strays[0][0]])

    says_planar = (
        options.axes == "auto" and re.search(r"x_?y", nodes_file.stem.lower()) and _is_planar(nodes_file)
    )
    axes, doubts = decide_axes(nodes["a"], nodes["b"], "planar" if says_planar else options.axes, nodes_file)
    x, y = (nodes["b"], nodes["a"]) if axes == "latlon" else (nodes["a"], nodes["b"])
    space = Space.SCREEN if axes == "planar" else Space.GLOBE
    links = Links.directed(ends[:, 0], ends[:, 1])
    name = nodes_file.resolve().parent.name
    draft = Map(name, space, ids, x, y, links, warnings=(*warnings, *doubts), knows_one_way=False)
    return assemble(replace(draft, provenance=replace(draft.provenance, has_metres=True)))
