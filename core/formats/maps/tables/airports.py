"""Reads an air map from a table of airports and a table of routes."""

from dataclasses import dataclass, replace

from routescope.core.formats.maps.fields import choices_for
from routescope.core.formats.maps.openflights import Placed, make_air_map
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.maps.tables.parts import Part
from routescope.core.formats.tables import Column, Kind, Schema, Table, TableOptions, examine
from routescope.core.formats.tables.vocabulary import is_among
from routescope.core.graph.map import Map
from routescope.core.graph.parts import Airport
from routescope.core.graph.provenance import Provenance
from routescope.core.messages import joined
from routescope.core.monitor import Monitor


@dataclass(frozen=True)
class _AirportRow:
    place: str
    iata: str = ""
    icao: str = ""
    id: str = ""
    name: str = ""
    city: str = ""
    country: str = ""


@dataclass(frozen=True)
class _RouteRow:
    origin: str
    destination: str


def _end(key: str, *names: str) -> Column:
    coded = (
        f"{name} {code}" for name in names for code in ("airport", "iata", "code", "airport code", "icao")
    )
    return Column(key, Kind.TEXT, names[0].title(), (*names, *coded))


_AIRPORTS = Schema(
    "airports",
    _AirportRow,
    (
        Column("iata", Kind.TEXT, "IATA", ("iata", "iata code", "code", "airport code")),
        Column("icao", Kind.TEXT, "ICAO", ("icao", "icao code"), weak=("ident", "gps code")),
        Column("id", Kind.TEXT, "Id", ("id", "airport id")),
        Column("name", Kind.TEXT, "Name", ("name", "airport", "airport name")),
        Column("city", Kind.TEXT, "City", ("city", "municipality")),
        Column("country", Kind.TEXT, "Country", ("country", "iso country", "país", "Land", "pays", "paese")),
        Column("place", Kind.PLACE, "Position"),
    ),
)
_ROUTES = Schema(
    "routes",
    _RouteRow,
    (
        _end("origin", "from", "origin", "source", "src"),
        _end("destination", "to", "destination", "dest", "dst"),
    ),
)
_CODES = "iata, iata code, icao, icao code"


def holds_airports(nodes: Part) -> bool:
    header = nodes.layout.header if nodes.layout else []
    codes = f"{_CODES}, code, ident, airport code" if "airport" in nodes.title.lower() else _CODES
    return any(is_among(name, codes) for name in header)


def read_air_tables(name: str, nodes: Part, edges: Part, options: MapOptions, monitor: Monitor) -> Map:
    """A route names its airports by either code, or by id."""
    listed, routes = _read(nodes, _AIRPORTS, options, monitor), _read(edges, _ROUTES, options, monitor)
    airports: dict[str, Placed] = {}
    by_code: dict[str, str] = {}
    for row, line in zip(listed.rows, listed.lines, strict=True):
        lat, lon = map(float, row.place.split(","))
        iata, icao = (code.upper().removeprefix("\\N") for code in (row.iata, row.icao))
        key = row.id if row.id and row.id not in airports else f"line {line}"
        airports[key] = Airport(iata, icao, row.name, row.city, row.country), (lon, lat)
        for code in filter(None, (iata, icao, row.id.upper())):
            by_code.setdefault(code, key)
    pairs = [(by_code.get(row.origin.upper()), by_code.get(row.destination.upper())) for row in routes.rows]
    told = [
        joined(f"{part.title}: ", each)
        for part, table in ((nodes, listed), (edges, routes))
        for each in table.warnings
        if getattr(each, "code", "") != "unused-columns"
    ]
    air = make_air_map(name, airports, pairs, nodes.path, edges.path, told)
    return replace(
        air, provenance=Provenance("Tables of airports and routes", listed.columns, routes.columns)
    )


def _read(part: Part, schema: Schema, options: MapOptions, monitor: Monitor) -> Table:
    header = part.layout.header if part.layout else []
    columns = (("place", ""), ("place_street", "")) * (schema is _AIRPORTS) + choices_for(
        schema, header, options
    )
    chosen = TableOptions(columns=columns, decimal=options.decimal, sheet=part.sheet or None)
    return examine(part.path, schema, chosen, monitor=monitor).whole_table()
