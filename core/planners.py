"""The table of planners. Each is imported when it is first asked for."""

from importlib import import_module
from typing import Any

from routescope.core.planning.planner import Planner

PLANNERS = ("errands", "delivery", "flights", "crew", "trips", "tours")


def find_planner(key: str) -> Planner[Any, Any, Any, Any]:
    return import_module(f"routescope.core.{key}.planner").PLANNER
