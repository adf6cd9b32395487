"""Open the map that a project refers to, and say so if it has moved or changed."""

from dataclasses import dataclass, replace
from pathlib import Path

from routescope.core.errors import InputError
from routescope.core.formats.maps.bundled import BUNDLED_MAPS
from routescope.core.formats.maps.opening import open_map
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor
from routescope.core.project.document import Document, MapReference
from routescope.core.project.plans import check_plans
from routescope.core.sketches.drawn import drawn_map


class MissingMapError(InputError):
    """The project is sound, and needs only to be told where its map is."""


@dataclass(frozen=True)
class Linked:
    document: Document
    map: Map
    notes: tuple[str, ...]  # how the map differs from the one that was saved, and what that does to the plans
    is_as_saved: bool  # whether there is nothing new to save


def open_reference(reference: MapReference, monitor: Monitor) -> tuple[MapReference, Map]:
    """The map, and the reference completed with its full path and fingerprint."""
    if reference.drawn:
        map = drawn_map(reference.drawn)
        return replace(reference, fingerprint=map.fingerprint), map
    source = reference.source
    map = open_map(source, reference.options, monitor)
    source = source if source in BUNDLED_MAPS else str(Path(source).expanduser().resolve())
    return replace(reference, source=source, fingerprint=map.fingerprint), map


def link(document: Document, project: Path, monitor: Monitor, source: str | None = None) -> Linked:
    """With `source`, the map is taken from there."""
    saved = document.map
    notes: tuple[str, ...] = ()
    if source is None and saved.source not in BUNDLED_MAPS and not Path(saved.source).exists():
        beside = project.resolve().parent / Path(saved.source).name
        if not beside.exists():
            raise MissingMapError(f"the project's map is no longer at {saved.source}.", project)
        source, notes = str(beside), (f"The project's map has moved, and was found at {beside}.",)
    try:
        found, map = open_reference(replace(saved, source=source or saved.source), monitor)
    except InputError as error:
        raise MissingMapError(f"the project's map cannot be opened. {error}", project) from error
    document = replace(document, map=found)
    if found.fingerprint == saved.fingerprint or not saved.fingerprint:
        return Linked(document, map, notes, is_as_saved=not notes and source is None)
    checked = check_plans(document, map, monitor)
    is_bundled = found.source in BUNDLED_MAPS
    outdated = [key for key, state in checked.modes.items() if state.out_of_date]
    if outdated or not is_bundled:
        notes += (f"The map at {found.source} is not the one that the project was saved with.",)
    notes += tuple(f"The plan of {key} is out of date. {checked.modes[key].out_of_date}" for key in outdated)
    return Linked(checked, map, notes, is_as_saved=is_bundled)
