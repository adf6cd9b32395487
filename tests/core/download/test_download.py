import gzip
import json
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from email.utils import formatdate

import pytest

from routescope import Network, load_map
from routescope.core.download import library, nominatim, overpass
from routescope.core.download.area import Box
from routescope.core.download.client import DownloadError
from routescope.core.download.nominatim import POLICY as NOMINATIM_POLICY
from routescope.core.download.nominatim import search_places
from routescope.core.download.openflights import download_world
from routescope.core.download.overpass import download_streets, query_for
from routescope.core.download.services import Services
from routescope.core.errors import CancelledError, InputError, NoAnswerError
from routescope.core.folders import state_folder
from routescope.core.monitor import Monitor
from support import mock_services
from support.mock_services import PLACES, STREETS, Reply

mock = mock_services.mock

BOX = Box(41.14, -8.62, 41.16, -8.60)
REMARK = b'<remark> runtime error: Query timed out in "recurse" at line 1 after 181 seconds. </remark></osm>'


def search(text="Porto", **more):
    return search_places(text, Services.current(), Monitor(), **more)


def streets(title="Porto", monitor=None, **more):
    return download_streets(title, BOX, Services.current(), monitor or Monitor(), **more)


def kept():
    return list(state_folder("downloads").rglob("*"))


def test_a_search_says_who_asks_and_reads_the_boxes(mock):
    city, county, village = search("  Porto &  São Bento ")
    assert mock.requests[0].fields == {"q": "Porto & São Bento", "format": "jsonv2", "limit": "10"}
    assert mock.requests[0].headers["User-Agent"].startswith("Routescope/")
    assert city.whole == Box(41.1383, -8.6913, 41.1859, -8.5526)
    assert city.whole.size_text == "11.6 × 5.3 km, 61.5 km²"
    assert county.whole.is_too_large and not county.square(50).is_too_large
    assert village.whole.size_text == "2.0 × 2.0 km, 4.0 km²"


def test_a_place_across_the_date_line_does_not_spoil_the_list(mock):
    fiji = mock_services.place("Fiji", "Fiji", -18.1, 178.4, (-21, -12, 176, -178))
    mock.queued = [Reply(json.dumps([fiji, *PLACES]).encode())]
    first, *others = search()
    assert first.whole.is_too_large and not first.square(10).is_too_large and len(others) == 3


def test_a_search_is_asked_once(mock):
    assert search("Porto") == search("porto ")
    assert len(mock.requests) == 1
    search(refresh=True)
    assert len(mock.requests) == 2


def test_searches_are_a_second_apart(mock, monkeypatch):
    monkeypatch.setattr(nominatim, "POLICY", NOMINATIM_POLICY)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(search, ["Porto", "Braga"]))
    assert mock.requests[1].at - mock.requests[0].at >= 0.9


def test_no_match_is_no_answer_and_no_name_is_no_request(mock):
    with pytest.raises(InputError):
        search("  ")
    assert not mock.requests
    mock.queued = [Reply(b"[]")]
    with pytest.raises(NoAnswerError, match="No place is called 'Porto'"):
        search()


@pytest.mark.parametrize(
    "body", [b"<html>Sign in</html>", b"", b'{"error": 1}', json.dumps([PLACES[0] | {"lat": "nan"}]).encode()]
)
def test_a_reply_that_is_no_list_of_places_is_not_remembered(mock, body):
    mock.queued = [Reply(body)]
    with pytest.raises(DownloadError, match="not a list of places"):
        search()
    assert len(search()) == 3


def test_streets_open_as_a_map_and_then_work_offline(mock):
    download = streets()
    assert "[bbox:41.140000,-8.620000,41.160000,-8.600000]" in mock.requests[0].fields["data"]
    assert Network(load_map(download.path)).route(["1", "3"]).length_m == pytest.approx(195, abs=1)
    assert [download] == [streets()] == library.downloads()
    assert len(mock.requests) == 1
    library.remove(download)
    assert not kept()


