"""Permutation Monte Carlo and the turnip against splitting, as ε falls and as the network grows."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from zerovar.experiments.base import Context, Count, Grid, Row, RunCount, Tables, estimate_row
from zerovar.experiments.network_settings import NetworkSettings
from zerovar.networks.build import lattice, parallel
from zerovar.networks.exact import unreliability
from zerovar.networks.lattice_bracket import lattice_bracket
from zerovar.networks.model import Network
from zerovar.networks.permutation_moments import permutation_moments
from zerovar.networks.splitting import final_states, generalized_splitting, pilot_levels
from zerovar.networks.turnip import failure_given_order, permutation_monte_carlo, turnip
from zerovar.stats.estimate import Estimate

EXTRA_TABLES = ("efficiency",)
# Enough runs to time the turnip where it cannot be trusted to estimate.
_TIMED_RUNS = 1000


class Settings(NetworkSettings):
    splitting_runs: RunCount
    pilot_runs: Annotated[int, Field(ge=100)]
    growth_eps: Grid[Annotated[float, Field(gt=0, lt=1 / 3)]]
    parallel_copies: Grid[Count]
    lattice_sides: Grid[Annotated[int, Field(ge=3)]]
    lattice_runs: RunCount


@dataclass(frozen=True)
class _Cell:
    """A network, its exact unreliability, and the columns that name it."""

    network: Network
    exact: float
    keys: Row

    def row(self, result: Estimate, exact_std_dev: float | None = None) -> Row:
        variance = (result.std_dev / self.exact) ** 2
        row = estimate_row(result, exact=self.exact, exact_std_dev=exact_std_dev, **self.keys)
        return row | {"rel_variance": variance}


def turnip_variance(network: Network, exact: float, levels: tuple[float, ...], runs: int, seed: int) -> Row:
    """The turnip's relative variance, even where its own sample would miss the orders that carry it.

    Its value W is P[failure | order], so E[W²] = u E[W | failure]. Splitting's final states give that last mean, as a
    ratio of two sums over independent runs.
    """
    final = final_states(network, runs=runs, seed=seed, levels=levels)
    values = failure_given_order(network, final.repair_times) / exact
    error = np.linalg.norm(np.bincount(final.run, values - values.mean())) / len(values)
    return {"turnip_variance": values.mean() - 1, "turnip_variance_error": error}


def _compare(
    cell: _Cell, settings: Settings, context: Context, runs: int, turnip_runs: int
) -> tuple[list[Row], Row]:
    """Rows of estimates, and one of variance × work. Work is counted in links drawn, over the number of links.

    The turnip draws every link once. Splitting, as printed, draws them once at the start and once in each sweep.
    `advantage` is the turnip's relative variance × work over splitting's.
    """
    seed = context.seed(*cell.keys.values())
    levels = pilot_levels(cell.network, seed=seed, runs=settings.pilot_runs)
    split = generalized_splitting(cell.network, runs=runs, seed=seed, levels=levels)
    own = turnip(
        cell.network, runs=turnip_runs or _TIMED_RUNS, seed=context.seed("turnip", *cell.keys.values())
    )
    row = (
        cell.keys
        | {"links": len(cell.network.q)}
        | turnip_variance(cell.network, cell.exact, levels, (runs + 1) // 2, seed)
    )
    variance, work = split.runs * split.rel_error**2, 1 + split.details["sweeps"]
    # The relative variance is a ratio of moments. Its spread is below that of the sample variance alone.
    spread = math.sqrt(split.kurtosis / split.runs)
    time_ratio = (own.cpu_seconds / own.runs) / (split.cpu_seconds / split.runs)
    row |= {
        "splitting_variance": variance,
        "splitting_log_error": spread,
        "splitting_work": work,
        "advantage": row["turnip_variance"] / (variance * work),
        "advantage_log_error": math.hypot(spread, row["turnip_variance_error"] / row["turnip_variance"]),
    }
    rows = [cell.row(split) | {"seconds_advantage": row["turnip_variance"] / variance * time_ratio}]
    if turnip_runs:
        rows.append(cell.row(own) | {key: row[key] for key in ("turnip_variance", "turnip_variance_error")})
    return rows, row


def run(settings: Settings, context: Context) -> Tables:
    """The turnip has an estimate only where its relative variance is far below its number of runs."""
    runs, splitting_runs = context.runs(settings.runs, 10_000), context.runs(settings.splitting_runs, 15_000)
    rows, compared = [], []
    for eps in sorted({*settings.eps, *settings.growth_eps}, reverse=True):
        one = settings.network(eps)
        u = unreliability(one)
        cell = _Cell(one, u, {"network": "parallel", "size": 1, "eps": eps})
        result = permutation_monte_carlo(one, runs=runs, seed=context.seed("permutation", eps))
        rows.append(cell.row(result, permutation_moments(one).std_dev))
        compared.append(_compare(cell, settings, context, splitting_runs, runs))
        for copies in settings.parallel_copies if eps in settings.growth_eps else ():
            cell = _Cell(parallel(one, copies), u**copies, cell.keys | {"size": copies})
            compared.append(_compare(cell, settings, context, splitting_runs, 0))
    eps, runs = min(settings.growth_eps), context.runs(settings.lattice_runs, 2000)
    for side in settings.lattice_sides:
        low, high = lattice_bracket(side, eps)
        cell = _Cell(lattice(side, eps), (low + high) / 2, {"network": "lattice", "size": side, "eps": eps})
        estimates, row = _compare(cell, settings, context, runs, runs)
        compared.append(([estimate | {"exact_low": low, "exact_high": high} for estimate in estimates], row))
    rows += [estimate for estimates, _ in compared for estimate in estimates]
    return {"main": rows, "efficiency": [row for _, row in compared]}
