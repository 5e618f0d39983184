"""When the usual confidence interval cannot be trusted."""

from zerovar.stats.moments import Moments

# An outcome that n runs all missed can still have probability 3/n, at 95% confidence.
_RULE_OF_THREE = 3.0
# With fewer runs than this behind it, a sample variance has a relative error above 1/√20, or 22%.
_FEWEST_RUNS = 20.0


def diagnose(moments: Moments) -> tuple[str, ...]:
    """Reasons to distrust mean ± 1.96 standard errors, or none. A sample can only show what it has seen."""
    n = moments.count
    if moments.hits == 0:
        return (f"no hits: none of the {n} runs reached the event, so there is no interval",)
    if 1.96 * moments.std_error < _RULE_OF_THREE * abs(moments.mean) / n:
        return (
            "no variation: the runs are so alike that an outcome too rare to have been seen "
            "could move the estimate by more than its interval",
        )
    # (Σd²)² / Σd⁴ is k when k equal deviations d make up the whole variance.
    carrying = n / moments.kurtosis
    if carrying < _FEWEST_RUNS:
        return (
            f"few runs: about {carrying:.0f} of {n} carry the variance, so the interval may be too narrow",
        )
    return ()
