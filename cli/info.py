import click

from routescope.cli.options import NetworkFlags, json_flag, network_flags
from routescope.cli.running import print_json, run, say, warn
from routescope.core import wording
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network


@click.command("info")
@click.argument("map")
@network_flags(profile=True, max_leg_hours=True)
@json_flag
def command(map: str, network_flags: NetworkFlags, as_json: bool) -> None:
    """Count a map's vertices, edges and strong components."""

    def work(monitor: Monitor) -> tuple[Network, dict]:
        network = network_flags.open(map, monitor)
        return network, network.info()

    network, info = run(work)
    if as_json:
        known = network.map.provenance
        sides = {"nodes": known.nodes, "edges": known.edges}
        columns = {
            side: [{"header": use.header, "key": use.key or None, "unit": use.unit or None} for use in uses]
            for side, uses in sides.items()
        }
        print_json(
            info | {"columns": columns, "layers": known.layers, "gaps": [gap._asdict() for gap in known.gaps]}
        )
        return
    nouns = ("airport", "airports") if network.map.is_air else ("vertex", "vertices")
    say(f"{network.map.name}: {wording.count(info['nodes'], *nouns)}, {wording.count(info['edges'], 'edge')}")
    largest = wording.count(info["largest_component"], *nouns)
    say(f"{wording.count(info['components'], 'strong component')}; the largest has {largest}")
    if unserved := info.get("airports_without_routes"):
        say(f"Not counted as components: {wording.count(unserved, 'airport')} without any route")
    if network.map.credit:
        say(network.map.credit)
    warn(info["warnings"])
