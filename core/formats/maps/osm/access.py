"""Who may use a way or pass a barrier, and in which direction."""

from routescope.core.formats.maps.osm.skipped import Skipped
from routescope.core.formats.maps.osm.stream import Tags
from routescope.core.formats.maps.street_attributes import direction_of
from routescope.core.graph.parts import BACKWARD, DESTINATION_ONLY, FORWARD, PROFILES

NO, DESTINATION, YES = range(3)
# From the most specific to the least, which for all is `access`.
MODES = {"car": ("motorcar", "motor_vehicle", "vehicle"), "bike": ("bicycle", "vehicle"), "foot": ("foot",)}
_ACCESS_KEYS = {"access", *(mode for modes in MODES.values() for mode in modes)}
_VALUES = {
    **dict.fromkeys(("yes", "permissive", "designated", "official", "public", "discouraged"), YES),
    **dict.fromkeys(("destination", "customers", "customer", "delivery", "visitors"), DESTINATION),
    **dict.fromkeys(("no", "private", "permit", "restricted", "residents", "employees", "military"), NO),
    **dict.fromkeys(("agricultural", "forestry", "emergency", "psv", "bus", "taxi", "disabled"), NO),
    **dict.fromkeys(("dismount", "use_sidepath"), NO),
}
_ROADS = ("trunk", "primary", "secondary", "tertiary")
_USERS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("motorway", "motorway_link"), ("car",)),
    **dict.fromkeys((*_ROADS, *(f"{road}_link" for road in _ROADS)), PROFILES),
    **dict.fromkeys(("unclassified", "residential", "living_street", "service", "road", "ferry"), PROFILES),
    **dict.fromkeys(("track", "path", "cycleway"), ("bike", "foot")),
    **dict.fromkeys(("footway", "pedestrian", "steps", "bridleway", "corridor", "platform"), ("foot",)),
    "elevator": ("foot",),
    "busway": (),
}
# Any other barrier, such as a gate or a toll booth, lets everyone through unless its tags say otherwise.
_PASSING: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("bollard", "block", "chain", "cycle_barrier", "motorcycle_barrier"), ("bike", "foot")),
    **dict.fromkeys(("bus_trap", "sump_buster", "jersey_barrier", "planter", "log"), ("bike", "foot")),
    **dict.fromkeys(("stile", "turnstile", "full-height_turnstile", "kissing_gate", "debris"), ("foot",)),
    **dict.fromkeys(("wall", "fence", "hedge", "retaining_wall"), ()),
}


def is_routable(highway: str) -> bool:
    return highway in _USERS


def is_roundabout(tags: Tags) -> bool:
    return tags.get("junction") in ("roundabout", "circular")


def way_access(highway: str, tags: Tags, skipped: Skipped) -> tuple[int, ...]:
    """The bits of `Links.access` for each profile."""
    users = _usual_users(highway, tags)
    said = _permissions(tags, skipped)
    bits = []
    for profile in PROFILES:
        ahead, back = (_permission(said, profile, profile in users, way) for way in (":forward", ":backward"))
        own = (FORWARD if ahead else 0) | (BACKWARD if back else 0)
        if own:
            own &= _directions(highway, tags, profile, skipped)
        if profile == "car" and (highway in ("steps", "elevator") or tags.get("area") == "yes"):
            own = 0
        limited = YES not in (ahead if own & FORWARD else NO, back if own & BACKWARD else NO)
        bits.append(own | DESTINATION_ONLY if own and limited else own)
    return tuple(bits)


def stopped_by(tags: Tags, skipped: Skipped) -> tuple[str, ...]:
    """The profiles that cannot pass a barrier."""
    passing = () if tags.get("locked") == "yes" else _PASSING.get(tags["barrier"], PROFILES)
    said = _permissions(tags, skipped)
    return tuple(each for each in PROFILES if _permission(said, each, each in passing) == NO)


def _usual_users(highway: str, tags: Tags) -> tuple[str, ...]:
    if tags.get("motorroad") == "yes":
        return ("car",)
    if highway == "track" and "access" in tags:
        return PROFILES
    # A ferry that names only those passengers takes no cars.
    if highway == "ferry" and "yes" in (tags.get("foot"), tags.get("bicycle")):
        return ("bike", "foot")
    if tags.get("service") == "emergency_access":
        return ("bike", "foot")
    return _USERS[highway]


def _permissions(tags: Tags, skipped: Skipped) -> dict[str, int]:
    said = {}
    for key, value in tags.items():
        mode, _, rest = key.partition(":")
        if rest.endswith("conditional") and (mode in _ACCESS_KEYS or mode in ("oneway", "maxspeed")):
            skipped.add("rule", "for certain times or vehicles ignored", key)
        elif mode in _ACCESS_KEYS and rest in ("", "forward", "backward"):
            if known := [
                _VALUES[word] for each in value.lower().split(";") if (word := each.strip()) in _VALUES
            ]:
                said[key] = max(known)
            else:
                skipped.add("tag", "not understood", f"{key}={value}")
    return said


def _permission(said: dict[str, int], profile: str, usual: bool, direction: str = "") -> int:
    """The most specific tag wins. Plain `access` can close a footway, but does not open it to cars."""
    for mode in (*MODES[profile], "access") if usual else MODES[profile]:
        if (answer := said.get(mode + direction, said.get(mode))) is not None:
            return answer
    return YES if usual else NO


def _directions(highway: str, tags: Tags, profile: str, skipped: Skipped) -> int:
    keys = [f"oneway:{mode}" for mode in MODES[profile]]
    if profile == "bike" and keys[0] not in tags and _has_contraflow_lane(tags):
        return FORWARD | BACKWARD
    for key in keys if profile == "foot" else (*keys, "oneway"):
        if (value := tags.get(key)) is None:
            continue
        if (direction := 0 if value == "alternating" else direction_of(value)) is not None:
            return (FORWARD | BACKWARD, FORWARD, BACKWARD)[direction]
        if profile == "car":
            fate = "closed, as the direction changes" if value == "reversible" else "not understood"
            skipped.add("road" if value == "reversible" else "tag", fate, f"{key}={value}")
        if value == "reversible":
            return 0
    implied = profile != "foot" and (highway.startswith("motorway") or is_roundabout(tags))
    return FORWARD if implied else FORWARD | BACKWARD


def _has_contraflow_lane(tags: Tags) -> bool:
    return any(
        tags.get(side, "").startswith("opposite") or tags.get(f"{side}:oneway") in ("-1", "no")
        for side in ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")
    )
