"""The jobs that the lab can run, and the map that each is run on."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any, NamedTuple

from routescope.core.errors import InputError
from routescope.core.formats.maps.bundled import DEFAULT_MAP
from routescope.core.formats.maps.opening import load_map
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planning.methods import Experiment


@dataclass(frozen=True)
class CountingExperiment(Experiment):
    """One that also counts its methods' steps, which unlike seconds are the same on every computer."""

    steps_label: str
    steps: Callable[[Any, str], float]  # of a problem, by a method that has just solved it


class Job(NamedTuple):
    title: str
    module: str  # of `core`; it is imported when it is first asked for
    problems: str  # what is generated, and where


JOBS = {
    "route": Job(
        "Route", "lab.route_experiment", "Routes between 50 random pairs of vertices on a piece of {map}"
    ),
    "errands": Job("Errands", "errands.experiment", "Generated errands on {map}"),
    "delivery": Job("Deliveries", "delivery.experiment", "Generated orders on {map}"),
    "flights": Job("Flights", "flights.experiment", "Generated demand on {map}"),
    "crew": Job("Crews", "crew.experiment", "Generated timetables"),
    "trips": Job("Trips", "trips.experiment", "Generated fares"),
}


def find_experiment(job: str) -> Experiment:
    if job not in JOBS:
        raise InputError(f"There is no job '{job}'. Choose from {', '.join(JOBS)}.")
    return import_module(f"routescope.core.{JOBS[job].module}").EXPERIMENT


def misfit(job: str, network: Network | None) -> str:
    """Why a network is not of the job's kind, if it is not."""
    needs = find_experiment(job).needs
    if network is None or needs == "any" or network.map.is_air == (needs == "air"):
        return ""
    return f"{network.map.name} has no {'airports' if needs == 'air' else 'streets'}"


def choose_network(job: str, offered: Network | None, monitor: Monitor) -> tuple[Network, str]:
    """The offered network if it fits the job, or else a bundled one and a note that says so."""
    reason = misfit(job, offered)
    if offered and not reason:
        return offered, ""
    name = "us-airports" if find_experiment(job).needs == "air" else DEFAULT_MAP
    network = Network(load_map(name, monitor=monitor))
    return network, reason and f"{reason}, so the bundled map {network.map.name} is used."
