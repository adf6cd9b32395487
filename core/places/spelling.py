"""Names as people spell them: any case, any accents, abbreviated or not."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib import resources


def _classes(text: str) -> dict[str, str]:
    """Each word, and the first of its group, which stands for them all."""
    return {word: group.split()[0] for group in text.split("|") for word in group.split()}


# An abbreviation may have several meanings, as St has. They share a group, and both sides are reduced to it.
_STREET_TYPES = _classes(
    "st street str strasse saint sankt | av ave avenue avenida avinguda avda avd aven | r rua rue | rd road"
    "| bd blvd bld boul bv bvd blv boulevard bulevar | dr drive doctor doutor docteur doktor | ln lane"
    "| pl place plaza placa platz pza plza pz | ct court | sq square | hwy highway | pkwy parkway"
    "| ter terr tce terrace | cir circle | cres crescent | cl c calle carrer close | gdns gardens | trl trail"
    "| al aly alley allee alameda all | tv trav travessa travesia | pc pca pr praca | lg lgo largo"
    "| estr estrada | rod rodovia | ctra carretera | po pso pg paseo passeig | cam cno camino caminho cami"
    "| ch chem chemin | imp impasse | rte route | qu quai | crs cours | fg fbg faubourg"
    "| pass pje passage pasaje"
    "| prom promenade | esc escalier | calc cc calcada | rda ronda | expy expressway | wy way"
)
_OTHER_WORDS = _classes(
    "n north norte nord | s south sul sur sud sao san santo sto | e east este est | w west oeste ouest"
    "| ne northeast | nw northwest | se southeast | sw southwest | ste sainte sta santa | mt mount mont"
    "| ft fort | gen gal gral general | mal marechal | pres president presidente | prof professor profesor"
    "| eng engenheiro | d dom dona don | cel col colonel coronel | sra senhora senora | jr junior"
    "| 1 first ier premier | 2 second | 3 third | 4 fourth | 5 fifth | 6 sixth | 7 seventh | 8 eighth"
    "| 9 ninth | 10 tenth | 11 eleventh | 12 twelfth"
)
ABBREVIATIONS = _STREET_TYPES | _OTHER_WORDS
STREET_TYPES = frozenset(_STREET_TYPES.values())
_PARTICLES = frozenset(re.split(" ", "de da do das dos du des del dels la le les el los las the of der"))
# What says where in the house, and what only announces a number.
UNIT_WORDS = frozenset(
    re.split(
        " ",
        "apt apartment flat unit suite ste floor floors fl room rm level building bldg basement ground rear "
        "back door entrance upstairs downstairs stair staircase reception escalera portal eingang rappu "
        "andar apto apartamento esq esquerdo dto dir direito frente loja sala bloco piso planta puerta pta "
        "izq izda izquierda dcha derecha bajo atico depto dpto local og eg dg stock etage whg wohnung links "
        "rechts hinterhaus top appt appartement bat batiment porte rdc krs kerros as #",
    )
)
NUMBER_WORDS = frozenset(("no", "nr", "n", "num", "numero", "nro", "number", "#"))
_MORE_REGIONS = (
    "usa|united states of america|america|united kingdom|great britain|england|scotland|wales|"
    "northern ireland|deutschland|osterreich|schweiz|suisse|espana|brasil|suomi|sverige|norge|danmark|italia|"
    "nederland|the netherlands|belgique|belgie|polska|cesko|alemania|alemanha|allemagne|espagne|espanha|"
    "spanien|francia|franca|frankreich|finlande|finlandia|finnland|andorre|estados unidos|etats unis|"
    "principaute de monaco|principat d'andorra|alabama|alaska|arizona|arkansas|california|colorado|"
    "connecticut|delaware|florida|hawaii|idaho|illinois|indiana|iowa|kansas|kentucky|louisiana|maine|"
    "maryland|massachusetts|michigan|minnesota|mississippi|missouri|montana|nebraska|nevada|new hampshire|"
    "new jersey|new mexico|new york|north carolina|north dakota|ohio|oklahoma|oregon|pennsylvania|"
    "rhode island|south carolina|south dakota|tennessee|texas|utah|vermont|virginia|washington|"
    "west virginia|wisconsin|wyoming|ontario|quebec|british columbia|alberta|new south wales|queensland|cedex"
)

_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "æ": "ae", "œ": "oe", "ı": "i", "–": "-", "°": "o"})
_ELIDED = re.compile(r"\b[dl]['’`´]\s*(?=\w)|['’`´]")
_GLUED_NUMBER = re.compile(r"(?<=[^\W\d]{4})(?=\d)|(?<=\bno)(?=\d)")
_SPACED_RANGE = re.compile(r"(?<=\d) ?([-/]) ?(?=\d)")
_BREAK = re.compile(r" - |[;()\n]")
_TOKEN = re.compile(r"[^\W_]+(?:(?<=\d)[-/]\d[^\W_]*)*|[,#&]")
_ORDINAL = re.compile(r"(\d+)(?:st|nd|rd|th|er|re|ere|eme|o)")
_COMPOUND = re.compile(r"(.{2,}?)(strasse|str|platz)")
_UMLAUT = re.compile(r"(?<=[aou])e")


def fold(text: str) -> str:
    """Text without case, accents or extra spaces."""
    if text.isascii():
        return " ".join(text.lower().split())
    plain = unicodedata.normalize("NFKD", text).casefold().translate(_LETTERS)
    return " ".join("".join(each for each in plain if not unicodedata.combining(each)).split())


def tokens(text: str) -> list[str]:
    """Its words and numbers, folded, with its commas."""
    text = _SPACED_RANGE.sub(r"\1", _ELIDED.sub("", fold(text.replace("\n", ","))))
    return _TOKEN.findall(_BREAK.sub(",", _GLUED_NUMBER.sub(" ", text)))


def is_ordinal(token: str) -> bool:
    return bool(_ORDINAL.fullmatch(token))


@lru_cache(1 << 16)
def _reduced(token: str) -> tuple[str, ...]:
    if token in ABBREVIATIONS:
        return (ABBREVIATIONS[token],)
    if token in _PARTICLES or token in ",#&":
        return ()
    if found := _ORDINAL.fullmatch(token):
        return (found[1],)
    if found := _COMPOUND.fullmatch(token):
        return _UMLAUT.sub("", found[1]), ABBREVIATIONS[found[2]]
    return (_UMLAUT.sub("", token),)  # Müller, Mueller and Muller are one


def reduced(words: list[str]) -> list[str]:
    """The words in their shortest form, without "de", "la" and their like."""
    return [part for word in words for part in _reduced(word)]


def key_of(words: list[str]) -> str:
    """The same for all the usual ways of writing a name."""
    return "".join(reduced(words))


def short_of(words: list[str]) -> str:
    """The name abbreviated, and otherwise as it is spelt. In a key, one slip beside an e can make two."""
    return letters_of([ABBREVIATIONS.get(word, word) for word in words if word not in _PARTICLES])


def letters_of(words: list[str]) -> str:
    """The name as it is spelt, but for spaces and signs."""
    return "".join(word for word in words if word not in ",#&")


@cache
def regions() -> frozenset[str]:
    """The keys of countries and states, which an address may end in."""
    listed = resources.files("tzdata").joinpath("zoneinfo", "iso3166.tab").read_text("utf-8")
    countries = re.findall(r"^[A-Z]{2}\t([^(\n]+)", listed, re.MULTILINE)
    return frozenset(key_of(tokens(name)) for name in (*countries, *_MORE_REGIONS.split("|")))


class Spellings:
    """Names by some form of their spelling, which can be looked up with one slip of the fingers."""

    def __init__(self, pairs: Iterable[tuple[str, str]]) -> None:
        self.keys: dict[str, set[str]] = defaultdict(set)
        for form, key in pairs:
            self.keys[form].add(key)
        self._by_length: dict[int, list[str]] = defaultdict(list)
        for form in self.keys:
            self._by_length[len(form)].append(form)

    def near(self, form: str) -> set[str]:
        """The keys of the names that are one letter added, dropped, changed or swapped away."""
        from rapidfuzz import process
        from rapidfuzz.distance import OSA

        return {
            key
            for length in (len(form) - 1, len(form), len(form) + 1)
            if length in self._by_length
            for found, _, _ in process.extract(
                form, self._by_length[length], scorer=OSA.distance, score_cutoff=1, limit=None
            )
            for key in self.keys[found]
        }


@cache
def particles() -> Spellings:
    return Spellings((word, word) for word in _PARTICLES)
