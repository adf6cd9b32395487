"""One HTTP request that can be cancelled at any moment, even while the server is silent."""

import http.client
import queue
import socket
import ssl
import threading
import urllib.request
from collections.abc import Iterator
from contextlib import suppress
from email.message import Message
from typing import Any, NamedTuple

from routescope.core.files import MEGABYTE
from routescope.core.monitor import Monitor

_CONNECT_TIMEOUT_S = 20.0
_CHUNK_BYTES = 1 << 16
_POLL_S = 0.05


def bytes_text(size: int) -> str:
    return f"{size / MEGABYTE:,.1f} MB" if size >= MEGABYTE else f"{-(-size * 1000 // MEGABYTE)} kB"


class Head(NamedTuple):
    status: int
    headers: Message


class Transfer:
    """A helper thread does the waiting. Leaving the `with` block hangs up, which ends that thread."""

    def __init__(self, request: urllib.request.Request, silence_s: float, monitor: Monitor) -> None:
        self._request = request
        self._silence_s = silence_s
        self._monitor = monitor
        self._arrived: queue.Queue[Head | bytes | Exception] = queue.Queue(64)
        self._sockets: list[socket.socket] = []
        self._over = threading.Event()
        self._thread = threading.Thread(target=self._receive, name="download", daemon=True)

    def __enter__(self) -> "Transfer":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()
        for each in self._sockets:
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
        # Looking up a name and connecting cannot be interrupted. They end by themselves, and send nothing.
        self._thread.join(4 * _POLL_S)

    def head(self) -> Head:
        return self._next()

    def chunks(self) -> Iterator[bytes]:
        return iter(self._next, b"")

    def _next(self) -> Any:
        while True:
            self._monitor.check()
            with suppress(queue.Empty):
                item = self._arrived.get(timeout=_POLL_S)
                break
        if isinstance(item, Exception):
            raise item
        return item

    def _hand_over(self, item: Head | bytes | Exception) -> None:
        while not self._over.is_set():
            with suppress(queue.Full):
                return self._arrived.put(item, timeout=_POLL_S)
        return None

    def _receive(self) -> None:
        try:
            with self._opener().open(self._request, timeout=_CONNECT_TIMEOUT_S) as response:
                self._hand_over(Head(response.status, response.headers))
                while not self._over.is_set() and (chunk := response.read1(_CHUNK_BYTES)):
                    self._hand_over(chunk)
                if response.length:
                    raise http.client.IncompleteRead(b"", response.length)
            self._hand_over(b"")
        except Exception as error:
            self._hand_over(error)

    def _connected(self, connection: socket.socket) -> None:
        connection.settimeout(self._silence_s)
        self._sockets.append(connection)
        if self._over.is_set():
            raise ConnectionAbortedError

    def _opener(self) -> urllib.request.OpenerDirector:
        """Speaks HTTP and HTTPS only, honours the system's proxy, and hands every status back as it is."""
        connected = self._connected

        def watched(kind: Any) -> Any:
            class Connection(kind):
                def connect(self) -> None:
                    super().connect()
                    connected(self.sock)

            return Connection

        class Handler(urllib.request.AbstractHTTPHandler):
            http_request = https_request = urllib.request.AbstractHTTPHandler.do_request_

            def http_open(self, request: urllib.request.Request) -> Any:
                return self.do_open(watched(http.client.HTTPConnection), request)

            def https_open(self, request: urllib.request.Request) -> Any:
                import truststore

                # The system's certificates include those of a company's proxy, which Python's own lack.
                context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
                return self.do_open(watched(http.client.HTTPSConnection), request, context=context)

        opener = urllib.request.OpenerDirector()
        for handler in (urllib.request.ProxyHandler(), urllib.request.UnknownHandler(), Handler()):
            opener.add_handler(handler)
        return opener
