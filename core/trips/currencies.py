"""Fares in several currencies, brought to one by the rates that the user gives."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from routescope.core import wording
from routescope.core.errors import InputError
from routescope.core.messages import Message, Remedy
from routescope.core.trips.fares import Fares
from routescope.core.trips.inputs import MAX_PRICE


def plan_currency(fares: Fares, rates: Mapping[str, float]) -> str:
    """The commonest that has no rate, or a rate of 1. Empty if the fares name none such."""
    return next((name for name, _ in fares.currencies if rates.get(name, 1) == 1), "")


def converted(fares: Fares, rates: Mapping[str, float]) -> Fares:
    """Each price is rounded to the cent. Raises `InputError` if a currency lacks its rate."""
    own = plan_currency(fares, rates)
    if lacking := {name: line for name, line in fares.currencies if name != own and name not in rates}:
        name, line = next(iter(lacking.items()))
        template = "this fare is in {name}, and others are in {own}. Give a rate for {names}{remedy}."
        remedy = Remedy("rate", advice=" ({flag} {name}=RATE, which is what 1 {name} is worth in {own})")
        names = wording.listing(list(lacking))
        raise InputError(
            Message("no-rate", template, remedy, name=name, own=own, names=names), fares.source, line
        )
    factors = np.ones(len(fares))
    for name, _ in fares.currencies:
        factors[fares.currency == name] = rates.get(name, 1)
    if (factors == 1).all():
        return fares
    if (cents := np.floor(fares.cents * factors + 0.5 + 1e-9)).max() > 100 * MAX_PRICE:
        raise InputError(f"At these rates a fare costs more than {MAX_PRICE:,.0f}.")
    return replace(fares, cents=cents.astype(np.int64), quoted_cents=fares.cents)


def rate_notes(fares: Fares, rates: Mapping[str, float]) -> list[str]:
    """About rates that no fare needs, and fares that name no currency among others that do."""
    unused = [name for name in rates if name not in dict(fares.currencies)]
    notes = [f"No fare is in {wording.listing(unused)}, so that rate is not used."] * bool(unused)
    if fares.quoted_cents is not None and (blank := int(np.sum(fares.currency == ""))):
        notes.append(f"{wording.count(blank, 'fare names', 'fares name')} no currency, and took no rate.")
    return notes
