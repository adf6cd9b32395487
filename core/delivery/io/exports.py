"""What a plan is exported as."""

import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

from routescope.core.delivery.io.courses import Courses
from routescope.core.delivery.io.report import delivery_report
from routescope.core.delivery.plan import Plan
from routescope.core.files import replacing
from routescope.core.formats.reports.report import Report
from routescope.core.graph.map import Map
from routescope.core.monitor import Monitor


def reports(
    map: Map, plan: Plan, courses: Courses, path: Path, per_van: bool, monitor: Monitor
) -> Iterator[tuple[Path, Report]]:
    """One file, or one for each van: `day.gpx` becomes `day-1.gpx`, `day-2-North.gpx` and so on."""
    printed = path.suffix.lower() == ".pdf"
    tabular = path.suffix.lower() in (".csv", ".tsv", ".xlsx")
    places, lines = courses.places(plan), [] if tabular else courses.of(plan, monitor)
    if not per_van:
        yield path, delivery_report(map, plan, places, lines, printed=printed)
    for run in plan.runs if per_van else ():
        name = "" if run.name == f"Van {run.van + 1}" else re.sub(r"\W+", "-", run.name)[:40].strip("-")
        stem = "-".join(filter(None, (path.stem, str(run.van + 1), name)))
        yield path.with_stem(stem), delivery_report(map, plan, places, lines, van=run.van)


def van_report(map: Map, plan: Plan, courses: Courses, van: int, monitor: Monitor) -> Report:
    return delivery_report(map, plan, courses.places(plan), courses.of(plan, monitor), van=van)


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
