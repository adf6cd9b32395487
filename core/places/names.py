"""Find streets, places and airports by name, code or id."""

import unicodedata
from dataclasses import dataclass, replace
from typing import Literal

from routescope.core.graph.map import Map


@dataclass(frozen=True)
class Match:
    title: str
    detail: str
    kind: Literal["node", "street", "landmark", "car park"]
    index: int  # of the node, street name, landmark or car park
    exact: bool = False


def fold(text: str) -> str:
    """Text without case, accents or extra spaces."""
    plain = unicodedata.normalize("NFKD", text.casefold())
    return " ".join("".join(each for each in plain if not unicodedata.combining(each)).split())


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
        self._entries: list[tuple[tuple[str, ...], Match]] = []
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

    @classmethod
    def of(cls, map: Map) -> "NameIndex":
        if cls not in map.derived:
            map.derived[cls] = cls(map)
        return map.derived[cls]

    def _add(self, match: Match, *names: str) -> None:
        self._entries.append((tuple(fold(name) for name in names if name), match))

    def search(self, text: str, limit: int = 10) -> list[Match]:
        """Ids and codes first, then whole names, then beginnings of names, of words, and other parts."""
        wanted = fold(text)
        if not wanted:
            return []
        ranked = []
        for names, match in self._entries:
            ranks = [_rank(wanted, name) for name in names if wanted in name]
            if ranks:
                ranked.append((min(ranks), match))
        ranked.sort(key=lambda each: each[0])
        found = [replace(match, exact=rank == 0) for rank, match in ranked[:limit]]
        node = self._map.find_node(text.strip())
        if node is None:
            return found
        if self._map.is_air:
            own = self._entries[node][1]
        else:
            own = Match(f"Vertex {self._map.node_id(node)}", node_title(self._map, node), "node", node)
        others = [match for match in found if (match.kind, match.index) != ("node", node)]
        return [replace(own, exact=True), *others][:limit]


def _rank(wanted: str, name: str) -> int:
    return 0 if name == wanted else 1 if name.startswith(wanted) else 2 if f" {wanted}" in name else 3
