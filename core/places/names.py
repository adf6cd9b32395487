"""Find streets, places and airports by name, code or id."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from typing import Literal

from routescope.core.graph.map import Map
from routescope.core.places.spelling import Spellings, fold


@dataclass(frozen=True)
class Match:
    title: str
    detail: str
    kind: Literal["node", "street", "landmark", "car park"]
    index: int  # of the node, street name, landmark or car park
    exact: bool = False


def node_title(map: Map, node: int) -> str:
    """What people call a node, where it has a name or a code; otherwise nothing."""
    if map.is_air:
        airport = map.airports[node]
        return f"{map.node_id(node)} {airport.city or airport.name}".strip()
    return map.node_names.get(node) or (map.node_id(node) if _is_word(map, node) else "")


def node_label(map: Map, node: int) -> str:
    """Its title, or else its id."""
    return node_title(map, node) or map.node_id(node)


def _is_word(map: Map, node: int) -> bool:
    return map.is_abstract and any(sign.isalpha() for sign in map.node_id(node))


class NameIndex:
    def __init__(self, map: Map) -> None:
        self._map = map
        # In order of precedence among equally good matches.
        self._matches: list[Match] = []
        self._names: list[str] = []
        self._owners: list[int] = []  # the match of each name
        for node, airport in enumerate(map.airports):
            detail = ", ".join(part for part in (airport.city, airport.country) if part)
            match = Match(f"{map.node_id(node)} {airport.name}", detail, "node", node)
            self._add(match, airport.name, airport.city, node_title(map, node))
        for node, name in map.node_names.items():
            self._add(Match(name, f"vertex {map.node_id(node)}", "node", node), name)
        for node in range(len(map.ids) if map.is_abstract else 0):
            if _is_word(map, node) and node not in map.node_names:
                self._add(Match(map.node_id(node), "vertex", "node", node), map.node_id(node))
        for index, name in enumerate(map.street_names):
            self._add(Match(name, "street", "street", index), name)
        for index, landmark in enumerate(map.landmarks):
            self._add(Match(landmark.name, landmark.kind, "landmark", index), landmark.name)
        for index, car_park in enumerate(map.car_parks):
            self._add(Match(car_park.name, "car park", "car park", index), car_park.name)
        # One text is searched far more quickly than many.
        self._text = "\n" + "\n".join(self._names) + "\n"
        self._starts = list(accumulate((len(name) + 1 for name in self._names), initial=0))

    @classmethod
    def of(cls, map: Map) -> "NameIndex":
        if cls not in map.derived:
            map.derived[cls] = cls(map)
        return map.derived[cls]

    def _add(self, match: Match, *names: str) -> None:
        self._names += (fold(name) for name in names if name)
        self._owners += [len(self._matches)] * (len(self._names) - len(self._owners))
        self._matches.append(match)

    @cached_property
    def _whole_names(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for name, owner in zip(self._names, self._owners, strict=True):
            found.setdefault(name, []).append(owner)
        return found

    @cached_property
    def _spellings(self) -> Spellings:
        return Spellings((name, name) for name in self._whole_names)

    def exactly(self, text: str) -> list[Match]:
        owners = dict.fromkeys(self._whole_names.get(fold(text), ()))
        return [replace(self._matches[owner], exact=True) for owner in owners]

    def misspelt(self, text: str) -> list[Match]:
        """Those whose name is one slip of the fingers away."""
        names = sorted(self._spellings.near(fold(text))) if len(text) > 4 and not text[-1].isdecimal() else []
        return [self._matches[owner] for name in names for owner in self._whole_names[name]]

    def search(self, text: str, limit: int = 10) -> list[Match]:
        """Ids and codes first, then whole names, then beginnings of names, of words, and other parts."""
        wanted = fold(text)
        if not wanted:
            return []
        ranked: dict[int, Match] = {}
        for rank, part in enumerate((f"\n{wanted}\n", f"\n{wanted}", f" {wanted}", wanted)):
            at = -1
            while len(ranked) < limit and (at := self._text.find(part, at + 1)) >= 0:
                owner = self._owners[bisect_right(self._starts, at) - 1]
                ranked.setdefault(owner, replace(self._matches[owner], exact=rank == 0))
        found = list(ranked.values())
        node = self._map.find_node(text.strip())
        if node is None:
            return found
        if self._map.is_air:
            own = self._matches[node]
        else:
            own = Match(f"Vertex {self._map.node_id(node)}", node_title(self._map, node), "node", node)
        others = [match for match in found if (match.kind, match.index) != ("node", node)]
        return [replace(own, exact=True), *others][:limit]
