"""The one decoder of users' text files."""

import codecs
import re
import unicodedata
from collections import Counter
from itertools import pairwise
from pathlib import Path

from routescope.core.errors import InputError
from routescope.core.files import check_readable
from routescope.core.messages import Message, Remedy

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_PACKED = (b"PK\x03\x04", b"\x1f\x8b", b"%PDF-", b"\x89PNG", b"\xff\xd8\xff", b"\xd0\xcf\x11\xe0")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b]")
_SAMPLE = 65_536
_MOST_REPEATS = 20  # of one word, among those that tell a code page

# The letters beyond ASCII of each language, under the code pages that it is saved in, likeliest first.
_WESTERN = (
    "áâãàçéêíóôõúü", "áéíñóúü", "àâæçèéêëîïôœùûü", "äöüßé", "àèéìòù", "åäöéšž", "æøåé", "áðéíóúýþæö",
    "äöõüšž",
)  # fmt: skip
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ")
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1254": ("çğıİöşüâ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "cp949", "cp950", "gb18030"]
_USUAL_SIGNS = "€£°ºª–—‘’“”«»…·\xa0"


def read_text(
    path: Path, limit_bytes: int, encoding: str | None = None, is_table: bool = False
) -> tuple[str, tuple[str, ...]]:
    """The file's text, with `\\n` ending its lines, and a warning if its encoding had to be guessed.

    Only for a table (`is_table`) can the user name the `encoding`, so only then do the messages advise it.
    Raises `InputError` for a file that is binary, cannot be decoded, or has more than `limit_bytes`.
    """
    check_readable(path, limit_bytes)
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"the file cannot be read ({error.strerror}).", path) from error
    if data.startswith(_PACKED):
        raise InputError("this is a binary or compressed file, where text is needed.", path)
    text, warnings = _decode(data, encoding, path, is_table)
    text = normalise_newlines(text)
    if "\0" in text or len(_CONTROL.findall(text, 0, _SAMPLE)) > 1 + min(len(text), _SAMPLE) // 100:
        raise InputError("this is a binary file, where text is needed.", path)
    return text, warnings


def normalise_newlines(text: str) -> str:
    """Also drops byte-order marks, which joined files hold in their middle, and the end mark of DOS."""
    text = text.replace("\ufeff", "").rstrip("\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _decode(data: bytes, encoding: str | None, path: Path, is_table: bool) -> tuple[str, tuple[str, ...]]:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if known := encoding or marked or _wide_encoding(data):
        return _decode_as(data, known, path, is_table), ()
    try:
        return data.decode("utf-8"), ()
    except UnicodeDecodeError:
        pass
    if b"\0" in data:
        raise InputError("this is a binary file, where text is needed.", path)
    # Mostly sound UTF-8 is damaged or joined from two files. A code page would garble the sound part.
    lenient = data.decode("utf-8", "replace")
    damaged = lenient.count("\ufffd")
    if len(lenient) - len(lenient.encode("ascii", "ignore")) >= 2 * damaged:
        return _decode_as(data, "utf-8", path, is_table), ()
    page = _code_page(data)
    said = "The file is not in UTF-8, and was read as {page}."
    said += "{remedy}" if is_table else " If letters look wrong, save it as UTF-8."
    remedy = Remedy("encoding", advice=" If letters look wrong, give {flag}.") if is_table else None
    warning = Message("assumed-encoding", said, remedy, page=page)
    return _decode_as(data, page, path, is_table), (warning,)


def _decode_as(data: bytes, encoding: str, path: Path, is_table: bool) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = normalise_newlines(data[: error.start].decode(encoding, "replace")).count("\n") + 1
        remedy = Remedy("encoding", advice=", or give the right {flag}") if is_table else None
        said = "this is not valid {name} text. Save the file as UTF-8{remedy}."
        raise InputError(Message("wrong-encoding", said, remedy, name=encoding), path, line) from None
    except (LookupError, ValueError):
        said = 'there is no encoding "{name}". Usual ones are utf-8, utf-16 and cp1252.'
        raise InputError(Message("wrong-encoding", said, name=encoding), path) from None


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 without a mark: digits, separators and line ends leave a zero in every other byte."""
    sample = data[:_SAMPLE]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) < max(2, len(sample) // 16) or min(even, odd) * 8 > max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _code_page(data: bytes) -> str:
    """Tables hold too little prose for statistics, so first seek a page that spells one Latin alphabet."""
    words = Counter(re.findall(rb"[A-Za-z\x80-\xff]+", _first_accented(data)))
    sample = b" ".join(
        word for word, count in words.items() if not word.isascii() for _ in range(min(count, _MOST_REPEATS))
    )
    foreign = sum(byte >= 0x80 for byte in sample)
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample)))
    if in_runs * 2 > foreign:
        from charset_normalizer import from_bytes

        if best := from_bytes(sample, cp_isolation=_OTHER_SCRIPTS, threshold=0.5).best():
            return best.encoding
    return min(_ALPHABETS, key=lambda page: _oddness(sample.decode(page, "replace"), _ALPHABETS[page]))


def _first_accented(data: bytes) -> bytes:
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 20) if first else 0
    return data[start : start + 4 * _SAMPLE]


def _oddness(text: str, alphabets: tuple[str, ...]) -> float:
    """How unlike names in one language the text is. Foreign letters count little, as lists mix languages."""
    counts = Counter(char for char in text if not char.isascii() and char not in _USUAL_SIGNS)
    known = "".join(alphabets)
    letters = {char: char if char == "İ" else char.lower() for char in counts}
    strangers = sum(
        count * (2 if unicodedata.category(char) in ("Ll", "Lu") else 4)
        for char, count in counts.items()
        if letters[char] not in known
    )
    foreign = min(
        sum(count for char, count in counts.items() if letters[char] not in alphabet)
        for alphabet in alphabets
    )
    capitals_inside = sum(
        before.islower() and char.isupper() and not char.isascii() for before, char in pairwise(text)
    )
    signs_inside = len(re.findall(rf"[^\W\d_][{_USUAL_SIGNS.replace('’', '')}](?=[^\W\d_])", text))
    # Turkish read as Western looks like Icelandic, which is the rarer of the two.
    icelandic = sum(counts[char] for char in "ðþ") / 10
    return strangers + icelandic + foreign / 2 + 2 * (capitals_inside + signs_inside)
