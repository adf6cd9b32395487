"""Deliveries: from orders to every van's route. See docs/delivery.md."""

import warnings
from os import PathLike
from pathlib import Path
from typing import Any

from routescope._tables import rows_of, table_options
from routescope.core.delivery.inputs import Deliveries, Order, Van
from routescope.core.delivery.io.books import read_order_book
from routescope.core.delivery.io.columns import ORDERS, VANS
from routescope.core.delivery.io.courses import Courses
from routescope.core.delivery.io.exports import Exporter
from routescope.core.delivery.io.generator import generate_day
from routescope.core.delivery.io.instances import read_vrplib
from routescope.core.delivery.io.saved_plans import keep_plan
from routescope.core.delivery.methods import METHODS
from routescope.core.delivery.plan import Plan
from routescope.core.delivery.planner import PLANNER
from routescope.core.formats.reports.report import Report
from routescope.core.formats.reports.writing import write_report
from routescope.core.formats.tables import read_table
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planning.methods import Effort

__all__ = [
    "METHODS",
    "Deliveries",
    "Order",
    "Plan",
    "Van",
    "generate_day",
    "keep_plan",
    "plan_deliveries",
    "read_order_book",
    "read_orders",
    "read_vans",
    "read_vrplib",
    "write_run_sheets",
]


def plan_deliveries(
    network: Network | None,
    inputs: Deliveries,
    method: str = "auto",
    *,
    seed: int = 0,
    time_limit_s: float | None = None,
    monitor: Monitor | None = None,
) -> Plan:
    """Plan the day. Orders that cannot be served are in the plan's `unserved`, each with its reason.

    `network` is the streets, or None for a VRPLIB instance. `method` is a key of `METHODS`. The same `seed`
    gives the same plan, unless there is a `time_limit_s`, which is in seconds and covers solving only.
    `monitor` reports progress, and cancelling it returns the best plan so far.

    Raises `InputError` for inputs that cannot be planned or that the method refuses, and `CancelledError`
    if it is cancelled before there is a plan.
    """
    return PLANNER.plan(inputs, network, method, Effort(seed, time_limit_s), monitor)


def read_orders(path: str | PathLike[str], **options: Any) -> tuple[Order, ...]:
    """Read the table of orders at `path`, with clock times as seconds after midnight.

    `options` are those of every table, such as `encoding`, `sheet` and `columns`. Raises `InputError` with
    the bad lines.
    """
    return rows_of(read_table(path, ORDERS, table_options(**options)))


def read_vans(path: str | PathLike[str], **options: Any) -> tuple[Van, ...]:
    """Read the table of vans at `path`, with the `options` and errors of `read_orders`."""
    return rows_of(read_table(path, VANS, table_options(**options)))


def write_run_sheets(
    path: str | PathLike[str], network: Network | None, inputs: Deliveries, plan: Plan
) -> None:
    """Write the `plan` of `inputs` on `network` in the format that the suffix of `path` names.

    `.pdf` is for print, `.html` for phones, and `.xlsx` also has the customers' expected times. Other tables
    and tracks are as for any result. Raises `InputError` for an unknown suffix or a file that cannot be
    written.
    """

    def write(file: Path, report: Report) -> None:
        if file.suffix.lower() != ".pdf":
            write_report(file, report)
            return
        from routescope.gui.exports.printing import write_pdf

        for warning in write_pdf(file, report):
            warnings.warn(warning, stacklevel=4)

    Exporter(plan, Courses(network, inputs), Monitor()).write(Path(path).expanduser(), None, write)
