"""Level crossing in the M/M/1 queue: the twist by θ*, against a smaller one."""

from typing import Annotated

from pydantic import Field

from zerovar.experiments.base import Context, Grid, Positive, Probability, ResultSettings, RunCount, Tables
from zerovar.experiments.walk_rows import simulated_row
from zerovar.walks import mm1
from zerovar.walks.model import LevelCrossing
from zerovar.walks.siegmund import cramer_root, siegmund
from zerovar.walks.steps import ExponentialDifference


class Settings(ResultSettings):
    loads: Grid[Probability]
    levels: Grid[Positive]
    other_twist: Annotated[float, Field(gt=0.5, lt=1)]
    runs: RunCount


def run(settings: Settings, context: Context) -> Tables:
    rows, runs = [], context.runs(settings.runs)
    for load in settings.loads:
        step = ExponentialDifference(1.0, load)
        for level in settings.levels:
            model = LevelCrossing(step, level)
            root = cramer_root(model)
            for twist in (None, settings.other_twist * root):
                result = siegmund(
                    model, runs=runs, seed=context.seed(twist is None, load, level), twist=twist
                )
                theta = twist or root
                second, fourth = (mm1.twisted_moment(model, theta, order) for order in (2, 4))
                row = simulated_row(result, mm1.probability(model), second - 1, load=load, level=level)
                rows.append(row | {"exact_rel_fourth": fourth, "twist": theta, "psi": step.cumulant(theta)})
    return {"main": rows}
