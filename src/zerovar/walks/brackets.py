"""Exact values between two bounds, from walks that are rounded down and up to a grid."""

import numpy as np
from scipy.linalg import solve_toeplitz

from zerovar.stats.errors import InputError
from zerovar.stats.runner import check_count
from zerovar.walks.model import BusyCycle, LevelCrossing
from zerovar.walks.service import QueueStep


def pollaczek_khinchine(model: LevelCrossing, cells: int = 8192) -> tuple[float, float]:
    """Bounds on P(M > x) for M/G/1, where M is a geometric sum of terms H with density P(V > t) / E V.

    P(M > x) = ρ P(H + M > x) is solved on the grid twice, with H rounded down and up.
    """
    check_count("cells", cells)
    step = model.step
    if not isinstance(step, QueueStep):
        raise InputError(f"the Pollaczek–Khinchine bracket needs a QueueStep, not {step}")
    beyond = step.arrival_rate * step.service.integrated_tail(np.arange(cells + 2) * model.level / cells)
    mass = -np.diff(beyond)
    backwards = mass[::-1].copy()
    low, high = np.empty(cells + 1), np.empty(cells + 1)
    for k in range(cells + 1):
        low[k] = (beyond[k + 1] + backwards[cells - k : cells] @ low[:k]) / (1 - mass[0])
        high[k] = beyond[k] + backwards[cells + 1 - k :] @ high[:k]
    return float(low[-1]), float(high[-1])


class _CellChain:
    """The waiting time within a cycle, moved after each step to the point `offset` of the way up its cell."""

    def __init__(self, model: BusyCycle, cells: int, offset: float) -> None:
        check_count("cells", cells)
        width, tail = model.level / cells, model.step.tail
        tails = tail((np.arange(1 - cells, cells + 1) - offset) * width)
        moves = -np.diff(tails)
        moves[cells - 1] -= 1
        self._matrix = (-moves[cells - 1 :: -1], -moves[cells - 1 :])
        self.first_step = -np.diff(tail(np.arange(cells + 1) * width))
        self.first_exit, self.exits = float(tail(model.level)), tails[: cells - 1 : -1]

    def total(self, reward: np.ndarray) -> np.ndarray:
        """The expected sum of `reward` until the cycle ends, from each cell."""
        return solve_toeplitz(self._matrix, reward)


def busy_cycle(model: BusyCycle, cells: int = 4096) -> tuple[float, float]:
    """Bounds on P(T_w < τ). It rises with the waiting time, so rounding that down and up brackets it."""
    chains = (_CellChain(model, cells, offset) for offset in (0.0, 1.0))
    low, high = (float(chain.first_exit + chain.first_step @ chain.total(chain.exits)) for chain in chains)
    return low, high


def filtered_moments(model: BusyCycle, cells: int = 2048) -> tuple[float, float]:
    """The mean and variance of one filtered run, on the cells' midpoints, with an error of order width².

    With b(x) = P(Y > w − x), the mean solves u = b + Pu and the second moment s = b (2u − b) + Ps.
    """
    chain = _CellChain(model, cells, 0.5)
    means = chain.total(chain.exits)
    later, later_square = (
        chain.first_step @ m for m in (means, chain.total(chain.exits * (2 * means - chain.exits)))
    )
    return float(chain.first_exit + later), float(later_square - later**2)
