"""Which changes of measure keep their relative error as ε → 0, with failure propagation or a likely cycle."""

from collections.abc import Iterator

from zerovar.chains.biasing import failure_biasing, most_probable_path, vetted
from zerovar.chains.exact import Spread, solve, spread
from zerovar.chains.measures import from_value
from zerovar.chains.parametric import GradedChain
from zerovar.chains.path_sampling import path_sampling, path_spread
from zerovar.experiments.base import (
    Context,
    Grid,
    ModelFile,
    Probability,
    ResultSettings,
    RunCount,
    Tables,
    estimate_row,
)
from zerovar.readers.chains import read_chain
from zerovar.stats.estimate import Estimate
from zerovar.stats.streams import derive


class Settings(ResultSettings):
    """Both models have the states `up`, where a run starts and may end, and `down`."""

    propagation_model: ModelFile
    cycle_model: ModelFile
    eps: Grid[Probability]
    runs: RunCount


def _methods(
    model: GradedChain, runs: int, seed: int, cycles: bool
) -> Iterator[tuple[str, Estimate, Spread]]:
    chain, failures = model.chain, model.orders > 0
    # Every transition out of all-up is a failure, though its probability is not small.
    failures |= chain.tails == chain.start
    measures = {
        "sfb": failure_biasing(chain, failures, balanced=False),
        "bfb": failure_biasing(chain, failures),
        "best_path": from_value(chain, most_probable_path(chain)),
    }
    for name, measure in measures.items():
        result = vetted(chain, measure, method=name, runs=runs, seed=derive(seed, name), threads=1)
        yield name, result, spread(chain, measure)
    searches = {"dominant_paths": ("zva", False)}
    if cycles:
        searches |= {"bfb_cycle_removed": ("bfb", True), "dominant_paths_cycle_removed": ("zva", True)}
    for name, (method, remove) in searches.items():
        result = path_sampling(model, method=method, remove_cycles=remove, runs=runs, seed=derive(seed, name))
        yield name, result, path_spread(model, method=method, remove_cycles=remove)


def run(settings: Settings, context: Context) -> Tables:
    rows, runs = [], context.runs(settings.runs, least=20_000)
    for name, file in (("propagation", settings.propagation_model), ("cycle", settings.cycle_model)):
        family = read_chain(file, "up", ["down"], ["up"])
        for eps in settings.eps:
            model = family.at(eps)
            mu = solve(model.chain)
            for method, result, exact in _methods(model, runs, context.seed(name, eps), name == "cycle"):
                row = estimate_row(result, model=name, eps=eps, exact=mu, exact_std_dev=exact.std_dev)
                rows.append(
                    row
                    | {"method": method, "exact_rel_error": exact.rel_error, "exact_kurtosis": exact.kurtosis}
                )
    return {"main": rows}
