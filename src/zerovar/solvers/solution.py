"""What the solve functions return."""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

from zerovar.stats.estimate import Estimate


@dataclass(frozen=True)
class Solution(Estimate):
    """An `Estimate` of a probability, with the `reason` for its method. An exact one has no runs and no error."""

    reason: str = ""

    @property
    def ci_low(self) -> float:
        """The lower end of the 95% interval, not below 0."""
        return max(0.0, super().ci_low) if self.runs != 1 else 0.0

    @property
    def ci_high(self) -> float:
        """The upper end of the 95% interval, not above 1. It is 1 where the runs say nothing of the error."""
        if self.runs == 1 or (self.runs and not self.estimate):
            return 1.0
        return min(1.0, super().ci_high) if self.estimate <= 1 else super().ci_high


def certain(value: float, reason: str) -> Solution:
    """A result of 0 or 1 that needs no computation."""
    return Solution(value, 0.0, 0, "exact", reason=reason)


def exactly(solver: Callable[[], float], warm_up: Callable[[], object], reason: str) -> Solution:
    """Time `solver`, for a value that is known to be above 0, once `warm_up` has compiled its kernels."""
    warm_up()
    wall, cpu = time.perf_counter(), time.process_time()
    value = solver()
    seconds, cpu_seconds = time.perf_counter() - wall, time.process_time() - cpu
    lost = "underflow: the value is above 0, but below 2e-308, where a floating-point number loses its digits"
    warnings = (lost,) if value < sys.float_info.min else ()
    return Solution(
        value, 0.0, 0, "exact", warnings=warnings, seconds=seconds, cpu_seconds=cpu_seconds, reason=reason
    )
