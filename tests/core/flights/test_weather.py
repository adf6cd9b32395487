import gzip

import pytest

from routescope import InputError, load_map
from routescope.core.flights.io.weather import closed_by_metar, holds_metar, read_metar
from routescope.flights import WeatherLimits

CALM = "27010KT 10SM FEW040 02/M04 A3001"


@pytest.fixture
def closed(tmp_path):
    map = load_map("us-airports")

    def read(text, encoding="utf-8", **limits):
        (tmp_path / "metar.txt").write_text(text, encoding=encoding)
        found, notes = closed_by_metar(str(tmp_path / "metar.txt"), map, WeatherLimits(**limits))
        return {map.node_id(node): cause for node, cause in found.items()}, notes

    return read


@pytest.mark.parametrize(
    ("weather", "cause", "lenient"),
    [
        ("27036KT 10SM FEW040", "wind of 36 kt", {"wind_kt": 36}),
        ("27020MPS 9999 FEW040", "wind of 39 kt", {"wind_kt": 40}),
        ("27020G46KT 10SM FEW040", "gusts of 46 kt", {"gust_kt": 46}),
        ("00000KT 1/4SM FG SCT001", "visibility of 402 m", {"visibility_m": 400}),
        ("00000KT 0300 FG NSC", "visibility of 300 m", {"visibility_m": 300}),
        ("00000KT 2SM BR FEW000 OVC001", "ceiling of 100 ft", {"ceiling_ft": 100}),
        ("00000KT 2SM BR VV000", "ceiling of 0 ft", {"ceiling_ft": 0}),
        ("27010KT 5SM +TSRA BKN030CB", "thunderstorm", {"close_in_thunderstorms": False}),
    ],
)
def test_each_limit_closes_an_airport_and_can_be_moved(closed, weather, cause, lenient):
    text = f"METAR KORD 201251Z {weather} 02/M04 A3001\nKDEN 201253Z {CALM}\n"
    assert closed(text) == ({"ORD": cause}, [])
    assert closed(text, **lenient) == ({}, [])


@pytest.mark.parametrize(
    "elsewhere", ["VCTS FEW040 02/M04 A3001", "FEW040 02/M04 A3001 TEMPO 0200 TSRA", "A3001 RMK TSB12"]
)
def test_forecasts_remarks_and_the_vicinity_close_nothing(closed, elsewhere):
    assert closed(f"KORD 201251Z 27010KT 10SM {elsewhere}")[0] == {}


def test_the_latest_report_counts_also_over_the_end_of_a_month(closed):
    gale = "27050KT 10SM CLR"
    text = f"KORD 010051Z {CALM}\nKORD 312351Z {gale}\nKDEN 311200Z {CALM}\nKDEN 311300Z {gale}"
    assert closed(text)[0] == {"DEN": "wind of 50 kt"}


def test_archives_and_bulletins_are_read(closed, tmp_path):
    text = (
        "2026/01/20 12:51\nkord 201251z 27010kt\n     1/8sm fg 02/m04 a3001=\n\n"
        f"SAUS70 KWBC 201300\nMETAR\nKATL NIL= LPPR 201300Z {CALM}= KDEN 201253Z 27040KT 10SM ?? CLR=\n"
    )
    found, notes = closed(text, "utf-16")
    assert found == {"ORD": "visibility of 201 m", "DEN": "wind of 40 kt"}
    assert "KDEN on line 7" in notes[1] and "not on the map: LPPR" in notes[2]
    assert holds_metar(tmp_path / "metar.txt")


@pytest.mark.parametrize(
    "line", ["origin,destination", "KORD 201130Z 2012/2118 27010KT P6SM", "KORD 991251Z"]
)
def test_what_is_no_report_is_named_by_its_line(closed, line):
    (note,) = closed(f"KDEN 201253Z {CALM}\n{line}\n")[1]
    assert "Skipped 1 report" in note and "line 2" in note
    with pytest.raises(InputError, match="metar.txt, line 1.*not a METAR report"):
        closed(f"{line}\n")


@pytest.mark.parametrize(
    "form",
    [
        "No errors\n1 results\nraw_text,station_id,latitude\n{},KORD,41.98\n,KDEN,39.8\n",
        'station,valid,metar\nORD,2027-01-20 12:51,"METAR {}"\n',
        "<response><METAR>\n<raw_text>{}</raw_text></METAR></response>",
        '[{{"icaoId": "KORD", "rawOb": "{}"}}]',
        "{}\nSVZZ 201202Z AUTO NIL\n",
    ],
)
def test_the_files_of_weather_services(closed, tmp_path, form):
    text = form.format("KORD 201251Z 27040KT 10SM BKN040 02/M04 A3001")
    assert closed(text)[0] == {"ORD": "wind of 40 kt"} and holds_metar(tmp_path / "metar.txt")
    (tmp_path / "metars.gz").write_bytes(gzip.compress(text.encode()))
    assert list(read_metar(tmp_path / "metars.gz")[0]) == ["KORD"]
