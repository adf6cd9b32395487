"""The fares that a trip's inputs refer to: a file, or generated ones."""

from pathlib import Path

from routescope.core.errors import InputError
from routescope.core.formats.tables import TableOptions
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.trips.fares import Fares
from routescope.core.trips.inputs import Traveller
from routescope.core.trips.io.generator import generate_fares
from routescope.core.trips.io.reading import read_fares

FareSource = Fares | Network | Map | None

_last_read: dict[tuple[str, int, int, TableOptions], Fares] = {}


def fares_for(inputs: Traveller, source: FareSource, monitor: Monitor) -> Fares:
    """Fares that are given, or else the inputs' file, or else generated ones on the links that are open."""
    if isinstance(source, Fares):
        return source
    if inputs.fares_file:
        return remembered_fares(inputs.fares_file, inputs.table_options, monitor)
    if inputs.generated is None or source is None:
        raise InputError("The trip needs fares: a file, or generated ones on an air map.")
    monitor.report("Generating fares")
    places = [
        place
        for place in (inputs.home, inputs.end, *(visit.place for visit in inputs.visits))
        if place.strip()
    ]
    if isinstance(source, Map):
        return generate_fares(source, inputs.generated, places)
    return generate_fares(source.map, inputs.generated, places, source.conditions.open_links)


def remembered_fares(file: str, options: TableOptions, monitor: Monitor) -> Fares:
    """The file is read again only when it has changed."""
    try:
        status = Path(file).expanduser().stat()
    except OSError:
        return read_fares(file, options, monitor)  # which says what is wrong
    key = file, status.st_mtime_ns, status.st_size, options
    if (fares := _last_read.get(key)) is None:
        fares = read_fares(file, options, monitor)
        _last_read.clear()
        _last_read[key] = fares
    return fares
