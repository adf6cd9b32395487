"""What all commands do alike: show progress, stop on Ctrl+C, print and export."""

import json
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from routescope.core.encoding import to_plain
from routescope.core.errors import InputError
from routescope.core.monitor import Monitor

if TYPE_CHECKING:
    from routescope.core.formats.reports.report import Report

Result = TypeVar("Result")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def run(work: Callable[[Monitor], Result]) -> Result:
    """Do the work, with a progress bar on a terminal. Ctrl+C cancels it; a planner keeps its best plan."""
    monitor, bar = Monitor(), None
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(work, monitor)
        while not future.done():
            try:
                if not wait([future], 0.2).done and sys.stderr.isatty():
                    bar = _show_progress(bar, monitor)
            except KeyboardInterrupt:
                monitor.cancel()
    if bar is not None:
        bar.close()
    return future.result()


def _show_progress(bar: Any, monitor: Monitor) -> Any:
    from tqdm import tqdm

    from routescope.core.kernel_loading import awaited_kernels

    if bar is None:
        bar = tqdm(total=100, leave=False, bar_format="{desc}")
    fraction = monitor.fraction
    bar.bar_format = "{desc} [{elapsed}]" if fraction is None else "{desc} {bar} {n:.0f}% [{elapsed}]"
    bar.n = 100 * (fraction or 0)
    bar.set_description_str(printable(awaited_kernels() or monitor.stage))
    return bar


def printable(text: str) -> str:
    """Names from files must not steer the terminal."""
    return _CONTROL.sub("\ufffd", text)


def say(text: str = "") -> None:
    click.echo(printable(text))


def warn(warnings: Iterable[str]) -> None:
    for warning in dict.fromkeys(warnings):
        click.echo(printable(f"Warning: {warning}"), err=True)


def print_json(answer: dict[str, Any]) -> None:
    click.echo(json.dumps(to_plain(answer)))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Aligned columns. Those that hold only quantities are set to the right."""
    cells = [["" if cell is None else str(cell) for cell in row] for row in rows]
    columns = list(zip(header, *cells, strict=True))
    widths = [max(map(len, column)) for column in columns]
    numeric = [all(re.match(r"-?\d|–?$", cell) for cell in column[1:]) for column in columns]
    for row in (header, *cells):
        parts = zip(row, widths, numeric, strict=True)
        say(
            "  ".join(
                cell.rjust(width) if right else cell.ljust(width) for cell, width, right in parts
            ).rstrip()
        )


def check_export(path: Path | None, *more_suffixes: str) -> None:
    """Refuse an export that cannot be written, before the work and not after it."""
    from routescope.core.formats.reports.writing import REPORT_SUFFIXES

    if path is not None:
        check_output(path, (*REPORT_SUFFIXES, ".pdf", *more_suffixes))


def check_output(path: Path, suffixes: Sequence[str]) -> None:
    if path.suffix.lower() not in suffixes:
        raise InputError(f"the name must end in one of {', '.join(suffixes)}.", path)
    if not path.resolve().parent.is_dir():
        raise InputError("there is no such folder to write in.", path)
    if path.is_file() and any(_is_same(path, each) for each in _inputs()):
        raise InputError("the command reads this file. Write the result to another.", path)


def _is_same(file: Path, other: str | Path) -> bool:
    try:
        return file.samefile(other)
    except (OSError, ValueError):  # most arguments name no file
        return False


def _inputs() -> list[str | Path]:
    from routescope.core.formats.maps.opening import files_of

    given = click.get_current_context().params
    maps = [file for key in ("map", "source") if given.get(key) for file in files_of(str(given[key]))]
    rest = (value for key, value in given.items() if key not in ("export", "out", "chart", "expected_times"))
    return [*maps, *(value for value in rest if isinstance(value, str | Path))]


def export_report(path: Path, report: "Report") -> None:
    if path.suffix.lower() == ".pdf":
        from routescope.gui.system_libraries import require_libraries

        require_libraries(x11=False)
        from routescope.gui.exports.printing import write_pdf

        warn(write_pdf(path, report))
    else:
        from routescope.core.formats.reports.writing import write_report

        run(lambda monitor: write_report(path, report, monitor))
