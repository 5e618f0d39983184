"""Hand over to Snakemake, with the workflow that came with this copy of the package."""

import os
import sys
from pathlib import Path

from zerovar.cli.output import refuse

_PACKAGE = Path(__file__).resolve().parents[1]
_CHOOSES_CORES = ("-c", "-j", "--cores", "--jobs", "--profile")


def reproduce(folder: Path, arguments: list[str]) -> None:
    # A wheel carries the workflow inside the package. A checkout has it at the top.
    root = _PACKAGE / "replication" if (_PACKAGE / "replication").is_dir() else _PACKAGE.parents[1]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        refuse(f"{folder}: cannot be made a folder: {error.strerror}")
    if not os.access(folder, os.W_OK):
        refuse(f"{folder}: cannot be written to")
    shipped = {f"profiles/{path.name}": str(path) for path in (root / "profiles").iterdir()}
    arguments = [word if word not in shipped or Path(word).exists() else shipped[word] for word in arguments]
    cores = [] if any(word.startswith(_CHOOSES_CORES) for word in arguments) else ["--cores", "all"]
    own = [*cores, "--snakefile", str(root / "Snakefile"), "--directory", str(folder.resolve())]
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *own, *arguments])
