"""Addresses on a drawn map of two towns, 20 km apart."""

import pytest

from routescope import AmbiguousPlaceError, InputError, Network, directions, find_place
from routescope.core.places.snapping import locate
from routescope.core.places.suggestions import suggest
from routescope.core.places.written import pinned
from support.osm import Extract, lat_lon

STREETS = [
    *("North Main Street", "Avenida São João", "Calle de Alcalá", "Müllerstraße", "Rue Saint-Honoré"),
    *("2nd Avenue", "3rd Avenue", "Rua Doutor António Luís", "High Street"),
]
FAR = 20_000


@pytest.fixture(scope="module")
def map(tmp_path_factory):
    """Street n runs east along north = 200 n, with house h at east = 10 h. Cross Road joins their ends."""
    extract, ids = Extract(), iter(range(1000, 9999))

    def house(east, north, tags):
        extract.node(id := next(ids), east, north, tags)
        return id

    for n, name in enumerate(STREETS):
        extract.node(n + 1, 0, 200 * n)
        extract.node(n + 101, 600, 200 * n)
        extract.way(n + 1, [n + 1, n + 101], f"highway=residential|name={name}")
        for number in (1, 9, 12):
            tags = f"addr:street={name}|addr:housenumber={number}|addr:city=Ashby|addr:postcode=12345"
            house(10 * number, 200 * n + (25 if number % 2 else -25), tags)
    extract.way(50, range(1, len(STREETS) + 1), "highway=residential|name=Cross Road")
    extract.way(51, [1, house(20, 30, ""), house(200, 30, "")], "highway=service")  # the alley behind
    for east, number in ((300, "30A"), (340, "34-38"), (410, "41;43")):
        house(east, -25, f"addr:street=North Main Street|addr:housenumber={number}")
    corners = [house(east, north, "") for east, north in ((490, -15), (510, -15), (510, -35), (490, -35))]
    extract.way(52, [*corners, corners[0]], "building=yes|addr:street=North Main Street|addr:housenumber=50")
    corners = [house(east, north, "") for east, north in ((540, 15), (560, 15), (560, 35), (540, 35))]
    extract.way(53, [*corners, corners[0]], "")
    extract.relation(
        "w53:outer",
        "type=multipolygon|tourism=museum|name=Old Mill|addr:street=North Main Street|addr:housenumber=55",
    )
    line = [
        house(10 * each, 175, f"addr:street=Avenida São João|addr:housenumber={each}") for each in (20, 40)
    ]
    extract.way(54, line, "addr:interpolation=even")
    extract.relation(f"w3:street n{house(330, 425, 'addr:housenumber=33')}:house", "type=associatedStreet")
    house(700, 50, "addr:place=Fenside|addr:housenumber=4")
    extract.way(60, [house(FAR, 0, ""), house(FAR + 600, 0, "")], "highway=residential|name=High Street")
    house(FAR + 90, 25, "addr:street=High Street|addr:housenumber=9|addr:city=Burton|addr:postcode=67890")
    return extract.load(tmp_path_factory.mktemp("towns"))


def is_at(found, east, north):
    return (found.y, found.x) == pytest.approx(lat_lon(east, north), abs=2e-5)


@pytest.mark.parametrize(
    ("text", "east", "north"),
    [
        ("9 N Main St", 90, 25),
        ("9 n. main st. apt 4, Ashby, IL 12345, USA", 90, 25),
        ("9, North Main Street #12", 90, 25),
        ("Flat 12, 9 North Main Street", 90, 25),
        ("Jo Smith, 12 Nort Main Street, Ashby", 120, -25),
        ("30 a North Main St", 300, -25),
        ("36 North Main St", 340, -25),
        ("34-38 North Main St", 340, -25),
        ("43 North Main St", 410, -25),
        ("50 North Main St", 500, -25),
        ("55 North Main St", 550, 25),
        ("AV. SAO JOAO, 12 - 3º andar, 12345 Ashby, Brasil", 120, 175),
        ("R. Dr. Antonio Luis nº 9, 2º Esq.", 90, 1425),
        ("C/ Alcala 33, 4º B", 330, 425),
        ("Calle ed Alcalá 9", 90, 425),
        ("Muellerstr. 12", 120, 575),
        ("Müller Straße 1, 2. OG", 10, 625),
        ("9 rue St Honore, 12345 Ashby, France", 90, 825),
        ("Av. Sao Jaoo 12", 120, 175),
        ("12 Second Ave", 120, 975),
        ("Fenside 4", 700, 50),
        ("9 High St, Burton", FAR + 90, 25),
        ("9 High St, 67890", FAR + 90, 25),
        ("High Street 9 Ashby", 90, 1625),
    ],
)
def test_as_people_type(map, text, east, north):
    found = find_place(map, text)
    assert found.match == "address" and is_at(found, east, north)


