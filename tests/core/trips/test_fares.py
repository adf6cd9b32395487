import gzip
import zipfile

import pytest

from routescope import InputError, load_map
from routescope.core.formats.reports.writing import write_table
from routescope.core.trips.example import example_inputs
from routescope.core.trips.inputs import FARES
from routescope.core.trips.io.generator import generate_fares
from routescope.trips import GeneratedFares, plan_trip, read_fares
from support.trip_cases import SMALL_TABLE

HEADER = "from,to,departure,arrival,price\n"
CHALLENGE = "LIS\nLIS MAD 0 30\nmad lis 1 40.5\n"


@pytest.fixture
def read(tmp_path):
    def read(content, name="fares.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_fares(tmp_path / name)

    return read


def listed(fares):
    return [
        (
            fares.codes[fares.origin[row]],
            fares.codes[fares.destination[row]],
            fares.departure_text(row),
            fares.arrival_text(row),
            fares.cents[row],
        )
        for row in range(len(fares))
    ]


def test_a_challenge_file_reads_alike_however_it_is_packed(read, tmp_path):
    with zipfile.ZipFile(tmp_path / "packed", "w") as archive:
        archive.writestr("folder/data.txt", CHALLENGE)
        archive.writestr("__MACOSX/folder/._data.txt", "x")
    forms = [
        CHALLENGE,
        CHALLENGE.replace("\n", "\r\n").replace(" ", "\t").encode("utf-16"),
        gzip.compress(CHALLENGE.encode()),
        (tmp_path / "packed").read_bytes(),
    ]
    for form in forms:
        fares = read(form)
        assert (fares.home, fares.source) == ("LIS", "fares.csv")
        assert listed(fares) == [("LIS", "MAD", "0", "0", 3000), ("MAD", "LIS", "1", "1", 4050)]


@pytest.mark.parametrize(
    "line", ["MAD LIS 1", "MAD LIS x 4", "MAD LIS 1 -4", "MAD LIS 1 4 5", "MAD LIS 99999 4"]
)
def test_a_bad_challenge_line_is_named_even_in_an_archive(read, line):
    with pytest.raises(InputError, match=f"fares.gz, line 5: '{line}' is not FROM TO DAY PRICE"):
        read(gzip.compress(f"{CHALLENGE}\n{line}\n".encode()), "fares.gz")


def test_bad_archives_are_refused(read, tmp_path):
    with zipfile.ZipFile(tmp_path / "two.zip", "w") as archive:
        archive.writestr("a.txt", CHALLENGE)
        archive.writestr("b.txt", CHALLENGE)
    with pytest.raises(InputError, match="holds a.txt, b.txt"):
        read_fares(tmp_path / "two.zip")
    with pytest.raises(InputError, match="damaged"):
        read((tmp_path / "two.zip").read_bytes()[:50])


@pytest.mark.parametrize(
    ("row", "arrival"),
    [
        ("JFK,LHR,2027-05-01 22:00,10:00", "2027-05-02T10:00"),
        ("MAD,LIS,2027-05-01 10:00,09:55", "2027-05-01T09:55"),
        ("AKL,HNL,2027-05-02 00:30,11:15", "2027-05-01T11:15"),
        ("LAX,SYD,2027-05-01 22:30,06:30", "2027-05-03T06:30"),
        ("LIS,MAD,2027-05-01 08:00,10:20+1", "2027-05-02T10:20"),
        ("LIS,MAD,2027-05-01,", "2027-05-01"),
    ],
)
def test_an_arrival_without_a_date_is_the_next_such_time(read, row, arrival):
    assert read(f"{HEADER}{row},1\n").arrival_text(0) == arrival


def test_dates_and_times_may_have_a_column_each(read):
    fares = read(
        "Origin;Destination;Date;Departure time;Arrival time;Price\nlis;MAD;21/05/2027;8:00;10:20;30,50\n"
    )
    assert listed(fares) == [("LIS", "MAD", "2027-05-21T08:00", "2027-05-21T10:20", 3050)]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("LIS,MAD,2027-05-01 08:00,2027-05-01 08:30,1", "lands before it leaves"),
        ("LIS,MAD,2027-05-01 08:00,2027-06-01 08:30,1", "more than a week"),
        ("LIS,MAD,08:00,10:00,1", "needs the date"),
        ("LIS,MAD,1927-05-01,,1", "years run"),
        ("LIS,MAD,2027-05-01,,-1", "price"),
    ],
)
def test_an_impossible_fare_is_named(read, row, cause):
    with pytest.raises(InputError, match=f"line 8.*{cause}"):
        read(f"{SMALL_TABLE}{row}\n")


def test_loops_and_unknown_zones_are_told(read):
    with pytest.warns(UserWarning) as told:
        fares = read(f"{SMALL_TABLE}LIS,LIS,2027-05-01,,1\nLIS,Atlantis,2027-05-01 08:00,11:00,1\n")
    assert len(fares) == 7
    assert ["Atlantis" in str(told[0].message), "1 fare" in str(told[1].message)] == [True, True]


@pytest.mark.parametrize("name", ["fares.csv", "fares.xlsx"])
def test_the_template_reads_back(tmp_path, name):
    write_table(tmp_path / name, FARES, FARES.examples)
    assert listed(read_fares(tmp_path / name))[0] == (
        "OPO",
        "MAD",
        "2027-05-03T06:30",
        "2027-05-03T08:45",
        3999,
    )


def test_a_generated_fare_depends_on_the_seed_and_not_on_the_cities():
    def boston_to_miami(seed, *more):
        fares = generate_fares(load_map("us-airports"), GeneratedFares(seed, days=5), ["BOS", "MIA", *more])
        return [row for row in listed(fares) if row[:2] == ("BOS", "MIA")]

    assert boston_to_miami(1) == boston_to_miami(1, "SEA", "ANC") != boston_to_miami(2)


def test_the_example_is_marked_as_generated_and_saves_money():
    map = load_map("us-airports")
    plan = plan_trip(map, example_inputs(map))
    assert plan.generated and plan.optimal
    assert plan.saving > 0
    with pytest.raises(InputError, match="air map"):
        plan_trip(load_map("helsinki"), example_inputs(map))


def test_a_date_beside_two_times_and_either_code(read):
    fares = read("From,To,Date,Dep,Arr,Price\nLPPR,MAD,2027-05-03,06:30,08:45,40\n")
    assert listed(fares) == listed(read(f"{HEADER}OPO,MAD,2027-05-03 06:30,2027-05-03 08:45,40\n"))


def test_an_arrival_just_before_the_departure_is_doubted(read):
    with pytest.warns(UserWarning, match="nearly a day later: line 2"):
        read(f"{HEADER}OPO,LIS,2027-05-03 09:00,08:55,40\n")
