"""Opens the steps of any algorithm, on the graph that is open if it suits, and else on an example."""

from dataclasses import replace
from typing import Any

from routescope.gui.shell.workbench import Workbench

_EXAMPLES = {
    "bidirectional-dijkstra": "first-meeting",
    "best-first": "greedy-misled",
    "bellman-ford": "negative-edge",
    "floyd-warshall": "negative-edge",
    "ch": "greedy-misled",
    "tarjan": "nested-components",
    "kosaraju": "nested-components",
}
_TOUR_PLACES = 8  # few enough for brute force


def watch(window: Workbench, key: str) -> None:
    """`key` is one of `LESSONS`."""
    from routescope.core.sketches.gallery import GALLERY
    from routescope.core.steps.catalogue import LESSONS

    family, guide = LESSONS[key].family, window.guide

    def in_route(mode: Any) -> None:
        topic = mode.topic
        if topic and topic.is_small and topic.trace is not None and mode.inputs.question == "route":
            guide.open_on(key)
            return
        example = GALLERY[_EXAMPLES.get(key, "romania")]
        guide.open_on(key, at_once=False)
        window.editor.open(
            example.sketch, example.start, example.goal, key if family == "Searches" else "dijkstra"
        )

    def in_planner(mode: Any) -> None:
        if not mode.missing(mode.inputs):
            guide.open_on(key)
            return
        guide.open_on(key, at_once=False)
        if family == "Tours":
            from routescope.core.tours.planner import random_places

            inputs = random_places(mode.network, _TOUR_PLACES, 1)
            mode.solve_next()
            mode.edit_state(replace(mode.state, inputs=inputs, method=key, plan=None), "Load the example")
        else:
            mode.load_example()

    job = {"Tours": "tours", "Deliveries": "delivery"}.get(family, "route")
    window.in_mode(job, in_route if job == "route" else in_planner)
