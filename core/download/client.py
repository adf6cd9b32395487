"""Ask a public service politely: say who asks, keep to its pace, and wait when it says that it is busy."""

import html
import http.client
import math
import re
import ssl
import threading
import time
import urllib.error
import urllib.request
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from email.utils import parsedate_to_datetime
from typing import TypeVar
from urllib.parse import urljoin, urlsplit

from routescope.core import wording
from routescope.core.download.transfer import Head, Transfer, bytes_text
from routescope.core.errors import NoAnswerError
from routescope.core.files import MEGABYTE
from routescope.core.folders import cache_folder
from routescope.core.monitor import Monitor

ATTEMPTS = 3
LONGEST_WAIT_S = 120.0
_BUSY = (429, 502, 503, 504)
_MOVED = (301, 302, 303, 307, 308)
_MOST_REDIRECTS = 3
_turn = threading.Lock()
Received = TypeVar("Received")


class DownloadError(NoAnswerError):
    """A service did not give what was asked for. Nothing was kept."""


@dataclass(frozen=True)
class Policy:
    """How one service wants to be treated, and what may be expected of it."""

    title: str
    interval_s: float  # between two requests
    pause_s: float  # after "busy", unless the reply names a time; it doubles each time
    silence_s: float  # after which it is given up
    most_bytes: int
    advice: str = "Try again later"  # for when it stays busy


@dataclass(frozen=True)
class Client:
    policy: Policy
    user_agent: str
    monitor: Monitor

    def fetch(self, url: str, write: Callable[[bytes], object], form: bytes | None = None) -> None:
        """Pass the body to `write`, piece by piece. Only a reply of 200 is passed on, and only once."""
        refusals = redirects = 0
        while (head := self._attempt(url, write, form)).status != 200:
            if head.status in _BUSY:
                refusals += 1
                self._back_off(head, refusals)
            elif (redirects := redirects + 1) > _MOST_REDIRECTS:
                raise DownloadError(f"{self.policy.title} redirects without end. Check its address.")
            else:
                url = self._redirected(url, head)

    def _attempt(self, url: str, write: Callable[[bytes], object], form: bytes | None) -> Head:
        title = self.policy.title
        request = urllib.request.Request(
            url, form, {"User-Agent": self.user_agent, "Accept-Encoding": "gzip"}
        )
        self._await_turn()
        self.monitor.report(f"Waiting for {title}")
        try:
            with Transfer(request, self.policy.silence_s, self.monitor) as transfer:
                head = _or_explain(transfer.head, title, url)
                if head.status == 200:
                    for piece in self._body(transfer, head, url):
                        write(piece)
                elif head.status not in (*_BUSY, *_MOVED):
                    raise self._refusal(head.status, next(self._body(transfer, head, url), b""))
                return head
        finally:
            self._note_request()

    def _body(self, transfer: Transfer, head: Head, url: str) -> Iterator[bytes]:
        title, chunks = self.policy.title, transfer.chunks()
        length = head.headers.get("Content-Length", "")
        expected = int(length) if length.isdecimal() else 0
        packed = head.headers.get("Content-Encoding", "").lower() == "gzip"
        unpacker, received, size = zlib.decompressobj(wbits=31), 0, 0
        while chunk := _or_explain(lambda: next(chunks, b""), title, url):
            received += len(chunk)
            try:
                piece = unpacker.decompress(chunk) if packed else chunk
            except zlib.error:
                raise DownloadError(f"The reply of {title} is damaged. Try again.") from None
            if (size := size + len(piece)) > self.policy.most_bytes:
                limit = self.policy.most_bytes / MEGABYTE
                raise DownloadError(f"The reply of {title} is larger than the limit of {limit:,.0f} MB.")
            stage = f"Downloading from {title}: {bytes_text(received)}"
            self.monitor.report(stage, received / expected if expected else None)
            yield piece
        if packed and not unpacker.eof:
            raise DownloadError(f"The reply of {title} broke off. Try again.")

    def _refusal(self, status: int, body: bytes) -> DownloadError:
        advice = {
            403: "It may have blocked this computer for a time: wait, or set another address.",
            404: "Check its address.",
            406: "It did not accept who is asking, or has blocked this network for heavy use: set your "
            "contact in the download settings and try again later, or open an extract (.osm.pbf) instead.",
        }.get(status, error_in_page(body))
        phrase = http.client.responses.get(status, "")
        return DownloadError(f"{self.policy.title} refused the request: {status} {phrase}. {advice}".strip())

    def _redirected(self, url: str, head: Head) -> str:
        with suppress(ValueError):
            moved = urljoin(url, head.headers.get("Location", ""))
            if urlsplit(moved).scheme in ("https", urlsplit(url).scheme):
                return moved
        raise DownloadError(f"{self.policy.title} redirects to an address that is not safe to follow.")

    def _back_off(self, head: Head, refusals: int) -> None:
        title, asked_s = self.policy.title, _retry_after_s(head)
        state = "has had too many requests from here" if head.status == 429 else "is too busy"
        wait_s = self.policy.pause_s * 2 ** (refusals - 1) if asked_s is None else asked_s
        if wait_s > LONGEST_WAIT_S:
            raise DownloadError(f"{title} {state} ({head.status}). Try again in {wording.duration(wait_s)}.")
        if refusals >= ATTEMPTS:
            raise DownloadError(
                f"{title} {state} ({head.status}). {self.policy.advice}, or set another address."
            )
        self._sleep(wait_s, f"{title} {state}: trying again in {{}} s")

    def _await_turn(self) -> None:
        """The time of the last request is on disk, so the pace holds from one command to the next."""
        with _turn:
            since_s = math.inf
            with suppress(OSError, ValueError):
                since_s = time.time() - float((cache_folder("requests") / self.policy.title).read_text())
            self._sleep(self.policy.interval_s - max(since_s, 0), f"Waiting for {self.policy.title}")
            self._note_request()

    def _note_request(self) -> None:
        with suppress(OSError):
            (cache_folder("requests") / self.policy.title).write_text(repr(time.time()))

    def _sleep(self, seconds: float, stage: str) -> None:
        until = time.monotonic() + seconds
        while (left := until - time.monotonic()) > 0:
            self.monitor.report(stage.format(math.ceil(left)))
            time.sleep(min(left, 0.05))


