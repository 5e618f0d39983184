"""A long delay within a busy cycle: what filtering gains over crude Monte Carlo, by the weight of the tail."""

from zerovar.experiments.base import (
    Context,
    Grid,
    Positive,
    Probability,
    ResultSettings,
    Row,
    RunCount,
    Section,
    Tables,
)
from zerovar.experiments.walk_rows import exact_row, simulated_row
from zerovar.walks import brackets, mm1
from zerovar.walks.busy_cycle import crude, filtered
from zerovar.walks.model import BusyCycle
from zerovar.walks.service import Pareto, QueueStep
from zerovar.walks.steps import ExponentialDifference


class _Levels(Section):
    levels: Grid[Positive]
    limit_levels: Grid[Positive]


class Settings(ResultSettings):
    pareto: Pareto
    heavier_pareto: Pareto
    load: Probability
    heavy: _Levels
    light: _Levels
    runs: RunCount


def _variance_ratio(model: BusyCycle, cells: int) -> tuple[float, float]:
    """The probability, and the filtered variance over the crude one."""
    p, variance = brackets.filtered_moments(model, cells)
    return p, variance / (p * (1 - p))


def _rows(name: str, model: BusyCycle, runs: int, context: Context) -> list[Row]:
    (_, coarse), (p, ratio) = (_variance_ratio(model, cells) for cells in (1024, 2048))
    extra = {"grid_error": abs(coarse / ratio - 1)}
    if isinstance(model.step, QueueStep):
        extra["alpha"] = model.step.service.shape
        if runs:
            extra["exact_low"], extra["exact_high"] = brackets.busy_cycle(model)
    else:
        p = mm1.probability(model)
    rows, cell = [], {"service": name, "level": model.level}
    for estimator, share in ((filtered, ratio), (crude, 1.0)):
        method, rel_variance = estimator.__name__, share * (1 / p - 1)
        if runs:
            result = estimator(model, runs=runs, seed=context.seed(method, name, model.level))
            row = simulated_row(result, p, rel_variance, **cell)
        else:
            row = exact_row(method, p, rel_variance, **cell)
        rows.append(row | {"variance_ratio": share} | extra)
    return rows


def run(settings: Settings, context: Context) -> Tables:
    queues = {
        "pareto": (QueueStep.at_load(settings.pareto, settings.load), settings.heavy),
        "heavier_pareto": (QueueStep.at_load(settings.heavier_pareto, settings.load), settings.heavy),
        "exponential": (ExponentialDifference(1.0, settings.load), settings.light),
    }
    rows, runs = [], context.runs(settings.runs, least=200_000)
    for name, (step, grid) in queues.items():
        for level in grid.levels + grid.limit_levels:
            rows += _rows(name, BusyCycle(step, level), runs if level in grid.levels else 0, context)
    return {"main": rows}
