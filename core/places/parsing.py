"""Take a typed address apart. The map's own names decide where the street ends and the town begins."""

from dataclasses import dataclass, field
from functools import cache

from routescope.core.places.gazetteer import Gazetteer, postcode_key
from routescope.core.places.house_numbers import SUFFIXES, HouseNumber, read_number
from routescope.core.places.spelling import (
    ABBREVIATIONS,
    NUMBER_WORDS,
    UNIT_WORDS,
    Spellings,
    is_ordinal,
    key_of,
    letters_of,
    particles,
    reduced,
    regions,
    short_of,
    tokens,
)

MOST_TOKENS = 40
_LONGEST_NAME = 10  # words
_LONGEST_TOWN = 5
_LEAST_FOR_A_SLIP = 5  # letters


@dataclass
class Surroundings:
    """What an address says besides its street and number."""

    towns: list[str] = field(default_factory=list)  # keys
    regions: list[str] = field(default_factory=list)  # towns that may as well be a country or a state
    postcode: str = ""
    unknown: list[str] = field(default_factory=list)


@dataclass
class Reading:
    streets: list[str]  # keys; more than one if a slip leaves the choice open
    is_exact: bool
    number: HouseNumber | None
    suffix_is_apart: bool  # as in "12 B", where the letter may be that of a staircase
    around: Surroundings
    rank: tuple[int, ...]  # the least is the best


def _has_digit(token: str) -> bool:
    return not token.isalpha() and any(map(str.isdecimal, token))


def _is_number(token: str) -> bool:
    """Whether it can be that of a house: 12, 12a or 4bis, but not 2nd."""
    letters = token.lstrip("0123456789")
    is_word = len(letters) > 1 and letters.isalpha() and letters not in SUFFIXES
    return token[0].isdecimal() and not is_word and not is_ordinal(token)


def _is_suffix(token: str) -> bool:
    return token in SUFFIXES or (len(token) == 1 and token.isalpha())


def _named_at(gazetteer: Gazetteer, words: list[str], start: int) -> tuple[int, str]:
    """The end and the key of the longest name of a town or region that begins here; else `start`."""
    stop = start
    while stop < min(len(words), start + _LONGEST_TOWN) and words[stop] != ",":
        stop += 1
    for end in range(stop, start, -1):
        if (key := key_of(words[start:end])) in gazetteer.towns or key in regions():
            return end, key
    return start, ""


def _misspelt_town_at(gazetteer: Gazetteer, words: list[str], start: int) -> tuple[int, str]:
    for end in range(min(len(words), start + _LONGEST_TOWN), start, -1):
        letters = letters_of(words[start:end])
        is_name = "," not in words[start:end] and letters.isalpha() and len(letters) >= _LEAST_FOR_A_SLIP - 1
        if is_name and len(near := gazetteer.by_town.near(letters)) == 1:
            return end, near.pop()
    return start, ""


def read_surroundings(gazetteer: Gazetteer, words: list[str]) -> Surroundings:
    found, at = Surroundings(), 0
    while at < len(words):
        word, (end, key) = words[at], _named_at(gazetteer, words, at)
        is_filler = len(word) <= 3 or word in UNIT_WORDS or _has_digit(word) or reduced([word])[0].isdecimal()
        if not key and not (is_filler and word in UNIT_WORDS) and word.isalpha():
            end, key = _misspelt_town_at(gazetteer, words, at)
        if key in gazetteer.towns:
            (found.regions if key in regions() else found.towns).append(gazetteer.towns[key])
        elif _has_digit(word):
            forms = ("".join(words[at : at + 2]), word, word.partition("-")[0])
            known = (code for code in map(postcode_key, forms) if code in gazetteer.postcodes)
            found.postcode = next(known, found.postcode)
        elif not key and not is_filler:
            found.unknown.append(word)
        at = max(end, at + 1)
    return found


def _spans(gazetteer: Gazetteer, words: list[str]) -> list[tuple[int, int]]:
    """Where a street's name could stand. It never begins or ends amid other plain words: Old Main Street is
    not Main Street.
    """
    starts, ends = {0}, {len(words)}
    for at, word in enumerate(words):
        named_end, key = _named_at(gazetteer, words, at)
        if word == "," or (_has_digit(word) and not is_ordinal(word)):
            starts.add(at + 1)
            if word != "," and at + 1 < len(words) and _is_suffix(words[at + 1]):
                starts.add(at + 2)
        if key and (at in starts):
            starts.add(named_end)
        is_announced = word in NUMBER_WORDS and any(map(_has_digit, words[at + 1 : at + 3]))
        if word == "," or key or _has_digit(word) or word in UNIT_WORDS or is_announced:
            ends.add(at)
    return [
        (start, end)
        for start in sorted(starts)
        for end in sorted(ends)
        if start < end <= start + _LONGEST_NAME and words[start] not in ",#&" and words[end - 1] not in ",#&"
    ]


@cache
def _long_words() -> Spellings:
    return Spellings((word, word) for word in ABBREVIATIONS if len(word) >= _LEAST_FOR_A_SLIP - 1)


