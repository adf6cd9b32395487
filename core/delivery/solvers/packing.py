"""Loading without routes: the most that the fleet can carry, in the fewest vans, splitting only if needed."""

import math
import random
from dataclasses import dataclass

from routescope.core.delivery.problem import Problem, Routes
from routescope.core.monitor import Monitor

_MOST_BITS = 400_000_000
_SHUFFLED_ORDERS = 4_000  # over all retries
_EXACT_ORDERS = 40
_EXACT_STEPS = 30_000


@dataclass(frozen=True)
class Packing:
    """`loads` are in order of wished time, and take no heed of hard windows."""

    loads: Routes
    most_quantity: int  # no plan delivers more
    split: frozenset[int]  # the nodes that may have to be split to do as well as `loads`


def fullest(quantities: list[int], capacity: int) -> tuple[list[int], bool]:
    """The positions of the fullest subset that fits, early ones preferred, and whether it is exact."""
    if sum(quantities) <= capacity:
        return list(range(len(quantities))), True
    unit = math.gcd(*quantities)
    sizes, room = [quantity // unit for quantity in quantities], capacity // unit
    chosen = []
    if room * len(sizes) > _MOST_BITS:
        for position, size in enumerate(sizes):
            if size <= room:
                chosen.append(position)
                room -= size
        return chosen, room == 0
    mask, sums = (2 << room) - 1, [1]  # bit s of sums[i]: the first i sizes can make s
    for size in sizes:
        sums.append((sums[-1] | sums[-1] << size) & mask if size <= room else sums[-1])
        if sums[-1] >> room:
            break
    total = sums[-1].bit_length() - 1
    for position in reversed(range(len(sums) - 1)):
        if not sums[position] >> total & 1:
            chosen.append(position)
            total -= sizes[position]
    return chosen, True


def pack(problem: Problem, monitor: Monitor) -> Packing:
    nodes = sorted(
        (node for node in problem.nodes if problem.quantity[node]), key=lambda n: -problem.quantity[n]
    )
    room = int(problem.capacity[list(problem.fleet)].sum())
    positions, exact = fullest(problem.quantity[nodes].tolist(), room)
    chosen = [nodes[position] for position in positions]
    target = int(problem.quantity[chosen].sum())
    count = problem.fewest_vans(target)
    loads, split = _whole_loads(problem, nodes, count, target, monitor), frozenset[int]()
    if _carried(loads) < target and problem.inputs.split:
        loads, split = _split_loads(problem, chosen, count)
    step = 1
    while _carried(loads) < target and count < len(problem.fleet):
        count, step = min(count + step, len(problem.fleet)), step * 2
        count = len(problem.fleet) if monitor.should_stop else count
        loads = max(loads, _whole_loads(problem, nodes, count, target, monitor), key=_carried)
    weightless = problem.whole([node for node in problem.nodes if not problem.quantity[node]])
    loads[max(loads, key=lambda van: bool(loads[van]))] += weightless
    ordered = {
        van: sorted(own, key=lambda visit: problem.wished[visit[0]]) for van, own in loads.items() if own
    }
    return Packing(ordered, target if exact else room, split)


def _carried(loads: Routes) -> int:
    return sum(quantity for visits in loads.values() for _, quantity in visits)


def _fill(problem: Problem, nodes: list[int], count: int) -> Routes:
    """Fill each van as full as it goes. Small vans choose first, as they have the least choice."""
    loads = {}
    for van in reversed(problem.fleet[:count]):
        positions = set(fullest(problem.quantity[nodes].tolist(), int(problem.capacity[van]))[0])
        loads[van] = problem.whole([nodes[position] for position in sorted(positions)])
        nodes = [node for position, node in enumerate(nodes) if position not in positions]
    return loads


def _whole_loads(problem: Problem, nodes: list[int], count: int, target: int, monitor: Monitor) -> Routes:
    best, rng = _fill(problem, nodes, count), random.Random(0)
    cheap = int(problem.capacity[problem.fleet[0]]) <= 10_000
    for _ in range(min(_SHUFFLED_ORDERS // (len(nodes) + count), 30) if cheap else 0):
        if _carried(best) >= target or monitor.should_stop:
            break
        shaken = sorted(nodes, key=lambda node: -problem.quantity[node] * rng.uniform(0.3, 1))
        best = max(best, _fill(problem, shaken, count), key=_carried)
    if _carried(best) < target and len(nodes) <= _EXACT_ORDERS:
        return _try_all(problem, nodes, count, target) or best
    return best


def _try_all(problem: Problem, nodes: list[int], count: int, target: int) -> Routes | None:
    """A depth-first search for whole loads that reach the target. It gives up after a while."""
    vans, sizes = problem.fleet[:count], problem.quantity[nodes].tolist()
    rooms, homes, steps = problem.capacity[list(vans)].tolist(), [-1] * len(nodes), _EXACT_STEPS

    def search(position: int, spare: int, wanted: int) -> bool:
        nonlocal steps
        steps -= 1
        if wanted <= 0:
            return True
        if steps < 0 or spare < 0 or sum(room for room in rooms if room >= sizes[-1]) < wanted:
            return False
        size = sizes[position]
        for slot in {room: slot for slot, room in enumerate(rooms) if room >= size}.values():
            rooms[slot] -= size
            homes[position] = slot
            if search(position + 1, spare, wanted - size):
                return True
            rooms[slot] += size
        homes[position] = -1
        return search(position + 1, spare - size, wanted)

    if not search(0, sum(sizes) - target, target):
        return None
    return {
        van: problem.whole([node for node, home in zip(nodes, homes, strict=True) if home == slot])
        for slot, van in enumerate(vans)
    }


def _split_loads(problem: Problem, nodes: list[int], count: int) -> tuple[Routes, frozenset[int]]:
    """Load whole what fits, and split_over the rest into the room that is left."""
    loads = _fill(problem, nodes, count)
    loaded = {node for visits in loads.values() for node, _ in visits}
    rest = [node for node in nodes if node not in loaded]
    rooms = {van: int(problem.capacity[van]) - _carried({van: visits}) for van, visits in loads.items()}
    for node, left in problem.whole(rest):
        while left:
            van = max(rooms, key=rooms.__getitem__)
            amount = min(left, rooms[van])
            loads[van].append((node, amount))
            rooms[van] -= amount
            left -= amount
    oversize = frozenset(node for node in problem.nodes if problem.quantity[node] > problem.capacity.max())
    return loads, oversize if oversize.issuperset(rest) else frozenset(problem.nodes)
