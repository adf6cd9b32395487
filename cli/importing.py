"""What the flags for maps and for tables share: `--column`, `--decimal`, and saying what was understood."""

import logging
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import click

from routescope.cli.running import printable
from routescope.core.errors import InputError
from routescope.core.formats.maps.bundled import BUNDLED_MAPS
from routescope.core.formats.understood import LOG

Pairs = tuple[tuple[str, str], ...]
_NO_TABLES = ("map", "source", "export", "out", "chart", "metar", "keep")
_OF_TABLES_TOO = ("from", "to", "name", "weight", "id", "lat", "lon", "x", "y")


class SharedFlags(NamedTuple):
    map_columns: Pairs
    table_columns: Pairs
    decimal: str | None
    has_tables: bool


class _Echo(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        click.echo(printable(record.getMessage()), err=True)


def shared_flags(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the two flags, unless the command has them already. `given_shared_flags` has their values."""

    def keep(context: click.Context, flag: click.Parameter, value: Any) -> None:
        context.meta[f"routescope.{flag.name}"] = value

    if not any(each.name == "column" for each in getattr(command, "__click_params__", ())):
        kept: dict[str, Any] = {"expose_value": False, "callback": keep}
        about = "Read a column or property that has an unusual name or unit, as in length_ft=LEN."
        click.option("--column", multiple=True, metavar="KEY=HEADER", help=about, **kept)(command)
        about = "The decimal sign, where a number could have either."
        click.option("--decimal", type=click.Choice([".", ","]), help=about, **kept)(command)
    return command


def given_shared_flags() -> SharedFlags:
    """A column belongs to the command's tables if one of them has its header, and otherwise to its map."""
    context = click.get_current_context()
    _say_what_is_understood(context)
    written = context.meta.get("routescope.column", ())
    if wrong := [each for each in written if "=" not in each]:
        raise click.BadParameter(f"'{wrong[0]}' is not of the form KEY=HEADER.", param_hint="--column")
    pairs = tuple(
        (key.strip(), header.strip()) for key, _, header in (each.partition("=") for each in written)
    )
    given = context.params
    tables = [each for key, each in given.items() if isinstance(each, Path) and key not in _NO_TABLES]
    source = (given.get("map") or given.get("source")) if "two_way" in given else None
    of_map = pairs if not tables else ()
    if pairs and tables and source and source not in BUNDLED_MAPS:
        headers = {header for table in tables for header in _headers(table)}
        of_map = tuple(pair for pair in pairs if _is_for_map(*pair, headers))
    of_tables = tuple(pair for pair in pairs if pair not in of_map or not tables)
    return SharedFlags(of_map, of_tables, context.meta.get("routescope.decimal"), bool(tables))


def _say_what_is_understood(context: click.Context) -> None:
    if not any(isinstance(each, _Echo) for each in LOG.handlers):
        LOG.addHandler(handler := _Echo())
        LOG.setLevel(logging.INFO)
        context.call_on_close(lambda: LOG.removeHandler(handler))
        context.call_on_close(lambda: LOG.setLevel(logging.NOTSET))


def _is_for_map(key: str, header: str, table_headers: set[str]) -> bool:
    from routescope.core.formats.maps.fields import is_called, is_key

    if not header or header[0] == "#":
        return is_key(key) and key not in _OF_TABLES_TOO
    return is_key(key) and not any(is_called(each, header) for each in table_headers)


def _headers(table: Path) -> list[str]:
    from routescope.core.formats.tables.grid import as_text
    from routescope.core.formats.tables.headers import HEADER_SEARCH_ROWS
    from routescope.core.formats.tables.reading import first_rows

    with suppress(InputError):
        grids = list(first_rows(table.expanduser(), lambda _: 0))
        return [as_text(cell) for grid in grids for row in grid.rows[:HEADER_SEARCH_ROWS] for cell in row]
    return []
