"""Which of the package's source files a module depends on.

Neither Snakemake nor numba's cache notices an edit to an imported module, so both are given this list.
"""

import hashlib
import re
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_IMPORT = re.compile(
    r"^\s*(?:from (zerovar[\w.]*) import (\([^)]*\)|.*)|import (zerovar[\w.]*))", re.MULTILINE
)


def _file(module: str) -> Path:
    return _PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py")


@cache
def direct_imports(module: str) -> frozenset[str]:
    """The package's modules that `module` names in an (absolute) import statement."""
    named = set()
    for parent, names, plain in _IMPORT.findall(_file(module).read_text(encoding="utf-8")):
        named |= {plain} if plain else {parent, *(f"{parent}.{name}" for name in re.findall(r"\w+", names))}
    return frozenset(name for name in named if "." in name and _file(name).is_file())


def source_files(*modules: str) -> list[Path]:
    """The files of `modules` and of all that they import from this package, directly or not."""
    seen, waiting = set(modules), list(modules)
    while waiting:
        new = direct_imports(waiting.pop()) - seen
        seen |= new
        waiting += new
    return sorted(_file(module) for module in seen)


@cache
def source_hash(module: str) -> str:
    """A digest that changes whenever `module`, or anything that it imports from this package, does."""
    return hashlib.sha256(b"\0".join(path.read_bytes() for path in source_files(module))).hexdigest()[:16]
