"""What a plan is exported as."""

import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

from routescope.core.delivery.inputs import Deliveries
from routescope.core.delivery.io.courses import Courses
from routescope.core.delivery.io.report import delivery_report
from routescope.core.delivery.plan import Plan
from routescope.core.errors import InputError, NoAnswerError
from routescope.core.files import replacing
from routescope.core.formats.reports.report import Report
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network


def whole_report(inputs: Deliveries, plan: Plan, network: Network | None, monitor: Monitor) -> Report:
    """A plan that no longer fits the map has no tracks."""
    return next(reports(plan, Courses(network, inputs), [None], monitor))


def reports(plan: Plan, courses: Courses, vans: Iterable[int | None], monitor: Monitor) -> Iterator[Report]:
    """A report for each of these vans, where None stands for all of them."""
    try:
        places, lines = courses.places(plan), courses.of(plan, monitor)
    except (InputError, NoAnswerError):
        places, lines = [str(order.place) for order in courses.inputs.orders], []
    return (delivery_report(courses.map, plan, places, lines, van) for van in vans)


def van_files(plan: Plan, courses: Courses, path: Path, monitor: Monitor) -> Iterator[tuple[Path, Report]]:
    """A file for each van: `day.gpx` becomes `day-1.gpx`, `day-2-North.gpx` and so on."""
    contents = reports(plan, courses, [route.van for route in plan.runs], monitor)
    for route, report in zip(plan.runs, contents, strict=True):
        monitor.check()
        name = "" if route.name == f"Van {route.van + 1}" else re.sub(r"\W+", "-", route.name)[:40].strip("-")
        yield path.with_stem("-".join(filter(None, (path.stem, str(route.van + 1), name)))), report


def write_archive(
    path: Path, files: Iterable[tuple[Path, Report]], write: Callable[[Path, Report], None]
) -> None:
    """Several reports in one zip file, each under its path's name."""
    with (
        replacing(path) as scratch,
        ZipFile(scratch, "w", ZIP_DEFLATED) as archive,
        TemporaryDirectory() as own,
    ):
        for file, report in files:
            write(Path(own, file.name), report)
            archive.write(Path(own, file.name), file.name)
