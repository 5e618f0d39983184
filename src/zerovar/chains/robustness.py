"""Which robustness properties an importance sampler has as ε → 0, judged from its exact moments."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from zerovar.chains import exact
from zerovar.chains.measures import support
from zerovar.chains.model import Chain
from zerovar.stats.errors import InputError, TooLargeError
from zerovar.stats.runner import check_count

_ROUNDING = 1e-10
_NEGLIGIBLE = 1e-19  # a path less likely than this is dropped, so all that is lost is under 1e-12
_MAX_PATHS = 10**7


@dataclass(frozen=True)
class Robustness:
    """The properties of order k (L'Ecuyer, "Generalization: BRM-k and LE-k" and "Vanishing relative moments").

    Attributes
    ----------
    logarithmic, bounded, vanishing
        LE-k, BRM-k and VRCM-k. For k = 2 these are logarithmic efficiency, BRE and VRE.
    excess
        E[Xᵏ] / μᵏ − 1 for each sampler, which may be infinite.
    """

    logarithmic: bool
    bounded: bool
    vanishing: bool
    excess: tuple[float, ...]


def classify(samplers: Sequence[tuple[Chain, ArrayLike]], k: int = 2) -> Robustness:
    """Classify a family from three or more of its (chain, measure) pairs, in order of falling μ.

    With m = E[Xᵏ] / μᵏ and x = −ln μ, each property says that something tends to 0: d ln m / dx for LE-k,
    d ln m / d ln x for BRM-k, and m − 1 for VRCM-k. That is taken to be so if, over the last members, it falls
    at least like 1 / √x or is no longer above 0. This is evidence and not proof: for that, see `lyapunov`.
    """
    check_count("k", k)
    means = np.array([exact.solve(chain) for chain, _ in samplers])
    if k < 2 or len(means) < 3:
        raise InputError("to classify, k must be 2 or more, and there must be 3 or more samplers")
    if not (means[0] < 1 and np.all(np.diff(means) < 0) and means[-1] > 0):
        raise InputError(f"μ must fall from each sampler to the next, between 1 and 0, but it is {means}")
    excess = tuple(_excess(chain, measure, k) for chain, measure in samplers)
    if not np.isfinite(excess[-3:]).all():
        return Robustness(False, False, False, excess)
    x, growth = -np.log(means[-3:]), np.diff(np.log1p(excess[-3:]))
    between = np.sqrt(x[1:] * x[:-1])
    vanishing = _tends_to_zero(np.array(excess[-2:]), x[1:])
    bounded = vanishing or _tends_to_zero(growth / np.diff(np.log(x)), between)
    return Robustness(bounded or _tends_to_zero(growth / np.diff(x), between), bounded, vanishing, excess)


def _excess(chain: Chain, measure: ArrayLike, k: int) -> float:
    """E[Xᵏ] / μᵏ − 1 from the centred moments, so that a tiny one keeps its digits."""
    centred = {j: exact.relative_moment(chain, measure, j, centred=True) for j in range(2, k + 1)}
    return sum(math.comb(k, j) * moment for j, moment in centred.items())


def _tends_to_zero(pair: np.ndarray, x: np.ndarray) -> bool:
    return bool(pair[1] < _ROUNDING or pair[1] <= pair[0] * math.sqrt(x[0] / x[1]))


def total_variation(chain: Chain, measure: ArrayLike) -> float:
    """The distance sup |Q(A) − P*(A)| = E (1 − X / μ)⁺ between the laws of paths, where dP* = (X / μ) dQ.

    (L'Ecuyer, "VRCM implies convergence to a zero-variance sampling measure".) All paths advance together, and
    those that agree in state, likelihood ratio and cost are merged, so this suits small or regular chains.
    """
    q, taken = support(chain, measure)
    mu = exact.solve(chain)
    if mu == 0:
        raise InputError("μ is 0, so there is no zero-variance law")
    edges = np.flatnonzero(taken)
    first = np.searchsorted(chain.tails[edges], np.arange(chain.states + 1))
    state, mass, weight, total = np.array([chain.start]), np.ones(1), np.ones(1), np.zeros(1)
    distance, work = 0.0, 0
    while len(mass):
        degree = first[state + 1] - first[state]
        work += degree.sum() + 100  # a step has a fixed cost, however few its paths
        if work > _MAX_PATHS:
            raise TooLargeError("the paths are too many or too long; the distance is at most σ / 2μ")
        path = np.repeat(np.arange(len(state)), degree)
        e = edges[np.arange(len(path)) + (first[state + 1] - np.cumsum(degree))[path]]
        state, mass, weight = chain.heads[e], mass[path] * q[e], weight[path] * chain.p[e] / q[e]
        total, weight = total[path] + weight * chain.cost[e] / mu, weight * chain.discount[e]
        ended = ~chain.live[state] | (weight == 0) | (total >= 1)
        distance += mass[ended] @ np.maximum(1 - total[ended], 0)
        going = np.flatnonzero(~ended & (mass > _NEGLIGIBLE))
        keys = np.array([state[going], np.log(weight[going]).round(11), total[going].round(13)])
        order = np.lexsort(keys)
        new = np.flatnonzero(np.diff(keys[:, order], prepend=-1).any(axis=0))
        mass, kept = np.add.reduceat(mass[going[order]], new), going[order[new]]
        state, weight, total = state[kept], weight[kept], total[kept]
    return float(distance)
