"""Network files to models."""

import csv
from collections.abc import Sequence
from pathlib import Path

from zerovar.networks.model import Network
from zerovar.stats.errors import InputError


def read_network(path: str | Path, terminals: Sequence[str], q: float) -> Network:
    """Read an edge list with the columns `source` and `target`. Links keep the file's order."""
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        ends = [(row.get("source"), row.get("target")) for row in csv.DictReader(file)]
    for line, pair in enumerate(ends, start=2):
        if not all(pair):
            raise InputError(f"{path}, line {line}: a link needs a source and a target")
    numbers = {name: i for i, name in enumerate(dict.fromkeys(name for pair in ends for name in pair))}
    for name in terminals:
        if name not in numbers:
            raise InputError(f"{path}: there is no node {name!r}")
    return Network(
        len(numbers), [(numbers[a], numbers[b]) for a, b in ends], q, [numbers[t] for t in terminals]
    )
