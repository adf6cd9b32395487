"""Two questions about a moment: why a vertex has its label, and which vertex comes next."""

from typing import NamedTuple

from routescope.core.steps.searches.telling import climb
from routescope.core.steps.step import Step
from routescope.core.steps.timeline import Timeline

_MOST_TERMS, _MOST_EARLIER = 6, 3
_ENDS = "from the start", "to the goal"


def why_label(timeline: Timeline, vertex: int) -> str:
    subject, board, lesson = timeline.subject, timeline.board, timeline.lesson
    name, history = subject.name(vertex), timeline.history(vertex)
    sides = [side for side in (0, 1) if vertex in board.labels[side]]
    if (
        lesson.family == "Searches"
        and any(vertex in board.parents[side] for side in sides)
        and "failure" not in board.facts
    ):
        parts = [_way(timeline, vertex, side) for side in sides]
    elif history:
        parts = [f"Step {history[-1] + 1:,}: {timeline.entries[history[-1]].step.text}"]
    elif sides:
        parts = [_way(timeline, vertex, side) for side in sides]
    else:
        return (
            f"No way to {name} has been found yet."
            if lesson.family == "Searches"
            else f"{name} has no label yet."
        )
    record = f"label {sides[0]}" if len(sides) == 1 else ""
    earlier = [
        f"{subject.show(change.new)} at step {index + 1:,}"
        for index in history[:-1][-_MOST_EARLIER:]
        for change in timeline.entries[index].changes
        if (change.record, change.key) == (record, vertex)
    ]
    if earlier:
        parts.append(f"Before that it was {', then '.join(earlier)}.")
    if any(vertex in board.queues[side] for side in sides):
        parts.append("It is still in the queue.")
    elif lesson.states[1] == "Settled" and any(vertex in board.settled[side] for side in sides):
        parts.append("It is settled, and will not change.")
    return " ".join(parts)


def _way(timeline: Timeline, vertex: int, side: int) -> str:
    graph, label = timeline.subject, timeline.board.labels[side][vertex]
    edges = climb(timeline.board, vertex, side)
    if not edges:
        return f"{graph.name(vertex)} is {graph.show(label)}, as the search begins there."
    path = [edges[0].tail, *(edge.head for edge in edges)]
    route = graph.chain(path[::-1] if side else path, _MOST_TERMS + 1)
    if isinstance(label, int):
        return f"{graph.name(vertex)} is {label}, the number of edges on {route}."
    last = edges[-1]
    terms = [timeline.board.labels[side][edges[0].tail], *(edge.weight for edge in edges)]
    if len(terms) > _MOST_TERMS or abs(sum(terms) - label) > 1e-9 * abs(
        label
    ):  # its parent has improved since
        terms = [label - last.weight, last.weight]
    total = " + ".join(map(graph.show, terms if terms[0] else terms[1:]))
    return f"{graph.name(vertex)} is {graph.amount(label)} {_ENDS[side]}, by {route}: {total}."


def next_question(timeline: Timeline) -> Step | None:
    """Move on to just before the next step that asks, and return that step. At the end there is none."""
    while timeline.move(1):
        if (step := timeline.step).asks:
            timeline.move(-1)
            return step
    return None


class Verdict(NamedTuple):
    is_right: bool
    title: str
    reason: str = ""


def judge(timeline: Timeline, question: Step, chosen: list[int]) -> Verdict:
    """The timeline stands before the question's step. `chosen` are the vertices that were clicked."""
    subject, board, lesson = timeline.subject, timeline.board, timeline.lesson
    right = question.answers or (question.vertex,)
    if any(v in right for v in chosen):
        return Verdict(True, "Right")
    queue, key = board.queues[question.side], lesson.key_name
    v = next((each for each in chosen if each in queue), chosen[0])
    name = subject.name(v)
    if lesson.why_not:
        return Verdict(False, f"Not {name}", lesson.why_not(subject, board, v))
    if v in queue and key and queue[v] == queue.get(question.vertex):
        rule = "comes first by name" if getattr(subject, "ties_by_name", False) else "happens to go first"
        return Verdict(True, "Right too", f"{name} ties with {subject.name(question.vertex)}, which {rule}.")
    if v in board.settled[question.side]:
        reason = "It has had its turn already."
    elif v not in board.labels[question.side]:
        other = v in board.labels[1 - question.side]
        reason = (
            "It belongs to the other side's search."
            if other
            else "It is not in the queue: no edge to it has been tried yet."
        )
    elif key:
        own = f"Its {key} is {subject.show(queue[v])}, and another" if v in queue else "Another"
        reason = f"{own} in the queue has a smaller {key}."
    else:
        reason = "It is in the queue, but another has waited longer."
    return Verdict(False, f"Not {name}", reason)
