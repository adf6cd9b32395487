"""The kernels of the exact search: A* over labels, guided by a table that is filled backwards.

A state is a stage, which says what stops are done, and a node. With S sites, node s is to have just parked at
site s, node S + s is to be back in the car there, and node 2S + o is to have just done option o. A label is
one way to reach a state. It is dropped if another is no worse in cost and in all three times of its stay.
"""

# The casts to np.int64 keep Numba from compiling a callee for each width of integer.
# mypy: disable-error-code="arg-type, assignment, return-value"

from typing import Any, NamedTuple

import numpy as np

from routescope.core.compiled import allocation_free, inner
from routescope.core.errands.clock import ROUNDING_S
from routescope.core.errands.problem import START
from routescope.core.errands.solvers.scheduled.kernels.rules import Rules, serve, walk_between
from routescope.core.paths.searches.heap import pop, push

NONE, GAVE_UP = -1, -2
STATE, PARENT, _NEXT = range(3)
_COST, _EARLY, _LATE, _STAYED = range(4)
_DROPPED = -2


class Tables(NamedTuple):
    onward: np.ndarray  # (stages, targets): the stage after doing that stop next, or -1. Stages only grow
    is_last: np.ndarray  # (stages, targets): whether that stop may have been the last done
    to_go: (
        np.ndarray
    )  # (stages, nodes): the least cost onward, if nothing ever closed or had to be waited for
    latest: np.ndarray  # (stages, nodes): after this time, no way onward is in time


class Labels(NamedTuple):
    values: np.ndarray  # (labels, 4)
    links: np.ndarray  # (labels, 3). `_NEXT` chains the labels of one state
    first: np.ndarray  # of each state's chain
    keys: np.ndarray  # the heap
    items: np.ndarray
    counts: np.ndarray  # of labels, and in the heap
    last_opening: float  # from then on nobody waits


@allocation_free
def look_back(rules: Rules, tables: Tables, stop: np.ndarray) -> None:
    """Fill `to_go` and `latest`, which begin as infinity and its negative."""
    count, final = len(rules.moves), len(tables.onward) - 1
    for stage in range(final, -1, -1):
        if stop[0]:
            return
        to_go, latest = tables.to_go[stage], tables.latest[stage]
        for target in range(len(rules.service_s)):
            if tables.onward[stage, target] >= 0:
                for option in range(rules.offsets[target], rules.offsets[target + 1]):
                    _lead_to(rules, tables, stage, option)
        back_go, back_latest = to_go[count : 2 * count], latest[count : 2 * count]
        for site in range(count):
            if stage == final:
                back_go[site], back_latest[site] = 0.0, np.inf
            elif to_go[site] < np.inf and latest[site] >= rules.site_hours[site, 0] - ROUNDING_S:
                rest, due, moves, drive_s = to_go[site], latest[site], rules.moves[site], rules.drive_s[site]
                due = min(due, 1e30)  # less an endless drive, infinity would give no number
                for here in range(count):
                    cost, time = rest + moves[here], due - drive_s[here]
                    back_go[here] = cost if cost < back_go[here] else back_go[here]
                    back_latest[here] = time if time > back_latest[here] else back_latest[here]
        for option in range(len(rules.sites)):
            if tables.is_last[stage, rules.owners[option]]:
                site, metres, node = rules.sites[option], rules.walks_m[option], 2 * count + option
                cost = metres * (rules.per_metre + rules.pace * rules.rates[site])
                due = min(back_latest[site], rules.site_hours[site, 1]) - metres * rules.pace
                to_go[node], latest[node] = min(to_go[node], cost + back_go[site]), max(latest[node], due)


@inner
def _lead_to(rules: Rules, tables: Tables, stage: int, option: int) -> None:
    """Carry the tables back over the steps that end with this option: from the car, and from other stops."""
    target, site, first = rules.owners[option], rules.sites[option], 2 * len(rules.moves)
    after, service_s = tables.onward[stage, target], rules.service_s[target]
    begin_by = min(tables.latest[after, first + option], rules.hours[target, 1]) - service_s
    too_long = 2 * rules.walks_m[option] * rules.pace + service_s > rules.max_stay_s[site] + ROUNDING_S
    if too_long or begin_by < rules.hours[target, 0] - ROUNDING_S:
        return
    rest = tables.to_go[after, first + option] + service_s * rules.rates[site]
    per_metre = rules.per_metre + rules.pace * rules.rates[site]
    for before in range(-1, len(rules.service_s)):
        node, metres = site, rules.walks_m[option]
        if before >= 0:
            other = rules.option_at[before, site]
            if other < 0 or not tables.is_last[stage, before]:
                continue
            node, metres = first + other, walk_between(rules, other, option)
        tables.to_go[stage, node] = min(tables.to_go[stage, node], rest + metres * per_metre)
        tables.latest[stage, node] = max(tables.latest[stage, node], begin_by - metres * rules.pace)


