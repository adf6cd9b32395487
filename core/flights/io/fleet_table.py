"""Read a fleet."""

from os import PathLike

from routescope.core.errors import InputError
from routescope.core.flights.inputs import FLEET, AircraftType, fleet_fault
from routescope.core.formats.tables import Table, TableOptions, read_table


def read_fleet(path: str | PathLike[str], options: TableOptions) -> Table[AircraftType]:
    """Raises `InputError`, with the line, for a bad row or for types that do not go together."""
    table = read_table(path, FLEET, options)
    if not table.rows:
        raise InputError("the fleet has no types.", path)
    if fault := fleet_fault(table.rows):
        raise InputError(fault[1], table.file, table.lines[fault[0]])
    return table
