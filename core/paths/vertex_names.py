"""A vertex's short name, to stand in a sentence among numbers."""

from routescope.core.graph.graph import Graph


def as_name(text: str) -> str:
    """A bare number would be taken for a cost."""
    return f"#{text}" if text.replace(".", "").isdigit() else text


def vertex_name(graph: Graph, node: int) -> str:
    """A junction has the name of a street, and the end of its id."""
    map, number = graph.map, graph.map.node_id(node)
    if map.is_air:
        return number
    if map.grid:
        return f"({number})"
    if map.is_abstract or node in map.node_names:
        return as_name(map.label(node))
    streets = (map.street_name(graph.plain.edges.item(arc) >> 1) for arc in graph.plain.leaving(node))
    street = next(filter(None, streets), "") if map.street_names else ""
    return f"{street} #{number[-4:]}" if street else f"#{number}"
