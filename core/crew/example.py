"""The bundled example: a day of Gol's flights out of São Paulo."""

from routescope.core.crew.inputs import Base, Crews
from routescope.core.crew.io.reading import read_legs
from routescope.core.formats.maps.bundled import FOLDER
from routescope.core.formats.tables import TableOptions

EXAMPLE_NAME = "gol-26"
EXAMPLE_FILE = FOLDER / f"{EXAMPLE_NAME}.csv"
EXAMPLE_DATE = "2012-09-06"


def example_crews() -> Crews:
    """26 daily flights of 2012, with the time zones of their day."""
    return Crews(read_legs(EXAMPLE_FILE, TableOptions()).rows, (Base("GRU+CGH"),), date=EXAMPLE_DATE)
