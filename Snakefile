# Rebuild every table and figure of the replication, and check every claim. See README.md.

import os
import sys
import time
from pathlib import Path

STARTED = time.time()
ROOT = Path(workflow.basedir)
ENVIRONMENT = str(ROOT / "environment.yml")

# A checkout runs its own sources, whichever copy of the package the environment holds.
if (ROOT / "src").is_dir():
    sys.path.insert(0, str(ROOT / "src"))
    os.environ.update(PYTHONPATH=os.pathsep.join(filter(None, [sys.path[0], os.getenv("PYTHONPATH")])))

from zerovar.stats.errors import InputError
from zerovar.workflow import files, gate
from zerovar.workflow.plan import TEMPLATES, plan, sources


configfile: ROOT / "config" / "config.yaml"


report: "rules/captions/workflow.rst"


try:
    RESULTS = plan(config, ROOT)
except InputError as error:
    print(f"error: {error}", file=sys.stderr, flush=True)
    os._exit(2)  # Snakemake would wrap any exception, SystemExit too, in a traceback.


rule all:
    input:
        "build/passed",
        [files.figure_file(name, kind) for name in RESULTS for kind in ("png", "pdf")],
    message:
        "Every table and figure is built, and no verdict is FAILED"


include: "rules/results.smk"
include: "rules/checks.smk"
