"""Find pairings of low reduced cost, by labels that go forward in time.

A label is a partial pairing that ends with a node's flight. A node keeps just one for each number of days
since the start and of landings in the duty, so this proves nothing, but it is quick.
"""

import numpy as np

from routescope.core.compiled import allocation_free

# Columns of `nodes`. Its predecessors are the ranges CONNECTS and RESTS (two columns each) of `arrivals`.
TASK, DAY, LEAVES, MINUTES, ORIGIN, DESTINATION, AIRCRAFT, STARTS, ENDS, CONNECTS = range(10)
RESTS = CONNECTS + 2
# Columns of a label. SCORE is the part of its rank that adds up; AMOUNTS are its hours, then the cost's sums.
PARENT, NODE, FIRST_DAY, BEGAN, DUTY_BEGAN, DUTY_FLIGHT, LANDINGS, CHANGES = range(8)
LONG, DUTIES, LEGS, FLIGHT, DUAL, SCORE, AMOUNTS = range(8, 15)
# Slots of `limits`. DUTY_MIN and FLIGHT_MIN are followed by those of an augmented crew.
DUTY_MIN, FLIGHT_MIN, LONG_FLIGHT = 0, 2, 4
MOST_LANDINGS, MOST_CHANGES, MOST_DUTIES, MOST_DAYS, MOST_AWAY, DEBRIEFING, ROAD, REPEATS = range(5, 13)
# The ways into a flight. Each has a row of `ways`: the least time on the ground, and the briefing.
START, CONNECTION, REST = range(3)

LANDING_SLOTS = 5
_MOST_PREDECESSORS = 48  # of each kind; of more, every so many are tried