@inner
def _offer(
    tables: Tables, labels: Labels, stage: int, node: int, parent: int, new: tuple[float, float, float, float]
) -> None:
    cost, early, late, stayed = new
    key = cost + tables.to_go[stage, node]
    if key == np.inf or early > tables.latest[stage, node] + ROUNDING_S:
        return
    values, links, state = labels.values, labels.links, stage * tables.to_go.shape[1] + node
    late, before, other = min(late, labels.last_opening), -1, np.int64(labels.first[state])
    while other >= 0:
        own, following = values[other], np.int64(links[other, _NEXT])
        if own[_COST] <= cost and own[_EARLY] <= early and own[_LATE] >= late and own[_STAYED] <= stayed:
            return
        if cost <= own[_COST] and early <= own[_EARLY] and late >= own[_LATE] and stayed <= own[_STAYED]:
            links[other, _NEXT] = _DROPPED
            if before < 0:
                labels.first[state] = following
            else:
                links[before, _NEXT] = following
        else:
            before = other
        other = following
    label = labels.counts[0]
    values[label, _COST], values[label, _EARLY], values[label, _LATE], values[label, _STAYED] = (
        cost,
        early,
        late,
        stayed,
    )
    links[label, STATE], links[label, PARENT], links[label, _NEXT] = state, parent, labels.first[state]
    labels.first[state], labels.counts[0] = label, label + 1
    labels.counts[1] = push(labels.keys, labels.items, labels.counts[1], key, label)


@allocation_free
def search(rules: Rules, tables: Tables, labels: Labels, stop: np.ndarray) -> int:
    """The last label of the best plan; `NONE` if there is no plan; `GAVE_UP` if stopped or out of room."""
    count, nodes, values = len(rules.moves), tables.to_go.shape[1], labels.values
    zero: Any = np.int64(0)  # for a plain literal, Numba would compile the callee twice
    _offer(tables, labels, zero, count + START, zero - 1, (0.0, rules.depart_s, np.inf, 0.0))
    while labels.counts[1]:
        label = np.int64(labels.items[0])
        labels.counts[1] = pop(labels.keys, labels.items, labels.counts[1])
        if labels.links[label, _NEXT] == _DROPPED:
            continue
        if stop[0] or labels.counts[0] + nodes > len(values):
            return GAVE_UP
        stage, node = divmod(np.int64(labels.links[label, STATE]), nodes)
        cost, early = values[label, _COST], values[label, _EARLY]
        if count <= node < 2 * count:
            if stage == len(tables.onward) - 1:
                return label
            for site in range(count):
                parked = max(early + rules.drive_s[site, node - count], rules.site_hours[site, 0])
                _offer(
                    tables,
                    labels,
                    stage,
                    site,
                    label,
                    (cost + rules.moves[site, node - count], parked, np.inf, 0.0),
                )
            continue
        done, stayed = node - 2 * count, values[label, _STAYED]
        site = node if done < 0 else rules.sites[done]
        rate, room_s = rules.rates[site], rules.max_stay_s[site] - stayed + ROUNDING_S
        if done >= 0:
            walk_s = rules.walks_m[done] * rules.pace
            if walk_s <= room_s and early + walk_s <= rules.site_hours[site, 1] + ROUNDING_S:
                paid = cost + rules.walks_m[done] * rules.per_metre + walk_s * rate
                _offer(tables, labels, stage, count + site, label, (paid, early + walk_s, np.inf, 0.0))
        for target in range(len(rules.service_s)):
            option, after = rules.option_at[target, site], np.int64(tables.onward[stage, target])
            if option >= 0 and after >= 0:
                metres = rules.walks_m[option] if done < 0 else walk_between(rules, done, option)
                ends, late, longer = serve(rules, target, metres, early, values[label, _LATE])
                if ends <= rules.hours[target, 1] + ROUNDING_S and longer <= room_s:
                    # Times that cannot matter at this site are forgotten, so that more labels are dropped.
                    is_limited = room_s < np.inf
                    late = late if is_limited or rate > 0 else np.inf
                    new = (
                        cost + metres * rules.per_metre + longer * rate,
                        ends,
                        late,
                        (stayed + longer) * is_limited,
                    )
                    _offer(tables, labels, after, 2 * count + option, label, new)
    return NONE
