"""Chain files to models."""

import csv
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from zerovar.chains.parametric import ParametricChain
from zerovar.chains.polynomial import Polynomial
from zerovar.readers.polynomials import parse_polynomial
from zerovar.stats.errors import InputError


def read_chain(
    path: str | Path, start: str, target: Sequence[str], avoid: Sequence[str] = ()
) -> ParametricChain:
    """Read a table with the columns `from`, `to` and `rate`. The rates of a repeated transition add up."""
    rates: dict[str, dict[str, Polynomial]] = {}
    parse = cache(parse_polynomial)
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        reader = csv.DictReader(file)
        for row in reader:
            state, to, rate = ((row.get(column) or "").strip() for column in ("from", "to", "rate"))
            try:
                if not (state and to and rate) or None in row:
                    raise InputError("a transition needs exactly one each of from, to and rate")
                moves = rates.setdefault(state, {})
                moves[to] = moves[to] + parse(rate) if to in moves else parse(rate)
            except InputError as error:
                raise InputError(f"{path}, line {reader.line_num}: {error}") from None
    try:
        return ParametricChain(rates, start, target, avoid)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
