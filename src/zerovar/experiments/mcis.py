"""Markov chain importance sampling: one estimate from a large pilot, and repeats from pilots of size n."""

import math
from collections.abc import Iterator, Sequence
from itertools import count, islice
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from zerovar.experiments.base import Context, Count, Row, RunCount, Tables, estimate_row
from zerovar.experiments.network_settings import NetworkSettings
from zerovar.networks.exact import unreliability
from zerovar.networks.mcis import default_pilot, mcis
from zerovar.networks.mcis_mixture import Mixture
from zerovar.networks.model import Network
from zerovar.networks.splitting import FinalStates, final_states, generalized_splitting, pilot_levels
from zerovar.stats.estimate import Estimate
from zerovar.stats.streams import derive

EXTRA_TABLES = ("summary", "repeats")

# What n counts, and the fewest repeats at which the claims on that reading keep their power.
_READINGS = {"runs": 60, "states": 60, "families": 20}
_CHUNK, _CUTS, _WIDENED, _MOST_NODES = 10_000, 1000, 80, 22
# An estimate below this share of the truth has lost a cut. Errors are capped to give their mean a normal law.
_LOST, _CAP = 0.75, 0.05


class Settings(NetworkSettings):
    pilot_size: Count
    repeats: list[Annotated[int, Field(ge=10)]]
    splitting_runs: RunCount

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if len(self.repeats) != len(self.eps):
            raise ValueError("repeats needs one number for each eps")
        if self.network(self.eps[0]).nodes > _MOST_NODES:
            raise ValueError(f"the cuts can be listed for at most {_MOST_NODES} nodes")
        return self


def _smallest_cuts(network: Network) -> np.ndarray:
    """Which links cross the partitions of the nodes that part the two terminals with the fewest links."""
    source, sink = network.terminals
    sides = np.arange(1 << network.nodes, dtype=np.int32)
    sides = sides[(sides >> source & 1) > (sides >> sink & 1)]
    crossing = np.array([(sides >> a ^ sides >> b) & 1 == 1 for a, b in network.links.tolist()]).T
    return np.unique(crossing[np.argsort(crossing.sum(axis=1), kind="stable")[:_CUTS]], axis=0)


def _least_std_dev(network: Network, pilot: FinalStates, cuts: np.ndarray, exact: float) -> float:
    """A lower bound on a run's standard deviation: Σ g(x) (f(x)/g(x) − u)² over some failed states x only.

    They are the `cuts`, and those of them that add most with any one more link down.
    """
    mixture = Mixture(network, np.concatenate([pilot.repair_times > 1, [network.q > 0]]))

    def terms(states: np.ndarray) -> np.ndarray:
        f, weights = np.where(states, network.q, 1 - network.q).prod(axis=1), mixture.weights(states)
        return np.asarray(f / weights * (weights - exact) ** 2)

    heaviest, links = cuts[np.argsort(terms(cuts), kind="stable")[-_WIDENED:]], len(network.q)
    widened = (heaviest[:, None] | np.eye(links, dtype=bool)).reshape(-1, links)
    return math.sqrt(terms(np.unique(np.concatenate([cuts, widened]), axis=0)).sum())


def _families(network: Network, levels: Sequence[float], seed: int) -> Iterator[tuple[int, np.ndarray]]:
    """The number and the final states of each run that has any, without end."""
    for chunk in count():
        states = final_states(network, runs=_CHUNK, seed=derive(seed, chunk), levels=levels)
        runs, starts = np.unique(states.run, return_index=True)
        yield from zip(runs + chunk * _CHUNK, np.split(states.repair_times, starts)[1:], strict=True)


def _pilots(families: Iterator[tuple[int, np.ndarray]], reading: str, n: int) -> Iterator[list[np.ndarray]]:
    """Independent pilots: n runs, or whole runs until they have n states, or n runs that have a state."""
    pilot: list[np.ndarray] = []
    made = 0
    for number, times in families:
        while reading == "runs" and number >= (made + 1) * n:
            yield pilot
            pilot, made = [], made + 1
        pilot.append(times)
        if reading != "runs" and (sum(map(len, pilot)) if reading == "states" else len(pilot)) >= n:
            yield pilot
            pilot = []