@allocation_free
def label_pairings(
    order: np.ndarray,
    nodes: np.ndarray,
    arrivals: np.ndarray,
    ranks: np.ndarray,
    base: int,
    limits: np.ndarray,
    ways: np.ndarray,
    rates: np.ndarray,
    duals: np.ndarray,
    weights: np.ndarray,
    per_flight: bool,
    salt: int,
    labels: np.ndarray,
    ranges: np.ndarray,
    scratch: np.ndarray,
    paths: np.ndarray,
    figures: np.ndarray,
) -> int:
    """Write the best pairing that ends with each node of `order`, and return their number.

    `arrivals` has only those nodes, and `ranks` turns a place among all arrivals into one there. A way adds
    `rates[way] @ (1, ground, flight)` to the amounts. A label is ranked by `weights` on its flight, its hours
    and each sum, plus the last weight on its greatest sum, less its duals. `figures` gets each pairing's
    cost, hours and duals. `ranges` has each node's first label, first that may rest, and end.
    """
    amounts, slots = rates.shape[1], limits[MOST_DAYS] * LANDING_SLOTS
    added, ranked, parents, ways_in = scratch[0], scratch[1], scratch[2], scratch[3]
    size = found = 0
    for node in order:
        own = nodes[node]
        leaves, minutes, dual, is_home = own[LEAVES], own[MINUTES], duals[own[TASK]], own[ENDS] == base
        ends, is_long = leaves + minutes + limits[DEBRIEFING], minutes > limits[LONG_FLIGHT]
        for slot in range(slots + 1):  # the last is for the best pairing that is complete
            ranked[slot] = np.inf
        for way in range(3):
            begin, end, step = 0, np.int64(own[STARTS] == base), 1
            if way != START:
                begin, end = ranks[own[CONNECTS + 2 * way - 2]], ranks[own[CONNECTS + 2 * way - 1]]
                step = (end - begin) // _MOST_PREDECESSORS + 1
            duty_began = leaves - ways[way, 1]
            if way != CONNECTION and (
                ends - duty_began > limits[DUTY_MIN + is_long] or minutes > limits[FLIGHT_MIN + is_long]
            ):
                continue
            for place in range(begin + (salt + node) % step, end, step):
                first, last, ground, changes = 0, 1, 0, False  # label 0 is the empty pairing
                if way != START:
                    before = arrivals[place]
                    first, last = ranges[before, way - 1], ranges[before, way]
                    ground = leaves - nodes[before, LEAVES] - nodes[before, MINUTES]
                    by_road = nodes[before, DESTINATION] != own[ORIGIN]
                    if first == last or ground < ways[way, 0] + by_road * limits[ROAD]:
                        continue
                    changes = nodes[before, AIRCRAFT] != own[AIRCRAFT]
                more = weights[0] * minutes - dual
                for amount in range(amounts):
                    rate = rates[way, amount]
                    added[amount] = rate[0] + rate[1] * ground + rate[2] * minutes
                    more += weights[1 + amount] * added[amount]
                for parent in range(first, last):
                    old, days, landings = labels[parent], 0, 0
                    if way != START:
                        days = own[DAY] - int(old[FIRST_DAY])
                        if days < 0 or days >= limits[MOST_DAYS] or old[LEGS] == paths.shape[1]:
                            continue
                        if ends - old[BEGAN] > limits[MOST_AWAY]:
                            continue
                    if way == CONNECTION:
                        landings, long = int(old[LANDINGS]), is_long or old[LONG] > 0
                        if (
                            ends - old[DUTY_BEGAN] > limits[DUTY_MIN + long]
                            or old[DUTY_FLIGHT] + minutes > limits[FLIGHT_MIN + long]
                            or landings == limits[MOST_LANDINGS]
                            or old[CHANGES] + changes > limits[MOST_CHANGES]
                        ):
                            continue
                    greatest = 0.0
                    for amount in range(1, amounts):
                        greatest = max(greatest, old[AMOUNTS + amount] + added[amount])
                    slot = days * LANDING_SLOTS + min(landings, LANDING_SLOTS - 1)
                    rank, reduced = old[SCORE] + more + weights[-1] * greatest, np.inf
                    if is_home:
                        cost = greatest / (old[FLIGHT] + minutes) if per_flight else greatest
                        reduced = cost - old[DUAL] - dual + weights[1] * (old[AMOUNTS] + added[0])
                    if rank >= ranked[slot] and reduced >= ranked[slots]:
                        continue
                    held = parent if limits[REPEATS] else 0
                    while held and nodes[int(labels[held, NODE]), TASK] != own[TASK]:
                        held = int(labels[held, PARENT])
                    if not held and rank < ranked[slot]:
                        ranked[slot], parents[slot], ways_in[slot] = rank, parent, way
                    if not held and reduced < ranked[slots]:
                        ranked[slots], parents[slots], ways_in[slots] = reduced, parent, way

        ranges[node, 0] = size + 1
        for slot in range(slots + 1):
            if ranked[slot] == np.inf:
                continue
            old, new, way = labels[int(parents[slot])], labels[size + 1], int(ways_in[slot])
            before = int(old[NODE])
            ground = leaves - nodes[before, LEAVES] - nodes[before, MINUTES] if way != START else 0
            for column in range(len(new)):
                new[column] = old[column]
            if way == START:
                new[FIRST_DAY], new[BEGAN] = own[DAY], leaves - ways[way, 1]
            if way == CONNECTION:
                new[CHANGES] += nodes[before, AIRCRAFT] != own[AIRCRAFT]
            else:
                new[DUTY_BEGAN], new[DUTIES] = leaves - ways[way, 1], old[DUTIES] + 1
                new[DUTY_FLIGHT] = new[LANDINGS] = new[CHANGES] = new[LONG] = 0
            new[PARENT], new[NODE], new[LONG] = parents[slot], node, new[LONG] + is_long
            new[LANDINGS], new[LEGS] = new[LANDINGS] + 1, new[LEGS] + 1
            new[DUTY_FLIGHT], new[FLIGHT] = new[DUTY_FLIGHT] + minutes, new[FLIGHT] + minutes
            new[DUAL], new[SCORE] = new[DUAL] + dual, new[SCORE] + weights[0] * minutes - dual
            greatest = 0.0
            for amount in range(amounts):
                rate = rates[way, amount]
                more = rate[0] + rate[1] * ground + rate[2] * minutes
                new[AMOUNTS + amount] += more
                new[SCORE] += weights[1 + amount] * more
                greatest = max(greatest, new[AMOUNTS + amount]) if amount else 0.0
            if slot < slots:
                size += 1
            elif ends - new[BEGAN] <= limits[MOST_AWAY]:
                figures[found, 0] = greatest / new[FLIGHT] if per_flight else greatest
                figures[found, 1], figures[found, 2] = new[AMOUNTS], new[DUAL]
                label = size + 1
                while label:
                    paths[found, int(labels[label, LEGS]) - 1] = labels[label, NODE]
                    label = int(labels[label, PARENT])
                found += 1

        # After a rest the last duty no longer matters, so only the best label of each day goes on.
        ranges[node, 1], label = size + 1, ranges[node, 0]
        for days in range(0 if is_home else limits[MOST_DAYS]):
            best, least = 0, np.inf
            for slot in range(days * LANDING_SLOTS, (days + 1) * LANDING_SLOTS):
                if ranked[slot] < least and labels[label, DUTIES] < limits[MOST_DUTIES]:
                    best, least = label, ranked[slot]
                label += ranked[slot] < np.inf
            if best:
                size += 1
                for column in range(labels.shape[1]):
                    labels[size, column] = labels[best, column]
        ranges[node, 2] = size + 1
    return found
