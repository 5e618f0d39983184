"""Repeated acceptance/rejection on a queue: a long busy period, and a long time without overflow."""

import math

import numpy as np

from zerovar.chains.model import Chain
from zerovar.chains.rejection import Form, exact_survival, repeated_rejection
from zerovar.experiments.base import Context, Count, Grid, ResultSettings, Row, RunCount, Tables, estimate_row
from zerovar.experiments.example_chains import queue

EXTRA_TABLES = ("gains", "rates")
_UP, _BUFFER, _LONG_BUFFER, _FAR = 0.3, 4, 200, 600
_FORMS: dict[str, tuple[Form, int]] = {
    "crude": ("binomial", 1),
    "known": ("known", 1),
    "binomial": ("binomial", 4),
    "negative_binomial": ("negative_binomial", 4),
}


class Settings(ResultSettings):
    horizon: Count
    exact_horizons: Grid[Count]
    runs: RunCount


def _busy_period(buffer: int) -> Chain:
    return Chain.from_probabilities(queue(_UP, buffer), 1, [0])


def _gain_rows(model: str, chain: Chain, horizon: int) -> list[Row]:
    """How many times smaller than crude Monte Carlo's the variance is, and the variance × work."""
    known = {method: exact_survival(chain, horizon, form=form, k=k) for method, (form, k) in _FORMS.items()}
    crude, rows = known.pop("crude"), []
    for method, own in known.items():
        gain = (crude.std_dev / own.std_dev) ** 2
        cell = {"model": model, "method": method, "horizon": horizon, "exact": own.mean}
        rows.append(cell | {"variance_gain": gain, "efficiency_gain": gain * crude.draws / own.draws})
    return rows


def _rate_row(model: str, chain: Chain) -> Row:
    """The Perron–Frobenius eigenvalues of B and G = r B, and the rates at which the exact moments fall."""
    p = np.zeros((chain.states, chain.states))
    p[chain.tails, chain.heads] = chain.p
    b = p[~chain.stop][:, ~chain.stop]
    lam, gamma = (np.abs(np.linalg.eigvals(matrix)).max() for matrix in (b, b.sum(axis=1)[:, None] * b))
    near, far = exact_survival(chain, _FAR), exact_survival(chain, 2 * _FAR)
    second = math.hypot(far.mean, far.std_dev) / math.hypot(near.mean, near.std_dev)
    rates = {"mean_rate": (far.mean / near.mean) ** (1 / _FAR), "second_moment_rate": second ** (2 / _FAR)}
    return {"model": model, "lam": lam, "gamma": gamma} | rates


def run(settings: Settings, context: Context) -> Tables:
    small = {
        "busy_period": _busy_period(_BUFFER),
        "no_overflow": Chain.from_probabilities(queue(_UP, _BUFFER + 1), 0, [_BUFFER + 1]),
    }
    runs, horizon, main = context.runs(settings.runs, least=20_000), settings.horizon, []
    for model, chain in small.items():
        for method, (form, k) in _FORMS.items():
            result = repeated_rejection(
                chain, horizon, form=form, k=k, runs=runs, seed=context.seed(model, method)
            )
            known = exact_survival(chain, horizon, form=form, k=k)
            row = estimate_row(
                result, model=model, horizon=horizon, exact=known.mean, exact_std_dev=known.std_dev
            )
            main.append(row | {"method": method, "exact_draws": known.draws})
    models = small | {"long_buffer": _busy_period(_LONG_BUFFER)}
    return {
        "main": main,
        "gains": [
            row for model in models.items() for n in settings.exact_horizons for row in _gain_rows(*model, n)
        ],
        "rates": [_rate_row(*model) for model in small.items()],
    }
