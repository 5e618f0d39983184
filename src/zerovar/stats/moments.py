"""Sample moments that merge across blocks without cancellation or underflow."""

import math
from dataclasses import dataclass, replace

import numpy as np


@dataclass(frozen=True)
class Moments:
    """A sample's size, mean and sums of 2nd to 4th centred powers, in units of `scale`.

    The scale is the power of two just above the largest value, so that values near 1e-200 can be squared.
    """

    count: int = 0
    hits: int = 0
    scale: float = 0.0
    m1: float = 0.0
    m2: float = 0.0
    m3: float = 0.0
    m4: float = 0.0

    @classmethod
    def of(cls, values: np.ndarray) -> "Moments":
        """The moments of a one-dimensional sample."""
        largest = float(np.abs(values).max(initial=0.0))
        if not math.isfinite(largest):
            raise FloatingPointError("a run returned NaN or infinity")
        if largest == 0:
            return cls(count=len(values))
        scale = math.ldexp(1.0, math.frexp(largest)[1])
        centred = values / scale
        mean = float(centred.mean())
        centred -= mean
        squares = centred * centred
        sums = (float(power.sum()) for power in (squares, squares * centred, squares * squares))
        return cls(len(values), int(np.count_nonzero(values)), scale, mean, *sums)

    def _in_units(self, scale: float) -> "Moments":
        r = self.scale / scale if scale else 0.0
        return replace(
            self, scale=scale, m1=self.m1 * r, m2=self.m2 * r**2, m3=self.m3 * r**3, m4=self.m4 * r**4
        )

    def __add__(self, other: "Moments") -> "Moments":
        """The moments of both samples together, by the pairwise update of centred sums."""
        if not (self.count and other.count):
            return self if self.count else other
        scale = max(self.scale, other.scale)
        a, b = self._in_units(scale), other._in_units(scale)
        n = a.count + b.count
        wa, wb, d = a.count / n, b.count / n, b.m1 - a.m1
        cross = n * wa * wb
        m2 = a.m2 + b.m2 + cross * d**2
        m3 = a.m3 + b.m3 + cross * (wa - wb) * d**3 + 3 * d * (wa * b.m2 - wb * a.m2)
        m4 = (
            a.m4
            + b.m4
            + cross * (wa * wa - wa * wb + wb * wb) * d**4
            + 6 * d**2 * (wa * wa * b.m2 + wb * wb * a.m2)
            + 4 * d * (wa * b.m3 - wb * a.m3)
        )
        return Moments(n, a.hits + b.hits, scale, a.m1 + wb * d, m2, m3, m4)

    @property
    def mean(self) -> float:
        return self.m1 * self.scale

    @property
    def std_dev(self) -> float:
        """The standard deviation of one run (0 for fewer than two runs)."""
        return math.sqrt(self.m2 / (self.count - 1)) * self.scale if self.count > 1 else 0.0

    @property
    def std_error(self) -> float:
        return self.std_dev / math.sqrt(self.count) if self.count else 0.0

    @property
    def kurtosis(self) -> float:
        """E(X − μ)⁴ / σ⁴, which is 3 for a normal law. It sets the sampling spread of the variance."""
        return self.count * self.m4 / self.m2**2 if self.m2 else 1.0
