"""The Crews mode: it joins the panel, the map, the Gantt chart and the tables, and keeps what is selected."""

from collections import Counter
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from routescope.core import wording
from routescope.core.crew.costs import COSTS
from routescope.core.crew.example import EXAMPLE_DATE, example_crews
from routescope.core.crew.inputs import BASES, FREED, LEGS, MAX_ROUNDS, Base, Crews
from routescope.core.crew.io.rules_file import read_rules, write_rules
from routescope.core.crew.plan import TOO_LONG, Plan
from routescope.core.crew.problem import Problem
from routescope.core.crew.rules import RULES
from routescope.core.crew.timetable import REPEATS_DATED
from routescope.core.monitor import Monitor
from routescope.core.paths.network import Network
from routescope.gui import theme
from routescope.gui.canvas.drawing import Drawing
from routescope.gui.canvas.input.picking import Pick
from routescope.gui.modes.base import Host
from routescope.gui.modes.crew import tables
from routescope.gui.modes.crew.bases import BasesField, BasesTab, joined, without_airport
from routescope.gui.modes.crew.calendar import Calendar
from routescope.gui.modes.crew.gantt import Gantt, leg_lines
from routescope.gui.modes.crew.keeping import only_locked, through_edit, with_locks
from routescope.gui.modes.crew.playback import Playback
from routescope.gui.modes.crew.rules_panel import RulesPanel
from routescope.gui.modes.crew.scene import Selection, draw_scene
from routescope.gui.modes.crew.view import Problems, View, make_view
from routescope.gui.modes.planning.mode import PlannerMode
from routescope.gui.shell.player import Animation
from routescope.gui.tables.choosers import choose_table
from routescope.gui.widgets.basics import ElidedLabel, column, label, row, tool_button
from routescope.gui.widgets.card import Figures
from routescope.gui.widgets.notice import Remedy
from routescope.gui.widgets.result_table import ResultTable, Row

_QUICK_LEGS = 30
_RULES_LANE = "crew rules"


