"""Addresses as people would type them. It shares no list of words with the matcher."""

import random
import re
import unicodedata
from typing import NamedTuple

SHORT = {
    **{
        "avenue": ("Av.", "Ave", "av"),
        "boulevard": ("Bd", "Blvd.", "bd."),
        "rue": ("R.",),
        "place": ("Pl.",),
    },
    **{
        "chemin": ("Ch.",),
        "route": ("Rte",),
        "saint": ("St", "St."),
        "avinguda": ("Av.",),
        "carrer": ("C/", "C."),
    },
    **{"street": ("St", "St."), "road": ("Rd",), "north": ("N", "N."), "rua": ("R.",), "calle": ("C/",)},
    **{"avenida": ("Av.", "Avda."), "carretera": ("Ctra.",), "impasse": ("Imp.",), "promenade": ("Prom.",)},
}
FLATS = (", Apt 4", " apt. 12", ", 3rd floor", ", flat 2", " #5", ", 2º Esq.", ", 2. OG", ", 2ème étage")


class Address(NamedTuple):
    street: str
    number: str
    town: str
    postcode: str
    x: float
    y: float


def slip(word: str, rng: random.Random) -> str:
    """A letter dropped, doubled, changed, or swapped with the next."""
    spots = [at for at in range(1, len(word) - 1) if word[at : at + 2].isalpha()]
    at = rng.choice(spots) if spots else 0
    head, (one, other), tail = word[:at], word[at : at + 2].ljust(2), word[at + 2 :]
    return head + rng.choice([other, one + one + other, rng.choice("aeinrst") + other, other + one]) + tail


def respelt(address: Address, country: str, rng: random.Random, with_town: bool = False) -> str:
    street, number = address.street, rng.choice(address.number.split(";")).strip()
    if rng.random() < 0.25:
        street = slip(street, rng)
    if rng.random() < 0.5:
        street = " ".join(rng.choice(SHORT.get(word.lower(), (word,))) for word in street.split())
        street = re.sub("straße$", "str.", street)
    text = rng.choice(["{0} {1}", "{0}, {1}", "{1} {0}", "{1}, {0}"]).format(street, number)
    text += rng.choice(FLATS) * (rng.random() < 0.25)
    postcode, town = address.postcode * (rng.random() < 0.5), address.town * (with_town or rng.random() < 0.5)
    text = ", ".join(filter(None, [text, f"{postcode} {town}".strip(), country * (rng.random() < 0.3)]))
    if rng.random() < 0.5:
        text = "".join(each for each in unicodedata.normalize("NFD", text) if not unicodedata.combining(each))
    return rng.choice([str, str, str.lower, str.upper])(text)