def test_buildings_come_only_with_a_small_area():
    assert 'way["building"];' in query_for(BOX)
    assert 'way["building"];' not in query_for(Box.around(41, -8, 10, 10))


def test_an_area_that_is_too_large_is_never_asked_for(mock):
    with pytest.raises(InputError, match="the limit is 2,500 km²"):
        download_streets("Norte", Box(41, -9, 42, -7), Services.current(), Monitor())
    assert not mock.requests


@pytest.mark.parametrize("title", ["../Vila Nova/Gaia", 'A "B": C?', "NUL", "", "東京" * 90])
def test_any_title_gives_a_file_inside_the_library(title):
    download = streets(title)
    assert download.path.parent.parent == state_folder("downloads")
    assert library.downloads()[0].title == title


def test_a_packed_reply_is_unpacked(mock):
    mock.queued = [Reply(gzip.compress(STREETS), headers={"Content-Encoding": "gzip"})]
    assert gzip.decompress(streets().path.read_bytes()) == STREETS


@pytest.mark.parametrize("status", [429, 504])
def test_a_busy_server_is_asked_again_after_growing_pauses(mock, status):
    mock.queued = [Reply(status=status)] * 2
    assert streets().path.is_file()
    first, second, third = (request.at for request in mock.requests)
    assert second - first >= 0.02 and third - second >= 0.04


def test_retry_after_is_obeyed(mock):
    mock.queued = [Reply(status=429, headers={"Retry-After": 1})]
    search()
    assert mock.requests[1].at - mock.requests[0].at >= 1


@pytest.mark.parametrize("form", [lambda: 3600, lambda: formatdate(time.time() + 3600, usegmt=True)])
def test_a_long_wait_is_left_to_the_user(mock, form):
    mock.queued = [Reply(status=429, headers={"Retry-After": form()})]
    with pytest.raises(DownloadError, match="Try again in 1 h 00 min"):
        streets()
    assert len(mock.requests) == 1


FAILURES = {
    "remark": ([Reply(STREETS.replace(b"</osm>", REMARK))], "gave up part of the way.*Query timed out"),
    "busy": ([Reply(status=504)] * 3, r"too busy \(504\).*smaller area"),
    "rate": ([Reply(status=429)] * 3, r"too many requests from here \(429\)"),
    "blocked": ([Reply(status=403)], "403 Forbidden"),
    "unwelcome": ([Reply(status=406)], "406 Not Acceptable.*set your contact"),
    "query": ([Reply(b"<p><strong>Error</strong>: line 1: parse error</p>", 400)], "line 1: parse error"),
    "page": (
        [Reply(b"<html><p><b>Error</b>: runtime error: too busy</p></html>")],
        "runtime error: too busy",
    ),
    "short": ([Reply(STREETS, headers={"Content-Length": 9999})], "broke off"),
    "cut": ([Reply(STREETS[:-9], headers={"Content-Length": None})], "broke off"),
    "cut gzip": ([Reply(gzip.compress(STREETS)[:-9], headers={"Content-Encoding": "gzip"})], "broke off"),
    "not gzip": ([Reply(STREETS, headers={"Content-Encoding": "gzip"})], "damaged"),
    "empty": ([Reply(b'<osm version="0.6"></osm>')], "no streets in this area"),
    "no map": ([Reply(b'<osm version="0.6"><note>highway</note></osm>')], "cannot be used as a map"),
    "loop": ([Reply(status=302, headers={"Location": "/api/interpreter"})] * 4, "redirects without end"),
}


@pytest.mark.parametrize("name", FAILURES)
def test_a_failure_is_explained_and_keeps_nothing(mock, name):
    replies, message = FAILURES[name]
    mock.queued = list(replies)
    with pytest.raises(DownloadError, match=message):
        streets()
    assert len(mock.requests) == len(replies)
    assert not kept()


