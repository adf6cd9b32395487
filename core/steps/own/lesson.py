"""The steps of a user's own search, from the calls that it made, beside its source."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from math import inf
from textwrap import dedent

from routescope.core.paths.searches.algorithms import ALGORITHMS
from routescope.core.paths.searches.own_runs import Call, Run
from routescope.core.steps.board import Board
from routescope.core.steps.own.straying import Stray
from routescope.core.steps.searches.telling import found
from routescope.core.steps.step import Edge, Lesson, Step
from routescope.core.steps.subjects import StepGraph
from routescope.core.steps.tables import Table, label_table, queue_table


def lesson_of(run: Run, stray: Stray | None) -> Lesson:
    """Its first step is the call of the function, and then each of the run's calls is one."""
    own = run.algorithm
    used = [
        line
        for line in (*own.span, run.last_line, *{call.line for call in run.calls})
        if 0 < line <= len(own.lines)
    ]
    first = min(used, default=1)
    source = dedent("\n".join(own.lines[first - 1 : max(used, default=0)])) or "# The source cannot be found."
    code = {str(number): line for number, line in enumerate(source.split("\n"), first)}
    title = ALGORITHMS[own.name].title if own.name in ALGORITHMS else own.name
    return Lesson(
        title,
        "Your own",
        code,
        partial(_steps, run, stray, code),
        _tables,
        lambda graph: min(len(run.calls), 250_000),
        label_name="those that the program sets",
        key_name="label",
        states=("Has a label", "Settled"),
        why_not=lambda graph, board, v: "This program settles another first.",
        first_line=first,
    )


def _steps(
    run: Run, stray: Stray | None, code: dict[str, str], graph: StepGraph, board: Board
) -> Iterator[Step]:
    def line(number: int) -> str:
        return str(number) if str(number) in code else next(iter(code))

    span, current = run.algorithm.span, None
    goal = graph.name(next(iter(graph.goals))) if graph.goals else "the goal"
    said = f"The function is asked for a path to {goal}. Each call of settle, label or say is a step."
    yield Step(line(span.start), said, phase="Begin")
    has_labels = any(call.kind == "label" for call in run.calls)
    for number, call in enumerate(run.calls):
        step = _step(graph, board, call, current, has_labels)
        current, text = step.vertex, call.text or step.text
        if stray and stray.call == number:
            text = f"{text} {stray.text}"
        yield step._replace(line=line(call.line), text=text, phase="Search" * (number == 0))
    end = line(run.last_line or (run.calls[-1].line if run.calls else span.start))
    path = [v for v in run.path or () if v < graph.goal_vertex]
    if path:
        edges = [edge for pair in pairwise(path) if (edge := _edge(graph, *pair))]
        step = found(graph, board, path[0], edges, "It returns its path.", end)
        text = (
            f"It returns {graph.chain(path)}. {run.fault}" if run.fault else f"{step.text} That is the best."
        )
    else:
        text = (
            run.traceback
            or run.fault
            or (
                "Its path passes no vertex." if run.path else "It returns None, and there is indeed no route."
            )
        )
        board.facts.become({} if run.fault or run.path else {"failure": "There is no route."})
    if run.fault:
        board.facts["fault"] = run.fault
    if stray and stray.call == len(run.calls):
        text += ("\n" if run.traceback else " ") + stray.text
    yield Step(end, "Its later steps were too many to keep. " * run.is_cut_short + text, phase="Result")


def _step(graph: StepGraph, board: Board, call: Call, current: int | None, has_labels: bool) -> Step:
    v, side = call.vertex, int(call.backward)
    if v is None or v >= graph.goal_vertex:  # an end along a street is no vertex of the graph
        end = "start" if v == graph.goal_vertex else "goal"
        return Step("", f"It {call.kind}s the {end}, which lies along a street." * (v is not None), current)
    if call.kind == "say":
        edge = _edge(graph, current, v)
        return Step("", "", current, ((edge, "rejected"),)) if edge else Step("", "", v)
    labels, parents, waiting, settled = board.side(side)
    edge, name, old = _edge(graph, call.parent, v, side), graph.name(v), labels.get(v)
    by = f", by the edge from {graph.name(edge.tail)}" if edge else ""
    if edge:
        parents[v] = edge
    if call.kind == "label":
        labels[v] = call.value
        if v not in settled and call.value < inf:
            waiting[v] = call.value
        text = (
            f"{name} gets the label "
            f"{graph.show(call.value)}{'' if old is None else f' in place of {graph.show(old)}'}{by}."
        )
        return Step("", text, v if current is None else current, ((edge, "improved"),) if edge else (), side)
    if v not in labels or not has_labels:  # show what the way along its parents costs
        labels[v] = (
            labels.get(edge.tail, 0.0) + edge.weight
            if edge
            else (graph.starts, graph.goals)[side].get(v, 0.0)
        )
    at = f" at {graph.show(labels[v])}" if v in labels else ""
    text = f"{name} is settled{' again' * (v in settled)}{at}{by}."
    asks = "Which vertex is settled next?" * bool(settled)
    settled[v] = True
    if v in waiting:
        del waiting[v]
    return Step("", text, v, side=side, turn=True, asks=asks)


def _edge(graph: StepGraph, tail: int | None, head: int, side: int = 0) -> Edge | None:
    edges = graph.edges_from(tail, side) if tail is not None and tail < graph.goal_vertex else ()
    return min((edge for edge in edges if edge.head == head), key=lambda edge: edge.weight, default=None)


def _tables(graph: StepGraph, board: Board, step: Step | None) -> list[Table]:
    side = step.side if step else 0
    waiting = queue_table(graph, board, {"label": board.queues[side].__getitem__}, "Not settled", side)
    return [waiting, label_table(graph, board, step, "Labels", "label", side)]