def _nearly(gazetteer: Gazetteer, words: list[str]) -> set[str]:
    """The streets that these words mean with one slip, or without their "Street"."""
    key, letters = key_of(words), letters_of(words)
    if found := gazetteer.by_letters.keys.get(letters):
        return found
    found = set()
    if len(letters) >= _LEAST_FOR_A_SLIP and "," not in words:
        # 2nd Avenue is no slip for 3rd Avenue, nor Elm Ct for Elm St.
        telling = {
            each for each in reduced(words) if len(each) == 1 or each in ABBREVIATIONS or _has_digit(each)
        }
        near = (
            gazetteer.by_letters.near(letters)
            | gazetteer.by_key.near(key)
            | gazetteer.by_short.near(short_of(words))
        )
        found = {each for each in near if telling <= gazetteer.words_of(each)}
        for at, word in enumerate(words if not found else ()):
            mended = _long_words().near(word) if word not in ABBREVIATIONS else ()
            keys = (key_of([*words[:at], each, *words[at + 1 :]]) for each in mended)
            found.update(each for each in keys if each in gazetteer.street_keys)
        found = found or _with_particle_mended(gazetteer, words)
    return found or (gazetteer.by_bare_name.keys.get(key, set()) if key.isalpha() else set())


def _with_particle_mended(gazetteer: Gazetteer, words: list[str]) -> set[str]:
    """A key leaves out "de" and its like, so a slip in one of them adds a whole word."""
    found = set()
    for at in range(1, len(words) - 1):
        if len(words[at]) <= 4 and (key := key_of([*words[:at], *words[at + 1 :]])) in gazetteer.street_keys:
            spelt = {word for name in gazetteer.street_keys[key] for word in tokens(name)}
            found |= {key} if spelt & particles().near(words[at]) else set()
    return found


def _number_before(gazetteer: Gazetteer, words: list[str]) -> tuple[int, list[str]]:
    """Where the number that ends these words begins, and its tokens."""
    stop = len(words) - (words[-1:] == [","])
    at = stop - 1 - (stop > 1 and _is_suffix(words[stop - 1]))
    if at < 0 or not _is_number(words[at]):
        return len(words), []
    if at > 1 and words[at - 2].isdecimal() and _is_suffix(words[at - 1]):  # 11 B 9 is flat 9 of number 11
        return at - 2, words[at - 2 : at]
    if (at and words[at - 1] in UNIT_WORDS - {"#"}) or (
        stop < len(words) and _is_postcode(gazetteer, words[at])
    ):
        return len(words), []
    return at, [words[at].rpartition("/")[2], *words[at + 1 : stop]]  # 3/12 is flat 3 of number 12


def _number_after(gazetteer: Gazetteer, words: list[str]) -> tuple[int, list[str]]:
    """Where the number that begins these words ends, and its tokens."""
    at = int(words[:1] == [","])
    is_apart = bool(at)
    while at < min(len(words), 3) and words[at] in (*NUMBER_WORDS, "o"):
        at, is_apart = at + 1, False
    if at == len(words) or not _is_number(words[at]):
        return 0, []
    is_before_town = len(words[at]) > 3 and bool(_named_at(gazetteer, words, at + 1)[1])
    if (is_apart or is_before_town or len(words[at]) > 4) and _is_postcode(
        gazetteer, words[at], is_before_town
    ):
        return 0, []
    stop = at + 1 + (at + 1 < len(words) and words[at].isdecimal() and _is_suffix(words[at + 1]))
    return stop, words[at:stop]


def _is_postcode(gazetteer: Gazetteer, word: str, is_before_town: bool = False) -> bool:
    digits = word.partition("-")[0]
    looks_like_one = len(digits) >= 5 or (len(digits) == 4 and ("-" in word or digits[0] == "0"))
    return (
        looks_like_one
        or (len(digits) == 4 and (is_before_town and not gazetteer.postcodes))
        or (len(digits) >= 4 and postcode_key(word) in gazetteer.postcodes)
    )


def _reading(
    gazetteer: Gazetteer, words: list[str], span: tuple[int, int], keys: set[str], exact: bool
) -> Reading:
    before, after = words[: span[0]], words[span[1] :]
    (begins, leading), (ends, trailing) = _number_before(gazetteer, before), _number_after(gazetteer, after)
    if trailing and (not leading or (before[-1] == "," and after[0] not in ",#")):
        written, after = trailing, after[ends:]
    else:
        written, before = leading, before[:begins]
    around, ahead = read_surroundings(gazetteer, after), read_surroundings(gazetteer, before)
    # What stands before the street is mostly the customer's name.
    around.towns = around.towns or ([] if ahead.unknown else ahead.towns)
    around.postcode = around.postcode or ahead.postcode
    number = read_number(" ".join(written))
    rank = number is None, len(around.unknown) + len(ahead.unknown), span[0] - span[1], not exact
    return Reading(sorted(keys), exact, number, len(written) > 1, around, rank)


def read_address(gazetteer: Gazetteer, words: list[str]) -> Reading | None:
    """The reading that explains most of the words, if any has a street of the map in it."""
    if len(words) > MOST_TOKENS:
        return None
    if (whole := key_of(words)) in gazetteer.street_keys and "," not in words:  # such as Route 66
        return _reading(gazetteer, words, (0, len(words)), {whole}, True)
    keys = {span: key_of(words[slice(*span)]) for span in _spans(gazetteer, words)}
    exact = {span: key for span, key in keys.items() if key in gazetteer.street_keys}
    readings = [_reading(gazetteer, words, span, {key}, True) for span, key in exact.items()]
    if not any(each.rank[:2] == (False, 0) for each in readings):
        for span, key in keys.items():
            is_free = span not in exact and key not in gazetteer.towns and key not in regions()
            if is_free and (near := _nearly(gazetteer, words[slice(*span)])):
                readings.append(_reading(gazetteer, words, span, near, False))
    return min(readings, key=lambda each: each.rank, default=None)
