"""The lab's results as tables: to read, and to export."""

from routescope.core import wording
from routescope.core.formats.reports.report import Cell, Report, Sheet
from routescope.core.lab.jobs import JOBS
from routescope.core.lab.results import Measure, Point, Results, Trial

SHORT_TITLES = {
    "time_s": "Time",
    "quality": "Quality",
    "above_best_percent": "Above the best",
    "steps": "Steps",
}


def heading(results: Results) -> str:
    return f"{JOBS[results.setup.job].title}: the methods by number of {results.experiment.size_label}"


def caption(results: Results) -> str:
    setup = results.setup
    parts = [f"{results.problems}, {wording.count(setup.seeds, 'seed')} for each size."]
    if setup.time_limit_s:
        parts.append(f"The time limit was {setup.time_limit_s:g} s.")
    if not results.is_complete:
        parts.append(f"{len(results.runs):,} of {wording.count(setup.run_count, 'run')} done.")
    return " ".join(parts)


def measure_headers(results: Results) -> list[str]:
    return [SHORT_TITLES[measure] for measure in results.labels]


def meanings(results: Results) -> str:
    """What the short titles of the job's own measures stand for."""
    own = [each for each in results.labels if each in ("quality", "steps")]
    return " ".join(f"{SHORT_TITLES[each]}: {results.labels[each]}." for each in own)


def measure_text(point: Point, measure: Measure) -> str:
    value = getattr(point, measure)
    if value is None:
        return "–"
    if measure == "time_s":
        return wording.elapsed(value)
    if measure == "above_best_percent":
        return f"{value:,.1f} %" if value >= 0.05 else "< 0.1 %" if value else "0 %"
    return f"{value:,.{0 if abs(value) >= 1000 else 1 if abs(value) >= 10 else 3}f}"


def growth_text(results: Results, method: str, measure: Measure = "time_s") -> str:
    if measure == "time_s" and (base := results.base(method)):
        return f"{base:.3g}^n" if base < 1.1 else f"{base:.1f}^n"
    growth = results.growth(method, measure)
    return "" if growth is None else f"n^{round(growth, 1) + 0.0:.1f}"


def lab_report(results: Results) -> Report:
    measures, labels, text = list(results.labels), results.labels.values(), caption(results)

    def of_point(point: Point) -> list[Cell]:
        times = [run.time_s for run in point.runs if run.time_s is not None]
        figures = [getattr(point, measure) for measure in measures]
        figures += [min(times, default=None), max(times, default=None)]
        return [results.title_of(point.method), point.size, *map(_short, figures), point.solved, point.remark]

    def of_run(run: Trial) -> list[Cell]:
        figures = vars(run) | {"above_best_percent": results.above_best_percent(run)}
        measured = [_short(figures[measure]) for measure in measures]
        return [results.title_of(run.method), run.size, run.seed, run.outcome, *measured, run.reason]

    first = ("Method", results.size_label)
    summary = (*first, *labels, "Least time (s)", "Most time (s)", "Seeds solved", "Remark")
    growths = [
        [
            results.title_of(each),
            _short(results.growth(each), 3),
            growth_text(results, each),
            growth_text(results, each, "steps"),
            results.doubt(each),
        ]
        for each in results.setup.methods
    ]
    sheets = [
        Sheet("Summary", summary, list(map(of_point, results.points)), f"{text} Median times, other means."),
        Sheet("Runs", (*first, "Seed", "Outcome", *labels, "Reason"), list(map(of_run, results.runs)), text),
        Sheet(
            "Growth",
            ("Method", "Exponent", "Grows as", "Steps grow as", "Why there is no exponent"),
            growths,
            "The exponent is the slope of log time against log size.",
        ),
    ]
    return Report(heading(results), sheets, credit=results.credit)


def _short(value: float | None, digits: int = 7) -> float | None:
    return None if value is None else float(f"{value:.{digits}g}")
