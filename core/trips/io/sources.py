"""The fares that a trip's inputs refer to: a file, or generated ones."""

from pathlib import Path

import numpy as np

from routescope.core.errors import InputError
from routescope.core.formats.tables import TableOptions
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor
from routescope.core.trips.fares import Fares
from routescope.core.trips.inputs import Traveller
from routescope.core.trips.io.generator import generate_fares
from routescope.core.trips.io.reading import read_fares

_last_read: dict[tuple[str, int, int, TableOptions], Fares] = {}


def fares_for(
    inputs: Traveller, map: Map | None, monitor: Monitor, open_links: np.ndarray | None = None
) -> Fares:
    """With `open_links`, fares are generated on those links only."""
    if inputs.fares_file:
        return remembered_fares(inputs.fares_file, inputs.table_options, monitor)
    if inputs.generated is None or map is None:
        raise InputError("The trip needs fares: a file, or generated ones on an air map.")
    monitor.report("Generating fares")
    places = [inputs.home, *(visit.place for visit in inputs.visits)]
    return generate_fares(map, inputs.generated, [place for place in places if place.strip()], open_links)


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