def _or_explain(receive: Callable[[], Received], title: str, url: str) -> Received:
    """Put a failure of the network into words. One of the disk, in `write`, does not pass through here."""
    try:
        return receive()
    except TimeoutError:
        raise DownloadError(f"{title} stopped answering. Try again later.") from None
    except urllib.error.URLError as error:
        if isinstance(error.reason, ssl.SSLCertVerificationError):
            why = getattr(error.reason, "verify_message", None) or "this computer does not trust it"
            raise DownloadError(
                f"The certificate of {title} at {urlsplit(url).netloc} was not accepted ({why.rstrip('.')}), "
                "so nothing was sent. Check this computer's date and time. If a company's proxy inspects "
                "the traffic, its certificate must be among those of the system."
            ) from None
        cause = getattr(error.reason, "strerror", None) or error.reason
        raise DownloadError(
            f"{title} cannot be reached at {urlsplit(url).netloc} ({cause}). Check the connection and the "
            "address. Earlier downloads work offline."
        ) from None
    except (OSError, ValueError, http.client.HTTPException):
        raise DownloadError(f"The reply of {title} broke off. Try again.") from None


def _retry_after_s(head: Head) -> float | None:
    """`Retry-After` holds seconds or a date."""
    text = head.headers.get("Retry-After", "").strip()
    if text.isdecimal():
        return min(float(text), 1e9)
    try:
        return max(parsedate_to_datetime(text).timestamp() - time.time(), 0.0)
    except ValueError:
        return None


def error_in_page(body: bytes) -> str:
    """The sentence that an error page gives after the word "Error", as Overpass's pages do."""
    text = html.unescape(re.sub(r"<[^<>]*>", "", body[:10_000].decode(errors="replace")))
    found = re.search(r"Error: *(.+)", text)
    return found[1].strip()[:300] if found else ""
