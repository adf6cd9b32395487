"""The steps as plain data, and as the trace table that exams ask for."""

import re
from pathlib import Path
from typing import Any

from routescope.core.errors import InputError
from routescope.core.files import replacing
from routescope.core.formats.reports.report import Report, Sheet
from routescope.core.formats.reports.writing import write_report
from routescope.core.monitor import Monitor
from routescope.core.sketches.writing import tex_text
from routescope.core.steps.board import ABSENT
from routescope.core.steps.step import Unit
from routescope.core.steps.tables import MOST_ROWS, NOTHING
from routescope.core.steps.timeline import LABELS, Timeline

SLIDE_SUFFIXES = ".pdf", ".svg", ".png", ".gif"
TABLE_SUFFIXES = ".csv", ".md", ".tex"
_TEX_MATH = {"∞": r"\infty", "→": r"\to", "−": "-", "·": r"\cdot", "…": r"\dots"}
_MARKDOWN = str.maketrans({sign: f"\\{sign}" for sign in "\\`*_[]<>|&~$"} | {"\n": " ", "\r": " "})


def summary(timeline: Timeline) -> dict[str, Any]:
    """What the command and the API give. The timeline is left at its end."""
    subject, steps = timeline.subject, []
    for step, changes in timeline.entries:
        given = [
            each
            for each in changes
            if each.record in LABELS and each.new is not ABSENT and abs(each.new) < float("inf")
        ]
        steps.append(
            {
                "line": timeline.line_of(step),
                "text": step.text,
                "vertex": None if step.vertex is None else subject.id(step.vertex),
                "labels": {id: each.new for each in given if (id := subject.id(each.key)) is not None},
                "side": step.side,
                "phase": step.phase or None,
            }
        )
    timeline.seek_share(1.0)
    facts = timeline.board.facts
    result: dict[str, Any] = {"cost": facts.get("cost")}
    if "components" in facts:
        members = [list(map(subject.id, each)) for each in timeline.board.record("components").listed()]
        result = {"components": facts["components"], "members": members}
    elif "path" in facts:
        result["order"] = [id for id in map(subject.id, facts["path"]) if id is not None]
    return {
        "pseudocode": list(timeline.lesson.code.values()),
        "steps": steps,
        **result,
        "notes": subject.notes,
    }


def trace_table(timeline: Timeline, monitor: Monitor) -> tuple[list[str], list[list[str]]]:
    """The header and the rows. It moves the timeline."""
    lesson, subject, board = timeline.lesson, timeline.subject, timeline.board
    if lesson.trace in ("turns", "phases"):
        return _labels(timeline, monitor)
    stops = timeline.stops(Unit.PHASE)[:-1] if lesson.trace == "tables" else [len(timeline.entries) - 1]
    header, rows = list[str](), list[list[str]]()
    for _ in timeline.visiting(stops or [0]):
        monitor.check()
        table, stage = lesson.tables(subject, board, None)[0], [timeline.phase] * (lesson.trace == "tables")
        header = [*["Round"] * len(stage), table.title, *table.header[1:]]
        rows += [[*stage, *row.cells] for row in table.rows]
    return header, rows


def _labels(timeline: Timeline, monitor: Monitor) -> tuple[list[str], list[list[str]]]:
    """A row for each turn or phase, as it ends. A large graph has no room for a column a vertex."""
    lesson, graph, board = timeline.lesson, timeline.subject, timeline.board
    by_turn, is_wide = lesson.trace == "turns", graph.size <= MOST_ROWS
    unit, last = Unit.VERTEX if by_turn else Unit.PHASE, len(timeline.entries) - 1

    def cell(v: int) -> str:
        label, edge = lesson.label(graph, board, v), board.parents[0].get(v) or board.parents[1].get(v)
        if lesson.family == "Components":
            return f"{label} (component {board.groups[v] + 1})" if v in board.groups else label or NOTHING
        return f"{label} ({graph.name(edge.tail)})" if edge else label or "∞"

    rows, changed, name, waiting = list[list[str]](), dict[int, None](), "", None
    for index, step in enumerate(timeline.visiting(list(range(last + 1)))):
        if step.unit >= unit:
            name = (
                graph.name(step.vertex) if step.turn and by_turn and step.vertex is not None else step.phase
            )
        changed |= dict.fromkeys(each.key for each in timeline.changes if each.record in LABELS)
        is_over = "components" in board.facts or (step.phase == "Result" and index > 0)
        if not is_over and (index == last or timeline.entries[index + 1].step.unit >= unit):
            monitor.report("Writing the table", index / (last + 1))
            cells = (
                list(map(cell, graph.vertices))
                if is_wide
                else ["; ".join(f"{graph.name(v)}: {cell(v)}" for v in changed)]
            )
            lists = (
                [table for table in lesson.tables(graph, board, step) if table.is_queue]
                if is_wide and by_turn
                else []
            )
            waiting = [table.title for table in lists]
            listed = [
                ", ".join(" ".join(row.cells[:1] + row.cells[1:][-1:]) for row in table.rows)
                for table in lists
            ]
            rows.append([str(len(rows)), name, *cells, *listed])
            changed = {}
    columns = list(map(graph.name, graph.vertices)) if is_wide else ["New labels"]
    return ["Step", "Vertex" if by_turn else "Phase", *columns, *(waiting or ())], rows


def write_trace_table(path: Path, timeline: Timeline, monitor: Monitor) -> None:
    """As CSV, Markdown or LaTeX, by the suffix. Raises `InputError` for another."""
    if (suffix := path.suffix.lower()) not in TABLE_SUFFIXES:
        raise InputError(f"the name must end in one of {', '.join(TABLE_SUFFIXES)}.", path)
    header, rows = trace_table(timeline, monitor)
    if suffix == ".csv":
        sheet = Sheet("Trace", tuple(header), [list(map(_csv_cell, row)) for row in rows])
        write_report(path, Report(timeline.lesson.title, [sheet]), monitor)
        return
    with replacing(path) as scratch:
        lines = (_markdown if suffix == ".md" else _latex)(header, rows)
        scratch.write_text("\n".join(lines) + "\n", encoding="utf-8")


def _csv_cell(text: str) -> str | float:
    """A number stays one, so that a spreadsheet can add it up."""
    plain = text.replace(",", "").replace("−", "-")
    return float(plain) if re.fullmatch(r"−?(0|[1-9]\d{0,2}(,\d{3})*)(\.\d+)?", text, re.ASCII) else text


def _markdown(header: list[str], rows: list[list[str]]) -> list[str]:
    lines = ["| " + " | ".join(cell.translate(_MARKDOWN) for cell in row) + " |" for row in (header, *rows)]
    return [lines[0], "|" + "---|" * len(header), *lines[1:]]


def _latex(header: list[str], rows: list[list[str]]) -> list[str]:
    """A `tabular` that needs no package."""
    signs = str.maketrans(
        {sign: f"${name}$" for sign, name in _TEX_MATH.items()} | {"–": "--", "[": "{[}", "]": "{]}"}
    )
    lines = [" & ".join(tex_text(cell).translate(signs) for cell in row) + r" \\" for row in (header, *rows)]
    return [
        rf"\begin{{tabular}}{{{'l' * len(header)}}}",
        r"\hline",
        lines[0],
        r"\hline",
        *lines[1:],
        r"\hline",
        r"\end{tabular}",
    ]
