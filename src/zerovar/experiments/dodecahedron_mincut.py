"""Mincut sampling on the dodecahedron, against the sampler's exact moments."""

import numpy as np

from zerovar.experiments.base import Context, Grid, Probability, Row, RunCount, Tables, estimate_row
from zerovar.experiments.network_settings import NetworkSettings
from zerovar.networks.build import bridge
from zerovar.networks.exact import unreliability
from zerovar.networks.exact_moments import sampler_law, sampler_moments
from zerovar.networks.mincut import mincut_sampling
from zerovar.networks.model import Network
from zerovar.stats.streams import stream

_QUANTILES = {"0005": 0.0005, "025": 0.025, "975": 0.975, "9995": 0.9995}


class Settings(NetworkSettings):
    limit_eps: Grid[Probability]
    repeats: RunCount


def warm_up() -> None:
    mincut_sampling(bridge(0.1), runs=1, seed=0)
    unreliability(bridge(0.1))


def _std_dev_quantiles(network: Network, runs: int, repeats: int, seed: int) -> Row:
    """How far the sample standard deviation of `runs` runs strays, from repeats drawn from their exact law."""
    values, chances = sampler_law(network)
    unit, rng, spreads = chances @ values, stream(seed), []
    deviations = values / unit - 1
    for done in range(0, repeats, 1000):
        counts = rng.multinomial(runs, chances, size=min(1000, repeats - done))
        squares = counts @ deviations**2 - (counts @ deviations) ** 2 / runs
        spreads.append(unit * np.sqrt(np.maximum(squares, 0) / (runs - 1)))
    return {f"std_dev_q{name}": np.quantile(np.concatenate(spreads), at) for name, at in _QUANTILES.items()}


def run(settings: Settings, context: Context) -> Tables:
    """An estimate for each ε of `eps`, and the exact moments alone for each of `limit_eps`."""
    rows = []
    for eps in [*settings.eps, *settings.limit_eps]:
        network = settings.network(eps)
        exact = sampler_moments(network)
        row = {"method": "mincut", "eps": eps, "runs": 0, "exact": exact.mean, "exact_std_dev": exact.std_dev}
        if eps in settings.eps:
            result = mincut_sampling(network, runs=context.runs(settings.runs), seed=context.seed(eps))
            row = estimate_row(result, eps=eps, exact=unreliability(network), exact_std_dev=exact.std_dev)
            repeats = context.runs(settings.repeats, least=4000)
            row |= _std_dev_quantiles(network, settings.runs, repeats, context.seed(eps, "repeats"))
        rows.append(row | {"exact_kurtosis": exact.kurtosis})
    return {"main": rows}
