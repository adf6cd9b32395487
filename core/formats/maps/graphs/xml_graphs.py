"""What the readers of GraphML and GEXF share: XML that is read with progress, and names a fault's line."""

from xml.parsers import expat

from routescope.core.errors import InputError
from routescope.core.files import MEGABYTE
from routescope.core.formats.maps.attributes import Attributes
from routescope.core.formats.maps.graphs.attributed_graph import Edge, Node
from routescope.core.monitor import Monitor


class XmlGraph:
    format = ""

    def __init__(self) -> None:
        self.about: Attributes = {}
        self.nodes: list[Node] = []
        self.edges: list[Edge] = []
        self.graphs = 0
        self.text: list[str] = []  # since the last tag that opened
        self._lines_before = 0
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._open
        self._parser.EndElementHandler = lambda tag: self.end(tag.rpartition(":")[2])
        self._parser.CharacterDataHandler = self.text.append
        self._parser.EntityDeclHandler = self._refuse_entities

    def start(self, tag: str, given: dict[str, str]) -> None:
        raise NotImplementedError

    def end(self, tag: str) -> None:
        raise NotImplementedError

    def parse(self, text: str, monitor: Monitor) -> None:
        first = max(text.find("<"), 0)
        self._lines_before = text.count("\n", 0, first)
        try:
            for start in range(first, len(text), MEGABYTE):
                monitor.report(f"Reading {self.format}", start / len(text))
                self._parser.Parse(text[start : start + MEGABYTE], False)
            self._parser.Parse("", True)
        except expat.ExpatError as error:
            cause = f"the XML is damaged or cut short ({expat.ErrorString(error.code)})."
            raise InputError(cause, line=error.lineno + self._lines_before) from None
        if not self.graphs:
            raise InputError(f"this is not {self.format}: it has no <graph>.")

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber + self._lines_before

    @property
    def content(self) -> str:
        return "".join(self.text).strip()

    def _open(self, tag: str, given: dict[str, str]) -> None:
        self.start(tag.rpartition(":")[2], given)
        self.text.clear()

    def _refuse_entities(self, *_: object) -> None:
        raise InputError(
            f"the file declares XML entities, which {self.format} has no use for.", line=self.line
        )


def required(given: dict[str, str], name: str, line: int) -> str:
    """An attribute of an element. Raises `InputError` if it is missing."""
    if not (value := given.get(name, "").strip()):
        raise InputError(f"this element has no {name}.", line=line)
    return value
