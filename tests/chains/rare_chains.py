"""Small chains with polynomial rates, from `s` to `rare` before `taboo`, and a solver in exact fractions."""

from fractions import Fraction

import numpy as np

from zerovar.readers.polynomials import parse_polynomial


def rates_of(text):
    """Rates from lines like `a b eps^2`, separated by semicolons."""
    rates = {}
    for line in text.split(";"):
        state, to, rate = line.split(maxsplit=2)
        rates.setdefault(state, {})[to] = parse_polynomial(rate)
    return rates


CYCLES = {
    "exits to both rare and taboo": "s a eps; s taboo 1; a b 1; b a 1; a rare 2*eps; b taboo 3*eps",
    "nested": "s a eps; s taboo 1; s rare eps^2; a b 1; b a 1; b c eps; c e 1; e c 1; e a 2*eps;"
    "e rare eps^3; a taboo 3*eps^3",
    "through the start": "s a 1; a s 1; a taboo eps; s b 2*eps^2; b rare 1; b s 1",
    "self-loop": "s a eps; s taboo 1; s rare eps^2; a a 1; a rare eps^3; a s 2*eps^3",
    "with a likely exit": "s a 1; a s 2; a taboo 1; s rare eps; a rare 3*eps",
    "without an exit": "s a 1; a b 1; b a 1; s rare eps",
    "beyond the relevant states": "s taboo 1; s rare eps; s a eps^2; a b 1; b a 1; a rare eps; b s eps",
}


def random_rates(seed, size=7):
    """Each state has two or three moves of order 0 to 2, so cycles of every kind are common."""
    rng = np.random.default_rng(seed)
    inner = ["s", *(f"x{i}" for i in range(1, size))]
    rates = {}
    for state in inner:
        ends = rng.choice([*inner, "taboo"], size=rng.integers(2, 4), replace=False).tolist()
        rates[state] = {to: parse_polynomial(f"{rng.integers(1, 4)}*eps^{rng.integers(3)}") for to in ends}
    for here, there in zip(inner, [*inner[1:], "rare"], strict=True):
        rates[here].setdefault(there, parse_polynomial(f"{rng.integers(1, 4)}*eps^{rng.integers(1, 3)}"))
    return rates


def exact_probability(rates, eps, start="s"):
    """Eliminate the states one by one."""
    rows = {s: {z: Fraction(rate(eps)) for z, rate in row.items()} for s, row in rates.items()}
    rows["entry"] = {start: Fraction(1)}
    for state in rates:
        row = {z: rate for z, rate in rows.pop(state).items() if z != state} or {"taboo": Fraction(1)}
        for other in rows.values():
            share = other.pop(state, 0) / sum(row.values())
            for z, rate in row.items() if share else ():
                other[z] = other.get(z, 0) + share * rate
    return float(rows["entry"].get("rare", 0))
