"""Answers Routescope's Overpass query from an extract, taking the whole extract for the query's box."""

import re

import osmium

_KINDS = {"node": "n", "way": "w", "rel": "r"}
_FILTER = r'\["([^"]+)"(?:([=~])"([^"]*)")?\]'
_QUERY = re.compile(r"\[out:xml\]\[timeout:\d+\]\[bbox:[-\d.,]+\];\((.*)\);\(\._;>;\);\(\._;(.*)\);out body;")


def _selectors(statements):
    found = {kind: [] for kind in "nwr"}
    for statement in statements.split(";")[:-1]:
        parts = re.fullmatch(rf"(node|way|rel)((?:{_FILTER})+)", statement)
        assert parts, f"{statement} is more than this stand-in knows"
        found[_KINDS[parts[1]]].append(re.findall(_FILTER, parts[2]))
    return found


def _selects(selectors, kind, tags):
    def holds(key, sign, value):
        return key in tags and (
            not sign or (tags[key] == value if sign == "=" else re.search(value, tags[key]))
        )

    return any(all(holds(*each) for each in filters) for filters in selectors[kind] if filters[0][0] in tags)


def answer(query, extract, target):
    """Write the reply as XML, and return its bytes."""
    with_members, alone = map(_selectors, _QUERY.fullmatch(query).groups())
    chosen, way_nodes = {kind: set() for kind in "nwr"}, {}
    for each in osmium.FileProcessor(extract).with_filter(
        osmium.filter.EmptyTagFilter().enable_for(osmium.osm.NODE)
    ):
        kind, tags = each.type_str(), dict(each.tags)
        if kind == "w":
            way_nodes[each.id] = [node.ref for node in each.nodes]
        if _selects(with_members, kind, tags):
            chosen[kind].add(each.id)
            for member in each.members if kind == "r" else ():
                chosen[member.type] |= {member.ref} if member.type != "r" else set()
        elif _selects(alone, kind, tags):
            chosen[kind].add(each.id)
    chosen["n"].update(node for way in chosen["w"] for node in way_nodes.get(way, ()))
    kinds = {"n": osmium.osm.NODE, "w": osmium.osm.WAY, "r": osmium.osm.RELATION}
    with osmium.SimpleWriter(target) as writer:
        filters = (osmium.filter.IdFilter(chosen[kind]).enable_for(bits) for kind, bits in kinds.items())
        osmium.apply(extract, *filters, writer)
    return target.read_bytes()
