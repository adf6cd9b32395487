"""What a plan is exported as."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar
from zipfile import ZIP_DEFLATED, ZipFile

from routescope.core.delivery.inputs import Deliveries
from routescope.core.delivery.io.courses import Courses
from routescope.core.delivery.io.phone_page import PAGE_SUFFIX, write_page
from routescope.core.delivery.io.report import delivery_report, expected_times
from routescope.core.delivery.io.run_sheets import RunSheet
from routescope.core.delivery.plan import Plan
from routescope.core.errors import InputError, NoAnswerError
from routescope.core.files import replacing
from routescope.core.formats.reports.report import Report
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network

Result = TypeVar("Result")


class Exporter:
    """A plan's exports. One that no longer fits the map has no tracks and no maps."""

    def __init__(self, plan: Plan, courses: Courses, monitor: Monitor) -> None:
        self._plan, self._courses, self._monitor = plan, courses, monitor
        self._places = courses.places(plan)
        try:
            lines = {each.route.van: each for each in courses.of(plan, monitor)}
        except (InputError, NoAnswerError):
            lines = {}
        self._sheets = [
            RunSheet(plan, route, courses, self._places, lines.get(route.van)) for route in plan.runs
        ]

    def sheets(self, van: int | None = None) -> list[RunSheet]:
        """Of one van, or of all."""
        return [each for each in self._sheets if van in (None, each.route.van)]

    def report(self, van: int | None = None) -> Report:
        return delivery_report(self._plan, self._courses, self._places, self.sheets(van), van is None)

    def expected_times(self) -> Report:
        sheet = expected_times(self._plan, self._courses.inputs.orders, self._places)
        return Report(sheet.title, [sheet])

    def write(
        self, path: Path, van: int | None, write_report: Callable[[Path, Report], Result]
    ) -> Result | None:
        """The page for phones, or by `write_report` any other kind of file."""
        if path.suffix.lower() != PAGE_SUFFIX:
            return write_report(path, self.report(van))
        write_page(path, self.sheets(van), self._courses.map.credit, self._monitor)
        return None

    def van_files(self, path: Path) -> Iterator[tuple[Path, int]]:
        """A file for each van: `day.gpx` becomes `day-1.gpx`, `day-2-North.gpx` and so on."""
        for route in self._plan.runs:
            self._monitor.check()
            name = (
                ""
                if route.name == f"Van {route.van + 1}"
                else re.sub(r"\W+", "-", route.name)[:40].strip("-")
            )
            yield path.with_stem("-".join(filter(None, (path.stem, str(route.van + 1), name)))), route.van

    def write_archive(self, path: Path, suffix: str, write_report: Callable[[Path, Report], object]) -> None:
        """A zip file with a file of one kind for each van."""
        with (
            replacing(path) as scratch,
            ZipFile(scratch, "w", ZIP_DEFLATED) as archive,
            TemporaryDirectory() as own,
        ):
            for file, van in self.van_files(Path(own, f"van{suffix}")):
                self.write(file, van, write_report)
                archive.write(file, file.name)


def whole_report(inputs: Deliveries, plan: Plan, network: Network | None, monitor: Monitor) -> Report:
    return Exporter(plan, Courses(network, inputs), monitor).report()


def write_whole_page(
    path: Path, inputs: Deliveries, plan: Plan, network: Network | None, monitor: Monitor
) -> None:
    courses = Courses(network, inputs)
    write_page(path, Exporter(plan, courses, monitor).sheets(), courses.map.credit, monitor)
