"""How every job starts and ends: `python -m zerovar.workflow.job NAME ARGUMENTS`."""

import gc
import os
import sys
from collections.abc import Callable
from importlib import import_module

from zerovar.stats.errors import InputError


def run_job(main: Callable[..., None]) -> None:
    """Call `main` with the command line. Bad input or a full disk gives a message, not a traceback."""
    try:
        main(*sys.argv[1:])
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    # Collecting garbage during the imports, and taking the libraries apart at exit, is half of a short job's time.
    gc.set_threshold(500_000)
    run_job(import_module(f"zerovar.workflow.{sys.argv.pop(1)}").main)
    sys.stdout.flush()
    os._exit(0)
