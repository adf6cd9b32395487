"""Where a driver needs an instruction, and which. A bend or a change of name alone needs none."""

from typing import Literal, NamedTuple

from routescope.core.graph.parts import RoadClass
from routescope.core.graph.rules.vehicle import road_points
from routescope.core.paths.followed import CONNECTOR_M, Followed, Way, turned

Manoeuvre = Literal[
    "depart",
    "turn",
    "continue",
    "fork",
    "ramp",
    "exit",
    "merge",
    "roundabout",
    "u-turn",
    "ferry",
    "push",
    "arrive",
]
Rivals = list[tuple[float, Way]]

_COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
_STRAIGHT, _TURN, _PLAIN_TURN, _SHARP_TURN = 25.0, 40.0, 55.0, 135.0  # degrees
_FORK = 50.0  # at most this lies between its branches
_CLEARLY = 20.0  # a way that is this much straighter than another is the way on
_MEDIAN_M = 35.0  # two turns to one side within this are a turn back, round a central reservation


class Instruction(NamedTuple):
    at: int  # the way at whose beginning it is due
    manoeuvre: Manoeuvre
    text: str


def instructions(road: Followed) -> list[Instruction]:
    first = road.ways[0]
    heading = f"Head {compass_point(road.entering[0])}{'' if first.is_ferry else _onto(first, 'on')}"
    found = [Instruction(0, "depart", heading)]
    if first.is_ferry or first.is_pushed:
        found.append(_board(road, 0) if first.is_ferry else Instruction(0, "push", "Push the bike"))
    for at in range(1, len(road.ways)):
        if due := _instruction(road, at):
            found[-1:] = _joined(road, found[-1], due)
    return found


def compass_point(heading: float) -> str:
    return _COMPASS[round(heading / 45) % 8]


def _onto(way: Way, word: str = "onto") -> str:
    return f" {word} {way.title}" if way.title else ""


def _towards(way: Way) -> str:
    return f" towards {way.towards}" if way.towards else ""


def _side(angle: float) -> str:
    return "right" if angle > 0 else "left"


def _instruction(road: Followed, at: int) -> Instruction | None:
    before, after = road.ways[at - 1 : at + 1]
    if after.is_ferry and (not before.is_ferry or (road.is_junction[at] and before.name != after.name)):
        return _board(road, at)
    if after.is_pushed and not before.is_pushed:
        return Instruction(at, "push", f"{_go(road, at)}, and push the bike")
    if before.is_ferry:
        leave = f"Leave the {_vessel(before)} and continue{_onto(after, 'on')}"
        return None if after.is_ferry else Instruction(at, "continue", leave)
    if before.is_pushed and not after.is_pushed:
        manoeuvre: Manoeuvre = "turn" if abs(road.angle(at)) >= _TURN else "continue"
        return Instruction(at, manoeuvre, f"{_go(road, at)}, and ride again")
    if road.turns_back(at):
        return Instruction(at, "u-turn", f"Turn back{_onto(after, 'on')}")
    if after.is_circling:
        return None if before.is_circling else _roundabout(road, at)
    if before.is_circling:
        began_in_it = all(way.is_circling for way in road.ways[:at])
        leave = f"Leave the roundabout{_onto(after)}{_towards(after)}"
        return Instruction(at, "roundabout", leave) if began_in_it else None
    rivals = road.rivals(at) if road.is_junction[at] else []
    return _at_slip_road(road, at, rivals) or _at_junction(road, at, rivals)


def _vessel(way: Way) -> str:
    return "shuttle train" if way.kind.highway == "shuttle_train" else "ferry"


def _board(road: Followed, at: int) -> Instruction:
    return Instruction(at, "ferry", f"Take the {_vessel(road.ways[at])} {road.ways[at].name}".strip())


def _go(road: Followed, at: int) -> str:
    return _turn(at, road.angle(at), road.ways[at - 1], road.ways[at]).text


def _turn(at: int, angle: float, before: Way, after: Way) -> Instruction:
    stays = before.is_same_road(after)
    if abs(angle) < _STRAIGHT:
        return Instruction(
            at, "continue", f"Continue{_onto(after, 'on' if stays else 'onto')}{_towards(after)}"
        )
    how = "Bear " if abs(angle) < _PLAIN_TURN else "" if abs(angle) < _SHARP_TURN else "Sharp "
    text = f"{how}{_side(angle)}".capitalize() + _onto(after, "to stay on" if stays else "onto")
    return Instruction(at, "turn", text + _towards(after))


def _roundabout(road: Followed, at: int) -> Instruction:
    ways = road.ways
    if (out := next((each for each in range(at, len(ways)) if not ways[each].is_circling), None)) is None:
        return Instruction(at, "roundabout", "Enter the roundabout")
    passed = sum(
        any(not (way.is_circling or way.is_pushed or way.is_drive) for _, way in road.other_ways(each))
        for each in range(at + 1, out)
    )
    text = f"At the roundabout take exit {passed + 1}{_onto(ways[out])}{_towards(ways[out])}"
    return Instruction(at, "roundabout", text)


