"""The jobs that the lab can run, and the map that each is run on."""

from typing import NamedTuple

from routescope.core.errors import InputError
from routescope.core.formats.maps.bundled import DEFAULT_MAP
from routescope.core.formats.maps.opening import load_map
from routescope.core.lab.experiment import Experiment, experiment_of
from routescope.core.lab.route_experiment import ROUTES
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.core.planners import find_planner


class Job(NamedTuple):
    title: str
    problems: str  # what is generated, and where


JOBS = {
    "route": Job("Route", "Routes between 50 random pairs of vertices on a piece of {map}"),
    "errands": Job("Errands", "Generated errands on {map}"),
    "delivery": Job("Deliveries", "Generated orders on {map}"),
    "flights": Job("Flights", "Generated demand on {map}"),
    "crew": Job("Crews", "Generated timetables"),
    "trips": Job("Trips", "Generated fares"),
}
IN_A_TOWN = "Routes between 50 random pairs of vertices in a generated town"


def find_experiment(job: str) -> Experiment:
    if job not in JOBS:
        raise InputError(f"There is no job '{job}'. Choose from {', '.join(JOBS)}.")
    return ROUTES if job == "route" else experiment_of(find_planner(job))


def misfit(job: str, network: Network | None) -> str:
    """Why a network is not of the job's kind, if it is not."""
    needs = find_experiment(job).needs
    if network is None or needs == "any" or network.map.is_air == (needs == "air"):
        return ""
    return f"{network.map.name} has no {'airports' if needs == 'air' else 'streets'}"


def choose_network(job: str, offered: Network | None, monitor: Monitor) -> tuple[Network | None, str]:
    """The offered network if it fits the job, or else a bundled one and a note that says so.

    Routes need none: no bundled map is large enough to show how a search grows, so they have generated towns.
    """
    reason = misfit(job, offered)
    if (offered and not reason) or job == "route":
        return offered, ""
    name = "us-airports" if find_experiment(job).needs == "air" else DEFAULT_MAP
    network = Network(load_map(name, monitor=monitor))
    return network, reason and f"{reason}, so the bundled map {network.map.name} is used."