@pytest.mark.parametrize(
    ("text", "match", "east", "north", "note"),
    [
        ("5 N Main St", "interpolated", 50, 25, "between 1 and 9"),
        ("Av São João 30", "interpolated", 300, 175, ""),
        ("999 N Main St", "street", 300, 0, "has no 999"),
        ("Cross Rd & 2nd Ave", "junction", 0, 1000, ""),
        ("corner of 3rd Avenue and Cross Road", "junction", 0, 1200, ""),
        ("old mill", "place", 550, 25, ""),
        ("12 Nroth Main Street", "address", 120, -25, "was taken to mean"),
    ],
)
def test_every_match_says_its_kind(map, text, match, east, north, note):
    found = find_place(map, text)
    assert found.match == match and is_at(found, east, north)
    assert note in found.note and bool(note) == bool(found.note)


@pytest.mark.parametrize(
    "text", ["9 High Street", "12 High Street", "9 N Main St, Burton", "9 N Main St, Springfield"]
)
def test_a_town_in_doubt_is_a_question(map, text):
    with pytest.raises(AmbiguousPlaceError) as caught:
        find_place(map, text)
    assert caught.value.candidates


@pytest.mark.parametrize(
    "text", ["9 4th Avenue", "9 South Main Street", "9 Old High Street, Ashby", "12", "&"]
)
def test_another_street_is_not_a_slip(map, text):
    with pytest.raises(InputError):
        find_place(map, text)


def test_only_a_number_that_is_far_too_high_for_one_street_settles_the_town(tmp_path):
    extract = Extract()
    for id, east in enumerate([0, 1500, FAR, FAR + 100], 1):
        extract.node(id, east, 0)
    extract.way(1, [1, 2], "highway=residential|name=Rue Haute")
    extract.way(2, [3, 4], "highway=residential|name=Rue Haute")
    extract.node(5, FAR, 50, "place=village|name=Bourg")
    for number in (12, 1312):
        extract.node(number, number, 20, f"addr:street=Rue Haute|addr:housenumber={number}|addr:city=Aix")
    map = extract.load(tmp_path)
    assert "too short" in find_place(map, "1312 rue Haute").note
    with pytest.raises(AmbiguousPlaceError):
        find_place(map, "12 rue Haute")


def test_a_chosen_candidate_stays_an_address_and_a_dragged_pin_is_a_point(map):
    with pytest.raises(AmbiguousPlaceError) as caught:
        find_place(map, "9 high st")
    chosen = next(each for each in caught.value.candidates if "Burton" in each.label)
    found = find_place(map, pinned(map, "9 high st", chosen.x, chosen.y))
    assert (found.match, found.title, found.label) == ("address", "9 high st", chosen.label)
    dragged = find_place(map, pinned(map, "9 high st", *lat_lon(300, 10)[::-1]))
    assert (dragged.match, dragged.title) == ("coordinates", "9 high st") and is_at(dragged, 300, 10)


def test_a_vehicle_stops_on_the_street_of_the_address_and_not_in_the_alley(map):
    network = Network(map)
    assert is_at(locate(network.conditions, "9 N Main St"), 90, 0)
    assert is_at(locate(network.conditions, "{},{}".format(*lat_lon(90, 25))), 90, 30)
    assert directions(network.route(["Old Mill", "9 n main st"]))[-1].text == "Arrive at 9 n main st"


def test_each_suggestion_means_one_place(map):
    assert [each.title for each in suggest(map, "1 north ma", 8)] == [
        f"North Main Street {n}, Ashby" for n in (1, 12)
    ]
    towns = [find_place(map, each.place).label for each in suggest(map, "9 High St", 8)]
    assert sorted(towns) == ["High Street 9, Ashby", "High Street 9, Burton"]