def _at_slip_road(road: Followed, at: int, rivals: Rivals) -> Instruction | None:
    before, after = road.ways[at - 1 : at + 1]
    if after.is_slip_road and not before.is_slip_road:
        straightest = min((angle for angle, _ in rivals), key=abs, default=None)
        side = "" if straightest is None else f" on the {_side(road.corner(at) - straightest)}"
        beyond = next((way for way in road.ways[at:] if not way.is_slip_road), after)
        where = _towards(after) or _onto(after) or _onto(beyond, "for")
        point = road_points(road.graph.map).get(road.nodes[at])
        number = point.exit if point else ""
        if before.is_fast and (rivals or number):
            return Instruction(at, "exit", f"Take {f'exit {number}' if number else 'the exit'}{side}{where}")
        if after.rank == RoadClass.MOTORWAY and beyond.is_fast and not before.is_fast:
            return Instruction(at, "ramp", f"Take the slip road{side}{_onto(beyond, 'for')}{_towards(after)}")
    joins = before.is_slip_road and after.is_fast and road.is_junction[at]
    if joins and abs(road.corner(at)) < _PLAIN_TURN and not any(abs(angle) < _FORK for angle, _ in rivals):
        return Instruction(at, "merge", f"Merge onto {after.title or 'the main road'}")
    return None


def _at_junction(road: Followed, at: int, rivals: Rivals) -> Instruction | None:
    before, after = road.ways[at - 1 : at + 1]
    corner, stays = road.corner(at), before.is_same_road(after)
    if not rivals:  # with no choice, only a corner into another street is worth a word
        is_corner = abs(road.angle(at) if road.is_junction[at] else corner) >= _PLAIN_TURN
        is_other = not stays and (road.is_junction[at] or (before.name and after.name))
        return _turn(at, road.angle(at), before, after) if is_corner and is_other else None
    angle = road.angle(at)
    branches = [
        other
        for other, way in rivals
        if abs(other - corner) <= _FORK and max(abs(other), abs(corner)) <= _FORK
        if not _is_the_way_on(before, (corner, after), (other, way))
    ]
    if branches and abs(angle) < _PLAIN_TURN:
        leads_on = any(
            _is_the_way_on(before, rival, (corner, after)) for rival in rivals if rival[0] in branches
        )
        if leads_on and abs(angle) >= _STRAIGHT:
            return _turn(at, angle, before, after)
        sides = {_side(corner - other) for other in branches}
        keep = f"Keep {sides.pop()}" if len(sides) == 1 else "Keep to the middle"
        where = _onto(after, "to stay on" if stays else "onto")
        return Instruction(at, "fork", f"{keep} at the fork{where}{_towards(after)}")
    is_straightest = all(abs(other) > abs(angle) + _CLEARLY for other, _ in rivals)
    if abs(angle) >= _TURN:
        is_main = all(way.rank < min(before.rank, after.rank) and abs(other) > _TURN for other, way in rivals)
        is_bend = (is_straightest and (stays or abs(angle) < _PLAIN_TURN)) or (stays and is_main)
        return None if is_bend else _turn(at, angle, before, after)
    turns_off = (
        before.name
        and not stays
        and any(way.is_same_road(before) and abs(other) < _SHARP_TURN for other, way in rivals)
    )
    return _turn(at, angle, before, after) if turns_off else None


def _is_the_way_on(before: Way, one: tuple[float, Way], other: tuple[float, Way]) -> bool:
    """Whether a driver who is told nothing takes the one, and not the other."""
    (angle, way), (other_angle, rival) = one, other
    if before.is_slip_road and way.is_slip_road and rival.is_slip_road:
        return False
    if rival.is_slip_road != way.is_slip_road and not before.is_slip_road:
        return rival.is_slip_road
    if rival.rank < way.rank >= before.rank:
        return True
    if before.is_fast and rival.is_fast:
        return False
    is_straighter = abs(other_angle) - abs(angle) > _CLEARLY
    if before.is_same_road(rival) and not before.is_same_road(way):
        return False
    return is_straighter and (abs(angle) < 10 or not before.is_same_road(rival))


def _joined(road: Followed, last: Instruction, due: Instruction) -> list[Instruction]:
    """Two turns within one junction are told as one."""
    ordinary = ("turn", "continue", "fork")
    if last.manoeuvre not in ordinary or due.manoeuvre not in ordinary:
        return [last, due]
    metres, before, after = sum(road.metres[last.at : due.at]), road.ways[last.at - 1], road.ways[due.at]
    if before.is_ferry or before.is_pushed != after.is_pushed:
        return [last, due]
    angle = turned(road.leaving[last.at - 1], road.entering[due.at])
    if metres < _MEDIAN_M and abs(angle) > 155 and before.name and before.is_same_road(after):
        return [Instruction(last.at, "u-turn", f"Turn back{_onto(after, 'on')}")]
    if metres >= CONNECTOR_M or abs(angle) > 155:
        return [last, due]
    is_jog = abs(angle) < _STRAIGHT and before.is_same_road(after)
    return [] if is_jog else [_turn(last.at, angle, before, after)]