def test_a_failed_refresh_leaves_the_older_copy(mock):
    before = streets()
    mock.queued = [Reply(STREETS.replace(b"</osm>", REMARK)), Reply(STREETS.replace(b"Almada", b"Bolhao"))]
    with pytest.raises(DownloadError):
        streets(refresh=True)
    assert gzip.decompress(before.path.read_bytes()) == STREETS
    assert streets(refresh=True).path == before.path
    assert b"Bolhao" in gzip.decompress(before.path.read_bytes())


def test_a_moved_service_gets_the_same_query(mock):
    mock.queued = [Reply(status=301, headers={"Location": "/moved"}), Reply(STREETS)]
    streets()
    assert mock.paths[1] == "/moved"
    assert mock.requests[0].fields == mock.requests[1].fields


@pytest.mark.parametrize(
    ("limit", "message"), [({"silence_s": 0.05}, "stopped answering"), ({"most_bytes": 99}, "limit")]
)
def test_a_reply_has_limits(mock, monkeypatch, limit, message):
    monkeypatch.setattr(overpass, "POLICY", replace(overpass.POLICY, **limit))
    mock.queued = [Reply(STREETS, stall="within")]
    with pytest.raises(DownloadError, match=message):
        streets()
    assert not kept()


def test_being_offline_is_explained(mock):
    mock.shutdown()
    mock.server_close()
    with pytest.raises(DownloadError, match="cannot be reached at 127.0.0.1"):
        search()


@pytest.mark.parametrize("stall", ["before", "within"])
def test_cancelling_hangs_up_on_a_silent_server(mock, stall):
    mock.queued, monitor = [Reply(STREETS, stall=stall)], Monitor()
    with ThreadPoolExecutor(1) as pool:
        work = pool.submit(streets, monitor=monitor)
        assert mock.stalling.wait(10)
        monitor.cancel()
        assert isinstance(work.exception(10), CancelledError)
    assert not kept()
    for thread in threading.enumerate():
        if thread.name == "download":
            thread.join(10)
            assert not thread.is_alive()


def test_the_world_is_marked_as_historical_and_kept(mock):
    download = download_world(Services.current(), Monitor())
    assert "historical" in download.title and "2014" in download.detail
    assert Network(load_map(download.path)).route(["OPO", "LIS"]).nodes == ["OPO", "LIS"]
    assert download_world(Services.current(), Monitor()) == download
    assert mock.paths == ["/data/airports.dat", "/data/routes.dat"]


def test_airports_without_their_routes_are_not_kept(mock):
    del mock.usual["/data/routes.dat"]
    with pytest.raises(DownloadError, match="404"):
        download_world(Services.current(), Monitor())
    assert not kept()


def test_a_flag_beats_the_environment_which_beats_the_saved_settings(mock):
    replace(mock.services, overpass_url=f"{mock.url}/saved", contact="maps@example.org").save()
    assert Services.saved().overpass_url.endswith("/saved")
    assert Services.current(overpass_url=None) == replace(mock.services, contact="maps@example.org")
    assert Services.current(overpass_url=f"{mock.url}/flag").overpass_url.endswith("/flag")
    search()
    assert "maps@example.org" in mock.requests[0].headers["User-Agent"]


def test_a_key_in_the_address_is_kept(mock):
    search_places("Porto", Services.current(nominatim_url=f"{mock.url}/search/?key=7"), Monitor())
    assert (mock.paths, mock.requests[0].fields["key"]) == (["/search"], "7")


@pytest.mark.parametrize("content", [b"{", b'{"overpass_url": 7}', b'{"overpass_url": "nowhere"}', b"\xff"])
def test_damaged_settings_are_not_replaced_in_silence(content):
    (state_folder("settings") / "services.json").write_bytes(content)
    with pytest.raises(InputError, match="services.json"):
        Services.current()


@pytest.mark.parametrize("address", ["", "127.0.0.1", "ftp://127.0.0.1", "http://", "http://127.0.0.1:port"])
def test_an_address_must_be_one_of_the_web(address):
    with pytest.raises(InputError, match="Overpass address"):
        Services(overpass_url=address)
