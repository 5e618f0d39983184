"""How every job starts and ends."""

import sys
from collections.abc import Callable

from zerovar.stats.errors import InputError


def run_job(main: Callable[..., None]) -> None:
    """Call `main` with the command line. Bad input or a full disk gives a message, not a traceback."""
    try:
        main(*sys.argv[1:])
    except (InputError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
