import sys
from dataclasses import asdict, replace

import click

from routescope.cli.options import json_flag
from routescope.cli.running import print_json, print_table, printable, run, say, warn
from routescope.core.download import library, openflights
from routescope.core.download.area import LARGE_KM2, Box
from routescope.core.download.library import Download
from routescope.core.download.nominatim import CENTRE_SIDE_KM, CREDIT, Match, search_places
from routescope.core.download.overpass import download_streets, earlier_download
from routescope.core.download.services import Services
from routescope.core.download.transfer import bytes_text
from routescope.core.errors import InputError


def parse_box(context: click.Context, parameter: click.Parameter, text: str | None) -> Box | None:
    if text is None:
        return None
    try:
        south, west, north, east = map(float, text.split(","))
    except ValueError:
        raise click.BadParameter(f"'{text}' is not four numbers with commas between them.") from None
    return Box(south, west, north, east)


@click.command("download")
@click.argument("place", nargs=-1)
@click.option("--search", "search_only", is_flag=True, help="Only list the places that match.")
@click.option(
    "--match", "number", type=click.IntRange(1), metavar="N", help="Take this match, counted from 1."
)
@click.option(
    "--size", type=float, metavar="KM", help="Take a square of this side around the place's centre."
)
@click.option(
    "--box", callback=parse_box, metavar="S,W,N,E", help="Take this area. PLACE is then only its name."
)
@click.option("--world", is_flag=True, help="Get OpenFlights' world network, whose routes are of 2014.")
@click.option("--list", "list_only", is_flag=True, help="List the earlier downloads.")
@click.option("--yes", "-y", is_flag=True, help="Ask nothing: take the first match unless --match is given.")
@click.option("--refresh", is_flag=True, help="Ask the services again, though the answer is kept.")
@click.option("--nominatim-url", metavar="URL")
@click.option("--overpass-url", metavar="URL")
@click.option("--openflights-url", metavar="URL")
@click.option("--contact", metavar="TEXT", help="How the services' keepers can reach you.")
@click.option("--save-settings", is_flag=True, help="Keep the four options above for later.")
@json_flag
def command(
    place: tuple[str, ...],
    search_only: bool,
    number: int | None,
    size: float | None,
    box: Box | None,
    world: bool,
    list_only: bool,
    yes: bool,
    refresh: bool,
    save_settings: bool,
    as_json: bool,
    **settings: str | None,
) -> None:
    """Get a place's streets from OpenStreetMap, or the world's airports, and keep them for offline use."""
    name = " ".join(place)
    wanted = [bool(name or box), world, list_only]
    if sum(wanted) > 1 or not (any(wanted) or save_settings):
        raise click.UsageError("Give one of PLACE, --world and --list.")
    if (search_only or number or size is not None) and (box or not name):
        raise click.UsageError("--search, --match and --size need a PLACE to search for, and no --box.")
    if save_settings:
        _save(settings, quietly=any(wanted), as_json=as_json)
    if list_only:
        _list_downloads(as_json)
    elif world:
        services = Services.current(**settings)
        _announce(run(lambda monitor: openflights.download_world(services, monitor, refresh)), as_json)
    elif box:
        _get_streets(name or "Area", box, Services.current(**settings), yes, refresh, as_json)
    elif name:
        services = Services.current(**settings)
        matches = run(lambda monitor: search_places(name, services, monitor, refresh))
        if search_only:
            _list_matches(matches, as_json)
            return
        match = _choose(matches, number or (1 if yes else None), as_json)
        if size is None and match.whole.is_too_large:
            raise InputError(
                f"{match.address} is {match.whole.size_text}, which is too large. "
                f"Take its centre with --size {CENTRE_SIDE_KM:g}."
            )
        click.echo(printable(match.address), err=True)
        _get_streets(
            match.name, match.whole if size is None else match.square(size), services, yes, refresh, as_json
        )


def _save(settings: dict[str, str | None], quietly: bool, as_json: bool) -> None:
    saved = replace(Services.saved(), **{key: value for key, value in settings.items() if value is not None})
    saved.save()
    if quietly:
        return
    if as_json:
        print_json(asdict(saved))
    else:
        print_table(("Setting", "Value"), asdict(saved).items())


def _can_ask(as_json: bool) -> bool:
    return sys.stdin.isatty() and not as_json


def _choose(matches: list[Match], number: int | None, as_json: bool) -> Match:
    if number is None and len(matches) > 1:
        if not as_json:
            _list_matches(matches, as_json)
        if not _can_ask(as_json):
            raise InputError(f"{len(matches)} places match. Choose one with --match N; --search lists them.")
        number = click.prompt("Which one", 1, type=click.IntRange(1, len(matches)))
    if (number or 1) > len(matches):
        raise InputError(f"There is no match {number}: the last is {len(matches)}.")
    return matches[(number or 1) - 1]


def _get_streets(title: str, box: Box, services: Services, yes: bool, refresh: bool, as_json: bool) -> None:
    box.check_size()
    if refresh or not earlier_download(title, box):
        if box.area_km2 > LARGE_KM2:
            warn(["In a city, an area of this size takes minutes, and a public server may give up on it."])
        if not yes and not _can_ask(as_json):
            raise InputError(f"The area is {box.size_text}. Add --yes to download it.")
        if not yes:
            click.confirm(f"Download {box.size_text}?", default=True, abort=True)
    _announce(run(lambda monitor: download_streets(title, box, services, monitor, refresh)), as_json)


def _list_matches(matches: list[Match], as_json: bool) -> None:
    if as_json:
        print_json({"matches": [asdict(each) | {"area_km2": each.whole.area_km2} for each in matches]})
        return
    rows = [(number, each.address, each.kind, each.whole.size_text) for number, each in enumerate(matches, 1)]
    print_table(("", "Place", "Kind", "Size"), rows)
    say(CREDIT)


def _list_downloads(as_json: bool) -> None:
    found = library.downloads()
    if as_json:
        print_json({"downloads": [each.summary() for each in found]})
    elif found:
        rows = [(each.title, each.day, bytes_text(each.size_bytes), each.path) for each in found]
        print_table(("Map", "Date", "Size", "File"), rows)
    else:
        say("Nothing has been downloaded yet.")


def _announce(download: Download, as_json: bool) -> None:
    if as_json:
        print_json(download.summary())
        return
    say(f"{download.title}, downloaded on {download.day}: {download.detail}")
    if download.title != openflights.TITLE:
        say(CREDIT)
    say(str(download.path))
