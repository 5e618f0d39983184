"""How often sound code fails the gate: 20 seeds at a reduced scale, and 2 at full size.

python -m audit.false_alarms FIRST_SEED
"""

import sys
from concurrent.futures import ProcessPoolExecutor

import pandas as pd

from audit import RESULTS
from audit.replicate import failures, replicate

SCALES = [1.0] * 2 + [0.01] * 20


def trial(seed, scale):
    outcome = replicate(seed, scale)
    failed = failures(outcome)
    verdicts = sum(len(result.evidence) for result in outcome.results)
    print(
        f"seed {seed}, scale {scale}: {len(failed)} of {verdicts} FAILED", *failed, sep="\n    ", flush=True
    )
    return {
        "seed": seed,
        "scale": scale,
        "verdicts": verdicts,
        "failed": len(failed),
        "which": " / ".join(failed),
    }


def main(first_seed):
    with ProcessPoolExecutor() as pool:
        table = pd.DataFrame(pool.map(trial, range(first_seed, first_seed + len(SCALES)), SCALES))
    table.to_csv(RESULTS / "false_alarms.csv", index=False)
    alarms = table[table.failed > 0]
    if len(alarms) > 1 or (alarms.scale == 1).any():
        sys.exit("too many false alarms")


if __name__ == "__main__":
    main(int(sys.argv[1]))
