"""Splits text that has no header into rows of words, and makes a graph of the edges found in them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from routescope.core.errors import InputError
from routescope.core.formats.features.collection import as_columns, objects
from routescope.core.formats.maps.fields import match_properties
from routescope.core.formats.maps.graphs.attributed_graph import AttributedGraph, doubt_spellings, index_of
from routescope.core.formats.maps.options import MapOptions
from routescope.core.formats.maps.schemas import EDGES, NODE_PROPERTIES
from routescope.core.formats.tables.delimited import split_text
from routescope.core.formats.tables.grid import Grid, as_text, check_size, unguard_formula
from routescope.core.formats.tables.values.numbers import WrittenNumber

_COMMENT = re.compile(r"^[ \t]*\"?(?:#|%|//).*|[ \t](?:#|//)[ \t].*", re.MULTILINE)
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_SAMPLE_LINES = 200


@dataclass
class Rows:
    cells: list[list[str]]
    lines: list[int]
    comments: str = ""
    delimiter: str = " "  # empty for a workbook
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of_grid(cls, grid: Grid, comments: str = "") -> "Rows":
        cells = [[unguard_formula(as_text(cell)) for cell in row] for row in grid.rows]
        return cls(cells, grid.lines, comments, grid.delimiter)

    def after(self, count: int) -> "Rows":
        return Rows(self.cells[count:], self.lines[count:], self.comments, self.delimiter, self.warnings)


def without_comments(text: str) -> tuple[str, str]:
    """The text with the same lines, and its first comments."""
    has_any = any(mark in text for mark in ("#", "%", "//"))
    return (_COMMENT.sub("", text), " ".join(_COMMENT.findall(text[:4000]))) if has_any else (text, "")


def split_rows(text: str, comments: str) -> Rows:
    """At tabs, semicolons, bars or commas where the lines have those, and else at spaces."""
    check_size(text.count("\n"), 0, "")
    sample = [line for line in text[:100_000].split("\n") if line.strip()][:_SAMPLE_LINES]
    for mark in "\t;|,":
        marked = [line for line in sample if mark in line.rstrip().removesuffix(";")]
        is_decimal = mark == "," and all(
            len(line.split()) > 2 and not re.search(r"\D,|,\D", line) for line in marked
        )
        is_padding = mark == "\t" and any(re.search(r"(?:^|\t)[-\d.]+ +[-\d.]+", line) for line in marked)
        if 2 * len(marked) >= len(sample) > 0 and not (is_decimal or is_padding):
            return Rows.of_grid(split_text(text, "", mark, lambda _: 0), comments)
    split: Any = str.split if '"' not in text else lambda line: [a or b for a, b in _WORD.findall(line)]
    found = list(
        map(
            split,
            re.sub(r";[ \t]*$", "", text, flags=re.MULTILINE).split("\n")
            if ";" in text
            else text.split("\n"),
        )
    )
    return Rows(list(filter(None, found)), [line for line, row in enumerate(found, 1) if row], comments)


def is_number(word: str) -> bool:
    return word.isdigit() or bool(WrittenNumber(word).values)


@dataclass
class Edges:
    """Edges as they are found, one at a time."""

    ids: dict[str, int] = field(default_factory=dict)
    ends: list[int] = field(default_factory=list)  # each edge's tail, then its head
    weights: list[Any] = field(default_factory=list)
    lines: list[int | None] = field(default_factory=list)
    attributes: dict[int, dict[str, Any]] = field(default_factory=dict)  # of the edges that have any more

    def node(self, id: str) -> int:
        return self.ids.setdefault(id, len(self.ids))

    def add(self, tail: str, head: str, weight: Any, line: int | None) -> None:
        """`weight` may be a dictionary of attributes."""
        if not (tail and head):
            raise InputError("an edge needs both its ends.", line=line)
        if isinstance(weight, dict):
            self.attributes[len(self.lines)], weight = {str(key): each for key, each in weight.items()}, None
        self.ends += self.node(tail), self.node(head)
        self.weights.append(weight)
        self.lines.append(line)

    def graph(
        self, format: str, directed: Sequence[bool] | bool, options: MapOptions, **more: Any
    ) -> AttributedGraph:
        size, ids = len(self.lines), list(self.ids)
        columns = as_columns([self.attributes.get(row, {}) for row in range(size)]) if self.attributes else {}
        if any(weight not in (None, "") for weight in self.weights):
            columns["weight"] = objects(self.weights)
        nodes = match_properties({}, len(ids), NODE_PROPERTIES, options, [None] * len(ids))
        index_of(ids, nodes)
        more["warnings"] = [*more.get("warnings", ()), *doubt_spellings(ids)]
        tails, heads = np.array(self.ends, np.int32).reshape(-1, 2).T
        edges = match_properties(columns, size, EDGES, options, self.lines)
        return AttributedGraph(format, ids, nodes, tails, heads, np.asarray(directed, bool), edges, **more)
