"""Stand-ins for Nominatim, Overpass and OpenFlights, on a loopback port.

A test file that names `mock` among its own fixtures has every address pointed at it in every test,
and can connect to nothing else.
"""

import json
import socket
import threading
import time
from dataclasses import dataclass, field, replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest

from routescope.core.download import client, nominatim, openflights, overpass
from routescope.core.download.services import Services, variable_of


def place(name, address, lat, lon, box, kind="city"):
    numbers = {"lat": str(lat), "lon": str(lon), "boundingbox": list(map(str, box))}
    return {"name": name, "display_name": address, "addresstype": kind, "type": "administrative", **numbers}


PLACES = [
    place("Porto", "Porto, Portugal", 41.1494, -8.6108, (41.1383, 41.1859, -8.6913, -8.5526)),
    place("Porto", "Porto, Norte, Portugal", 41.2, -8.4, (41.0, 41.47, -8.79, -7.87), "county"),
    place(
        "Porto", "Porto, Zamora, España", 42.1675, -6.8993, (42.1674, 42.1676, -6.8994, -6.8992), "village"
    ),
]
STREETS = b"""<?xml version="1.0" encoding="UTF-8"?>
<osm version="0.6" generator="Overpass API">
<note>Generated for a test.</note>
<meta osm_base="2026-01-01T00:00:00Z"/>
  <node id="1" lat="41.1490" lon="-8.6110"/>
  <node id="2" lat="41.1500" lon="-8.6110"/>
  <node id="3" lat="41.1500" lon="-8.6100"/>
  <way id="7">
    <nd ref="1"/><nd ref="2"/><nd ref="3"/>
    <tag k="highway" v="residential"/><tag k="name" v="Rua do Almada"/>
  </way>
</osm>
"""
AIRPORTS = (
    b'1636,"Porto Airport","Porto","Portugal","OPO","LPPR",41.2481,-8.68139,228,0,"E","Europe/Lisbon"\n'
    b'1638,"Lisbon Airport","Lisbon","Portugal","LIS","LPPT",38.7813,-9.13592,374,0,"E","Europe/Lisbon"\n'
)
ROUTES = b"TP,4869,OPO,1636,LIS,1638,,0,320\nTP,4869,LIS,1638,OPO,1636,,0,320\n"


@dataclass
class Reply:
    body: bytes = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    stall: str = ""  # "before" the headers, or "within" the body, until the test ends


@dataclass
class Request:
    path: str
    fields: dict
    headers: dict
    at: float


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, url = self.server, urlsplit(self.path)
        form = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        fields = {key: values[0] for key, values in parse_qs(form or url.query).items()}
        server.requests.append(Request(url.path, fields, dict(self.headers), time.monotonic()))
        reply = server.queued.pop(0) if server.queued else server.usual.get(url.path, Reply(status=404))
        if reply.stall == "before":
            server.stalling.set()
            server.over.wait()
            return
        self.send_response(reply.status)
        for key, value in ({"Content-Length": len(reply.body)} | reply.headers).items():
            if value is not None:
                self.send_header(key, str(value))
        self.end_headers()
        self.wfile.write(reply.body[: len(reply.body) // 2] if reply.stall else reply.body)
        if reply.stall:
            server.stalling.set()
            server.over.wait()

    do_POST = do_GET

    def log_message(self, *_):
        pass


class MockServices(ThreadingHTTPServer):
    """Answers with the `queued` replies first, and then as usual."""

    daemon_threads = False

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.requests, self.queued = [], []
        self.stalling, self.over = threading.Event(), threading.Event()
        self.usual = {
            "/search": Reply(json.dumps(PLACES).encode()),
            "/api/interpreter": Reply(STREETS),
            "/data/airports.dat": Reply(AIRPORTS),
            "/data/routes.dat": Reply(ROUTES),
        }
        self.services = Services(self.url, f"{self.url}/api/interpreter", f"{self.url}/data")

    @property
    def paths(self):
        return [request.path for request in self.requests]


def _only_to(address, connect):
    """Should a fault ever bring back a default address, the test fails before any name is looked up."""

    def guarded(asked, *more, **named):
        assert tuple(asked) == address, f"{asked} is not the mock"
        return connect(asked, *more, **named)

    return guarded


@pytest.fixture(autouse=True)
def mock(monkeypatch, tmp_path):
    server = MockServices()
    thread = threading.Thread(target=server.serve_forever, args=(0.01,))
    thread.start()
    for key in ("nominatim_url", "overpass_url", "openflights_url"):
        monkeypatch.setenv(variable_of(key), getattr(server.services, key))
    monkeypatch.delenv(variable_of("contact"), raising=False)
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(
        socket, "create_connection", _only_to(server.server_address, socket.create_connection)
    )
    monkeypatch.setenv("ROUTESCOPE_STATE", str(tmp_path / "state"))
    (tmp_path / "cache").mkdir()
    for module in (client, nominatim):
        monkeypatch.setattr(module, "cache_folder", lambda _: tmp_path / "cache")
    for service in (nominatim, overpass, openflights):
        monkeypatch.setattr(service, "POLICY", replace(service.POLICY, interval_s=0.0, pause_s=0.02))
    yield server
    server.over.set()
    server.shutdown()
    server.server_close()
    thread.join()
