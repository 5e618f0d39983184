"""Generalized splitting with Gibbs sampling and s = 2 (L'Ecuyer, "Generalized splitting (GS)").

Link j is repaired at an exponential time Yⱼ with P[Yⱼ > 1] = qⱼ, and h(Y) is the time at which the terminals
become connected. A state with h(Y) > ℓₖ₋₁ makes two successive Gibbs sweeps, and each result with h(Y) > ℓₖ goes
on. If M states reach ℓₘ = 1, then M / 2^(m−1) is unbiased for the unreliability.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from zerovar.networks.model import Network
from zerovar.networks.splitting_bits import BitSweeper
from zerovar.networks.splitting_circuit import sweep_circuit
from zerovar.networks.splitting_pilot import MOST_LEVELS, choose_levels
from zerovar.networks.splitting_search import SearchSweeper
from zerovar.networks.splitting_sweeper import Sweeper
from zerovar.stats.errors import InputError
from zerovar.stats.estimate import Estimate
from zerovar.stats.runner import Runs, check_count, map_blocks, simulate
from zerovar.stats.streams import derive, stream

# Near this many gates a search is as fast as the circuit. With more links, it is not worth trying to build one.
_MOST_GATES, _MOST_LINKS = 200_000, 1500
_PILOT_RUNS, _FEWEST_PILOT_RUNS = 4000, 100


@dataclass(frozen=True, eq=False)
class FinalStates:
    """The states that reach the last level. Those of one run depend on each other.

    Attributes
    ----------
    repair_times : (states, links) float64
        Each link's Y. It is down if Y > 1. Y is 0 where q = 0, and infinite where q = 1.
    run : (states,) int64
        The run that each state descends from, in rising order.
    """

    repair_times: np.ndarray
    run: np.ndarray


def pilot_levels(network: Network, *, seed: int, runs: int = _PILOT_RUNS) -> tuple[float, ...]:
    """Levels ℓ₁ < … < ℓₘ = 1 with P[h(Y) > ℓₖ] ≈ 2⁻ᵏ before the last, from a pilot of `runs` runs.

    The pilot's stream is independent of those of an estimator that is given the same seed.
    """
    check_count("the pilot's runs", runs)
    if runs < _FEWEST_PILOT_RUNS:
        raise InputError(f"the pilot needs at least {_FEWEST_PILOT_RUNS} runs, not {runs}")
    return tuple(choose_levels(network, _sweeper(network), stream(derive(seed, "pilot")), runs))


def generalized_splitting(
    network: Network, *, runs: Runs, seed: int, threads: int = 1, levels: Sequence[float] | None = None
) -> Estimate:
    """The unreliability, as the mean of M / 2^(m−1) over independent runs.

    `levels` rise to 1, and come from `pilot_levels` if not given. The details are `levels`, which is m, and
    `sweeps`, the mean number of Gibbs sweeps in a run.
    """
    ladder, sweeper = _ladder(network, levels, seed), _sweeper(network)

    def block(rng: np.random.Generator, size: int) -> np.ndarray:
        rows, sweeps = np.zeros((2, size)), 0
        for k, states in _descend(sweeper, ladder, rng, size):
            if k == len(ladder) - 1:
                rows[0] += np.bincount(states.roots, minlength=size) * math.ldexp(1.0, -k)
            else:
                sweeps += 2 * len(states.roots)
        rows[1] = sweeps / size
        return rows

    result = simulate(
        block,
        method="splitting",
        runs=runs,
        seed=seed,
        threads=threads,
        block_size=sweeper.block_size,
        details=["sweeps"],
    )
    return replace(result, details={"levels": len(ladder), **result.details})


def final_states(
    network: Network, *, runs: int, seed: int, threads: int = 1, levels: Sequence[float] | None = None
) -> FinalStates:
    """The states behind `generalized_splitting` with the same arguments, with their repair times.

    Given which links are down, the times are independent exponentials cut off above or below 1.
    """
    ladder, sweeper = _ladder(network, levels, seed), _sweeper(network)
    q = network.q

    def block(rng: np.random.Generator, size: int) -> tuple[np.ndarray, np.ndarray]:
        last = [states for k, states in _descend(sweeper, ladder, rng, size) if k == len(ladder) - 1]
        roots = np.concatenate([states.roots for states in last])
        order = np.argsort(roots, kind="stable")
        down = np.concatenate([sweeper.down(states, 1.0) for states in last])[order]
        uniform = 1 - rng.random(down.shape)
        with np.errstate(divide="ignore", invalid="ignore"):
            times = np.where(down, 1 + np.log(uniform) / np.log(q), np.log(q + uniform * (1 - q)) / np.log(q))
        return np.where(q == 1, np.inf, times), roots[order].astype(np.int64)

    blocks = list(map_blocks(block, runs=runs, seed=seed, block_size=sweeper.block_size, threads=threads))
    run = np.concatenate([roots + i * sweeper.block_size for i, (_, roots) in enumerate(blocks)])
    return FinalStates(np.concatenate([times for times, _ in blocks]), run)


def _ladder(network: Network, levels: Sequence[float] | None, seed: int) -> list[float]:
    ladder = np.asarray(pilot_levels(network, seed=seed) if levels is None else levels, dtype=float)
    if ladder.ndim != 1 or not 0 < len(ladder) <= MOST_LEVELS:
        raise InputError(f"levels must be a list of 1 to {MOST_LEVELS} numbers")
    if ladder[-1] != 1 or not np.all(np.diff(ladder, prepend=0) > 0):
        raise InputError("levels must start above 0, rise strictly and end at 1")
    return list(ladder.tolist())


@lru_cache(maxsize=1)
def _sweeper(network: Network) -> Sweeper:
    circuit = sweep_circuit(network, _MOST_GATES) if len(network.links) <= _MOST_LINKS else None
    return BitSweeper(network, circuit) if circuit else SearchSweeper(network)


def _descend(
    sweeper: Sweeper, levels: list[float], rng: np.random.Generator, runs: int
) -> Iterator[tuple[int, Any]]:
    """Yield (k, states that reach levels[k]). Crowded levels come in several pieces, to bound the memory."""
    waiting = [(0, sweeper.start(rng, runs, levels[0]))]
    while waiting:
        k, states = waiting.pop()
        if len(states.roots) > 2 * sweeper.block_size:
            waiting += [(k, half) for half in states.halves()]
            continue
        yield k, states
        if k + 1 < len(levels):
            waiting.append((k + 1, sweeper.advance(rng, states, levels[k], levels[k + 1])))