def _repeat(network: Network, pilot: list[np.ndarray], runs: int, seed: int, exact: float) -> Row:
    if pilot:
        run = np.repeat(np.arange(len(pilot)), [len(times) for times in pilot])
        states = FinalStates(np.concatenate(pilot), run)
        result = mcis(network, runs=runs, seed=seed, pilot=states, defensive=False)
    else:
        result = Estimate(0.0, 0.0, runs, "mcis", warnings=("thin pilot: it has no state",))
    return {
        "families": len(pilot),
        "ratio": result.estimate / exact,
        "reported_error": result.rel_error,
        "covered": result.ci_low <= exact <= result.ci_high,
        "thin": any("thin pilot" in warning for warning in result.warnings),
    }


def _summary(repeats: list[Row], runs: int, splitting: Estimate) -> Row:
    ratio, reported, covered, thin, families = (
        np.array([row[name] for row in repeats])
        for name in ("ratio", "reported_error", "covered", "thin", "families")
    )
    n, lost, squares = len(ratio), ratio < _LOST, (ratio - 1) ** 2
    capped, halves = np.minimum(squares, _CAP**2), ratio[lost & (families > 0)]
    # The quantiles 1/√n either side of a median are four of its standard errors apart.
    kept = np.log(runs * np.maximum(reported[~lost], 1e-16) ** 2) if not lost.all() else np.array([math.nan])
    low, middle, high = np.quantile(kept, np.clip(0.5 + np.array([-1, 0, 1]) / len(kept) ** 0.5, 0, 1))
    return {
        "repeats": n,
        "mean_families": families.mean(),
        "median_reported_error": np.median(reported),
        "reporting_under_one_percent": np.sum(reported < 0.01),
        "median_error": np.sqrt(np.median(squares)),
        "mean_square": squares.mean(),
        "mean_square_error": squares.std(ddof=1) / n**0.5,
        "capped_square": capped.mean(),
        "capped_square_error": capped.std(ddof=1) / n**0.5,
        "covered": covered.sum(),
        "thin": thin.sum(),
        "empty": np.sum(families == 0),
        "lost": lost.sum(),
        "lost_unwarned": np.sum(lost & ~thin),
        "median_lost_ratio": np.median(halves) if len(halves) else math.nan,
        "variance_ratio": splitting.runs * splitting.rel_error**2 / math.exp(middle),
        "log_variance_ratio_error": math.hypot((high - low) / 4, splitting.rel_error),
    }


def run(settings: Settings, context: Context) -> Tables:
    tables: Tables = {"main": [], "summary": [], "repeats": []}
    cuts = _smallest_cuts(settings.network(settings.eps[0]))
    for eps, repeats in zip(settings.eps, settings.repeats, strict=True):
        network, seed = settings.network(eps), context.seed(eps)
        exact, levels = unreliability(network), pilot_levels(network, seed=seed)
        runs = context.runs(settings.splitting_runs, 20_000)
        splitting = generalized_splitting(network, runs=runs, seed=derive(seed, "splitting"), levels=levels)
        large = default_pilot(network, seed=seed)
        result = mcis(network, runs=settings.runs, seed=seed, pilot=large)
        spread = _least_std_dev(network, large, cuts, exact)
        tables["main"].append(estimate_row(result, eps=eps, exact=exact, exact_std_dev=spread))
        tables["main"].append(estimate_row(splitting, eps=eps, exact=exact))
        for reading, least in _READINGS.items():
            families = _families(network, levels, derive(seed, reading))
            pilots = islice(_pilots(families, reading, settings.pilot_size), context.runs(repeats, least))
            cell = {"reading": reading, "eps": eps}
            rows = [
                cell | _repeat(network, pilot, settings.runs, derive(seed, reading, "repeat", i), exact)
                for i, pilot in enumerate(pilots)
            ]
            tables["repeats"] += rows
            tables["summary"].append(cell | _summary(rows, settings.runs, splitting))
    return tables