class CrewMode(PlannerMode):
    key = "crew"
    convergence_title = "Cost"
    comparison_header = tables.COMPARISON_HEADER

    def __init__(self, host: Host, parent: QObject) -> None:
        super().__init__(host, parent)
        self.selected = Selection()
        self._scene, self._shown = Drawing(), tuple[object, ...]()
        self._playback: Playback | None = None
        self._problems = Problems()

        self.gantt = Gantt()
        self.pairings = ResultTable("Pairings", "Plan, and the pairings are listed here.")
        self.duties = ResultTable("Duties", "Plan, and see how near each duty is to each limit.")
        tables.Meters(self.duties, tables.DUTY_METERS, 80)
        self.legs, self.bases = self.table("legs", LEGS), BasesTab(self.table("bases", BASES))
        self.legs.header_optional = True
        self.tabs |= {
            "Gantt chart": self.gantt,
            "Pairings": self.pairings,
            "Duties": self.duties,
            "Bases": self.bases,
            "Timetable": self.legs,
        }
        self._make_panel()
        self._connect()

    def _make_panel(self) -> None:
        self.summary, self.bases_field = ElidedLabel("muted"), BasesField()
        choose = partial(choose_table, self.panel, "timetable", self._import)
        source = row(self.summary, tool_button("Import timetable…", choose, "folder-open", "link"))
        source.setStretch(0, 1)
        self.bases_field.setFixedWidth(170)
        self.choices, self.options = self.form(), self.form()
        self.calendar = Calendar()
        tip = "\n".join(f"{cost.title}: {cost.explanation}" for cost in COSTS.values())
        self.choices.choice("cost", "Cost", {key: cost.title for key, cost in COSTS.items()}, tip)
        self.choices.check(
            "deadheads", "Allow deadheads", "Further crews may ride a leg as passengers, at a penalty."
        )
        self.rules = RulesPanel(self._open_rules, self._save_rules)
        self.options.number("freed", "Pairings freed", FREED[0], FREED[-1], tip="By a round of local search.")
        tip = "Of local search, on each first individual of the genetic algorithm."
        self.options.number("rounds", "First rounds", 0, MAX_ROUNDS, tip=tip)
        self.options.date("date", "Time zones of", "Today", "For times that have no date.")
        inputs = column(
            source,
            row(label("Bases"), None, self.bases_field),
            self.calendar,
            self.choices,
            self.rules,
            spacing=5,
        )
        self.lay_out(inputs, options=[self.options])

    def _connect(self) -> None:
        self.rules.edited.connect(self.edit_value)
        self.bases_field.edited.connect(lambda bases: self._edit_bases(bases, "Change the bases"))
        self.calendar.changed.connect(self.edit)
        self.gantt.lock.clicked.connect(lambda: self._toggle_lock(self.selected.pairing))
        self.gantt.timeline.lane_selected.connect(self._on_lane)
        self.pairings.row_selected.connect(lambda row: self.select(Selection(row)))
        self.duties.row_selected.connect(
            lambda row: self.select(Selection(self.view.duties[row][0] if row >= 0 else -1))
        )
        self.legs.row_selected.connect(self._select_leg)

    # Solving, off the GUI thread.

    def example(self, network: Network, monitor: Monitor) -> Crews:
        return example_crews()

    def uses_map(self, inputs: Crews) -> bool:
        return False

    def replans(self, inputs: Crews, method: str) -> bool:
        return len(inputs.legs) <= _QUICK_LEGS and method == "auto" and not inputs.from_date

    def build_problem(self, inputs: Crews, network: Network, monitor: Monitor) -> Problem:
        return self._problems.of(inputs)

    def present(self, inputs: Crews, plan: Plan | None, network: Network, monitor: Monitor) -> View:
        return make_view(inputs, plan, self._problems)

    # Showing.

    def missing(self, inputs: Crews) -> str:
        if not inputs.legs:
            return "Import a timetable, or load the example."
        return "" if inputs.bases else "Click the airport where crews live, or type it under Bases."

    def ready_hint(self) -> str:
        if self.state.plan is None and not self.is_solving:
            return "Press Plan. Right-click an airport to make it a base."
        return "Click a pairing, on the map or in the chart, to fly it or lock it."

    def figures(self, view: View) -> Figures | None:
        return tables.figures(COSTS[view.crews.cost], view.plan) if view.plan else None

    def comparison_row(self, plan: Plan) -> Row:
        return tables.comparison_row(COSTS[self.inputs.cost], plan)

    def show_inputs(self, inputs: Crews) -> None:
        airports = {code for leg in inputs.legs for code in leg.ends}
        counts = wording.count(len(inputs.legs), "leg"), wording.count(len(airports), "airport")
        self.summary.setText(
            " · ".join(counts[: 1 + (len(inputs.legs) < 1000)]) if inputs.legs else "No legs yet"
        )
        self.bases_field.show_bases(inputs.bases)
        self.calendar.show_inputs(inputs)
        self.rules.show_inputs(inputs)

    def show_view(self, view: View | None) -> None:
        problem, plan = (view.problem, view.plan) if view else (None, None)
        if view:
            self.set_backdrop(view.backdrop, bare=True)
            self._tell_of(view)
        # While only the bound moves, the tables and the playback go on undisturbed.
        shown = (view.crews, plan and (plan.pairings, plan.uncovered), theme.current()) if view else ()
        if shown == self._shown:
            return
        has_stayed, self._shown = shown[1:] == self._shown[1:] and plan is not None, shown
        self.gantt.show_plan(problem, plan, view.locks if view else ())
        for table, fill in ((self.pairings, tables.pairings_table), (self.duties, tables.duties_table)):
            table.show_rows(*fill(view, problem, plan) if view and problem and plan else ((), ()))
        self.bases.hours.show_rows(
            tables.HOURS_HEADER, tables.hours_rows(problem, plan) if problem and plan else []
        )
        self.legs.set_row_notes(view.leg_notes if view else {})
        leg = self.selected.leg if view and self.selected.leg < len(view.crews.legs) else -1
        self._show_selection(
            self.selected if has_stayed else Selection(view.worked_by.get(leg, -1) if view else -1, leg)
        )

    def _tell_of(self, view: View) -> None:
        crews, lines, remedies = view.crews, list(view.notes), list[Remedy]()
        if view.leg_notes:
            remedies.append(("Show the leg", partial(self._show_in_timetable, min(view.leg_notes))))
        if view.fault:
            self.notice.tell(view.fault.plain, "error", remedies)
            return
        if view.leg_notes:
            leg = min(view.leg_notes)
            bare = f"No crew for {wording.count(len(view.plan.uncovered) if view.plan else 0, 'leg')}."
            lines.insert(0, f"{bare} {crews.legs[leg].title}: {view.leg_notes[leg]}")
        remedies += self._remedies(view, lines)
        if crews.legs and not crews.bases:
            busiest = Counter(leg.ends[0] for leg in crews.legs).most_common(4)
            lines.insert(0, "Where do crews live? These are the busiest airports.")
            remedies += [(code, partial(self._add_base, code)) for code, _ in busiest]
        self.notice.tell("\n".join(lines), "warning" if view.leg_notes else "info", remedies)

    def _remedies(self, view: View, lines: list[str]) -> list[Remedy]:
        """It adds the lines that they answer."""
        crews, remedies = view.crews, list[Remedy]()
        if any(getattr(note, "code", "") == REPEATS_DATED for note in view.notes):
            remedies.append(("Fly each on its date", partial(self.edit_value, "dated", True, "the legs")))
        is_too_long = view.plan and any(each.code == TOO_LONG for each in view.plan.uncovered)
        if is_too_long and crews.rules.augmented_flight_min is None:
            allow = partial(
                self.edit_value,
                "rules.augmented_flight_min",
                RULES["long-haul"].augmented_flight_min,
                "the rules",
            )
            remedies.append(("Allow augmented crews", allow))
        locked = sum(each.locked for each in crews.kept)
        if view.plan and view.plan.kept > locked:
            lines.append(
                f"{wording.count(view.plan.kept, 'pairing')} stayed the same. Plan again to free them."
            )
        if locked:
            lines.append(f"Locked: {wording.count(locked, 'pairing')}. Planning changes only the rest.")
            remedies.append(("Unlock all", partial(self._lock, set())))
        return remedies

    # The selection, and its playback.

    def select(self, selection: Selection) -> None:
        """As the user does: a newly chosen pairing is brought into view and flown."""
        is_new = selection.pairing not in (-1, self.selected.pairing)
        self._show_selection(selection, play=is_new)
        if self.view and selection != Selection():
            pairing = self.view.plan.pairings[selection.pairing] if selection.pairing >= 0 else None
            legs = [each.leg for each in pairing.legs] if pairing else [selection.leg]
            self.fit(self.view.courses.of(legs).rows, only_if_hidden=True)

    def _show_selection(self, selection: Selection, play: bool = False) -> None:
        view, (pairing, leg) = self.view, selection
        self.selected = selection
        self.gantt.select(pairing, leg, bool(view and pairing in view.locks))
        self.pairings.select_row(pairing)
        if view and ((row := self.duties.selected_row) < 0 or view.duties[row][0] != pairing):
            self.duties.select_row(view.duties.index((pairing, 0)) if pairing >= 0 else -1)
        if not self.legs.model.has_new_row:
            self.legs.select_row(leg)
        self._scene, self._playback = draw_scene(view, selection) if view else Drawing(), None
        if view and view.problem and view.plan and view.playback:
            self._playback = (
                Playback(view.problem, view.plan, [pairing], view.courses) if pairing >= 0 else view.playback
            )
            self.animate(Animation(self._playback.seconds, self._show_moment, self._playback.step), play)
        else:
            self.animate(None)
            self._show_moment(1.0)

    def _show_moment(self, share: float) -> str:
        basemap = self.host.stage.canvas.basemap
        moment = (
            self._playback.at(share, basemap.projection) if self._playback and basemap and share < 1 else None
        )
        self.gantt.timeline.set_now(moment and 60 * moment.minutes)
        self.draw(replace(self._scene, vehicles=moment.vehicles) if moment else self._scene)
        if moment:
            return moment.caption
        return f"Pairing {self.selected.pairing + 1}" if self.selected.pairing >= 0 else "All crews"

    def _select_leg(self, leg: int) -> None:
        if self.view and leg < len(self.view.crews.legs):
            self.select(Selection(self.view.worked_by.get(leg, -1), leg))

    def _on_lane(self, lane: int) -> None:
        key = self.gantt.timeline.selected_key
        pairing = lane if lane < len(self.pairings.rows) else -1
        self.select(Selection(*key) if isinstance(key, tuple) else Selection(pairing))

    def _show_in_timetable(self, leg: int) -> None:
        self.show_tab("Timetable")
        self._select_leg(leg)

    # The mouse on the map.

    def _airport_at(self, pick: Pick) -> str | None:
        return pick.key if isinstance(pick.key, str) else None

    def _leg_at(self, pick: Pick) -> int:
        if self.view is None or self._airport_at(pick):
            return -1
        segment = pick.nearest(self.view.courses.all)
        return int(self.view.courses.legs[segment]) if segment >= 0 else -1

    def clicked(self, pick: Pick) -> None:
        if (code := self._airport_at(pick)) and not self.inputs.bases:
            self._add_base(code)
        else:
            self._select_leg(self._leg_at(pick))

    def describe(self, pick: Pick) -> str:
        view = self.view
        if view is None or (leg := self._leg_at(pick)) < 0:
            return ""
        lines = leg_lines(view.problem, leg) if view.problem else [view.crews.legs[leg].title]
        crew = f"Pairing {view.worked_by[leg] + 1}" if leg in view.worked_by else view.leg_notes.get(leg)
        return "\n".join([*lines, *filter(None, [crew])])

    def menu(self, pick: Pick) -> list[Remedy]:
        bases = self.inputs.bases
        if (code := self._airport_at(pick)) is None:
            if (pairing := self.view.worked_by.get(self._leg_at(pick), -1) if self.view else -1) < 0:
                return []
            verb = "Unlock" if pairing in self.view.locks else "Lock"
            return [(f"{verb} pairing {pairing + 1}", partial(self._toggle_lock, pairing))]
        if any(code in base.codes for base in bases):
            title = f"Take {code} out of its base"
            return [(title, partial(self._edit_bases, without_airport(bases, code), title))]
        entries: list[Remedy] = [(f"Make {code} a base", partial(self._add_base, code))]
        for index, base in enumerate(bases):
            title = f"Add {code} to the base {base.name}"
            entries.append((title, partial(self._edit_bases, joined(bases, index, code), title)))
        return entries

    # Edits.

    def edit(self, inputs: Crews, description: str, gesture: str = "") -> None:
        """The example's date goes when its timetable does."""
        if inputs.date == self.inputs.date == EXAMPLE_DATE and set(inputs.legs).isdisjoint(self.inputs.legs):
            inputs = replace(inputs, date=None)
        if inputs != self.inputs:
            is_repair = self.state.plan is not None and inputs.legs is not self.inputs.legs
            inputs = through_edit(self.inputs, inputs, self.view)
            self._wants_solving |= is_repair and bool(inputs.kept)
            super().edit(inputs, description, gesture)

    def run(self) -> None:
        """Asked to plan again, it frees the pairings that were only kept through an edit."""
        if self.is_solving or self.state.plan is None or all(each.locked for each in self.inputs.kept):
            super().run()
        else:
            self._wants_solving = True
            self.edit(only_locked(self.inputs), "Plan again")

    def _toggle_lock(self, pairing: int) -> None:
        self._lock(self.view.locks ^ {pairing})

    def _lock(self, pairings: set[int]) -> None:
        """While it is planning, the best plan so far is taken."""
        view = self.view
        description = "Lock a pairing" if len(pairings) > len(view.locks) else "Unlock"
        if view.plan is None or view.crews != self.inputs:
            self.edit(replace(self.inputs, kept=()), description)
        else:
            self._solver.abandon()
            self.edit_state(with_locks(replace(self.state, uses_map=False), view, pairings), description)

    def _edit_bases(self, bases: tuple[Base, ...], description: str) -> None:
        self.edit(replace(self.inputs, bases=bases), description)

    def _add_base(self, code: str) -> None:
        self._edit_bases((*self.inputs.bases, Base(code)), f"Make {code} a base")

    def _import(self, path: Path) -> None:
        self.show_tab("Timetable")
        self.legs.import_file(path)

    def dropped(self, path: Path) -> bool:
        if path.suffix.lower() == ".toml":
            self._open_rules(path)
        else:
            self._import(path)
        return True

    def _open_rules(self, path: Path) -> None:
        self.host.jobs.start(
            _RULES_LANE,
            lambda _: read_rules(path),
            lambda rules: self.edit(replace(self.inputs, rules=rules), "Open rules"),
            self.complain,
        )

    def _save_rules(self, path: Path) -> None:
        rules = self.inputs.rules
        self.host.jobs.start(
            f"{_RULES_LANE} {path}",
            lambda _: write_rules(path, rules),
            lambda _: self.notice.tell(f"Saved {path.name}.", "info"),
            self.complain,
        )
