"""What drivers and customers are given, for the second example."""

from dataclasses import replace
from html.parser import HTMLParser

import pytest

from routescope import Network, load_map
from routescope.core.delivery.example import WORKING_DAY_MAP, working_day
from routescope.core.delivery.io.courses import Courses
from routescope.core.delivery.io.exports import Exporter
from routescope.core.formats.reports.route_map import LABEL_RADIUS, WIDTH
from routescope.core.monitor import Monitor
from routescope.delivery import plan_deliveries

NASTY = '<script>alert("x")</script> & Co'


@pytest.fixture(scope="module")
def day():
    network, inputs = Network(load_map(WORKING_DAY_MAP)), working_day()
    first = replace(
        inputs.orders[0],
        name=NASTY,
        notes=NASTY,
        phone='"><b>+358 (0)9 000-0100',
        extra=(("Invoice", "A-17"),),
    )
    inputs = replace(inputs, orders=(first, *inputs.orders[1:]))
    plan = plan_deliveries(network, inputs, time_limit_s=0.3)
    return plan, Exporter(plan, Courses(network, inputs), Monitor())


def test_the_example_serves_everybody_with_breaks_and_reloads(day):
    plan, _ = day
    assert (plan.unserved, plan.lateness_s, plan.warnings, plan.notes) == ((), 0, (), ())
    assert all(route.breaks and route.reloads for route in plan.runs)


def test_a_run_sheet_has_every_event_and_loads_the_last_stop_first(day):
    for sheet in day[1].sheets():
        names, route = [entry.name for entry in sheet.entries], sheet.route
        assert (names[0], names[-1], len(names)) == ("Leave", "Back", len(route.events) + 2)
        assert {"Break, 30 min", "Reload for trip 2"} <= set(names)
        first_trip = sum(stop.trip == 0 for stop in route.stops)
        assert [row[:2] for row in sheet.loading[:first_trip]] == [
            (1, each) for each in range(first_trip, 0, -1)
        ]
        assert sum(row[3] for row in sheet.loading) == route.delivered


def test_the_map_shows_each_stop_clear_of_the_others(day):
    sheet = day[1].sheets()[0]
    map = sheet.route_map()
    assert map.labels == ["S", *map_numbers(sheet)]
    assert ((map.line >= 0) & (map.line <= (WIDTH, map.height))).all() and len(map.streets) > 100
    apart = ((map.label_points[:, None] - map.label_points) ** 2).sum(axis=2) ** 0.5
    assert (apart < 1.8 * LABEL_RADIUS).sum() == len(map.labels)


def map_numbers(sheet):
    return [str(number) for number in range(1, len(sheet.route.stops) + 1)]


def test_tables_carry_the_users_own_columns_and_the_expected_times_lie_in_the_windows(day):
    plan, exporter = day
    sheets = {each.title: each for each in exporter.report().sheets}
    row = next(
        dict(zip(sheets["Stops"].header, row, strict=True)) for row in sheets["Stops"].rows if NASTY in row
    )
    assert (row["place"], row["Invoice"], row["notes"]) == ("Mannerheimintie 20", "A-17", NASTY)
    times = sheets["Expected times"]
    assert "A-17" in times.rows[0]
    for client, (_, _, expected, first, last, *_) in zip(plan.clients, times.rows, strict=True):
        assert (
            f"{client.ready_s // 3600:02.0f}:00"
            <= first
            <= expected
            <= last
            <= f"{client.due_s // 3600:02.0f}:00"
        )


def test_the_phone_page_loads_nothing_and_keeps_text_as_text(day, tmp_path):
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.handle_data = texts.append
    day[1].write(tmp_path / "day.html", None, None)
    parser.feed(page := (tmp_path / "day.html").read_text("utf-8"))
    assert not {"script", "link", "img"} & {tag for tag, _ in tags} and "url(" not in page
    assert NASTY in texts and "Invoice: A-17" in texts
    links = [attributes["href"] for tag, attributes in tags if tag == "a"]
    assert "tel:+35890000100" in links
    assert [sum(link.startswith(kind) for link in links) for kind in ("tel:", "geo:60.1")] == [30, 30]
