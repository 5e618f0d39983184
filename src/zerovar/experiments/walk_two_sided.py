"""P(Sₙ < na or Sₙ > nb): the twist to the likelier side against a state-dependent mixture of twists."""

from typing import Annotated

from pydantic import Field

from zerovar.experiments.base import Context, Count, Grid, Positive, ResultSettings, RunCount, Tables
from zerovar.experiments.walk_rows import simulated_row
from zerovar.walks.model import SumTail
from zerovar.walks.steps import Normal
from zerovar.walks.sum_moments import fixed_second_moment, probability, stepwise_moments
from zerovar.walks.sums import adaptive_twist, fixed_twist


class Settings(ResultSettings):
    normal: Normal
    a: Annotated[float, Field(lt=0)]
    b: Positive
    n: Grid[Count]
    runs: RunCount


def run(settings: Settings, context: Context) -> Tables:
    rows = []
    for n in settings.n:
        model, upper = (SumTail(settings.normal, n, settings.b, *low) for low in ([settings.a], []))
        p = probability(model)
        one_side = {"upper_exact": probability(upper), "upper_rel_variance": fixed_second_moment(upper) - 1}
        fixed = fixed_twist(model, runs=context.runs(settings.runs, 40_000), seed=context.seed("fixed", n))
        rows.append(simulated_row(fixed, p, fixed_second_moment(model) - 1, n=n) | one_side)
        mixed = adaptive_twist(model, runs=context.runs(settings.runs), seed=context.seed("mixture", n))
        second, fourth = stepwise_moments(model)
        rows.append(simulated_row(mixed, p, second - 1, n=n) | one_side | {"exact_rel_fourth": fourth})
    return {"main": rows}
