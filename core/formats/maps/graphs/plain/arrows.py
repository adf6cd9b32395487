"""Reads lines in which a sign follows a vertex: `A -> B 4`, `A - B`, or `A: B(4), C(9)`."""

import re
from itertools import islice

from routescope.core.errors import InputError
from routescope.core.formats.maps.graphs.attributed_graph import AttributedGraph
from routescope.core.formats.maps.graphs.plain.rows import Edges, is_number
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.progress import watched
from routescope.core.formats.tables.problems import quoted
from routescope.core.monitor import Monitor

Neighbour = tuple[str, str | None]  # with its weight
_NUMBER = r"[-+−]?(?:\d++(?:\.\d*+)?|\.\d++)(?:[eE][-+]?\d+)?"
# A hyphen without spaces is a sign only after a name of one or two letters, as in A-B.
_SIGN = re.compile(r"<->|↔|-{1,3}>|→|=>|--|—|–|:|(?<=\s)-(?=\s)|(?:(?<=^\w)|(?<=^\w\w))-(?=\w)")
_CHAIN = re.compile(r"-{1,3}>|→|--")
_UNDIRECTED = ("<->", "↔", "--", "—", "–", "-")
_PAIR = re.compile(rf"[(\[]([^,()\[\]]++),\s*({_NUMBER})\s*[)\]]")  # (B, 4)
# B(4), B [w=4], B:4, B=4, B/4 and B 4
_WEIGHTED = re.compile(rf"(.{{1,200}}?)(?:[(\[] ?(?:\w+ ?[=:] ?)?|[:=/] ?| )({_NUMBER}) ?[)\]]?")
_SPACED = re.compile(r'(?:"[^"]*"|[^ (\[:=]+)(?: ?(?:[(\[][^()\[\]]*[)\]]|[:=] ?\S+))?')
_NOBODY = ("-", "∅", "none", "null", "nil")


def has_signs(text: str) -> bool:
    """Whether most of the first lines have a sign after their first name."""
    lines = [line.strip() for line in islice(filter(str.strip, text[:20_000].split("\n")), 50)]
    names = [line[: sign.start()] for line in lines if (sign := _SIGN.search(line))]
    return 2 * sum(len(name.split()) <= 3 and not re.search(r"[{,;]", name) for name in names) > len(lines)


def read_signed(text: str, options: MapOptions, monitor: Monitor) -> AttributedGraph:
    edges, directed, is_doubtful = Edges(), list[bool](), False
    for line, raw in enumerate(watched(text.split("\n"), monitor, "Reading the list"), 1):
        raw = " ".join(raw.split()).rstrip(";,")
        if not (sign := _SIGN.search(raw)):
            if " " in raw:
                raise InputError(f"expected 'A -> B 4' or 'A: B, C', and found {quoted(raw)}.", line=line)
            if raw:
                edges.node(_bare(raw))
            continue
        tail, rest, is_arrow = _bare(raw[: sign.start()]), raw[sign.end() :].strip(), sign[0] != ":"
        if not tail:
            raise InputError(f"a vertex is needed before {sign[0]}.", line=line)
        edges.node(tail)
        is_chain = is_arrow and _CHAIN.search(rest)
        is_doubtful |= bool(is_arrow and re.fullmatch(r"\d+ \d+", rest))
        for head, weight in _neighbours(rest, is_arrow):
            edges.add(tail, head, weight, line)
            directed.append(sign[0] not in _UNDIRECTED)
            tail = head if is_chain else tail
    said = "Of two numbers after an arrow, the second was read as a weight. Put commas between neighbours."
    return edges.graph("A list", directed, options, warnings=[said] * is_doubtful)


def _neighbours(text: str, is_arrow: bool) -> list[Neighbour]:
    if pairs := _PAIR.findall(text):
        return [(_bare(head), weight) for head, weight in pairs]
    text = text[1:-1] if text[:1] + text[-1:] in ("[]", "{}") else text
    parts = re.split(rf"[,;]|{_CHAIN.pattern}", text)
    if len(parts) == 1 and not (is_arrow and _is_one_edge(text)):
        parts = _SPACED.findall(text)
    found: list[Neighbour] = []
    for part in filter(None, map(str.strip, parts)):
        if weighted := _WEIGHTED.fullmatch(part):
            found.append((_bare(weighted[1]), weighted[2]))
        elif is_number(part) and found and found[-1][1] is None and not is_number(found[-1][0]):
            found[-1] = found[-1][0], part  # among names, a number is the weight of the one before it
        elif part.lower() not in _NOBODY:
            found.append((_bare(part), None))
    return found


def _is_one_edge(text: str) -> bool:
    """`New York 4` is one neighbour with its weight, and `B(4) C(9)` and `1 2 3` are several."""
    if not (weighted := _WEIGHTED.fullmatch(text)):
        return False
    name = weighted[1].strip(" :=")
    return not re.search(r"[(\[:=]", name) and not any(map(is_number, name.split()[1:]))


def _bare(name: str) -> str:
    return name.strip(" :=").strip("\"'")
