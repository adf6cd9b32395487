"""A download gives the map that an extract of the same box gives."""

import shutil
import ssl
import subprocess
from dataclasses import replace

import numpy as np
import pytest

from routescope import Monitor, load_map
from routescope.core.download.area import Box
from routescope.core.download.client import DownloadError
from routescope.core.download.overpass import download_streets, query_for
from routescope.core.formats.maps.stored_map import to_arrays
from support import mock_services, overpass
from support.osm import Extract

mock = mock_services.mock
BOX = Box(41.14, -8.62, 41.16, -8.60)
WAYS = [
    *("highway=residential|name=Mill Road", "man_made=pier", "railway=platform", "public_transport=platform"),
    *("route=ferry", "route=shuttle_train", "natural=coastline", "waterway=dock", "railway=funicular"),
    *(
        "tourism=museum|name=Museum",
        "aeroway=terminal|name=Terminal",
        "office=it|name=Office",
        "building=yes",
    ),
    *(
        "addr:housenumber=3|addr:street=Mill Road",
        "addr:housename=Rose Cottage",
        "leisure=pitch",
        "power=line",
    ),
]
RELATIONS = ["highway=pedestrian", "natural=wood", "natural=bay|name=Gulf", "amenity=school|name=School"]


def drawn(folder):
    extract = Extract()
    for at, tags in enumerate([*WAYS, *[""] * len(RELATIONS)], 1):
        for corner, (east, north) in enumerate([(0, 0), (50, 0), (50, 50)]):
            extract.node(10 * at + corner, 100 * at + east, north)
        extract.way(at, [10 * at + corner for corner in (0, 1, 2, 0)], tags)
    for at, tags in enumerate(RELATIONS, len(WAYS) + 1):
        extract.relation(f"w{at}:outer", f"type=multipolygon|{tags}")
    for at, tags in enumerate(
        ["addr:housenumber=1", "addr:housenumber=9", "place=village|name=Ham", "amenity=parking"]
    ):
        extract.node(1000 + at, 100 + 20 * at, -20, tags)
    extract.way(1000, [1000, 1001], "addr:interpolation=odd")
    extract.relation("w1:street n1000:house n1001:house", "type=associatedStreet")
    extract.relation("w1:from n11:via w1:to", "type=restriction:motorcar|restriction=no_u_turn")
    (path := folder / "drawn.osm").write_text(extract.xml(), "utf-8")
    return path


@pytest.mark.parametrize("name", ["drawn", "monaco"])
def test_a_download_is_the_map_of_an_extract(mock, tmp_path, request, name):
    extract = (
        drawn(tmp_path) if name == "drawn" else request.getfixturevalue("data") / "osm" / "monaco.osm.pbf"
    )
    mock.queued = [mock_services.Reply(overpass.answer(query_for(BOX), extract, tmp_path / "reply.osm"))]
    download = download_streets("Here", BOX, mock.services, Monitor())
    assert mock.requests[0].fields == {"data": query_for(BOX)}
    whole, got = load_map(extract), load_map(download.path)
    assert whole.addresses and whole.restrictions and got.landmarks == whole.landmarks
    ours, theirs = (to_arrays(replace(each, name="", fingerprint="", warnings=())) for each in (got, whole))
    assert ours.keys() == theirs.keys()
    for arrays, map in ((ours, got), (theirs, whole)):  # the words are numbered as they are met
        arrays["addresses.parts"] = np.array(map.addresses.words)[arrays["addresses.parts"]]
        del arrays["addresses.packed_words"]
    for key in theirs:
        np.testing.assert_array_equal(ours[key], theirs[key], key)


@pytest.mark.skipif(not shutil.which("openssl"), reason="The mock's certificate is made by openssl.")
def test_a_certificate_that_is_not_trusted_is_called_so(mock, tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    make = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=mock", "-days", "1"]
    subprocess.run([*make, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    accept = mock.get_request

    def accept_securely():
        connection, address = accept()
        return context.wrap_socket(connection, server_side=True), address

    mock.get_request = accept_securely
    services = replace(mock.services, overpass_url=mock.services.overpass_url.replace("http:", "https:"))
    with pytest.raises(DownloadError, match="certificate of Overpass .* was not accepted") as caught:
        download_streets("Here", BOX, services, Monitor())
    assert "connection" not in str(caught.value) and not mock.requests
